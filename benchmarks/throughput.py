"""The processor time that the models and the resolver take for 100,000 salts.

python benchmarks/throughput.py THERMOML_HOME
"""

import itertools
import sys
import time

import pandas as pd
from homes import query
from recording import PIPELINE, recording

import ildb
from ildb.chemistry.abbreviations import abbreviate_ion
from ildb.chemistry.compounds import Compound
from ildb.chemistry.liquids import Liquid, ion_from_structure, liquid_from_structure
from ildb.chemistry.names import vocabulary
from ildb.chemistry.resolver import Resolver
from ildb.home.evidence import no_measurements
from ildb.home.folder import Home
from ildb.parameters import SHIPPED, Parameters
from ildb.prediction.base import Evidence
from ildb.prediction.learned import LEARNED
from ildb.prediction.learned.forms import ACTIVITY, FORMS

SCREENED = [name for name in FORMS if name not in (ACTIVITY, "glass_temperature")]


def timed(work):
    start = time.process_time()
    answers = work()
    return answers, f"{time.process_time() - start:.1f}"


def salts_of(structures):
    liquids = [liquid_from_structure(smiles) for smiles in sorted(structures)]
    cations = dict.fromkeys(liquid.cation for liquid in liquids)
    anions = dict.fromkeys(liquid.anion for liquid in liquids if liquid.anion.charge == -1)
    cations = [ion for ion in cations if ion.charge == 1]
    # Longer first chains make up the number of cations.
    longer = [f"CCC{ion.smiles}.[Br-]" for ion in cations if ion.smiles.startswith("CC")]
    cations = dict.fromkeys([*cations, *(liquid_from_structure(text).cation for text in longer)])
    pairs = itertools.islice(itertools.product(cations, anions), 100_000)
    return pd.DataFrame(
        [(item.liquid_id, item.smiles) for item in itertools.starmap(Liquid.pair, pairs)],
        columns=["liquid_id", "smiles"],
    )


def pure(salts):
    states = pd.concat([salts.assign(property=name) for name in SCREENED], ignore_index=True)
    states = states.assign(temperature_k=298.15, pressure_mpa=0.101325)
    nothing = Evidence(no_measurements(), no_measurements(), Parameters())
    count, seconds = timed(lambda: LEARNED.calculate(states, nothing)["calculated"].count())
    return f"`learned`, {len(SCREENED)} properties of {len(salts):,} salts", count, seconds


def carbon_dioxide(salts):
    """Through `predict`, in pieces too small for it to start workers, whose time would be lost."""
    asked = salts["smiles"][::10].tolist()
    count, seconds = timed(
        lambda: sum(
            ildb.predict(asked[start : start + 2000], "gas_solubility", solute="CO2")[
                "value"
            ].count()
            for start in range(0, len(asked), 2000)
        )
    )
    return f"`predict`, CO2 in {len(asked):,} salts", count, seconds


def names():
    ions = dict.fromkeys(ion_from_structure(entry.smiles) for entry in vocabulary.entries())
    named = [ion for ion in ions if abbreviate_ion(ion)]
    cations = [ion for ion in named if ion.charge == 1][:625]
    anions = [ion for ion in named if ion.charge == -1][:160]
    pairs = list(itertools.product(cations, anions))
    for kind, texts in (
        ("abbreviations", [f"[{abbreviate_ion(c)}][{abbreviate_ion(a)}]" for c, a in pairs]),
        ("SMILES", [f"{c.smiles}.{a.smiles}" for c, a in pairs]),
    ):
        found, seconds = timed(lambda texts=texts: Resolver().liquids(list(map(Compound, texts))))
        count = len({item.liquid.liquid_id for item in found})
        yield f"Reading {len(texts):,} {kind} of known ions", count, seconds


if __name__ == "__main__":
    with recording("throughput", [], [*PIPELINE, "ildb/analysis"]) as results:
        measured = query(Home.locate(sys.argv[1]), "SELECT DISTINCT smiles FROM measurements")
        candidates = salts_of(measured["smiles"])
        rows = [*names(), pure(candidates), carbon_dioxide(candidates)]
        results.table("times", ["Task", "Answers", "Processor seconds"], rows)
        results.note(shipped_mb=sum(path.stat().st_size for path in SHIPPED.iterdir()) / 1e6)
