"""How well mixtures are predicted, with each ionic liquid held out.

python benchmarks/mixtures.py THERMOML_HOME
"""

import sys
from dataclasses import replace

import numpy as np
import pandas as pd
from cells import digits, percent, several, title
from homes import current_home, query, sources
from recording import PIPELINE, recording

import ildb
from ildb.chemistry.components import CARBON_DIOXIDE, WATER
from ildb.home.database import connect
from ildb.home.mixture_records import load_records
from ildb.mixtures.modelling import comparisons
from ildb.mixtures.modelling.calculation import calculate
from ildb.mixtures.modelling.scores import by_system
from ildb.parameters import Parameters

ETHANOL = "LFQSCWFLJHTTHZ-UHFFFAOYSA-N"
JOINED = ["component_1", "component_2", "component_3", "x_1", "pressure_mpa"]
IN_PER_CENT = ("density", "speed_of_sound", "refractive_index")
FEWEST_SYSTEMS_OF_A_GAS = 7
TOO_FEW_INSIDE = 0.9
COLUMNS = ["Systems", "Median / mean", "Simple rule", "Inside, %"]


def load(home):
    with connect(home) as connection:
        return load_records(connection, Parameters())


def estimated(records):
    """From structure alone."""
    nothing = records.known.recommended
    found = comparisons.compare(records, nothing, nothing.assign(without=""))
    return found.join(records.rows[JOINED])


def accepted(rows):
    return rows[rows["status"] == "accepted"]


def label(name):
    """A small error in ln is the same as a hundredth of one in per cent."""
    unit = "%" if name in IN_PER_CENT else "J/mol" if name.startswith("excess_enth") else "ln"
    return f"{title(name)}, {unit}"


def with_a_molecule(rows):
    rows = rows[rows["calculated"].notna() & (rows["n_components"] == 2)]
    return rows[~rows["component_2"].str.startswith("il-")]


def tests_of(rows):
    """The rows of each test. Dilute series are left out, since they flatter any model."""
    rows = with_a_molecule(rows)
    name, pressure = rows["property"], rows["pressure_mpa"]
    is_mixed = rows["x_1"].between(0.05, 0.95) & (pressure <= 0.11) & rows["has_measured_ends"]
    is_co2 = (name == "gas_solubility") & (pressure >= 0.01)
    is_co2 &= rows["component_2"] == CARBON_DIOXIDE
    is_bound = rows["group"].str.contains("bound")
    is_boiling = (name == "bubble_pressure") & rows["x_1"].between(0.05, 0.99) & (pressure < 1)
    one_phase = (
        *("density", "viscosity", "speed_of_sound", "refractive_index", "surface_tension"),
        *("heat_capacity", "electrical_conductivity", "excess_enthalpy"),
    )
    tests = {label(other): is_mixed & (name == other) for other in one_phase} | {
        "CO2 in physical solvents, ln": is_co2 & ~is_bound,
        "CO2 in liquids that bind it, ln": is_co2 & is_bound,
        "Henry constant, ln": name == "henry_constant",
        "A solvent's pressure, ln": is_boiling,
        "A solvent's solubility, ln": name == "solubility",
        "The salt's solubility, ln": name == "salt_solubility",
    }
    return {text: rows[chosen] for text, chosen in tests.items()}


def other_gases(home, rows):
    rows = with_a_molecule(rows).query("property == 'gas_solubility' and pressure_mpa >= 0.01")
    names = dict(query(home, "SELECT component_id, name FROM components").to_numpy())
    counts = rows.groupby("component_2")["system_id"].nunique().drop(CARBON_DIOXIDE)
    common = counts[counts >= FEWEST_SYSTEMS_OF_A_GAS].sort_values(ascending=False, kind="stable")
    return {f"{names[key]}, ln": rows[rows["component_2"] == key] for key in common.index}


def by_property(rows):
    return {
        label(name): some for name, some in rows.dropna(subset="calculated").groupby("property")
    }


def summary(tests):
    """By test, over its systems."""
    table = {}
    for text, rows in tests.items():
        if len(rows):
            systems, scale = by_system(rows, []), 100 if text.endswith("%") else 1
            error, ideal = scale * systems["error"], scale * systems["ideal_error"]
            inside = systems["n_inside"].sum() / systems["n_points"].sum()
            sizes = error.median(), error.mean(), ideal.median(), ideal.mean()
            table[text] = len(systems), *sizes, inside
    columns = ["systems", "median", "mean", "ideal_median", "ideal_mean", "inside"]
    return pd.DataFrame.from_dict(table, orient="index", columns=columns)


