"""What a reader of scores must know: the rows that are not in them, and the folds behind them."""

from collections.abc import Iterator

import pandas as pd

from ildb.analysis.score.predictions import Predictions
from ildb.chemistry.mixture_properties import ANY_PROPERTY

_FAR_OFF = 5.0
"""A median ratio beyond this is more likely a unit than a model."""


def on_the_rows(
    read: Predictions, problems: pd.DataFrame, own: pd.DataFrame, n_lapsed: int
) -> Iterator[str]:
    yield f"Scored {len(own):,} of the {len(read.rows):,} rows."
    for problem, rows in problems.groupby("problem", sort=False):
        if problem == "missing":
            yield f"Records of the training set that the file lacks: {len(rows):,}."
        else:
            first = f"row {rows['row'].iloc[0]:.0f}, {rows['measurement_id'].iloc[0][:40]}"
            yield f"Not scored, {problem}: {len(rows):,} (the first is {first})."
    for name, count in own.loc[own["is_assumed"], "property"].value_counts().items():
        yield (
            f"Reported as another quantity, and scored as {name}: {count:,}. A column `property` "
            "says which you mean."
        )
    if n_apart := (~own["is_comparable"]).sum():
        yield f"Scored as reported, which no built-in model gives: {n_apart:,}."
    if n_lapsed:
        yield f"Ids that have lapsed, and are taken as their successors: {n_lapsed:,}."
    if n_doubted := (own["status"] != "accepted").sum():
        yield f"Scored although not accepted: {n_doubted:,}; the subset `accepted` omits them."
    if n_bare := own["error"].isna().sum():
        yield f"Not positive, so in the percentages but not in the errors in ln: {n_bare:,}."
    for (model, name), rows in own.groupby(["records_of", "property"]):
        item, ratio = ANY_PROPERTY[name], (rows["calculated"] / rows["value"]).median()
        if item.error_scale != "absolute" and not 1 / _FAR_OFF < ratio < _FAR_OFF:
            yield (
                f"{model} is typically {ratio:.3g} times the measured {item.label}. "
                f"`calculated` must be in SI ({item.unit}), and not a logarithm."
            )
    if read.ignored:
        yield f"Columns that were not read: {', '.join(name[:30] for name in read.ignored[:12])}."


def on_the_folds(
    scored: dict[str, str | None], asked: str | None, built_in: pd.DataFrame
) -> Iterator[str]:
    for of, fold in {
        "pure liquids" if k == "pure" else "mixtures": x for k, x in scored.items()
    }.items():
        if fold is None:
            yield f"This release has no built-in scores for {of}; `ildb refresh` adds them."
        elif asked in (None, fold):
            yield (
                f"For {of}, built-in scores with the basis out_of_fold exist for {fold} only. The "
                "other kinds of fold have none, and scores on those do not compare with these."
            )
        else:
            yield (
                f"For {of}, there is no built-in score for {asked}. Those shown are for {fold}, "
                "another test, so they do not compare with yours."
            )
    if built_in["basis"].isin(["other_papers", "in_sample"]).any():
        yield "A model with the basis other_papers or in_sample has seen data on the same liquid."
