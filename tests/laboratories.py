"""Made-up papers on a made-up liquid, as the rows that evaluation is given."""

import numpy as np
import pandas as pd

from ildb.chemistry.liquids import liquid_from_structure
from ildb.chemistry.properties import PROPERTIES
from ildb.quality.evaluate import evaluate
from ildb.quality.findings import as_findings
from ildb.schemas.tables.core import MEASUREMENTS

BMIM_NTF2 = "CCCCn1cc[n+](C)c1.O=S(=O)([N-]S(=O)(=O)C(F)(F)F)C(F)(F)F"
HEXANE = {"solute": "hexane", "solute_id": "VLKZOEOYAKHREP-UHFFFAOYSA-N", "solute_smiles": "CCCCCC"}
TEMPERATURES = np.arange(288.15, 350, 10).round(2)


def density(t, p=0.101325):
    bulk = np.exp(5.2 - 0.0035 * (t - 298.15))
    ambient = 1436.6 * np.exp(-6.6e-4 * (t - 298.15))
    return ambient / (1 - 0.088 * np.log(1 + (p - 0.101325) / bulk))


TRUTH = {
    "density": density,
    "viscosity": lambda t: 1.6e-4 * np.exp(770 / (t - 164.5)),
    "heat_capacity": lambda t: 567 + 0.55 * (t - 298.15),
    "speed_of_sound": lambda t: 1227 - 2.2 * (t - 298.15),
    "activity_coefficient": lambda t: 14 * np.exp(700 * (1 / t - 1 / 298.15)),
}


def paper(author, name="density", t=TEMPERATURES, *, bias=0.0, value=None, **columns):
    """One series. `author` names the paper too; `bias` is relative to the truth."""
    liquid = liquid_from_structure(columns.pop("smiles", BMIM_NTF2))
    has_temperature = PROPERTIES[name].has_temperature
    t = np.asarray(t, dtype=float) if has_temperature else np.array([np.nan])
    if value is None:
        value = [float(f"{x:.6g}") for x in TRUTH[name](t) * (1 + bias)]
    dataset = columns.get("dataset_id", f"ds-{author}-{name}-{liquid.liquid_id}")
    fields = {
        "measurement_id": [f"m-{dataset}-{number}" for number in range(len(t))],
        "dataset_id": dataset,
        "paper_id": f"p-{author}",
        "reference": author,
        "doi": f"10.1000/{author}",
        "authors": f"{author} a",
        "year": 2010,
        "liquid_id": liquid.liquid_id,
        "liquid": "the liquid",
        "smiles": liquid.smiles,
        "molar_mass": liquid.molar_mass,
        "property": name,
        "phase": "liquid" if has_temperature else "transition",
        "temperature_k": t,
        "pressure_mpa": 0.101325,
        "pressure_assumed": False,
        "value": value,
        "reported_value": value,
        "unit": PROPERTIES[name].unit,
        "conversion": "reported",
        "uncertainty_source": "unknown",
        "origin": "measured",
        "status": "accepted",
        "source": "ours",
        "source_kind": "table",
        **(HEXANE if PROPERTIES[name].has_solute else {}),
    }
    types = {"VARCHAR": "str", "BOOLEAN": "bool"}
    frame = pd.DataFrame(fields | columns, columns=MEASUREMENTS.names)
    return frame.astype({c.name: types.get(c.type, "float64") for c in MEASUREMENTS.columns})


def agreeing(name="density", scatter=4e-4, **columns):
    offsets = {"ames": -1, "bose": 0.1, "chen": 1}
    return [paper(author, name, bias=n * scatter, **columns) for author, n in offsets.items()]


def judge(*papers, findings=None):
    rows = pd.concat(papers, ignore_index=True)
    return evaluate(rows, as_findings() if findings is None else findings)


def statuses(result):
    """Each paper's distinct statuses, joined by spaces."""
    by_paper = result["measurements"].groupby("reference")["status"]
    return by_paper.agg(lambda some: " ".join(sorted(set(some)))).to_dict()


def remarks(result, author=None):
    """The first message of each rule."""
    found = result["findings"].merge(result["measurements"][["measurement_id", "reference"]])
    found = found[found["reference"] == author] if author else found
    return found.groupby("rule")["message"].first().to_dict()
