"""The tables of liquids, ions, solutes and their names."""

import pandas as pd

from ildb.chemistry.abbreviations import abbreviate_ion
from ildb.chemistry.liquids import liquid_from_structure, remember_ions
from ildb.chemistry.names.aliases import alias_tables
from ildb.chemistry.resolver import Resolver
from ildb.consensus.recommend import REIDENTIFIED
from ildb.pipeline.cache import Tables
from ildb.sources.identify import describe_liquid

NAMING_COLUMNS = [
    *("liquid_id", "liquid", "smiles", "reported_compound", "conversion"),
    *("solute_id", "solute", "solute_smiles"),
]
_DESCRIBED = ["liquid_id", "name", "abbreviation", "smiles", "formula", "molar_mass", "ion_ids"]


def compound_tables(
    series: pd.DataFrame, measured: pd.DataFrame, shipped: pd.DataFrame, resolver: Resolver
) -> Tables:
    """For everything `measured` (NAMING_COLUMNS), and all that has a shipped correlation."""
    liquids = _liquids(series, measured, shipped)
    # A name that the steward found wrong must not become an alias of the right liquid.
    renamed = measured["conversion"].str.contains(REIDENTIFIED, regex=False)
    reported = measured.loc[~renamed, ["liquid_id", "reported_compound"]].drop_duplicates()
    return {
        "liquids": liquids,
        "ions": _ions(liquids),
        "solutes": _solutes(measured, shipped),
        **alias_tables(liquids, reported.rename(columns={"reported_compound": "name"}), resolver),
    }


def with_counts(liquids: pd.DataFrame, measurements: pd.DataFrame) -> pd.DataFrame:
    counts = measurements.loc[measurements["status"] != "duplicate", "liquid_id"].value_counts()
    return liquids.assign(n_measurements=liquids["liquid_id"].map(counts).fillna(0))


def _liquids(series: pd.DataFrame, measured: pd.DataFrame, shipped: pd.DataFrame) -> pd.DataFrame:
    named = pd.concat(
        [
            measured[["liquid_id", "smiles", "liquid"]].rename(columns={"liquid": "name"}),
            shipped[["liquid_id", "smiles", "name"]],
        ]
    ).drop_duplicates("liquid_id")
    # Those that a source named were described when it was read; curation may have named others.
    known = series[_DESCRIBED].drop_duplicates("liquid_id")
    known = known[known["liquid_id"].isin(named["liquid_id"])]
    for smiles, ids in zip(known["smiles"].tolist(), known["ion_ids"].tolist(), strict=True):
        remember_ions(zip(smiles.split("."), ids.split(), strict=True))
    others = named[~named["liquid_id"].isin(known["liquid_id"])]
    described = [
        describe_liquid(liquid_from_structure(smiles)) | {"name": name}
        for smiles, name in zip(others["smiles"], others["name"], strict=True)
    ]
    liquids = pd.concat([known, pd.DataFrame(described)], ignore_index=True)
    ion_ids = liquids["ion_ids"].str.split()
    return liquids.assign(cation_id=ion_ids.str[0], anion_id=ion_ids.str[-1])


def _ions(liquids: pd.DataFrame) -> pd.DataFrame:
    ions = {
        ion.ion_id: ion
        for smiles in sorted(liquids["smiles"])
        for ion, _ in liquid_from_structure(smiles).ions
    }
    return pd.DataFrame(
        [(ion.ion_id, abbreviate_ion(ion), ion.smiles, ion.charge) for ion in ions.values()],
        columns=["ion_id", "abbreviation", "smiles", "charge"],
    )


def _solutes(*frames: pd.DataFrame) -> pd.DataFrame:
    solutes = pd.concat([frame[["solute_id", "solute", "solute_smiles"]] for frame in frames])
    solutes = solutes.dropna(subset="solute_id").drop_duplicates("solute_id")
    return solutes.rename(columns={"solute": "name", "solute_smiles": "smiles"})
