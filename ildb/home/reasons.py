"""Why a measurement or a recommended value differs between two releases, in words."""

from collections import Counter
from collections.abc import Collection

import pandas as pd

_MOST_REASONS = 2
_OF_THE_WHOLE = {
    "code": "ildb or a library changed",
    "parameters": "the fitted parameters changed",
    "names": "names.toml changed",
}


def of_measurements(changes: pd.DataFrame, old: pd.DataFrame, new: pd.DataFrame) -> pd.Series:
    """From the findings that came and went. A change has each column also as `..._before`."""
    before, after = _deciding(old), _deciding(new)
    reasons = []
    for row in changes.itertuples():
        was, now = before.get(row.measurement_id, {}), after.get(row.measurement_id, {})
        came = [text for rule, text in now.items() if was.get(rule) != text]
        went = [f"no longer {text}" for rule, text in was.items() if rule not in now]
        if row.side != "both":
            verb = "is no longer in" if row.side == "left_only" else "is new in"
            where = f"its file {verb} {row.source}, or has changed"
            reason = where if row.file_changed else f"{row.source} is read differently"
        elif row.change == "rejudged" and row.status == "duplicate":
            reason = f"a copy of {row.duplicate_of}"
        elif row.change == "rejudged" and row.status_before == "duplicate":
            reason = "; ".join([f"no longer a copy of {row.duplicate_of_before}", *came])
        elif row.change == "corrected":
            by_steward = [text for text in (*came, *went) if " by the steward: " in text]
            otherwise = (
                "has changed" if row.checksum != row.checksum_before else "is read differently"
            )
            reason = "; ".join(by_steward) or f"{row.source} {otherwise}"
        else:
            reason = "; ".join(came + went) or "it follows other values of its state or paper"
        reasons.append(reason)
    return pd.Series(reasons, changes.index, "str")


def _deciding(findings: pd.DataFrame) -> dict[str, dict[str, str]]:
    """By measurement and rule, the findings that set a status or tell of a decision."""
    is_decision = findings["rule"].str.startswith("curation.")
    deciding = findings[is_decision | findings["severity"].isin(["error", "critical"])]
    found: dict[str, dict[str, str]] = {}
    for row in deciding.sort_values(["rule", "message"]).itertuples():
        text = row.message if row.rule.startswith("curation.") else f"{row.rule}: {row.message}"
        found.setdefault(row.measurement_id, {})[row.rule] = text
    return found


def of_recommended(
    moves: pd.DataFrame, changes: pd.DataFrame, differing: Collection[str]
) -> pd.Series:
    """What happened to the measurements that each correlation rests, or rested, on."""
    causes: dict[tuple[str, str, str], Counter[str]] = {}
    pure = changes[changes["system_id"] == ""]
    for row in pure.fillna({"solute": ""}).itertuples():
        if row.side != "both":
            cause = f"{row.change} ({row.source})"
        else:
            what = f"now {row.status}" if row.change == "rejudged" else "corrected"
            # Findings hold each row's numbers, so only the rule or the steward's words are shared.
            _, by_steward, words = row.reason.partition(" by the steward: ")
            cause = f"{what} ({words if by_steward else row.reason.partition(':')[0]})"
            cause = what if "a copy of" in row.reason else cause
        subjects = {(row.liquid_id, row.property), (row.liquid_id_before, row.property_before)}
        for subject in subjects:
            causes.setdefault((*subject, row.solute), Counter())[cause] += 1
    whole = [text for part, text in _OF_THE_WHOLE.items() if part in differing]
    fallback = "; ".join(whole) or "other measurements of the liquid changed"
    reasons = []
    for key in moves[["liquid_id", "property", "solute"]].fillna("").itertuples(False, None):
        ranked = sorted(causes.get(key, Counter()).items(), key=lambda item: (-item[1], item[0]))
        parts = [f"{n:,} value{'s' * (n != 1)} {cause}" for cause, n in ranked[:_MOST_REASONS]]
        if rest := sum(n for _, n in ranked[_MOST_REASONS:]):
            parts.append(f"{rest:,} more changed")
        reasons.append("; ".join(parts) or fallback)
    return pd.Series(reasons, moves.index, "str")
