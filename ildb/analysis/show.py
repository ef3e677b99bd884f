"""Everything known of one liquid."""

import pandas as pd

from ildb.analysis.audit import Selection, audit
from ildb.analysis.citations import cite_papers
from ildb.analysis.headline import headline_values
from ildb.analysis.predict import predict
from ildb.analysis.sections import HOW_TO_FETCH, Report, Section, untouched
from ildb.analysis.show_mixtures import mixtures_of
from ildb.chemistry.abbreviations import abbreviate, abbreviate_ion
from ildb.chemistry.liquids import Liquid
from ildb.chemistry.properties import AMBIENT_RANGE_MPA, PROPERTIES, STANDARD_TEMPERATURE_K
from ildb.chemistry.salt_classes import cautions
from ildb.home.evidence import load_evidence
from ildb.home.folder import Home
from ildb.home.lookup import find_liquid
from ildb.prediction.base import Evidence
from ildb.schemas.tables.core import STATUSES

_VALUE_COLUMNS = [
    *("property", "solute", "phase", "kind", "model", "temperature_k", "pressure_mpa"),
    *("value", "lower", "upper", "unit", "in_domain", "t_min_k", "t_max_k", "p_max_mpa"),
    *("n_papers", "n_points", "source", "note", "dois"),
]
_COUNT_COLUMNS = ["property", *(f"n_{status}" for status in STATUSES), "n_papers"]
_ORDER = {name: place for place, name in enumerate(PROPERTIES)}


def profile(home: Home, name: str) -> Report:
    with untouched(home) as borrowed:
        liquid = find_liquid(borrowed, name)
        evidence = load_evidence(home, [liquid.liquid_id])
        fits = evidence.recommended[evidence.recommended["liquid_id"] == liquid.liquid_id]
        measured = headline_values(fits, evidence)
        values = pd.concat([measured, _estimated(borrowed, liquid, measured)])
    values = values.reindex(columns=_VALUE_COLUMNS)
    values = values.astype({"n_papers": "Int64", "n_points": "Int64"})
    values = values.assign(
        place=values["property"].map(_ORDER),
        is_solid=~values["phase"].isin(["liquid", "transition"]),
    ).sort_values(["place", "solute", "is_solid"], kind="stable")[_VALUE_COLUMNS]
    records = evidence.measurements
    names = records.drop_duplicates("dataset_id")["reported_compound"].value_counts()
    sections = {
        "liquid": identity(liquid, evidence),
        "name": Section.of(names.rename_axis("name").reset_index(name="n_datasets")),
        "ion": _ions(liquid),
        "property": Section.of(values[values["solute"].isna()].drop(columns="solute")),
        "solute": Section.of(values[values["solute"].notna()]),
        "count": _counts(records),
        "flagged": _flagged(home, liquid) if len(records) else Section([], []),
        "mixture": mixtures_of(home, liquid.liquid_id),
        "citation": Section.of(cite_papers(home, fits, records["paper_id"].unique())),
    }
    remarks = _remarks(home, values, len(records) + len(sections["mixture"].rows))
    return Report(sections, [*cautions(liquid), *remarks])


def identity(liquid: Liquid, evidence: Evidence) -> Section:
    fits = evidence.recommended
    names = fits.loc[fits["liquid_id"] == liquid.liquid_id].sort_values("source")["name"].tolist()
    row = {
        "liquid_id": liquid.liquid_id,
        "abbreviation": abbreviate(liquid),
        "name": next(iter([*names, *evidence.measurements["reported_compound"][:1]]), None),
        "smiles": liquid.smiles,
        "formula": liquid.formula,
        "molar_mass": round(liquid.molar_mass, 4),
    }
    return Section(list(row), [row])


def _ions(liquid: Liquid) -> Section:
    rows = [
        {
            "ion_id": ion.ion_id,
            "abbreviation": abbreviate_ion(ion),
            "smiles": ion.smiles,
            "charge": ion.charge,
            "count": count,
            "molar_mass": round(ion.molar_mass, 4),
        }
        for ion, count in liquid.ions
    ]
    return Section(list(rows[0]), rows)


def _estimated(home: Home, liquid: Liquid, fits: pd.DataFrame) -> pd.DataFrame:
    """The best answer for each property that has no recommended value at the standard state."""
    is_away = (fits["temperature_k"] - STANDARD_TEMPERATURE_K).abs() > 1
    is_away |= fits["pressure_mpa"] > AMBIENT_RANGE_MPA[1]
    covered = set(fits.loc[fits["phase"].isin(["liquid", "transition"]) & ~is_away, "property"])
    wanted = [p.name for p in PROPERTIES.values() if not p.has_solute and p.name not in covered]
    answers = predict(home, pd.DataFrame({"liquid": liquid.smiles, "property": wanted}))
    # An extrapolated consensus is neither: the row in its own range is shown, and a model's here.
    is_usable = (answers["model"] != "consensus") | answers["in_domain"]
    answers = answers[is_usable].drop_duplicates("property")
    phase = answers["temperature_k"].isna().map({True: "transition", False: "liquid"})
    answers = answers[answers["value"].notna()]
    return answers.assign(phase=phase.astype("str"))


def _counts(records: pd.DataFrame) -> Section:
    counts = pd.crosstab(records["property"], "n_" + records["status"])
    counts["n_papers"] = records.groupby("property")["paper_id"].nunique()
    counts = counts.sort_index(key=lambda names: names.map(_ORDER)).reset_index()
    return Section.of(counts.reindex(columns=_COUNT_COLUMNS, fill_value=0))


def _flagged(home: Home, liquid: Liquid) -> Section:
    found = audit(home, ["dataset"], Selection(liquid=liquid.smiles, only="pure"))
    return found.report.sections["dataset"]


def _remarks(home: Home, values: pd.DataFrame, n_records: int) -> list[str]:
    remarks = []
    is_melting = (values["property"] == "melting_temperature") & (values["phase"] == "transition")
    for row in values[is_melting & (values["value"] > STANDARD_TEMPERATURE_K)].itertuples():
        remarks.append(
            f"It melts at {row.value:.0f} K ({row.kind}), so it may be solid at "
            f"{STANDARD_TEMPERATURE_K} K. Values below the melting point are for the "
            "supercooled liquid."
        )
    glass = values[(values["property"] == "glass_temperature") & (values["kind"] == "evaluated")]
    if len(glass) and not is_melting.any():
        remarks.append(
            f"It is a glass former: it vitrifies at {glass['value'].iloc[0]:.0f} K, and no melting "
            "is on record."
        )
    if (values["source"] == "shipped").any():
        remarks.append(
            "Shipped values are ildb's fits to ThermoML, which come without their measurements. "
            f"For those, with their counts, flags and full citations, run {HOW_TO_FETCH}."
        )
    elif not n_records:
        where = "this home or in " if home.database.exists() else ""
        remarks.append(
            f"No measurement of it is in {where}the correlations that ship with ildb. ILThermo may "
            "have some: `ildb refresh --fetch ilthermo`."
        )
    return remarks
