"""The stages of a refresh, in order."""

from ildb import installed
from ildb.home.manifest import Manifest
from ildb.pipeline.assess import assess
from ildb.pipeline.assess_mixtures import assess_mixtures, plan_mixtures
from ildb.pipeline.compare import compare_liquids, estimate_curves
from ildb.pipeline.compounds import describe_compounds, name_components
from ildb.pipeline.gate import compare_releases, gate
from ildb.pipeline.link import link
from ildb.pipeline.methods import tabulate_methods
from ildb.pipeline.model_mixtures import model_mixtures
from ildb.pipeline.plan import Inputs
from ildb.pipeline.plugins import run_plugin
from ildb.pipeline.publish import publish
from ildb.pipeline.read import read
from ildb.pipeline.runner import Runner
from ildb.pipeline.validate import validate
from ildb.pipeline.write import write_records, write_rest


def build_release(run: Runner, inputs: Inputs, *, force: bool, keep: int | None) -> Manifest:
    """From a snapshot to a published release. Stages that are started together may overlap."""
    progress = run.resources.reporter.progress
    readings = [run.start(read, inputs, name).result() for name in sorted(inputs.sources.sources)]

    progress("Linking the sources", 0, None)
    catalog = run.start(link, inputs, readings).result()

    assessing = [run.start(assess, inputs, catalog, partition) for partition in catalog.partitions]
    tabulating = run.start(tabulate_methods, inputs)
    assessed = []
    for done, pending in enumerate(assessing):
        progress("Evaluating and predicting", done, len(assessing))
        assessed.append(pending.result())

    plan = run.start(plan_mixtures, inputs, catalog, assessed).result()
    judging = [run.start(assess_mixtures, inputs, catalog, plan, part) for part in plan.partitions]
    mixed = []
    for done, pending in enumerate(judging):
        progress("Evaluating the mixtures", done, len(judging))
        mixed.append(pending.result())
    progress("Predicting the mixtures", 0, None)
    modelling = run.start(model_mixtures, inputs, catalog, assessed, mixed)
    workers = run.resources.workers
    # Busy workers leave neither a core nor memory for what follows.
    if workers.has_pool:
        modelling.result()
        workers.release_pool()

    progress("Writing the database", 0, None)
    workers.start_checker()
    writing = run.start(write_records, inputs, [*assessed, *mixed], force)
    comparing = run.start(compare_liquids, inputs, catalog, assessed)
    describing = run.start(describe_compounds, inputs, catalog, assessed)
    naming = run.start(name_components, inputs, catalog)
    estimating = run.start(estimate_curves, inputs, assessed, comparing.result())
    across = [x.result() for x in (tabulating, comparing, estimating, describing, naming)]
    modelled = modelling.result()
    workers.release_pool()
    for name in installed.offered(installed.MODELS):
        progress(f"Running the plugin {name}", 0, None)
        across.append(run.start(run_plugin, inputs, assessed, name).result())
    across += modelled.artifacts
    candidate = run.start(
        write_rest, inputs, writing.result(), readings, catalog, [*assessed, *mixed], across
    ).result()

    progress("Validating", 0, None)
    validating = run.start(validate, inputs, candidate)
    differences = run.start(compare_releases, inputs, candidate).result()
    checks = validating.result()
    overridden = run.start(gate, inputs, checks, differences, force).result()

    progress("Publishing", 0, None)
    used = [*catalog.readings, catalog.artifact, *assessed, plan.artifact, *mixed, *across]
    return run.start(
        publish, inputs, candidate, checks, differences, overridden, used, keep
    ).result()
