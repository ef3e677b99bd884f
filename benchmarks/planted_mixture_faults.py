"""Plant faults in clean series of real binaries, and count how many are excluded.

    python benchmarks/planted_mixture_faults.py THERMOML_HOME [SEED] [ROUNDS]

A fault goes in before compositions are worked out, at most one per system and quantity. A series
is excluded if most of its values are. It has other data if another paper's series overlaps it.
"""

import json
import sys
from dataclasses import replace

import numpy as np
import pandas as pd
from cells import percent, words
from homes import current_home, sources
from recording import PIPELINE, recording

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

TITLES = {
    "basis": "Mass for mole fraction, or the reverse",
    "swapped components": "The other component's amounts",
    "unit": "A factor of 10 or 1,000",
    "offset": "An offset of five times a laboratory's scatter",
}
FAULTS = tuple(TITLES)
QUANTITIES = {
    "lle": "liquid-liquid equilibria",
    "sle": "equilibria with a solid",
    "vle": "vapour-liquid equilibria",
}
OTHER_BASIS = {"mole_fraction": "mass_fraction", "mass_fraction": "mole_fraction"}
SHARE_WITHOUT_OTHER_DATA = 0.05


class Quiet:
    def progress(self, *_):
        pass

    warn = remark = progress


def shipments(home):
    """What each partition is judged by, from the home's cache where that is current."""
    with planned(home, (), {}, Quiet()) as plan, Workers() as workers:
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


def run(partitions, results, seed=2, rounds=2):
    random, outcomes, shares = np.random.default_rng(seed), [], []
    for packed in partitions:
        before = evaluate(given := received(packed))
        shares.append(excluded_share(before))
        clean = candidates(before)
        outcomes += [one_round(given, clean, random) for _ in range(rounds)]
    table = pd.concat(outcomes)
    planted = table.dropna(subset="fault")
    met, alone = planted[planted["has_other_data"]], planted[~planted["has_other_data"]]
    lines = []
    for fault, text in (*TITLES.items(), (None, "All")):
        lines.append([text])
        for some in (met, alone):
            some = some[some["fault"] == fault] if fault else some
            lines[-1] += [len(some), percent(some["excluded"].mean(), 0)]
    columns = ["Fault", "With other papers", "Excluded, %", "With none", "Excluded, %"]
    results.table("faults", columns, lines)
    untouched = table[table["fault"].isna()]
    by_quantity = met.groupby("quantity")["excluded"].agg(["mean", "size"]).query("size >= 20")
    weakest = by_quantity["mean"].idxmin()
    results.note(
        excluded=met["excluded"].mean(),
        weakest=QUANTITIES.get(weakest, words(weakest)),
        weakest_excluded=by_quantity["mean"].min(),
        share_planted=len(planted) / len(table),
        untouched_excluded=untouched["excluded"].mean(),
        overlapped_excluded=untouched.loc[untouched["has_other_data"], "excluded"].mean(),
        excluded_before=(np.concatenate(shares) > 0.5).mean(),
    )


if __name__ == "__main__":
    thermoml = current_home(sys.argv[1])
    with recording("planted_mixture_faults", sources(thermoml), PIPELINE) as recorded:
        run(shipments(thermoml), recorded, *map(int, sys.argv[2:]))
