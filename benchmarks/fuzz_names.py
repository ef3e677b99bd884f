"""Mangle names for a while, and report any that raises, hangs, or gets neither answer nor note.

Usage: python benchmarks/fuzz_names.py [--seconds 600] [--seed 0]
"""

import argparse
import faulthandler
import random
import sys
import time
import traceback
from collections import Counter

from recording import recording

from ildb.chemistry.abbreviations import abbreviate
from ildb.chemistry.compounds import Compound
from ildb.chemistry.names import products, solute_names, vocabulary
from ildb.chemistry.resolver import Resolver

BATCH = 1500
HANG_S = 240
PIECES = [
    *"[](){}.,:;-+/|\\%#@='\" 0123456789\0\n\t®™γ₂²–\u200b\ud800",
    *("bis(", "tris", "di", "hemi", ")2", "]2", " (1:1)", " (2:1)", ", salt with ", "CAS "),
    *(" sulfate", " phosphate", " oxalate", " citrate", "ylphosphonate", " hydrochloride"),
    *(":urea", " acid", ".gamma.", ", 99%", "InChI=1S/", "[H+]", "[Fe+3]", "[2H]", "*", "%99"),
]
FORMULAS = [None] * 6 + ["C8H15ClN2", "C0", "H2O", "Xx9", "C9999H9999"]
MASSES = [None] * 6 + [174.7, 0.0, -1.0, 1e308]


def seeds(dice):
    """Endless well-formed names of every kind."""
    entries = vocabulary.entries()
    cations = [entry for entry in entries if entry.smiles.count("+") > entry.smiles.count("-")]
    anions = [entry for entry in entries if entry.smiles.count("+") < entry.smiles.count("-")]
    others = [*(item.name for item in products.products()), *solute_names.common_molecules()]
    while True:
        pair = dice.choice(cations), dice.choice(anions)
        yield "".join(f"[{dice.choice(ion.labels or ion.names)}]" for ion in pair)
        yield " ".join(dice.choice(ion.names or ion.labels) for ion in pair)
        yield ".".join(ion.smiles for ion in pair)
        yield dice.choice(others)


def mangled(text, other, dice):
    for _ in range(dice.choice((0, 1, 1, 1, 2, 4))):
        start = dice.choice((0, len(text), dice.randint(0, len(text)), dice.randint(0, len(text))))
        end = start + dice.choice((0, 0, 1, 3, 12))
        piece = dice.choice(PIECES)
        repeats = dice.choice((2,) * 12 + (30, 400))
        middle = dice.choice(("", piece, piece, other, (text[start:end] or piece) * repeats))
        text = text[:start] + middle + text[end:]
    return text


def compounds(names, dice):
    def name():
        return mangled(next(names), next(names) if dice.random() < 0.5 else "", dice)

    return [
        Compound(
            name(), name() if n % 10 == 0 else None, dice.choice(FORMULAS), dice.choice(MASSES)
        )
        for n in range(BATCH)
    ]


def ask(resolver, batch):
    """Returns how many were read as liquids."""
    liquids = resolver.liquids(batch)
    assert all(item.liquid or item.note for item in liquids)
    for item in liquids:
        if item.liquid and (label := abbreviate(item.liquid)):
            assert resolver.liquids([Compound(label)])[0].liquid == item.liquid, label
    # Nearly all are unknown as ions, and suggesting spellings would take most of the time.
    as_ions = resolver.ions([item.name for item in batch if len(item.name) % 5 == 0])
    assert all(item.ion or item.note for item in as_ions)
    assert all(item.solute or item.note for item in resolver.solutes(batch))
    return sum(item.liquid is not None for item in liquids)


def culprits(resolver, batch):
    """Those that raise, found by halving."""
    try:
        ask(resolver, batch)
    except Exception:
        if len(batch) == 1:
            print(
                ascii(batch[0])[:600],
                ascii(traceback.format_exc(-3, chain=False)),
                sep="\n",
                flush=True,
            )
            return 1
        half = len(batch) // 2
        return culprits(resolver, batch[:half]) + culprits(resolver, batch[half:])
    return 0


def main(seconds, seed, results):
    dice, start, tally, slowest = random.Random(seed), time.monotonic(), Counter(failures=0), 0.0
    names = seeds(dice)
    while time.monotonic() - start < seconds:
        batch, resolver, began = compounds(names, dice), Resolver(), time.monotonic()
        faulthandler.dump_traceback_later(HANG_S, exit=True)
        try:
            tally["liquids"] += ask(resolver, batch)
            slowest = max(slowest, time.monotonic() - began)
        except Exception:
            tally["failures"] += max(1, culprits(resolver, batch))
        tally["names"] += len(batch)
    results.note(**tally, slowest_batch_seconds=slowest)
    return bool(tally["failures"])


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=600)
    parser.add_argument("--seed", type=int, default=0)
    given = parser.parse_args()
    with recording("fuzz_names", [], ["ildb/chemistry"]) as recorded:
        has_failed = main(given.seconds, given.seed, recorded)
    sys.exit(has_failed)
