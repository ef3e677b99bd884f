"""Duplicates, physical ranges, consistency rules, curation and expectations."""
