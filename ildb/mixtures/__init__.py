"""Mixtures: from what was reported to states, and the verdicts on them."""
