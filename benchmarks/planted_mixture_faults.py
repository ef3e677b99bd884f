"""Plant faults in clean series of real binaries, and count how many are excluded.

    python benchmarks/planted_mixture_faults.py HOME [SEED] [ROUNDS]

A fault goes in before compositions are worked out, at most one per system and quantity. A series
is excluded if most of its values are. It has other data if another paper's series overlaps it.
"""

import json
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from ildb.home.folder import Home
from ildb.mixtures.curves import TOLERATED_GAP
from ildb.mixtures.evaluate import REJECTED, SUSPECT, evaluate
from ildb.mixtures.rules.other_papers import Comparison, studies
from ildb.pipeline.assess import assess
from ildb.pipeline.assess_mixtures import plan_mixtures, received, shipment
from ildb.pipeline.link import link
from ildb.pipeline.plan import planned
from ildb.pipeline.read import read
from ildb.pipeline.runner import Resources
from ildb.pipeline.workers import Workers

FAULTS = ("basis", "swapped components", "unit", "offset")
OTHER_BASIS = {"mole_fraction": "mass_fraction", "mass_fraction": "mole_fraction"}
SHARE_WITHOUT_OTHER_DATA = 0.05


class Quiet:
    def progress(self, *_):
        pass

    warn = remark = progress


def shipments(home):
    """What each partition is judged by, from the home's cache where that is current."""
    with planned(Home.locate(home), (), {}, Quiet()) as plan, Workers() as workers:
        lent, inputs = Resources(workers, Quiet()), plan.snapshot()
        readings = [read(lent, inputs, name) for name in sorted(inputs.sources.sources)]
        catalog = link(lent, inputs, readings)
        assessed = [assess(lent, inputs, catalog, part) for part in catalog.partitions]
        mixtures = plan_mixtures(lent, inputs, catalog, assessed)
        return [
            shipment(catalog.artifact, catalog.readings, mixtures.artifact, part.number)
            for part in sorted(mixtures.partitions)
        ]


def excluded_share(found):
    is_excluded = np.isin(found.status, (SUSPECT, REJECTED))
    is_judged = pd.isna(found.duplicate_of)
    series = found.values.series
    return np.bincount(series, is_excluded) / np.maximum(np.bincount(series, is_judged), 1)


@np.errstate(all="ignore")
def candidates(found):
    """The clean series of binaries, in the quantities that papers are compared on."""
    rows = found.context.rows
    covered = set()
    for curves in studies(found.context):
        comparison = Comparison(found.context, curves)
        is_met = ~np.isnan(comparison.gaps).all(axis=1)
        covered |= {
            rows["series"][c.where.start]
            for c, met in zip(comparison.curves, is_met, strict=True)
            if met
        }
    series = rows.groupby("series")[["system", "quantity", "basis"]].first()
    series["has_other_data"] = series.index.isin(covered)
    is_binary = found.given.series["component_3"].isna().to_numpy()
    is_whole = np.bincount(found.values.series, pd.isna(found.duplicate_of)) >= 3
    is_clean = (excluded_share(found) == 0) & is_binary & is_whole
    return series[is_clean[series.index] & series["quantity"].isin(TOLERATED_GAP)]


def change_for(fault, series, random):
    """As a correction in curation.toml would say it; None if the fault cannot happen here."""
    sign = int(random.choice([-1, 1]))
    if fault == "basis":
        return {"set_basis": OTHER_BASIS[series.basis]} if series.basis in OTHER_BASIS else None
    if fault == "swapped components":
        return {"swap_components": True}
    if series.quantity in ("lle", "sle"):
        return None
    key = "pressure_factor" if series.quantity in ("gas_solubility", "vle") else "factor"
    if fault == "unit":
        return {key: float(random.choice([10, 1000])) ** sign}
    # Five times a laboratory's scatter, as for pure liquids.
    shift = 1.25 * sign * TOLERATED_GAP[series.quantity]
    return {"offset": shift} if series.quantity.startswith("excess") else {key: np.exp(shift)}


def one_round(given, clean, random):
    chosen = clean.sample(frac=1, random_state=random).drop_duplicates(["system", "quantity"])
    chosen = chosen[
        chosen["has_other_data"] | (random.random(len(chosen)) < SHARE_WITHOUT_OTHER_DATA)
    ]
    # Series of one block share their compositions.
    chosen = chosen[~given.series["block"][chosen.index].duplicated()]
    owner = np.repeat(np.arange(len(given.series)), given.series["n_values"])
    planted, decisions = {}, []
    for series in chosen.itertuples():
        if change := change_for(fault := random.choice(FAULTS), series, random):
            planted[series.Index] = fault
            ids = given.values.loc[owner == series.Index, ["measurement_id"]]
            decisions.append(
                ids.assign(
                    action="correct",
                    reason="",
                    change=json.dumps(change),
                    dataset_id=given.series["dataset_id"][series.Index],
                )
            )
    after = evaluate(
        replace(given, decisions=pd.concat([given.decisions, *decisions], ignore_index=True))
    )
    outcome = clean.assign(
        fault=pd.Series(planted, dtype="str"), excluded=excluded_share(after)[clean.index] > 0.5
    )
    blocks = given.series["block"]
    is_beside = blocks[clean.index].isin(blocks[list(planted)]) & outcome["fault"].isna()
    return outcome[~is_beside]


def run(partitions, seed=0, rounds=2):
    random, outcomes, shares = np.random.default_rng(seed), [], []
    for packed in partitions:
        before = evaluate(given := received(packed))
        shares.append(excluded_share(before))
        clean = candidates(before)
        outcomes += [one_round(given, clean, random) for _ in range(rounds)]
    table = pd.concat(outcomes)
    planted = table.dropna(subset="fault")
    for keys in (["has_other_data"], ["has_other_data", "fault"]):
        print(planted.groupby(keys)["excluded"].agg(["size", "mean"]).round(3), end="\n\n")
    met = planted[planted["has_other_data"]]
    print(met.groupby("quantity")["excluded"].agg(["size", "mean"]).round(3), end="\n\n")
    untouched = table[table["fault"].isna()]
    print(
        f"With faults in {len(planted) / len(table):.1%} of the clean series, "
        f"{untouched['excluded'].mean():.2%} of the {len(untouched):,} others are excluded too "
        f"({untouched.loc[untouched['has_other_data'], 'excluded'].mean():.2%} with other data).\n"
        f"With none planted, {(np.concatenate(shares) > 0.5).mean():.2%} of all series are."
    )
    return table


if __name__ == "__main__":
    run(shipments(Path(sys.argv[1])), *map(int, sys.argv[2:]))
