"""The tables of liquids, ions and solutes."""

import pandas as pd

from ildb.chemistry.abbreviations import abbreviate_ion
from ildb.chemistry.liquids import liquid_from_structure
from ildb.sources.identify import describe_liquid

_LIQUID_COLUMNS = [
    "liquid_id",
    "name",
    "abbreviation",
    "smiles",
    "formula",
    "molar_mass",
    "ion_ids",
]


def compound_tables(
    series: pd.DataFrame, measurements: pd.DataFrame, recommended: pd.DataFrame
) -> dict[str, pd.DataFrame]:
    """For everything measured, and everything that has only a shipped correlation."""
    named = pd.concat(
        [
            measurements[["liquid_id", "smiles", "liquid"]].rename(columns={"liquid": "name"}),
            recommended[["liquid_id", "smiles", "name"]],
        ]
    ).drop_duplicates("liquid_id")
    known = series[_LIQUID_COLUMNS].drop_duplicates("liquid_id")
    known = known[known["liquid_id"].isin(named["liquid_id"])]
    others = named[~named["liquid_id"].isin(known["liquid_id"])]
    described = [
        describe_liquid(liquid_from_structure(smiles)) | {"name": name}
        for smiles, name in zip(others["smiles"], others["name"], strict=True)
    ]
    liquids = pd.concat([known, pd.DataFrame(described)], ignore_index=True)
    ion_ids = liquids["ion_ids"].str.split()
    counts = measurements.loc[measurements["status"] != "duplicate", "liquid_id"].value_counts()
    liquids = liquids.assign(
        cation_id=ion_ids.str[0],
        anion_id=ion_ids.str[-1],
        n_measurements=liquids["liquid_id"].map(counts).fillna(0),
    )
    return {
        "liquids": liquids,
        "ions": _ions(liquids),
        "solutes": _solutes(measurements, recommended),
    }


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
