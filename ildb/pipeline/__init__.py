"""The stages of a refresh, their cache and their workers. Nothing here needs Prefect."""
