"""Running the refresh flow from the command line, with no server for the user to set up."""

import gc
from contextlib import suppress
from importlib import import_module

from ildb.errors import IldbError
from ildb.flows.request import Command, Request, running
from ildb.flows.server import prefect_server
from ildb.home.folder import Home
from ildb.pipeline.plan import Plan, Reporter, planned
from ildb.pipeline.workers import Workers, load_models, tune_libraries


def refresh_now(home: Home, request: Request, reporter: Reporter) -> list[str]:
    """The lines of the summary."""
    with planned(home, request.paths, request.table_options, reporter) as plan:
        if request.descriptors:
            plan.use_descriptors(request.descriptors)
        if not request.fetch and not request.force and (reason := _why_not_build(plan)):
            plan.keep_current_release(request.keep)
            return [reason]
        is_default_home = home.root == Home.default_root()
        paths = [str(path.resolve()) for path in request.paths]
        tune_libraries()
        with prefect_server(home, reporter.warn) as server, Workers() as workers:
            # The server takes longer to start than these take to import.
            from ildb.flows.history import recorded_in_full
            from ildb.flows.refresh import refresh_flow

            import_module("ildb.pipeline.stages")
            load_models()
            server.wait()
            with (
                running(Command(plan, workers, is_default_home)) as command,
                recorded_in_full(close_abandoned=server.is_own),
            ):
                fetch, cluster = list(request.fetch), request.dask_address
                refresh_flow(
                    str(home.root), paths, fetch, request.force, request.keep, dask_address=cluster
                )
            # Else the interpreter spends a second at exit in collecting Prefect's modules.
            gc.freeze()
            return command.summary


def _why_not_build(plan: Plan) -> str | None:
    # The flow meets the same fault again, where it is retried, recorded and sent to the webhook.
    with suppress(OSError, IldbError):
        return plan.why_not_build()
    return None
