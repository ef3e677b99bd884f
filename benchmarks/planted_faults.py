"""Plant faults in clean real series, and count how many the rules flag, and how many they exclude.

    python benchmarks/planted_faults.py HOME [SEED]

Only the rules of ildb.quality take part: the physical ranges, which would reject the grossest
faults anyway, do not. Each round plants at most one fault per liquid, property and solute.
"""

import sys

import numpy as np
import pandas as pd
from cells import percent, words
from evaluation import SUBJECT, judge, load
from homes import current_home, sources
from recording import PIPELINE, recording

from ildb.consensus.correlations import evaluate_at
from ildb.consensus.typical import TYPICAL, is_ln

ROUNDS = 8
SHARE_PLANTED = 0.1
OUTCOMES = ["flagged", "excluded"]
UNIT_SLIPS = ("factor 10", "factor 1000", "celsius")
FAULTS = (*UNIT_SLIPS, "swapped digit", "offset", "wrong liquid")
TITLES = {
    "factor 1000": "A factor of 1,000, either way",
    "factor 10": "A factor of 10, either way",
    "celsius": "Celsius as kelvin",
    "offset": "An offset of five typical scatters",
    "swapped digit": "Two of one value's first three digits swapped",
    "wrong liquid": "The values of a random other liquid",
}


def swap_digits(value, random):
    """Two unlike neighbours among the first three significant digits change places."""
    mantissa, exponent = f"{value:.9e}".split("e")
    digits = list(mantissa.replace(".", ""))
    places = [place for place in (0, 1) if digits[place] != digits[place + 1]]
    if not places:
        return None
    place = random.choice(places)
    digits[place], digits[place + 1] = digits[place + 1], digits[place]
    return float(f"{digits[0]}.{''.join(digits[1:])}e{exponent}")


def ratio_to_another_liquid(series, fits, random):
    """To a random liquid that is known at these states, however like this one it may be."""
    first = series.iloc[0]
    fits = fits[fits["property"] == first["property"]]
    if pd.notna(first["solute_id"]):
        fits = fits[fits["solute_id"] == first["solute_id"]]
    own = evaluate_at(fits, series)["value"].to_numpy()
    for other in random.permutation(sorted(set(fits["liquid_id"]) - {first["liquid_id"]}))[:10]:
        ratio = evaluate_at(fits, series.assign(liquid_id=other))["value"].to_numpy() / own
        if np.isfinite(ratio).all():
            return ratio
    return np.nan


def plant(fault, series, fits, random):
    """The temperatures and values of the faulty series, and which rows are wrong; or None."""
    name, sign = series["property"].iloc[0], random.choice([-1, 1])
    temperature, value = (series[x].to_numpy(float, copy=True) for x in ("temperature_k", "value"))
    wrong = np.ones(len(series), dtype=bool)
    if fault.startswith("factor"):
        value *= float(fault.split()[1]) ** sign
    elif fault == "celsius" and name.endswith("_temperature"):
        value -= 273.15
    elif fault == "celsius" and np.isfinite(temperature).all():
        temperature -= 273.15
    elif fault == "offset":
        shift = 5 * sign * TYPICAL[name].scatter
        value = value * np.exp(shift) if is_ln(name) else value + shift
    elif fault == "swapped digit":
        wrong = np.arange(len(series)) == random.integers(len(series))
        if (swapped := swap_digits(value[wrong][0], random)) is None:
            return None
        value[wrong] = swapped
    elif fault == "wrong liquid":
        value *= ratio_to_another_liquid(series, fits, random)
    else:
        return None
    return (temperature, value, wrong) if np.isfinite(value).all() else None


def flagged_ids(result):
    findings = result["findings"]
    return set(zip(findings["measurement_id"], findings["rule"], strict=True))


