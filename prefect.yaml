# For teams with their own Prefect server and workers. Install ildb where the worker runs, then:
#
#   prefect work-pool create ildb --type process
#   ILDB_HOME=/var/lib/ildb prefect --no-prompt deploy --all
#   prefect worker start --pool ildb
name: ildb

# The worker imports the installed package, so there is no code to pull.
pull:
  - prefect.deployments.steps.set_working_directory:
      directory: "{{ $ILDB_HOME }}"

deployments:
  - name: nightly
    entrypoint: ildb.flows.refresh.refresh_flow
    parameters:
      home: "{{ $ILDB_HOME }}"
      # Add thermoml or ilthermo to download from NIST in each run.
      fetch: []
      report: true
    schedules:
      - cron: "0 2 * * *"
        timezone: UTC
    concurrency_limit:
      limit: 1
      collision_strategy: CANCEL_NEW
    work_pool:
      name: ildb
      job_variables:
        env:
          DO_NOT_TRACK: "1"
          PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY: "false"
          PREFECT_TELEMETRY_ENABLE_RESOURCE_METRICS: "false"
          OMP_NUM_THREADS: "1"
