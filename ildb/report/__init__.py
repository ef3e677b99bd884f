"""The explorer site, plots and exports."""
