"""How well mixtures are predicted, and how fast.

python benchmarks/mixtures.py THERMOML_HOME [PART...] [--ilthermo HOME_WITH_BOTH]

The parts are `scores`, `ternaries`, `papers` (a refit with folds by paper; minutes) and `speed`.
"""

import argparse
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

import ildb
from ildb.chemistry.components import CARBON_DIOXIDE, WATER
from ildb.home.database import connect
from ildb.home.folder import Home
from ildb.home.mixture_records import load_records
from ildb.mixtures.modelling import comparisons
from ildb.mixtures.modelling.calculation import calculate
from ildb.mixtures.modelling.fitting import fit_mixtures
from ildb.mixtures.modelling.scores import by_system
from ildb.mixtures.modelling.stored import shipped_correlations
from ildb.parameters import SHIPPED, Parameters
from ildb.parameters.folds import assign_paper_folds

ETHANOL = "LFQSCWFLJHTTHZ-UHFFFAOYSA-N"
JOINED = ["component_1", "component_2", "component_3", "x_1", "pressure_mpa"]


def load(path):
    with connect(Home.locate(path)) as connection:
        return load_records(connection, Parameters())


def compared(records):
    own, without = comparisons.own_correlations(records, records.samples())
    return comparisons.compare(records, own, without).join(records.rows[JOINED]), own


def tests_of(rows, records):
    """The rows of each test. Dilute series are left out, since they flatter any model."""
    rows = rows[rows["calculated"].notna() & (rows["n_components"] == 2)]
    rows = rows[~rows["component_2"].str.startswith("il-")]
    name, pressure = rows["property"], rows["pressure_mpa"]
    is_mixed = rows["x_1"].between(0.05, 0.95) & (pressure <= 0.11) & rows["has_measured_ends"]
    is_gas = (name == "gas_solubility") & (pressure >= 0.01)
    is_bound, is_co2 = rows["group"].str.contains("bound"), rows["component_2"] == CARBON_DIOXIDE
    is_boiling = (name == "bubble_pressure") & rows["x_1"].between(0.05, 0.99) & (pressure < 1)
    tests = {
        "density": is_mixed & (name == "density"),
        "viscosity": is_mixed & (name == "viscosity"),
        "CO2, physical": is_gas & is_co2 & ~is_bound,
        "solvent pressure": is_boiling,
        "CO2, bound": is_gas & is_co2 & is_bound,
    }
    for other in ("speed_of_sound", "refractive_index", "surface_tension", "heat_capacity"):
        tests[other] = is_mixed & (name == other)
    for other in ("electrical_conductivity", "excess_enthalpy"):
        tests[other] = is_mixed & (name == other)
    tests |= {other: name == other for other in ("henry_constant", "solubility", "salt_solubility")}
    gases = rows[is_gas & ~is_co2].groupby("component_2")["system_id"].nunique()
    for key in gases[gases >= 7].index:
        tests[records.known.components[key].smiles] = is_gas & (rows["component_2"] == key)
    return {title: rows[chosen] for title, chosen in tests.items()}


def show(title, tests):
    rows = pd.concat([some.assign(test=name) for name, some in tests.items()], ignore_index=True)
    systems = by_system(rows, ["test"]).groupby("test")
    table = pd.DataFrame(
        {
            "systems": systems.size(),
            "median": systems["error"].median(),
            "mean": systems["error"].mean(),
            "ideal median": systems["ideal_error"].median(),
            "ideal mean": systems["ideal_error"].mean(),
            "inside %": (100 * systems["n_inside"].sum() / systems["n_points"].sum()).round(1),
        }
    )
    table = table.loc[[name for name in tests if name in table.index]]
    print(f"\n{title}\n{table.to_string(float_format='{:.3g}'.format)}")


