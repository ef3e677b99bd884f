"""What `mixtureAnswer` needs to answer as `predict` does: all that does not depend on the state.

There are far too many pairs to estimate ahead. So each component has a file with its descriptors,
each Gaussian process has one, and the page puts them together.
"""

from ildb.analysis.predict_mixtures import correlations_of
from ildb.explorer.mixing.components import listed_components
from ildb.explorer.mixing.dilution import learned_dilution, measured_dilution
from ildb.explorer.mixing.pure import describe_molecules, describe_salts, measured_ranges
from ildb.explorer.mixing.rules import process_of, rules
from ildb.explorer.mixing.tables import by_liquid
from ildb.explorer.writer import Site
from ildb.mixtures.modelling import process
from ildb.mixtures.modelling.forms import FORMS
from ildb.mixtures.modelling.knowledge import Knowledge
from ildb.mixtures.modelling.stored import as_correlations
from ildb.pipeline.workers import one_thread

_UNUSED = ["system_id", "property", "equation", "n_points", "henry_pa", "absorption_enthalpy"]


def write_mixing(site: Site) -> None:
    pairs = as_correlations(correlations_of(site.home, site.evidence.parameters))
    components, index = listed_components(site, pairs)
    known = Knowledge(components, site.evidence, pairs)
    salts = [item for item in components.values() if item.is_ionic_liquid]
    molecules = [item for item in components.values() if not item.is_ionic_liquid]
    limits = measured_dilution(known.pure)
    tables = {
        "pairs": by_liquid(pairs.drop(columns=_UNUSED), "component_1", "component_2"),
        "limits": by_liquid(limits, "liquid_id", "solute_id"),
        "fits": by_liquid(measured_ranges(known.pure, limits), "liquid_id", "key"),
    }
    with one_thread():
        learned = learned_dilution(salts, molecules, known.pure)
    for key, own in describe_salts(salts, known).items():
        own |= {name: table.rows.get(key, {}) for name, table in tables.items()}
        site.write_data(f"mixing/of/{key}", own | {"solvency": learned.salts[key]})
    for key, own in describe_molecules(molecules, known).items():
        site.write_data(f"mixing/of/{key}", own | {"loadings": learned.molecules[key]})
    for form in FORMS:
        if fit := process.fitted(known.pure.parameters, form):
            site.write_data(f"mixing/fits/{form}", process_of(fit))
    columns = {name: table.columns for name, table in tables.items()}
    shared = rules(known.pure.parameters) | {"columns": columns, "solvency": learned.folds}
    site.write_data("mixing/rules", shared)
    site.write_data("mixing/index", index)
