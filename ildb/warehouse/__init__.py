"""The home folder: raw store, building, releases and queries."""
