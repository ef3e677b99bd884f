"""Scores and interval coverage of the `learned` model, out of fold.

python benchmarks/learned.py THERMOML_HOME
"""

import sys

import numpy as np
import pandas as pd
from cells import digits, percent, several, title, with_unit, words
from homes import current_home, query, sources
from recording import PIPELINE, recording
from sklearn.linear_model import Ridge

from ildb.chemistry.properties import AMBIENT_RANGE_MPA, LIQUID_PHASES, PROPERTIES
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
# With less than this share of a liquid's values inside, the page calls an interval too narrow.
TOO_FEW_INSIDE = 0.9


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


def scores(compared):
    """By property, over liquids. Errors are at ambient pressure, and coverage is at any."""
    table = {}
    for name, rows in compared.groupby("property"):
        each = by_liquid(rows[rows["ambient"]])
        table[name] = {
            "liquids": len(each),
            "median": each.median(),
            "mean": each.mean(),
            "held_points": rows["held"].mean(),
            "held_liquids": by_liquid(rows, "held").mean(),
        }
    order = [name for name in LEARNED.properties if name in table]
    return pd.DataFrame.from_dict(table, orient="index").loc[order]


def inside(row):
    return f"{percent(row.held_points)} / {percent(row.held_liquids)}"


def too_narrow(table):
    return [words(name) for name in table.index[table["held_liquids"] < TOO_FEW_INSIDE]]


def ridge(compared, name, parameters):
    rows = compared[compared["ambient"] & (compared["property"] == name)]
    each = by_liquid(rows.assign(error=errors(rows, baseline(rows, parameters))))
    return several(each.median(), each.mean())


def against_published(home, compared):
    """Each variant on the accepted records in its domain, and `learned` on the same ones."""
    theirs = query(
        home,
        "SELECT measurement_id, model, variant, basis, calculated AS theirs FROM comparisons "
        f"WHERE in_domain AND model IN {PUBLISHED} AND basis <> 'in_sample'",
    )
    both = compared.drop(columns=["variant", "basis"]).merge(theirs, on="measurement_id")
    both["their_error"] = errors(both, both["theirs"])
    for (name, model, variant), rows in both.groupby(["property", "model", "variant"]):
        if model != "ft_eos" or variant in ("own_density", "independent"):
            each = [by_liquid(rows, column) for column in ("their_error", "error")]
            pairs = [several(item.median(), item.mean()) for item in each]
            yield title(name), f"`{model}`, `{variant}`", len(each[0]), *pairs


def between_papers(compared):
    """What no model can beat: one paper's activity coefficients against the other papers'."""
    rows = compared[compared["property"] == ACTIVITY]
    residuals = np.log(rows["value"] / rows["calculated"])
    series = residuals.groupby([rows["liquid_id"], rows["solute_id"], rows["paper_id"]]).mean()
    pairs = series.groupby(level=[0, 1])
    others = (pairs.transform("sum") - series) / (pairs.transform("size") - 1)
    apart = (series - others)[pairs.transform("size") > 1].abs().groupby(level=0).mean()
    return {"median": apart.median(), "liquids": len(apart)}


def share_compared(home):
    return query(
        home,
        "SELECT avg((measurement_id IN (SELECT measurement_id FROM comparisons WHERE basis "
        "<> 'in_sample'))::INT) FROM measurements "
        f"WHERE status = 'accepted' AND phase IN {LIQUID_PHASES} AND origin <> 'derived'",
    ).iloc[0, 0]


def main(home, results):
    parameters = Parameters(home.parameters)
    every = compare(measured(home, "status <> 'duplicate'"), parameters)
    compared = every[every["status"] == "accepted"]
    table, on_all = scores(compared), scores(every)["median"]
    results.table(
        "scores",
        [
            *("Property", "Liquids", "Median", "Mean", "Median, all rows"),
            *("Ridge: median / mean", "Inside, %: points / liquids"),
        ],
        [
            [
                *(with_unit(row.Index), row.liquids),
                *map(digits, (row.median, row.mean, on_all[row.Index])),
                ridge(compared, row.Index, parameters) if row.Index in FORMS else None,
                inside(row),
            ]
            for row in table.itertuples()
        ],
    )
    results.table(
        "published",
        ["Property", "Method", "Liquids", "The method, %", "`learned`, %"],
        against_published(home, compared),
    )
    results.note(
        too_narrow=too_narrow(table),
        between_papers=between_papers(compared),
        share_compared=share_compared(home),
    )


if __name__ == "__main__":
    thermoml = current_home(sys.argv[1])
    with recording("learned", sources(thermoml), PIPELINE) as recorded:
        main(thermoml, recorded)