def run(measurements, seed, results):
    random = np.random.default_rng(seed)
    nothing = pd.DataFrame(columns=["measurement_id", "rule", "severity", "message"], dtype="str")
    first = judge(measurements, nothing)["measurements"]
    rows = first[first["status"] != "duplicate"].reset_index(drop=True)
    before = judge(rows, nothing)
    known = flagged_ids(before)
    rows["subject"] = rows.groupby(SUBJECT, dropna=False).ngroup()
    accepted = before["measurements"]["status"] == "accepted"
    rows["clean"] = accepted & ~rows["measurement_id"].isin(before["findings"]["measurement_id"])
    rows["clean"] &= rows["phase"].isin(["liquid", "supercooled", "transition"])
    compared = before["other_papers"].query("in_domain")["measurement_id"]
    rows["covered"] = rows["measurement_id"].isin(compared)
    by_series = rows.groupby("dataset_id")
    series = by_series[["subject", "property"]].first()
    series = series.assign(covered=by_series["covered"].any())[by_series["clean"].all()]
    places = by_series.indices
    states = ["temperature_k", "value"]
    original = rows[states].to_numpy(float)

    outcomes, gains = [], []
    for _ in range(ROUNDS):
        chosen = series.sample(frac=1, random_state=random).drop_duplicates("subject")
        # As many with other papers as without, though the first are scarcer.
        size = int(SHARE_PLANTED * len(series) / 2)
        chosen = chosen.groupby("covered").head(size)
        numbers, planted = original.copy(), {}
        for name, item in chosen.iterrows():
            fault = random.choice(FAULTS if item["covered"] else UNIT_SLIPS)
            if result := plant(fault, rows.iloc[places[name]], before["recommended"], random):
                numbers[places[name]] = np.column_stack(result[:2])
                planted[name] = fault, rows["measurement_id"].iloc[places[name][result[2]]]
        faulty = rows.assign(**dict(zip(states, numbers.T, strict=True)))
        faulty["reported_value"] *= faulty["value"] / rows["value"]
        faulty["uncertainty"] *= (faulty["value"] / rows["value"]).abs()
        after = judge(faulty, nothing)
        new = {name for name, _ in flagged_ids(after) - known}
        statuses = after["measurements"].set_index("measurement_id")["status"]
        for name, (fault, ids) in planted.items():
            caught = not new.isdisjoint(ids), (statuses[ids] != "accepted").mean() > 0.5
            outcomes.append((fault, series["property"][name], series["covered"][name], *caught))
        untouched = rows[~rows["dataset_id"].isin(planted)]
        gained = untouched["measurement_id"].isin(new).groupby(untouched["dataset_id"]).any()
        gains.append((gained.mean(), len(planted) / by_series.ngroups))

    table = pd.DataFrame(outcomes, columns=["fault", "property", "other_papers", *OUTCOMES])
    covered, alone = table[table["other_papers"]], table[~table["other_papers"]]
    lines = []
    for fault, text in (*TITLES.items(), (None, "All")):
        lines.append([text])
        for some in (covered, alone):
            some = some[some["fault"] == fault] if fault else some
            lines[-1] += [len(some) or None, *(percent(some[x].mean()) for x in OUTCOMES)]
    shares = ["Flagged, %", "Excluded, %"]
    results.table("faults", ["Fault", "With other papers", *shares, "With none", *shares], lines)
    gained, share = np.mean(gains, axis=0)
    weakest = alone.groupby("property")["flagged"].agg(["mean", "size"]).query("size >= 10")
    results.note(
        **covered[OUTCOMES].mean(),
        alone_excluded=alone["excluded"].mean(),
        share_planted=share,
        untouched_flagged=gained,
        often_missed=[words(name) for name in weakest.index[weakest["mean"] < 0.9]],
        share_alone_activity=(alone["property"] == "activity_coefficient").mean(),
    )


if __name__ == "__main__":
    full = current_home(sys.argv[1])
    code = [*PIPELINE, "benchmarks/evaluation.py"]
    with recording("planted_faults", sources(full), code) as recorded:
        run(load(full)[0], int(sys.argv[2]) if len(sys.argv) > 2 else 0, recorded)