def show_held_out(title, rows, records):
    estimates = rows[rows["model"] == "learned"]
    show(f"{title}: accepted", tests_of(estimates[estimates["status"] == "accepted"], records))
    show(f"{title}: all rows", dict(list(tests_of(estimates, records).items())[:4]))


def scores(rows, own, records):
    print("Errors are each system's mean in ln (excess enthalpy: J/mol).")
    show_held_out("The ionic liquid held out", rows, records)
    others = rows[(rows["basis"] == "other_papers") & rows["is_measured"]]
    for title, some in (("accepted", others[others["status"] == "accepted"]), ("all", others)):
        tests = dict(list(tests_of(some, records).items())[:4])
        show(f"Scatter between papers, each against the others' correlation: {title}", tests)
    estimates = rows[(rows["model"] == "learned") & (rows["status"] == "accepted")]
    salts = estimates[
        estimates["component_2"].str.startswith("il-") & estimates["calculated"].notna()
    ]
    show("Two salts", {name: salts[salts["property"] == name] for name in ("density", "viscosity")})
    tried = records.rows.query("status == 'accepted' and component_3.isna() and property.notna()")
    share = tried.index.isin(rows.index[rows["calculated"].notna()]).mean()
    print(
        f"\nOf {len(tried):,} accepted binary records of the modelled kinds, {share:.1%} compared"
    )
    print(
        f"Records with no reason: {comparisons.unpredicted(records, rows)['reason'].isna().sum()}"
    )
    print(own.groupby("form")["scatter"].agg(["size", "median"]).round(4).to_string())
    print("NRTL's gaps:", own["gap"].value_counts().to_dict())
    cloudy = estimates[
        estimates["property"].str.endswith("solubility") & (estimates["variant"] == "nrtl")
    ]
    split = cloudy["calculated"].notna().groupby(cloudy["system_id"]).any()
    print(f"A split is foretold for {split.mean():.0%} of the {len(split):,} that have one")
    clear = records.rows.loc[tests_of(estimates, records)["density"].index]
    clear = clear.drop_duplicates(["system_id", "x_1"])
    found = calculate(clear, replace(records.known, is_held_out=True, pure_records=None))
    share = found["note"].str.contains("splits").mean()
    print(f"It is foretold at {share:.1%} of {len(clear):,} states whose density was measured")


def ternaries(rows):
    rows = rows[(rows["n_components"] == 3) & (rows["status"] == "accepted")]
    valued = rows[rows["calculated"].notna()]
    show("Ternaries from their binaries", dict(iter(valued.groupby("property"))))
    is_ours = (rows["component_2"] == ETHANOL) & (rows["component_3"] == WATER)
    ours = rows[is_ours & (rows["property"] == "relative_volatility")]
    errors = (ours["calculated"] / ours["value"] - 1).abs().groupby(ours["component_1"]).mean()
    print(f"\nEthanol over water: a median of {errors.median():.1%} in {errors.count()} liquids")
    boiling = valued[is_ours[valued.index] & (valued["property"] == "bubble_pressure")]
    errors = comparisons.errors(boiling).groupby(boiling["component_1"]).mean()
    print(f"Their bubble pressure: a median of {errors.median():.3f} in {errors.count()} liquids")
    ethanol = np.linspace(0.5, 0.999, 40)
    for salt in (0.0, 0.05, 0.1):
        amounts = [
            f"ethanol={x * (1 - salt):.6f}; water={(1 - x) * (1 - salt) - 1e-6:.6f}"
            for x in ethanol
        ]
        boiling = ildb.predict("[C4mim]Cl", "bubble_temperature", with_=amounts)["value"]
        found = ildb.predict("[C4mim]Cl", "relative_volatility", boiling, with_=amounts)["value"]
        print(f"With x([C4mim]Cl) = {salt}, the least relative volatility is {found.min():.2f}")


