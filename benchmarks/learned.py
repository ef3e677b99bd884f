"""Scores, interval coverage and speed of the `learned` model.

    python benchmarks/learned.py HOME [--outside OTHER_HOME] [--speed]

HOME is built from ThermoML. OTHER_HOME also has ILThermo: its liquids that HOME lacks are scored
as an outside test. The parameters are HOME's own if it has any, else the shipped ones.
"""

import argparse
import itertools
import resource
import time

import numpy as np
import pandas as pd
from sklearn.linear_model import Ridge

from ildb.chemistry.liquids import Liquid, liquid_from_structure
from ildb.chemistry.properties import AMBIENT_RANGE_MPA, LIQUID_PHASES, PROPERTIES
from ildb.home.database import connect
from ildb.home.folder import Home
from ildb.parameters import Parameters
from ildb.parameters.folds import paper_folds
from ildb.prediction.base import STATE_COLUMNS, Evidence
from ildb.prediction.learned import LEARNED
from ildb.prediction.learned.features import GROUPS, MASS
from ildb.prediction.learned.forms import ACTIVITY, FORMS
from ildb.prediction.learned.salts import Salts
from ildb.prediction.learned.solvency import solute_table
from ildb.prediction.runner import why_not_modelled

PUBLISHED = (
    *("gardas_group", "gardas_volume", "gardas_density", "azadfar", "ahmadi", "farahani"),
    *("rostami", "muller_albert", "ft_eos", "sprunger_l", "sprunger_v", "kabo", "verevkin"),
    *("glasser", "homologue", "interstice"),
)
SCREENED = [name for name in FORMS if name not in (ACTIVITY, "glass_temperature")]


def query(home, text):
    with connect(home) as connection:
        return connection.execute(text).df()


def measured(home, condition="status = 'accepted'"):
    columns = ", ".join([*STATE_COLUMNS, "value", "status", "origin"])
    rows = query(home, f"SELECT {columns} FROM measurements WHERE {condition}")
    return rows[rows["origin"] != "derived"]


def compare(records, parameters):
    """The records that `learned` covers, with its out-of-fold answers and their errors."""
    rows = records[why_not_modelled(records).isna() & records["property"].isin(LEARNED.properties)]
    rows = rows.join(LEARNED.calculate(rows, Evidence(rows, rows[:0], parameters, comparing=True)))
    return rows[rows["calculated"].notna()].assign(
        error=lambda found: errors(found, found["calculated"]),
        held=lambda found: found["value"].between(found["lower"], found["upper"]),
        ambient=lambda found: ~(found["pressure_mpa"] > AMBIENT_RANGE_MPA[1]),
    )


def errors(rows, calculated):
    """In per cent, in ln or in kelvin, as suits the property."""
    scale = rows["property"].map({name: item.error_scale for name, item in PROPERTIES.items()})
    ratio = calculated / rows["value"]
    in_ln, in_unit = np.log(ratio.clip(lower=1e-9)), calculated - rows["value"]
    choices = np.select([scale == "log", scale == "absolute"], [in_ln, in_unit], 100 * (ratio - 1))
    return np.abs(choices)


def by_liquid(rows, column="error"):
    return rows.groupby("liquid_id")[column].mean()


def baseline(rows, parameters):
    """Untuned ridge regression on group counts and temperature, in the same folds."""
    name = rows["property"].iloc[0]
    liquid, structures = pd.factorize(rows["smiles"])
    salts = Salts.of(structures.tolist())
    table = salts.total(slice(len(GROUPS)))[liquid]
    target, mass = rows["value"].to_numpy(), salts.total(MASS)[liquid]
    # Molar volume and heat capacity add up over groups; the rest are fitted in ln.
    divisor = {"density": target**2 / mass, "heat_capacity": salts.charge[liquid]}.get(name)
    y = np.log(target) if divisor is None else target / divisor
    if name == ACTIVITY:
        solute, solutes = pd.factorize(rows["solute_smiles"])
        groups = solute_table(solutes.tolist())[solute, : len(GROUPS)]
        table = np.hstack([table, groups, np.eye(len(solutes))[solute]])
    if PROPERTIES[name].has_temperature:
        t = rows[["temperature_k"]].to_numpy() / 300 - 1
        table = np.hstack([table, 10 * t, table * t])
    weights = 1 / np.bincount(liquid)[liquid]
    folds = np.array(paper_folds(parameters, rows["liquid_id"]))
    found = np.empty(len(rows))
    for held in (folds == fold for fold in np.unique(folds)):
        model = Ridge().fit(table[~held], y[~held], weights[~held])
        found[held] = model.predict(table[held])
    if divisor is None:
        return np.exp(found)
    return mass / found if name == "density" else found * divisor


