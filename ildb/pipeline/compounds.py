"""The stage for the tables of liquids, ions, solutes and their names."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ildb.chemistry.abbreviations import abbreviate_ion, name_ion
from ildb.chemistry.families import family_of
from ildb.chemistry.liquids import liquid_from_structure
from ildb.chemistry.names.aliases import alias_tables, component_alias_tables
from ildb.chemistry.salt_classes import SaltClass, classify
from ildb.consensus.correlations import shipped_recommended
from ildb.digests import digest
from ildb.home.lookup import resolver_for
from ildb.parameters import Parameters
from ildb.pipeline.artifacts import Artifact, StageCache, pack, stacked
from ildb.pipeline.fingerprint import CALCULATING, code_digest
from ildb.pipeline.link import Catalog
from ildb.pipeline.plan import Inputs
from ildb.pipeline.runner import Resources
from ildb.sources.identify import describe_liquid, recall_ions
from ildb.sources.ids import row_hashes

_DESCRIBED = ["liquid_id", "name", "abbreviation", "smiles", "formula", "molar_mass", "ion_ids"]


def describe_compounds(
    _: Resources, inputs: Inputs, catalog: Catalog, assessed: Sequence[Artifact]
) -> Artifact:
    """For all that is measured, and all that has a shipped correlation."""
    measured = stacked(assessed, "compound_labels").to_pandas()
    measured = measured.sort_values(["liquid_id", "solute_id"], ignore_index=True)
    # Those that a source named were described when it was read; curation may have named others.
    known = catalog.artifact.frame("linked_series", [*_DESCRIBED, "dataset_id"])
    known = known.sort_values("dataset_id")[_DESCRIBED].drop_duplicates("liquid_id")
    liquids = measured[["liquid_id", "smiles", "liquid"]].drop_duplicates("liquid_id")
    solutes = _solutes(measured).sort_values("solute_id")
    described = (known.sort_values("liquid_id"), liquids, solutes)
    key = digest(
        [
            [
                code_digest(CALCULATING),
                inputs.fingerprint["parameters"],
                inputs.fingerprint["names"],
            ],
            [row_hashes(frame).tolist() for frame in described],
        ]
    )
    cache = StageCache(inputs.home, "compounds")
    if found := cache.get(key):
        return found
    shipped = shipped_recommended(Parameters(inputs.home.parameters))
    liquids = _liquids(known, liquids, shipped)
    tables = {"liquids": liquids, "ions": _ions(liquids), "solutes": _solutes(measured, shipped)}
    tables |= alias_tables(liquids, resolver_for(inputs.home))
    inputs.require_unchanged("names")
    return cache.put(key, pack(tables))


def name_components(_: Resources, inputs: Inputs, catalog: Catalog) -> Artifact:
    """The tables behind the macro `component()`."""
    components = catalog.artifact.frame("components")
    reported = stacked(catalog.readings, "mixture_compounds", ["component_id", "name"]).to_pandas()
    reported = reported[reported["component_id"].isin(components["component_id"])].drop_duplicates()
    described = [np.sort(row_hashes(frame)).tolist() for frame in (components, reported)]
    key = digest([code_digest(CALCULATING), inputs.fingerprint["names"], described])
    cache = StageCache(inputs.home, "components")
    if found := cache.get(key):
        return found
    tables = component_alias_tables(components, reported, resolver_for(inputs.home))
    inputs.require_unchanged("names")
    return cache.put(key, pack(tables))


def _liquids(known: pd.DataFrame, measured: pd.DataFrame, shipped: pd.DataFrame) -> pd.DataFrame:
    """`n_measurements` is left to `write_rest`, so that a new row changes nothing."""
    named = pd.concat(
        [measured.rename(columns={"liquid": "name"}), shipped[["liquid_id", "smiles", "name"]]]
    ).drop_duplicates("liquid_id")
    known = known[known["liquid_id"].isin(named["liquid_id"])]
    recall_ions(known)
    others = named[~named["liquid_id"].isin(known["liquid_id"])]
    described = [
        describe_liquid(liquid_from_structure(smiles)) | {"name": name}
        for smiles, name in zip(others["smiles"], others["name"], strict=True)
    ]
    liquids = pd.concat([known, pd.DataFrame(described)], ignore_index=True)
    classes = [classify(liquid_from_structure(smiles)) for smiles in liquids["smiles"]]
    liquids = liquids.join(pd.DataFrame(classes, columns=SaltClass._fields))
    ion_ids = liquids["ion_ids"].str.split()
    return liquids.assign(cation_id=ion_ids.str[0], anion_id=ion_ids.str[-1], n_measurements=0)


def _ions(liquids: pd.DataFrame) -> pd.DataFrame:
    ions = {
        ion.ion_id: ion
        for smiles in sorted(liquids["smiles"])
        for ion, _ in liquid_from_structure(smiles).ions
    }
    return pd.DataFrame(
        [
            (ion.ion_id, abbreviate_ion(ion), ion.smiles, ion.charge, name_ion(ion), family_of(ion))
            for ion in ions.values()
        ],
        columns=["ion_id", "abbreviation", "smiles", "charge", "ion_name", "family"],
    )


def _solutes(*frames: pd.DataFrame) -> pd.DataFrame:
    solutes = pd.concat([frame[["solute_id", "solute", "solute_smiles"]] for frame in frames])
    solutes = solutes.dropna(subset="solute_id").drop_duplicates("solute_id")
    return solutes.rename(columns={"solute": "name", "solute_smiles": "smiles"})
