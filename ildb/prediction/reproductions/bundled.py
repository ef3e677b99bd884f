"""Tan et al.'s measurements, from the copy that every refresh loads."""

import csv
from importlib.resources import files

import numpy as np

from ildb.arrays import Floats
from ildb.prediction.reproductions.record import rounding


def series(name: str) -> dict[tuple[str, str], tuple[Floats, Floats, Floats]]:
    """Temperatures, values and the values' rounding in a file of raw/, by liquid and solute."""
    found: dict[tuple[str, str], list[tuple[float, float, float]]] = {}
    text = (files("ildb.raw") / f"{name}.csv").read_text(encoding="utf-8")
    for row in csv.DictReader(text.splitlines()):
        point = float(row["temperature_k"]), float(row["value"]), rounding(row["value"])
        found.setdefault((row["liquid"], row["solute"]), []).append(point)
    columns = {key: np.transpose(points) for key, points in found.items()}
    return {key: (table[0], table[1], table[2]) for key, table in columns.items()}