def scores(compared, parameters=None):
    """With `parameters`, whose folds it takes, the ridge baseline is scored too."""
    table = {}
    for name, rows in compared.groupby("property"):
        ambient = rows[rows["ambient"]]
        line = table[name] = {
            "liquids": ambient["liquid_id"].nunique(),
            "median": by_liquid(ambient).median(),
            "mean": by_liquid(ambient).mean(),
            "per_point": ambient["error"].mean(),
            "compressed": by_liquid(rows[~rows["ambient"]]).median(),
            "held_points": 100 * rows["held"].mean(),
            "held_liquids": 100 * by_liquid(rows, "held").mean(),
        }
        for subset in ("unseen_cation", "unseen_anion"):
            line[subset] = by_liquid(ambient[ambient["subsets"].str.contains(subset)]).median()
        if parameters and name in FORMS:
            plain = by_liquid(ambient.assign(error=errors(ambient, baseline(ambient, parameters))))
            line |= {"ridge_median": plain.median(), "ridge_mean": plain.mean()}
    return pd.DataFrame(table).T


def against_published(home, compared):
    """Each variant on the accepted records in its domain, and `learned` on the same ones."""
    theirs = query(
        home,
        "SELECT measurement_id, model, variant, basis, calculated AS theirs FROM comparisons "
        f"WHERE in_domain AND model IN {PUBLISHED}",
    )
    both = compared.drop(columns=["variant", "basis"]).merge(theirs, on="measurement_id")
    both["their_error"] = errors(both, both["theirs"])
    keys = ["property", "model", "variant", "basis"]
    per_liquid = both.groupby([*keys, "liquid_id"])[["their_error", "error"]].mean()
    table = per_liquid.groupby(keys).agg(["median", "mean"])
    table["liquids", ""] = per_liquid.groupby(keys).size()
    return table


def between_papers(compared):
    """What no model can beat: one paper's activity coefficients against the other papers'."""
    rows = compared[compared["property"] == ACTIVITY]
    residuals = np.log(rows["value"] / rows["calculated"])
    series = residuals.groupby([rows["liquid_id"], rows["solute_id"], rows["paper_id"]]).mean()
    pairs = series.groupby(level=[0, 1])
    others = (pairs.transform("sum") - series) / (pairs.transform("size") - 1)
    apart = (series - others)[pairs.transform("size") > 1].abs().groupby(level=0).mean()
    return f"{apart.median():.3f} in ln, the median of {len(apart)} liquids"


def share_compared(home):
    return query(
        home,
        "SELECT 100 * avg((measurement_id IN (SELECT measurement_id FROM comparisons WHERE basis "
        "<> 'in_sample'))::INT) FROM measurements "
        f"WHERE status = 'accepted' AND phase IN {LIQUID_PHASES} AND origin <> 'derived'",
    ).iloc[0, 0]


def screening_speed(records, parameters):
    liquids = [liquid_from_structure(smiles) for smiles in sorted(set(records["smiles"]))]
    cations = dict.fromkeys(liquid.cation for liquid in liquids)
    anions = dict.fromkeys(liquid.anion for liquid in liquids if liquid.anion.charge == -1)
    cations = [ion for ion in cations if ion.charge == 1]
    # Longer first chains make up the number of cations.
    longer = [f"CCC{ion.smiles}.[Br-]" for ion in cations if ion.smiles.startswith("CC")]
    cations = dict.fromkeys([*cations, *(liquid_from_structure(text).cation for text in longer)])
    pairs = itertools.islice(itertools.product(cations, anions), 100_000)
    salts = pd.DataFrame(
        [(item.liquid_id, item.smiles) for item in itertools.starmap(Liquid.pair, pairs)],
        columns=["liquid_id", "smiles"],
    )
    states = pd.concat([salts.assign(property=name) for name in SCREENED], ignore_index=True)
    states = states.assign(temperature_k=298.15, pressure_mpa=0.101325)
    start = time.process_time()
    found = LEARNED.calculate(states, Evidence(records[:0], records[:0], parameters))
    return (
        f"{found['calculated'].count():,} values for {len(salts):,} salts in "
        f"{time.process_time() - start:.1f} CPU s; the process peaked at "
        f"{resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6:.1f} GB"
    )


def show(title, table):
    print(f"\n{title}\n{table.to_string(float_format='{:.3g}'.format)}", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("home", type=Home.locate)
    parser.add_argument("--outside", type=Home.locate)
    parser.add_argument("--speed", action="store_true")
    arguments = parser.parse_args()
    home, parameters = arguments.home, Parameters(arguments.home.parameters)
    records = measured(home)
    start = time.process_time()
    compared = compare(records, parameters)
    print(f"{len(compared):,} records compared in {time.process_time() - start:.1f} CPU s")
    show("Out of fold; errors in %, ln or K", scores(compared, parameters))
    every = compare(measured(home, "status <> 'duplicate'"), parameters)
    show("The same on all rows, suspect and rejected too", scores(every))
    show("Published methods (their_error) and learned (error)", against_published(home, compared))
    print(f"\nActivity coefficients differ between papers by {between_papers(compared)}")
    print(f"{share_compared(home):.2f} % of accepted liquid-phase records have a fair comparison")
    if arguments.outside:
        others = measured(arguments.outside)
        known = query(home, "SELECT liquid_id FROM liquids")["liquid_id"]
        outside = compare(others[~others["liquid_id"].isin(known)], parameters)
        show("Liquids absent from the home", scores(outside))
    if arguments.speed:
        print(f"\n{screening_speed(records, parameters)}")


if __name__ == "__main__":
    main()
