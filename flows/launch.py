"""Running a refresh from the command line, with no server for the user to set up."""

import gc

from ildb.flows.request import Request, Result
from ildb.flows.server import prefect_server
from ildb.home.folder import Home
from ildb.pipeline import workers
from ildb.pipeline.plan import Reporter, planned


def refresh_now(home: Home, request: Request, reporter: Reporter) -> Result:
    with planned(home, request.paths, request.table_options, reporter) as plan:
        if request.descriptors:
            plan.use_descriptors(request.descriptors)
        if not request.fetch and not request.force and (reason := plan.why_not_build()):
            plan.keep_current_release(request.keep)
            return Result(None, reason)
        workers.tune_libraries()
        with (
            prefect_server(home, reporter.warn) as server,
            workers.Crew(request.dask_address) as crew,
        ):
            # While the server starts, read the sources; the flow's tasks then find that done.
            gc.disable()
            from ildb.pipeline.build import Build

            build = Build(plan, crew)
            for name in sorted(plan.sources.sources):
                build.read(name)
            from ildb.flows.refresh import run_started_build

            gc.freeze()
            gc.enable()
            server.wait()
            return run_started_build(build, request, own_server=server.is_own)