def lines(table):
    """A row for COLUMNS, after the test's name."""
    for row in table.itertuples():
        errors = several(row.median, row.mean), several(row.ideal_median, row.ideal_mean)
        yield [row.Index, row.systems, *errors, percent(row.inside, 0)]


def weaknesses(table):
    """The tests in which the simple rule is about as good, and those whose interval is narrow."""
    gain = np.minimum(table["ideal_median"] / table["median"], table["ideal_mean"] / table["mean"])
    names = [text.rpartition(",")[0] for text in table.index]
    names = pd.Series([x if x[1].isupper() else x[0].lower() + x[1:] for x in names], table.index)
    return {
        "no_gain": names[gain < 1.1].tolist(),
        "too_narrow": names[table["inside"] < TOO_FEW_INSIDE].tolist(),
    }


def binaries(home, rows, results):
    estimates = rows[rows["model"] == "learned"]
    table, on_all = summary(tests_of(accepted(estimates))), summary(tests_of(estimates))
    others = accepted(rows[(rows["basis"] == "other_papers") & rows["is_measured"]])
    between = {line[0]: f"{line[2]} ({line[1]})" for line in lines(summary(tests_of(others)))}
    results.table(
        "binaries",
        ["Test", *COLUMNS, "All rows", "Between papers (systems)"],
        [
            [*line, several(*on_all.loc[line[0], ["median", "mean"]]), between.get(line[0])]
            for line in lines(table)
        ],
    )
    gases = summary(other_gases(home, accepted(estimates)))
    results.table("gases", ["Gas", *COLUMNS], lines(gases))
    salts = accepted(estimates[estimates["component_2"].str.startswith("il-")])
    salts = summary(by_property(salts[salts["property"].isin(["density", "viscosity"])]))
    results.table("salts", ["Property", *COLUMNS], lines(salts))
    results.note(binaries=weaknesses(table), gases=weaknesses(gases), salts=weaknesses(salts))


def splits(rows, own, records, results):
    estimates = accepted(rows[rows["model"] == "learned"])
    is_cloudy = estimates["property"].str.endswith("solubility") & (estimates["variant"] == "nrtl")
    cloudy = estimates[is_cloudy]
    split = cloudy["calculated"].notna().groupby(cloudy["system_id"]).any()
    clear = records.rows.loc[tests_of(estimates)[label("density")].index]
    clear = clear.drop_duplicates(["system_id", "x_1"])
    found = calculate(clear, replace(records.known, is_held_out=True, pure_records=None))
    results.note(
        n_split=len(split),
        split_foretold=split.mean(),
        n_clear=len(clear),
        falsely_foretold=found["note"].str.contains("splits").mean(),
        n_nrtl=(own["equation"] == "nrtl").sum(),
        nrtl_gaps=own["gap"].value_counts().to_dict(),
    )


def ternaries(rows, results):
    rows = accepted(rows[rows["n_components"] == 3])
    table = summary(by_property(rows[rows["property"] != "excess_volume"]))
    results.table("ternaries", ["Property", *COLUMNS], lines(table))
    is_ours = (rows["component_2"] == ETHANOL) & (rows["component_3"] == WATER)
    ours = rows[is_ours & (rows["property"] == "relative_volatility")]
    errors = (ours["calculated"] / ours["value"] - 1).abs().groupby(ours["component_1"]).mean()
    ethanol, least = np.linspace(0.5, 0.999, 40), {}
    for salt in (0.0, 0.05, 0.1):
        amounts = [
            f"ethanol={x * (1 - salt):.6f}; water={(1 - x) * (1 - salt) - 1e-6:.6f}"
            for x in ethanol
        ]
        boiling = ildb.predict("[C4mim]Cl", "bubble_temperature", with_=amounts)["value"]
        found = ildb.predict("[C4mim]Cl", "relative_volatility", boiling, with_=amounts)["value"]
        least[f"{salt:g}"] = digits(found.min(), 3)
    results.note(ethanol_error=errors.median(), n_ethanol=errors.count(), least_volatility=least)


def main(home, results):
    records = load(home)
    own, without = comparisons.own_correlations(records, records.samples())
    rows = comparisons.compare(records, own, without).join(records.rows[JOINED])
    binaries(home, rows, results)
    tried = records.rows.query("status == 'accepted' and component_3.isna() and property.notna()")
    share = tried.index.isin(rows.index[rows["calculated"].notna()]).mean()
    results.note(n_tried=len(tried), share_compared=share)
    splits(rows, own, records, results)
    ternaries(rows, results)


if __name__ == "__main__":
    thermoml = current_home(sys.argv[1])
    with recording("mixtures", sources(thermoml), PIPELINE) as recorded:
        main(thermoml, recorded)
