"""The models in order of their errors. Only those that start from the same knowledge compete."""

from ildb.chemistry.properties import PROPERTIES
from ildb.explorer.writer import Row
from ildb.prediction.registry import models

NEW, KNOWN, FITTED = "new", "known", "fitted"


def rankings(scores: list[Row], whole: str | None = None) -> dict[str, dict[str, list[Row]]]:
    """By property and group, the best first. `scores` has each model's usual variant first.

    For a new liquid every variant is listed. Elsewhere a model has its usual variant and its best
    one, and only the model `whole` has them all.
    """
    found: dict[str, dict[str, list[Row]]] = {}
    for name in PROPERTIES:
        own = [row for row in scores if row["property"] == name and row["median_error"] is not None]
        for group in (NEW, KNOWN, FITTED):
            rows = [row for row in own if _group(row) == group]
            ranked = sorted(rows, key=lambda row: row["median_error"])
            leaders = [
                row
                for order in (rows, ranked)
                for row in {row["model"]: row for row in reversed(order)}.values()
            ]
            shown = [x for x in ranked if group == NEW or x in leaders or x["model"] == whole]
            if shown:
                found.setdefault(name, {})[group] = shown
    return found


def _group(score: Row) -> str:
    if score["basis"] == "in_sample":
        return FITTED
    if score["model"] == "homologue":
        # Its other papers are on another liquid.
        return NEW
    model = models().get(score["model"])
    needs_the_liquid = (
        score["basis"] in ("other_papers", "own_ambient")
        or score["variant"] == "liquid_specific"
        or bool(model and model.inputs)
    )
    return KNOWN if needs_the_liquid else NEW