def papers(path, records):
    with connect(Home.locate(path)) as connection:
        firsts = connection.sql(
            """SELECT component_1 AS liquid_id, year, paper_id
            FROM mixture_datasets JOIN systems USING (system_id)"""
        ).df()
    with tempfile.TemporaryDirectory() as folder:
        fit_mixtures(records, Path(folder), ships=True, folds=assign_paper_folds(firsts))
        # The shipped intervals are kept, so that this is a test of them too.
        Path(folder, "mixture_intervals.json").unlink()
        pure = replace(records.known.pure, parameters=Parameters(Path(folder)))
        refitted = replace(records, known=replace(records.known, pure=pure))
        show_held_out(
            "Liquids held out with the rest of their first paper", estimated(refitted), records
        )


def estimated(records):
    nothing = records.known.recommended
    found = comparisons.compare(records, nothing, nothing.assign(without=""))
    return found.join(records.rows[JOINED])


def ilthermo(path):
    records = load(path)
    rows = records.rows[records.rows["component_3"].isna()]
    with connect(Home.locate(path)) as connection:
        query = "SELECT paper_id FROM mixture_datasets GROUP BY ALL"
        query += " HAVING bool_and(source_kind = 'ilthermo')"
        rows = rows[rows["paper_id"].isin(connection.sql(query).df()["paper_id"])]
    found = estimated(replace(records, rows=rows))
    show_held_out(f"{rows['paper_id'].nunique()} papers that only ILThermo has", found, records)
    new = found[~found["system_id"].isin(shipped_correlations(Parameters())["system_id"])]
    show(
        "Of those, systems that ThermoML lacks", tests_of(new[new["status"] == "accepted"], records)
    )


def timed(*arguments):
    start = time.perf_counter()
    subprocess.run([sys.executable, "-m", "ildb", *arguments], check=True, capture_output=True)
    return time.perf_counter() - start


def speed():
    for request in (["viscosity", "--with=water=2 wt%"], ["gas_solubility", "--solute=CO2"]):
        least = min(timed("predict", "[C7mim][BF4]", *request) for _ in range(3))
        print(f"predict {' '.join(request)}: {least:.2f} s")
    chains = ["C" * n + end for n in range(1, 11) for end in ("", "O", "OC", "C#N", "(C)C")]
    cations = [f"C({a})n1c(C)c[n+]({b})c1" for a in chains for b in chains[::5]]
    anions = [
        f"[O-]{head}{tail}"
        for head in ("S(=O)(=O)", "S(=O)(=O)O", "C(=O)", "P(=O)(C)")
        for tail in chains
    ]
    salts = [f"{cation}.{anion}" for cation in cations for anion in anions]
    with tempfile.TemporaryDirectory() as folder:
        table = pd.DataFrame({"liquid": salts, "property": "gas_solubility", "solute": "CO2"})
        table.to_csv(path := Path(folder, "salts.csv"), index=False)
        seconds = timed("predict", "--input", path, "--format=csv")
    print(f"CO2 in {len(salts):,} salts: {seconds:.0f} s")
    sizes = {path.name: path.stat().st_size / 1e6 for path in SHIPPED.iterdir()}
    ours = sum(size for name, size in sizes.items() if name.startswith(("mixture", "molecule")))
    print(f"Shipped parameters: {sum(sizes.values()):.1f} MB, of which {ours:.1f} for mixtures")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("home", type=Path)
    parser.add_argument("parts", nargs="*", default=["scores", "ternaries", "papers", "speed"])
    parser.add_argument("--ilthermo", type=Path)
    given = parser.parse_args()
    if {"scores", "ternaries"} & set(given.parts):
        rows, own = compared(records := load(given.home))
        if "scores" in given.parts:
            scores(rows, own, records)
        if "ternaries" in given.parts:
            ternaries(rows)
    if "papers" in given.parts:
        papers(given.home, load(given.home))
    if given.ilthermo:
        ilthermo(given.ilthermo)
    if "speed" in given.parts:
        speed()


if __name__ == "__main__":
    main()
