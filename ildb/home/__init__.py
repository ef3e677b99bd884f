"""The folder on disk: its raw store, sources and releases, and queries of them."""
