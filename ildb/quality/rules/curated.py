"""The rules under which a steward's decisions appear among the findings."""

from ildb.quality.rules.base import Rule

CURATION_RULES = {
    "accept": Rule("curation.accept", "info", "The steward accepted it, whatever the rules found."),
    "reject": Rule("curation.reject", "critical", "The steward rejected it."),
    "correct": Rule(
        "curation.correct", "info", "The steward corrected its value, state, phase or property."
    ),
    "reidentify": Rule("curation.reidentify", "info", "The steward assigned it to another liquid."),
}
