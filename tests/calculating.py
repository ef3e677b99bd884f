"""Asking the explorer and `predict` the same questions."""

import numpy as np
import pandas as pd

from ildb.analysis.heat_capacities import PER_AMOUNT
from ildb.analysis.predict import predict
from ildb.chemistry.properties import PROPERTIES
from ildb.home.folder import Home
from support import sql

NAMES = [*(name for name, item in PROPERTIES.items() if not item.has_solute), *PER_AMOUNT]
_TIMELESS = [name for name, item in PROPERTIES.items() if not item.has_temperature]
_ASK = """asked => Promise.all(asked.map(async ([id, property, temperatureK, pressureMpa]) => {
    const {curves, sources, ...answer} = await pureAnswer(id, property, {temperatureK, pressureMpa});
    return answer;
}))"""
_LIQUIDS = """SELECT liquid_id, smiles FROM liquids
    UNION SELECT component_id, smiles FROM components WHERE kind = 'ionic_liquid' ORDER BY 1"""
_MEASURED = "SELECT DISTINCT liquid_id, property FROM recommended WHERE solute IS NULL ORDER BY ALL"
_POINTS = """asked => Promise.all(asked.map(async ([id, property]) => {
    const panel = (await load(`liquid/${id}`)).data.panels.find(x => x.property === property);
    return unpacked(panel.points);
}))"""


def wrong_points(page, home, size, seed):
    """The points of some panels that differ from the database's, or are in only one of the two."""
    stored = pd.DataFrame(
        sql(
            home,
            f"""SELECT measurement_id AS id, liquid_id, property, temperature_k, value, status, paper_id
            FROM measurements JOIN (
                SELECT DISTINCT liquid_id, property FROM measurements WHERE status <> 'duplicate'
                ORDER BY md5(liquid_id || property || '{seed}') LIMIT {size}
            ) USING (liquid_id, property) WHERE status <> 'duplicate'""",
        )
    )
    panels = stored[["liquid_id", "property"]].drop_duplicates().to_numpy().tolist()
    assert len(panels) == size
    drawn = pd.DataFrame(point for some in page.evaluate(_POINTS, panels) for point in some)
    both = stored.merge(drawn, on="id", how="outer", suffixes=("", "_drawn"))
    factor = both["property"].map({x: item.customary_factor for x, item in PROPERTIES.items()})
    is_same = (both["status"] == both["status_drawn"]) & (both["paper_id"] == both["paper"])
    for ours, theirs in ((both["y"] / factor, both["value"]), (both["t"], both["temperature_k"])):
        is_same &= np.isclose(ours, theirs.astype(float), rtol=1e-6, atol=0, equal_nan=True)
    return both.loc[~is_same, "id"].tolist()


def random_requests(home, size, seed):
    """Half are of something measured. The states are near the data, far off, and impossible."""
    random = np.random.default_rng(seed)
    smiles = pd.DataFrame(sql(home, _LIQUIDS)).set_index("liquid_id")["smiles"]
    measured = pd.DataFrame(sql(home, _MEASURED))
    weights = 1 / measured.groupby("property")["property"].transform("size")
    half = size // 2
    any_pair = {"liquid_id": random.choice(smiles.index, half), "property": np.resize(NAMES, half)}
    chosen = measured.sample(half, replace=True, weights=weights, random_state=random)
    asked = pd.concat([chosen, pd.DataFrame(any_pair)], ignore_index=True)

    def among(choices, odds):
        which = random.choice(len(odds), len(asked), p=odds)
        return np.choose(which, [random.uniform(*ends, len(asked)) for ends in choices]).round(4)

    kelvin = among([(298.15,) * 2, (270, 380), (170, 700), (-100, 2200)], [0.2, 0.4, 0.3, 0.1])
    mpa = among([(0.1013,) * 2, (0, 2), (1, 300), (-100, 3000)], [0.6, 0.1, 0.25, 0.05])
    is_timeless = asked["property"].isin(_TIMELESS)
    return asked.assign(
        liquid=asked["liquid_id"],
        smiles=asked["liquid_id"].map(smiles),
        temperature_k=kelvin,
        pressure_mpa=np.where(is_timeless, 0.101325, mpa),
    )


def both_answers(page, home, requests):
    """The page's answers and `predict`'s first rows, the latter by the command that the page gives."""
    asked = requests[["liquid_id", "property", "temperature_k", "pressure_mpa"]]
    ours = pd.DataFrame(page.evaluate(_ASK, asked.to_numpy().tolist()))
    theirs = []
    for model, some in requests.groupby(
        ours.reindex(columns=["onlyModel"])["onlyModel"].fillna("")
    ):
        rows = predict(Home(home), some, model=model or None, best_only=True)
        theirs.append(rows.set_axis(some.index))
    return ours, pd.concat(theirs).sort_index()


def differences(ours, theirs):
    """For each answer: the largest relative gap of its numbers, and whether the rest differs."""
    ends = ["value", "lower", "upper"]
    one, other = (rows[ends].astype(float) for rows in (ours, theirs))
    gaps = (one / other - 1).abs().mask(one == other, 0).mask(one.isna() != other.isna(), np.inf)

    def remarks(note):
        return sorted(note.split("; "))

    return pd.DataFrame(
        {
            "gap": gaps.max(axis=1).fillna(0),
            "unit": ours["unit"] != theirs["unit"],
            "domain": ours["inDomain"] != theirs["in_domain"],
            "kind": (ours["kind"] != theirs["kind"]) & theirs["value"].notna(),
            "notes": ours["notes"].map("; ".join).map(remarks)
            != theirs["note"].fillna("").map(remarks),
        }
    )
