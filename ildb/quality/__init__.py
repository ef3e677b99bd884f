"""Expectations, duplicates, consensus, consistency rules and curation."""
