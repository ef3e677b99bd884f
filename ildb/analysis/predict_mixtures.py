"""Answering requests about mixtures: from 'water=2 wt%' to a composition, and then to a value."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from ildb.analysis.salt_remarks import on_the_salt
from ildb.arrays import Floats
from ildb.chemistry.amounts import Amount, parse_portion
from ildb.chemistry.components import Component
from ildb.chemistry.compositions import BASES
from ildb.chemistry.liquids import liquid_from_structure
from ildb.chemistry.names.solute_names import common_molecules
from ildb.chemistry.properties import STANDARD_TEMPERATURE_K
from ildb.chemistry.solutes import Solute
from ildb.errors import InputError
from ildb.home.database import connect, has_table
from ildb.home.evidence import load_evidence, read_frame
from ildb.home.folder import Home
from ildb.home.lookup import find_component, find_solute
from ildb.mixtures.modelling import notes, wording
from ildb.mixtures.modelling.calculation import calculate
from ildb.mixtures.modelling.knowledge import Knowledge
from ildb.mixtures.modelling.molecules import as_component
from ildb.mixtures.modelling.states import FRACTIONS, IDS
from ildb.mixtures.modelling.stored import as_correlations, shipped_correlations
from ildb.parameters import Parameters
from ildb.pipeline.workers import one_thread

_MOST_DOIS = 3
_NO_AMOUNT = Amount("mole_fraction", 0.0)


class _Recipe(NamedTuple):
    """All of a request but its ionic liquid."""

    others: tuple[Component, ...] = ()
    amounts: tuple[Amount, ...] = ()
    subject: str | None = None
    problem: str | None = None


def compose(home: Home, requests: pd.DataFrame) -> tuple[pd.DataFrame, dict[str, Component]]:
    """Rows as `calculate` takes them, each with any `problem`, and their components by id."""
    liquids = requests.drop_duplicates("liquid_id")[["liquid_id", "smiles"]].to_numpy(object)
    components = {key: as_salt(key, smiles) for key, smiles in liquids}
    own = requests["liquid_id"].to_numpy(object)
    own_mass = np.array([components[key].molar_mass for key in own])
    texts = requests[["with", "solute_id", "solute_smiles"]].fillna("")
    ids, x = np.full((len(own), 3), None), np.full((len(own), 3), np.nan)
    subjects, problems = np.full((2, len(own)), None)
    named: dict[str, Component | str] = {}
    for (text, *solute), rows in texts.groupby(list(texts)).indices.items():
        recipe = _recipe(home, text, Solute(*solute) if solute[0] else None, named)
        components |= {item.component_id: item for item in recipe.others}
        size, keys = 1 + len(recipe.others), [item.component_id for item in recipe.others]
        ids[rows, 0], ids[rows, 1:size], subjects[rows] = own[rows], keys, recipe.subject
        if recipe.problem:
            problems[rows] = recipe.problem
            continue
        x[rows, :size] = _fractions(recipe, own_mass[rows])
        problems[rows[~(x[rows, :size] >= 0).all(axis=1)]] = wording.MORE_THAN_WHOLE.format(
            text=text
        )
        problems[rows[[key in keys for key in own[rows]]]] = wording.NAMED_TWICE
    table = requests[["property", "temperature_k", "pressure_mpa"]].copy()
    table["temperature_k"] = table["temperature_k"].fillna(STANDARD_TEMPERATURE_K)
    table[IDS], table[FRACTIONS] = ids, x
    table = table.assign(subject=subjects, problem=pd.array(problems, "str"))
    return _in_order(table, components), components


def _in_order(rows: pd.DataFrame, components: Mapping[str, Component]) -> pd.DataFrame:
    """Ionic liquids first and then by id, so that the order of naming them does not matter."""
    rows = rows.assign(
        paper_id="", **{x: None for x in (IDS[2], FRACTIONS[2], "subject") if x not in rows}
    )
    ids, x = rows[IDS].to_numpy(object, na_value=None), rows[FRACTIONS].to_numpy(float)
    is_salt = np.array([bool(key) and components[key].is_ionic_liquid for key in ids.ravel()], bool)
    order = np.lexsort((ids.astype(str), ~is_salt.reshape(ids.shape), pd.isna(ids)))
    rows[IDS], rows[FRACTIONS] = (np.take_along_axis(item, order, axis=1) for item in (ids, x))
    return rows


def expected_values(
    home: Home, rows: pd.DataFrame, components: Mapping[str, Component], model: str | None = None
) -> pd.DataFrame:
    """As `predict` answers, for states whose components and mole fractions are already known.

    `rows` has `property`, `temperature_k`, `pressure_mpa`, `component_n` and `x_n`.
    """
    return answer(_in_order(rows, components), knowledge(home, components), model)


def as_salt(liquid_id: str, smiles: str) -> Component:
    """Without its abbreviation and formula, which would be most of the time of a large screen."""
    liquid = liquid_from_structure(smiles)
    mass, n_ions = round(liquid.molar_mass, 4), sum(count for _, count in liquid.ions)
    return Component(liquid_id, "ionic_liquid", None, smiles, "", mass, n_ions, False)


def _recipe(
    home: Home, text: str, solute: Solute | None, named: dict[str, Component | str]
) -> _Recipe:
    """A solute that has no amount is infinitely dilute."""
    try:
        portions = [parse_portion(part) for part in text.split(";") if text]
    except InputError as error:
        return _Recipe(problem=str(error))
    others, amounts = [], [amount for _, amount in portions]
    for name, amount in portions:
        if name not in named:
            named[name] = _component(home, name)
        if isinstance(found := named[name], str):
            return _Recipe(problem=found)
        if BASES[amount.basis].needs_density:
            return _Recipe(problem=wording.BY_VOLUME.format(name=name))
        others.append(found)
    if solute and solute.solute_id not in [item.component_id for item in others]:
        others, amounts = [*others, as_component(solute)], [*amounts, _NO_AMOUNT]
    if len(others) > 2 or len({item.component_id for item in others}) < len(others):
        return _Recipe(problem="a mixture has two or three different components")
    subject = solute.solute_id if solute else others[0].component_id
    return _Recipe(tuple(others), tuple(amounts), subject)


def _component(home: Home, name: str) -> Component | str:
    try:
        if name.lower() in common_molecules():
            return as_component(find_solute(home, name))
        return find_component(home, name)
    except InputError as error:
        return str(error)


def _fractions(recipe: _Recipe, own_mass: Floats) -> Floats:
    """A fraction is of the whole mixture; a molality or a ratio is to the ionic liquid."""
    size = 1 + len(recipe.others)
    masses = np.empty((len(own_mass), size))
    masses[:, 0], masses[:, 1:] = own_mass, [item.molar_mass for item in recipe.others]
    sizes = {"amount": np.ones_like(masses), "mass": masses / 1e3}
    conditions = np.ones((len(own_mass), size, size))
    for place, amount in enumerate(recipe.amounts, start=1):
        basis = BASES[amount.basis]
        counted = np.arange(size) < (1 if basis.is_ratio else size)
        conditions[:, place] = -amount.value * sizes[basis.of_whole] * counted
        conditions[:, place, place] += sizes[basis.of_component][:, place]
    with np.errstate(all="ignore"):
        is_fixed = np.abs(np.linalg.det(conditions)) > 1e-300
    found = np.full(masses.shape, np.nan)
    found[is_fixed] = np.linalg.solve(conditions[is_fixed], np.eye(size)[0])
    return np.where(np.abs(found) < 1e-14, 0, found)


def knowledge(
    home: Home, components: Mapping[str, Component], parameters: Parameters | None = None
) -> Knowledge:
    pure = load_evidence(home, list(components))
    pure = replace(pure, parameters=parameters or pure.parameters)
    return Knowledge(components, pure, correlations_of(home, pure.parameters))


def correlations_of(home: Home, parameters: Parameters) -> pd.DataFrame:
    """A home that has no correlations of mixtures answers from those that ship."""
    if home.database.exists():
        with connect(home) as connection:
            if has_table(connection, "mixture_recommended"):
                return read_frame(connection, "FROM mixture_recommended")
    return shipped_correlations(parameters)


def answer(rows: pd.DataFrame, known: Knowledge, model: str | None = None) -> pd.DataFrame:
    """One for each row, in the columns of `answer_states`. `learned` is the estimate alone."""
    if model == "learned":
        known = replace(known, recommended=as_correlations())
    with one_thread():
        found = calculate(rows, known)
    if model not in (None, "learned", "combined"):
        found[["calculated", "lower", "upper"]], found["in_domain"] = np.nan, False
        found["note"] = f"{model} does not give mixtures; leave the model out"
    is_valued, is_own = found["calculated"].notna(), found["n_papers"] > 0
    papers = {
        text: _papers(*text) for text in set(zip(found["n_papers"], found["dois"], strict=True))
    }
    cited = np.array(
        [papers[x] for x in zip(found["n_papers"], found["dois"], strict=True)], object
    )
    opening = np.select(
        [
            found["is_measured"].to_numpy(),
            is_own.to_numpy(),
            rows["component_3"].notna().to_numpy(),
        ],
        [wording.EVALUATED + cited, wording.EXTRAPOLATED + cited, wording.FROM_BINARIES],
        wording.FROM_STRUCTURE,
    )
    note = notes.join(
        notes.where(is_valued.to_numpy(), opening),
        found["note"].to_numpy(object, na_value=""),
        on_the_salt(rows, found, known),
    )
    labels = {
        "model": pd.Series(model or "combined", found.index),
        "variant": found["variant"],
        "kind": found["is_measured"].map({True: "evaluated", False: "estimated"}),
        "basis": is_own.map({True: "in_sample", False: "out_of_fold"}),
    }
    if model == "learned":
        fitted = shipped_correlations(known.pure.parameters)
        pairs = (pd.MultiIndex.from_frame(x[IDS[:2]].astype("str")) for x in (rows, fitted))
        labels["basis"] = labels["basis"].mask(next(pairs).isin(next(pairs)), "in_sample")
    table = pd.DataFrame({name: x.where(is_valued) for name, x in labels.items()}, dtype="str")
    numbers = found[["calculated", "lower", "upper", "in_domain"]]
    return table.join(numbers).assign(note=pd.array(note, "str"))


def _papers(count: int, dois: str) -> str:
    listed = dois.split()
    shown = ", ".join(listed[:_MOST_DOIS]) + ", ..." * (len(listed) > _MOST_DOIS)
    return f"{count} paper{'s' * (count != 1)}" + f" ({shown})" * bool(shown)
