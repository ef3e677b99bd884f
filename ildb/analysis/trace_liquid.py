"""The trail of a liquid's recommended values: the data sets and files that they rest on."""

import pandas as pd

from ildb.analysis.citations import cite_papers
from ildb.analysis.predict import REQUEST_COLUMNS, predict
from ildb.analysis.sections import HOW_TO_FETCH, Report, Section, untouched
from ildb.analysis.show import identity
from ildb.analysis.trace import trace_datasets
from ildb.chemistry.properties import find_property
from ildb.consensus.points import Points
from ildb.errors import InputError
from ildb.home.evidence import load_evidence
from ildb.home.folder import Home
from ildb.home.lookup import find_liquid, find_solute
from ildb.prediction.base import Evidence

_MODEL_COLUMNS = [
    *("model", "variant", "property", "temperature_k", "pressure_mpa", "value", "lower", "upper"),
    *("unit", "basis", "in_domain", "note"),
]


def trace_liquid(
    home: Home, name: str, property_name: str | None = None, solute: str | None = None
) -> Report:
    """Of one property (and solute), or of everything measured on the liquid."""
    wanted = find_property(property_name) if property_name is not None else None
    if solute is not None and not (wanted and wanted.has_solute):
        raise InputError("--solute goes with --property activity_coefficient or solvation_enthalpy")
    with untouched(home) as borrowed:
        try:
            liquid = find_liquid(borrowed, name)
        except InputError as error:
            raise InputError(
                f"{error}\nAn ID is a measurement_id (m-...), a dataset_id (ds-...), a paper_id "
                "or DOI, a liquid_id (il-...) or a liquid's name."
            ) from None
        selector = {"liquid_id": liquid.liquid_id}
        if wanted:
            selector["property"] = wanted.name
        if solute is not None:
            selector["solute_id"] = find_solute(borrowed, solute).solute_id
        evidence = load_evidence(home, [liquid.liquid_id])
        records, fits = (
            _having(t, selector) for t in (evidence.measurements, evidence.recommended)
        )
        if records.empty and fits.empty:
            what = f"the {wanted.label} of " if wanted else ""
            raise InputError(
                f"no measurement of {what}{f'{solute} in ' if solute else ''}{name} is known, so "
                "there is nothing to trace; `ildb show` and `ildb predict` give estimates"
            )
        sections = {"liquid": identity(liquid, evidence), "recommended": Section.of(fits)}
        if wanted and (solute is not None or not wanted.has_solute):
            sections["model"] = _models(borrowed, fits)

    remarks = []
    if len(records):
        sections |= trace_datasets(home, records["dataset_id"].unique().tolist())
        sections["dataset"] = _with_use(sections["dataset"], records, evidence)
    if fits.empty:
        remarks.append("No value is recommended: none of these measurements can enter a fit.")
    if len(shipped := fits[fits["source"] == "shipped"]):
        sections["citation"] = Section.of(cite_papers(home, shipped))
        remarks.append(
            "A shipped correlation rests on the cited papers as ThermoML has them, not on this "
            f"home's data sets. For its measurements, verdicts and files, run {HOW_TO_FETCH}."
        )
    return Report(sections, remarks)


def _having(frame: pd.DataFrame, selector: dict[str, str]) -> pd.DataFrame:
    return frame[(frame[list(selector)] == pd.Series(selector)).all(axis="columns")]


def _models(home: Home, fits: pd.DataFrame) -> Section:
    """The models' values at the state of the recommended one."""
    fits = fits[fits["phase"].isin(["liquid", "transition"])]
    if fits.empty:
        return Section(_MODEL_COLUMNS, [])
    requests = fits.assign(liquid=fits["smiles"], solute=fits["solute_smiles"])[REQUEST_COLUMNS]
    answers = predict(home, requests)
    answers = answers[answers["value"].notna() & (answers["model"] != "consensus")]
    return Section.of(answers[_MODEL_COLUMNS])


def _with_use(datasets: Section, records: pd.DataFrame, evidence: Evidence) -> Section:
    """With how many of each data set's points are in a published fit, the used sets first."""
    points = Points(records)
    ordered = records.take(points.order).assign(phase=points.phase)
    usable = ordered[points.can_be_fitted & points.among("status", "accepted")]
    key = ["liquid_id", "property", "phase", "solute_id"]
    own = evidence.recommended.loc[evidence.recommended["source"] == "home", key]
    counts = usable.astype({"phase": "str"}).merge(own, on=key)["dataset_id"].value_counts()
    rows = [row | {"n_fitted": int(counts.get(row["dataset_id"], 0))} for row in datasets.rows]
    return Section([*datasets.columns, "n_fitted"], sorted(rows, key=lambda r: not r["n_fitted"]))
