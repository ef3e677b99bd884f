"""Render known data as people write it, and count what the table reader gets wrong or refuses.

Usage: python benchmarks/messy_tables.py [N_TABLES] [FIRST_SEED]

Each seed draws a layout, units, spellings, marks, a file format, and perhaps rows or columns that
must not load. Two tables in five are of mixtures. A value is right if its liquid, property, state,
phase, composition and size all are.
"""

import sys
from collections import Counter

from messy_mixtures import MixtureWriter
from messy_pure import LIQUIDS, Writer
from recording import recording

from ildb.sources.records import UnreadableError
from ildb.sources.table import read

CODE = (
    *("ildb/sources/table", "ildb/chemistry"),
    *("benchmarks/messy_pure.py", "benchmarks/messy_mixtures.py"),
)


def table_for(seed):
    return (MixtureWriter if seed % 5 < 2 else Writer)(seed).write()


def loaded(reading):
    """What a reading holds, in the form of `Table.truth`. Its values must all be accounted for."""
    found = [
        (s.compound.name, s.property, t, p, s.phase, v * s.conversion.scale + s.conversion.offset)
        for s in reading.series
        for t, p, v in zip(s.temperatures_k, s.pressures_mpa, s.values, strict=True)
    ]
    found += [row for block in reading.blocks for row in mixed(block)]
    assert len(found) + reading.set_aside.total() == reading.n_counted
    return found


def mixed(block):
    names = [item.name for item in block.components]
    liquid = next((name for name in names if name in LIQUIDS), names[0])
    others = " + ".join(sorted(name for name in names if name != liquid))
    phase = "liquid" if block.phases[0].name == "Liquid" else "supercooled"
    [measured] = [column for column in block.columns if column.measured]
    amounts = [column for column in block.columns if column.component is not None]
    amounts.sort(key=lambda column: names[column.component])
    assert len(amounts) == len(names) - 1
    states = {column.quantity: column.values for column in block.columns}
    for row, value in enumerate(measured.values):
        pressure = states["pressure"][row] if "pressure" in states else None
        name = "solubility" if measured.component is not None else None
        truth = [liquid, name or measured.quantity, states["temperature"][row], pressure, phase]
        truth += [value * measured.conversion.scale, others]
        for it in amounts:
            truth += [it.quantity, names[it.component], it.values[row] * it.conversion.scale]
        yield tuple(truth)


def tally(rows):
    return Counter(tuple(f"{x:.8g}" if isinstance(x, float | int) else x for x in r) for r in rows)


def judge(seed):
    """'right', 'wrong' if anything untrue loads, or 'incomplete' if something true does not."""
    table = table_for(seed)
    try:
        found = tally(loaded(read(table.name, table.data, {})))
    except UnreadableError:
        found = Counter()
    truth = tally(table.truth)
    return "wrong" if found - truth else "incomplete" if truth - found else "right"


def main(n_tables=5000, first_seed=100_000):
    """The first seeds are the tests', which the reader was developed on."""
    seeds = {"right": [], "incomplete": [], "wrong": []}
    with recording("messy_tables", [], CODE) as results:
        for seed in range(first_seed, first_seed + n_tables):
            seeds[judge(seed)].append(seed)
        results.note(n_tables=n_tables, **{verdict: len(found) for verdict, found in seeds.items()})
    print({verdict: seeds[verdict][:12] for verdict in ("incomplete", "wrong")})
    return bool(seeds["wrong"]) or len(seeds["right"]) < 0.95 * n_tables


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
