"""Prefect flows. They order, retry and report the stages, and pass paths."""
