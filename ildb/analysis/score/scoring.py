"""A table of predictions against the measurements, and the built-in models on the same records."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from ildb.analysis.score import metrics
from ildb.analysis.score.choices import FOLDS, SUBSETS
from ildb.analysis.score.folds import built_in_fold
from ildb.analysis.score.predictions import Predictions, read_predictions, refuse_repeats
from ildb.analysis.score.remarks import on_the_folds, on_the_rows
from ildb.chemistry.mixture_properties import ANY_PROPERTY
from ildb.errors import InputError
from ildb.hints import hint
from ildb.home import training_rows
from ildb.home.database import Connection, connect, has_table, sql_text
from ildb.home.evidence import read_frame
from ildb.home.folder import Home
from ildb.home.records import with_mixtures
from ildb.parameters import Parameters
from ildb.sources.registry import Options

_BLOCK = ["records_of", "kind", "property"]
_KEYS = [*_BLOCK, "is_built_in", "model", "variant", "basis"]
_POINT_COLUMNS = [
    *("measurement_id", *_KEYS, "liquid", "temperature_k", "pressure_mpa", "value", "calculated"),
    *("lower", "upper", "unit", "deviation_pct", "in_domain", "status"),
]
_KIND = "CASE n_components WHEN 2 THEN 'binary' WHEN 3 THEN 'ternary' ELSE 'pure' END AS kind"
_RECORDS = f"""
SELECT measurement_id, {_KIND}, property, liquid, coalesce(system_id, liquid_id) AS subject_id,
    temperature_k, pressure_mpa, value, unit, status, compared_property, compared_value
FROM (SELECT *, list_count(component_ids) AS n_components FROM every_measurement)
SEMI JOIN asked USING (measurement_id) LEFT JOIN compared USING (measurement_id)"""
_CALCULATED = """
SELECT measurement_id, model, variant, basis, calculated, lower, upper, in_domain
FROM {} SEMI JOIN asked USING (measurement_id)"""
_ABSURD = 1e100


@dataclass(frozen=True)
class Scored:
    scores: pd.DataFrame
    """Each of the file's models, and then each built-in one on the records that they share."""
    liquids: pd.DataFrame
    points: pd.DataFrame
    problems: pd.DataFrame
    """Every row that is not scored, and every record of the training set that a model lacks."""
    remarks: list[str]


def score(
    home: Home,
    given: Path | pd.DataFrame,
    subset: str = "all",
    folds: str | None = None,
    options: Options | None = None,
) -> Scored:
    """`folds` is the kind that the predictions were made with, if the user has said."""
    folds = folds and f"fold_{folds.removeprefix('fold_')}"
    for name, word, choices in (("subset", subset, SUBSETS), ("folds", folds, FOLDS)):
        if word is not None and word not in choices:
            raise InputError(f"unknown {name} {word!r}; {hint(word, choices)}")
    connect(home).close()
    read = read_predictions(given, options or {})
    with connect(home) as connection:
        with_mixtures(connection)
        training_rows.with_compared(connection)
        rows, n_lapsed = _with_records(connection, read)
        rows["problem"] = _problems(rows, subset)
        own = rows[rows["problem"].isna()].assign(is_built_in=False, basis="")
        if own.empty:
            first = rows.iloc[0]
            raise InputError(
                f"{read.name}: none of its {len(rows):,} rows can be scored; in row "
                f"{first['row']}, {first['measurement_id'][:40]}: {first['problem']}"
            )
        built_in = _built_in(connection, own, subset)
        missing = _missing(connection, rows[rows["kind"].notna()])
        scored_folds = {
            kind: built_in_fold(connection, Parameters(home.parameters), of_mixtures=kind != "pure")
            for kind in own["kind"].unique()
        }
    own = metrics.with_errors(own)
    pairs = pd.concat([own, metrics.with_errors(built_in)], ignore_index=True)
    problems = pd.concat([rows.dropna(subset="problem"), missing], ignore_index=True)
    problems = problems[["records_of", "row", "measurement_id", "kind", "property", "problem"]]
    liquids = metrics.by_liquid(pairs, _KEYS).sort_values(
        [*_KEYS, "liquid_error"], ascending=[True] * len(_KEYS) + [False], ignore_index=True
    )
    remarks = [
        *on_the_rows(read, problems, own, n_lapsed),
        *on_the_folds(scored_folds, folds, built_in),
    ]
    return Scored(
        _tidy(_scores(own, pairs, problems, scored_folds)),
        _tidy(liquids),
        _tidy(pairs[_POINT_COLUMNS]),
        problems.astype({"row": "Int64"}).rename(columns={"records_of": "model"}),
        remarks,
    )


def _tidy(frame: pd.DataFrame) -> pd.DataFrame:
    return frame.assign(
        **{name: frame[name].mask(frame[name] == "") for name in ("variant", "basis")}
    )


def _with_records(connection: Connection, read: Predictions) -> tuple[pd.DataFrame, int]:
    """Each row with its measurement, if it has one; and how many ids have had to be renewed."""
    rows, n_lapsed = read.rows.copy(), 0
    if has_table(connection, "lapsed_ids"):
        lapsed = dict(
            connection.execute("SELECT lapsed_id, successor_id FROM lapsed_ids").fetchall()
        )
        renewed = rows["measurement_id"].map(lapsed).astype("str")
        rows["measurement_id"], n_lapsed = renewed.fillna(rows["measurement_id"]), renewed.count()
        refuse_repeats(rows, read.name)
    connection.register("asked", rows[["measurement_id"]].drop_duplicates().astype(object))
    rows["records_of"] = rows["model"] + ("/" + rows["variant"]).where(rows["variant"] != "", "")
    rows = rows.merge(read_frame(connection, _RECORDS), how="left")
    return _in_one_quantity(rows, read.name), n_lapsed


