"""The folds of cross-validation: a fixed function of an identifier, the same in every home."""

import hashlib

N_FOLDS = 10


def fold_of(identifier: str) -> int:
    """The fold, from 0 to N_FOLDS - 1, that a liquid_id (or an ion_id) is held out in."""
    digest = hashlib.sha256(identifier.encode()).digest()
    return int.from_bytes(digest[:8], "big") % N_FOLDS
