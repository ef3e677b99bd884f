"""Feed damaged tables, units or compositions to their parser, and report tracebacks and hangs.

Usage: python benchmarks/fuzz_tables.py [SECONDS_FOR_EACH] [FIRST_SEED]
"""

import contextlib
import math
import random
import signal
import sys
import tempfile
import time
import traceback
from pathlib import Path

from messy_mixtures import AMOUNTS, GASES, SOLVENTS, TITLES
from messy_pure import COMPOSITIONS, HARMLESS, LIQUIDS, MARKS, MIXTURES, PROPERTIES
from messy_tables import CODE, loaded, table_for
from recording import recording

from ildb.chemistry.amounts import parse_portion
from ildb.chemistry.compositions import BASES
from ildb.chemistry.units import convert, factor_in, is_unit
from ildb.errors import InputError
from ildb.sources.records import UnreadableError
from ildb.sources.table import read
from ildb.sources.table.requests import read_requests
from ildb.sources.table.shares import read_share
from ildb.sources.table.systems import read_system
from ildb.sources.table.vocabulary import ROLES

HANG_SECONDS = 5
"""Of processor time, for one input."""
UNITS = [unit for _, _, units in PROPERTIES.values() for unit in units]
UNIT_PIECES = [*UNITS, *"()[]/^-·*. _°%0129KCmkMµ⁻³²", "10^", "1e", "deg", "per", "Celsius", "mol"]
MIXED = [
    *(form.format(n=1, who="water") for _, forms in AMOUNTS.values() for form in forms),
    *(*GASES, *SOLVENTS, *LIQUIDS, *TITLES, " + ", " in ", " (1)", " (2)", " = 0.2", "=", "x1'"),
    *("wt%", "ppm", "mol/kg", " M ", "0.5", "2", "IL", "aqueous ", "pure ", "mole fraction of "),
]
PIECES = [
    *(*UNIT_PIECES, *MARKS, *MIXTURES, *HARMLESS, *ROLES, *',,,;;\t\n\n\n"#±=:+<@\0'),
    *(text for texts in COMPOSITIONS for text in texts[:3]),
    *MIXED,
    *("1e999", "nan", "25 °C", "=> Liquid", "589 nm", "u(ρ) = 1", "SMILES", "solid", "All", "[12]"),
]
OPTIONS = (
    *({}, {}, {}, {"liquid": "EAN"}, {"property": "density"}, {"decimal": "comma"}),
    {"temperature": "25 °C", "pressure": "1 bar", "unit": {"value": "cP", "B": "K"}},
    *(
        {"component": ["water"]},
        {"component": ["CO2=2 wt%"]},
        {"amount": {"x1": "liquid in water"}},
    ),
    {"column": {"C": "solubility"}, "amount": {"x2": "other"}, "unit": {"x1": "mol%"}},
)
WANTED = ("K", "MPa", "1", "kg/m3", "Pa s", "J/(mol K)", "S/m", "1/Pa")


def damaged(text, draw):
    for _ in range(draw.randint(1, 8)):
        start = draw.randrange(len(text) + 1)
        piece = draw.choice((draw.choice(PIECES), "", text[draw.randrange(start + 1) :][:20]))
        piece *= draw.choice((1,) * 20 + (30, 900))
        text = text[:start] + piece + text[start + draw.choice((0, 0, 1, 5, 40)) :]
    return text


def try_a_table(seed):
    draw, table = random.Random(seed), table_for(seed)
    if table.name.endswith("xlsx"):
        at = draw.randrange(len(table.data))
        data = table.data[:at] + draw.randbytes(2) + table.data[at + 2 :]
    else:
        is_wide = table.data.startswith(b"\xff\xfe")
        data = damaged(table.data.decode("utf-16" if is_wide else "utf-8"), draw).encode()
    options = draw.choice((*OPTIONS, {"column": {draw.choice("ABCD"): draw.choice(ROLES)}}))
    with contextlib.suppress(UnreadableError):
        for row in loaded(read(table.name, data, options)):
            assert all(math.isfinite(x) for x in row[2:4] if x is not None), row
    with tempfile.TemporaryDirectory() as folder, contextlib.suppress(InputError):
        (path := Path(folder, table.name)).write_bytes(data)
        assert len(set(map(len, read_requests(path).columns.values()))) == 1


def try_a_unit(seed):
    draw = random.Random(seed)
    pieces = draw.choices(UNIT_PIECES, k=draw.randint(1, 8))
    text = "".join(piece * draw.choice((1,) * 30 + (9, 400)) for piece in pieces)
    assert is_unit(text) in (True, False) and factor_in(text) > 0
    linear = convert(text, draw.choice(WANTED))
    assert linear is None or 0 < linear.scale < math.inf, text


def try_a_composition(seed):
    draw = random.Random(seed)
    pieces = draw.choices(draw.choice((MIXED, MIXED, PIECES)), k=draw.randint(1, 8))
    text = draw.choice(("", " ")).join(it * draw.choice((1,) * 30 + (9, 400)) for it in pieces)
    assert read_share(text).scale > 0
    assert all(math.isfinite(item.value) for item in read_system(text).amounts)
    for portion in (text, f"water={text}", f"water=0.5 {text}"):
        with contextlib.suppress(InputError):
            name, (basis, value) = parse_portion(portion)
            assert name and 0 <= value <= (1 if BASES[basis].is_fraction else math.inf), text


def hang(*_):
    raise TimeoutError(f"took more than {HANG_SECONDS} s")


def fuzz(attempt, seconds, first_seed):
    signal.signal(signal.SIGVTALRM, hang)
    start, seed, failures = time.monotonic(), first_seed, {}
    while time.monotonic() - start < seconds:
        signal.setitimer(signal.ITIMER_VIRTUAL, HANG_SECONDS)
        try:
            attempt(seed)
        except Exception as error:
            frame = traceback.extract_tb(error.__traceback__)[-1]
            place = f"{Path(frame.filename).name}:{frame.lineno}"
            if failures.setdefault(place, seed) == seed:
                print(f"seed {seed}, {place}: {error!r:.200}", flush=True)
        seed += 1
    signal.setitimer(signal.ITIMER_VIRTUAL, 0)
    return seed - first_seed, len(failures)


def main(seconds=200, first_seed=0):
    attempts = {"Tables": try_a_table, "Units": try_a_unit, "Compositions": try_a_composition}
    with recording("fuzz_tables", [], CODE) as results:
        rows = [[name, *fuzz(attempt, seconds, first_seed)] for name, attempt in attempts.items()]
        results.table("parsers", ["Parser", "Inputs", "Places in the code that failed"], rows)
        results.note(hang_seconds=HANG_SECONDS)
    return any(failures for *_, failures in rows)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