def _in_one_quantity(rows: pd.DataFrame, name: str) -> pd.DataFrame:
    """A mixture's value is scored as the built-in models' is, unless its row says otherwise."""
    named, reported, compared = (
        rows[x] for x in ("named_property", "property", "compared_property")
    )
    is_other = compared.notna() & (compared != reported)
    if (is_unclear := is_other & (named != "") & (named != reported) & (named != compared)).any():
        row = rows[is_unclear].iloc[0]
        raise InputError(
            f"{name}, row {row['row']}: the property of {row['measurement_id']} must be "
            f"{row['compared_property']}, or {row['property']} as it was reported"
        )
    is_restated = is_other & (named != reported)
    is_same = np.isclose(rows["value"], rows["compared_value"], rtol=1e-6, atol=0)
    units = compared.map({key: item.unit for key, item in ANY_PROPERTY.items()})
    return rows.assign(
        property=reported.mask(is_restated, compared),
        value=rows["value"].mask(is_restated, rows["compared_value"]),
        unit=rows["unit"].mask(is_restated, units),
        is_assumed=is_restated & (named == "") & ~is_same,
        is_comparable=is_restated | ~is_other | is_same,
    )


def _problems(rows: pd.DataFrame, subset: str) -> pd.Series:
    cases = {
        "unknown id": rows["kind"].isna(),
        "no calculated value": rows["calculated"].isna(),
        "a duplicate of another record": rows["status"] == "duplicate",
        # As in `model_scores`. A mixture's excess property may well be zero.
        "the measured value is zero": (rows["value"] == 0) & (rows["kind"] == "pure"),
        "too large a number to score": rows[["calculated", "value"]].abs().max(axis=1) > _ABSURD,
        "not accepted": (rows["status"] != "accepted") & (subset != "all"),
        "out of domain": ~rows["in_domain"] & (subset == "default"),
    }
    found = pd.Series(np.select(list(cases.values()), list(cases), ""), rows.index, "str")
    return found.mask(found == "")


def _built_in(connection: Connection, own: pd.DataFrame, subset: str) -> pd.DataFrame:
    queries = [_CALCULATED.format("predictions")]
    if (own["kind"] != "pure").any() and has_table(connection, "mixture_predictions"):
        queries.append(_CALCULATED.format("mixture_predictions"))
    found = read_frame(connection, " UNION ALL ".join(queries))
    found = found[found["in_domain"].astype(bool) | (subset != "default")]
    records = own[own["is_comparable"]].drop(columns=found.columns.drop("measurement_id"))
    return records.merge(found).assign(is_built_in=True)


def _missing(connection: Connection, rows: pd.DataFrame) -> pd.DataFrame:
    """For each model and each property that it gives, the training set's records that it lacks."""
    parts = []
    names = ", ".join(map(sql_text, rows["property"].unique()))
    if (rows["kind"] == "pure").any():
        connection.execute(
            f"CREATE TEMP VIEW chosen AS FROM measurements WHERE property IN ({names})"
        )
        columns = "measurement_id, property, 'pure' AS kind"
        parts.append(f"SELECT {columns} FROM ({training_rows.PURE}) WHERE reason IS NULL")
    if (rows["kind"] != "pure").any():
        connection.execute(
            f"""CREATE TEMP VIEW chosen_mixtures AS FROM every_measurement
            WHERE system_id IS NOT NULL AND (property IN ({names}) OR measurement_id IN (
                SELECT measurement_id FROM compared WHERE compared_property IN ({names})))"""
        )
        parts.append(
            f"""SELECT DISTINCT measurement_id, unnest([property, compared_property]) AS property,
                if(component_3 IS NULL, 'binary', 'ternary') AS kind
            FROM ({training_rows.MIXTURES}) WHERE reason IS NULL"""
        )
    training = read_frame(connection, " UNION ALL ".join(parts) + " ORDER BY ALL")
    expected = rows[_BLOCK].drop_duplicates().merge(training)
    found = expected.merge(rows[["records_of", "measurement_id", "row"]], how="left")
    return found[found["row"].isna()].assign(problem="missing")


def _scores(
    own: pd.DataFrame, pairs: pd.DataFrame, problems: pd.DataFrame, folds: dict[str, str | None]
) -> pd.DataFrame:
    scores = metrics.figures(pairs, _KEYS)
    # The file's own figures on just the records that each built-in model has.
    shared = pairs[[*_KEYS, "measurement_id"]].merge(own.drop(columns=_KEYS[len(_BLOCK) :]))
    beside = metrics.figures(shared, _KEYS)[["aard_pct", "liquid_median_error"]]
    scores = scores.join(beside.add_prefix("yours_")).reset_index()
    lacking = problems[problems["problem"].isin(["missing", "no calculated value"])]
    counts = lacking.groupby(_BLOCK).size().rename("n_missing")
    scores = scores.join(counts, on=_BLOCK).fillna({"n_missing": 0})
    n_own = scores.groupby(_BLOCK)["n_points"].transform("first")
    scores["n_missing"] = (n_own - scores["n_points"]).where(
        scores["is_built_in"], scores["n_missing"]
    )
    scores["answered_pct"] = 100 * scores["n_points"] / (scores["n_points"] + scores["n_missing"])
    scores["folds"] = (
        scores["kind"].map(folds).astype("str").where(scores["basis"] == "out_of_fold")
    )
    scores = scores.sort_values(
        [*_BLOCK, "is_built_in", "n_points"], ascending=[True] * 4 + [False], kind="stable"
    )
    leading = ["model", "variant", "property", "basis"]
    return (
        scores[[*leading, *scores.columns.drop(leading)]]
        .astype({"n_missing": "int64"})
        .reset_index(drop=True)
    )
