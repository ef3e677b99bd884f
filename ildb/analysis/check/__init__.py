"""A laboratory's measurements against the literature."""
