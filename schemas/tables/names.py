"""The macros `liquid`, `component` and `solute`, and the spellings that they look in."""

from dataclasses import replace

from ildb.chemistry.names.spelling import KEY_CHARACTERS, KEY_REWRITES
from ildb.schemas.declare import Column, Declaration, Macro, Table

# In order of precedence. The first two are compared as written, and the rest normalised.
ALIAS_KINDS = ("id", "smiles", "user", "acronym", "ions", "reported")

LIQUID_ALIASES = Table(
    "liquid_aliases",
    "A way of naming a whole liquid, for the macro liquid()",
    (
        Column("alias", "VARCHAR", "The normalised name; or an id, SMILES or two ion ids", True),
        Column("kind", "VARCHAR", "Where the alias comes from", True, ALIAS_KINDS),
        Column("liquid_id", "VARCHAR", "The liquid; null if the name is known but has no data"),
    ),
)

ION_ALIASES = Table(
    "ion_aliases",
    "A way of naming an ion, for the macro liquid()",
    (
        Column("alias", "VARCHAR", "The abbreviation or name, normalised", True),
        Column("ion_id", "VARCHAR", "The ion", True),
        Column("charge", "INTEGER", "Its charge", True),
        Column("could_be", "VARCHAR", "Every meaning of an ambiguous alias; otherwise null"),
    ),
    key=("alias", "ion_id"),
)


def _quoted(text: str) -> str:
    return "'" + text.replace("'", "''") + "'"


def _normalised(text: str) -> str:
    """SQL that does what `key_of` does."""
    text = f"translate({text}, {', '.join(map(_quoted, KEY_CHARACTERS))})"
    for old, new in KEY_REWRITES:
        text = f"regexp_replace({text}, {_quoted(old)}, {_quoted(new)}, 'g')"
    return f"lower({text})"


# The argument appears once, where no table is in scope: a column of the caller's that is called
# liquid_id or alias would otherwise be taken for one of these tables'.
def _look_up(what: str, ions: str) -> str:
    return f"""(
WITH asked AS (
    SELECT trim(given) AS given, {_normalised("given")} AS spelt
    FROM (SELECT coalesce(CAST({what}_name AS VARCHAR), '') AS given)
), after_cation AS (
    SELECT c.ion_id, c.charge, c.could_be, spelt,
        ltrim(substr(spelt, length(c.alias) + 1), '|') AS rest
    FROM asked JOIN {ions} c ON c.charge > 0 AND starts_with(spelt, c.alias)
), pairs AS (
    SELECT c.ion_id || ' ' || a.ion_id AS ion_ids, coalesce(c.could_be, a.could_be) AS could_be
    FROM after_cation c JOIN {ions} a ON a.charge < 0 AND (
        rest = a.alias
        OR (a.charge < -1 AND rest = concat(-a.charge, a.alias))
        OR (c.charge > 1 AND rest = concat(a.alias, c.charge))
    )
    WHERE spelt NOT IN (SELECT alias FROM {ions})
), hits AS (
    SELECT kind, {what}_id, CAST(NULL AS VARCHAR) AS could_be
    FROM asked JOIN {what}_aliases
        ON alias = CASE WHEN kind IN ('id', 'smiles') THEN given ELSE spelt END
    UNION ALL
    SELECT 'ions', {what}_id, could_be
    FROM pairs LEFT JOIN {what}_aliases ON kind = 'ions' AND alias = ion_ids
    WHERE {what}_id IS NOT NULL OR could_be IS NOT NULL
), best AS (
    SELECT min({what}_id) AS found, coalesce(
        min(could_be),
        CASE WHEN min({what}_id) <> max({what}_id)
            THEN min({what}_id) || ' or ' || max({what}_id) END
    ) AS choices
    FROM hits GROUP BY kind
    ORDER BY list_position([{", ".join(map(_quoted, ALIAS_KINDS))}], kind) LIMIT 1
)
SELECT CASE
    WHEN found IS NOT NULL AND choices IS NULL THEN found
    WHEN choices IS NOT NULL THEN error(concat('''', given, ''' is ambiguous: could be ', choices))
    ELSE error(concat(
        'unknown {what} ''', given, ''': no stored {what} has this name; try ildb resolve'
    ))
END
FROM asked LEFT JOIN best ON true
)"""


LIQUID = Macro(
    "liquid",
    "liquid_name",
    _look_up("liquid", "ion_aliases"),
    "The liquid_id for a stored liquid's abbreviation, name or SMILES; an error if there is not "
    "exactly one",
)

COMPONENT_ALIASES = Table(
    "component_aliases",
    "A way of naming a component of a mixture, for the macro component()",
    (
        *LIQUID_ALIASES.columns[:2],
        Column("component_id", "VARCHAR", "The component; null if it is in no stored mixture"),
    ),
)
COMPONENT_ION_ALIASES = replace(
    ION_ALIASES,
    name="component_ion_aliases",
    comment="A way of naming an ion, for the macro component()",
)
COMPONENT = Macro(
    "component",
    "component_name",
    _look_up("component", COMPONENT_ION_ALIASES.name),
    "The component_id for the name, formula or SMILES of a gas, solvent, salt or ionic liquid in "
    "a stored mixture; an error if there is not exactly one",
)


def _spelling(name: str) -> str:
    """SQL that makes hex-1-ene and 1-hexene, or p-xylene and 1,4-dimethylbenzene, one text."""
    text = f"regexp_replace(lower(trim({name})), '^n-', '')"
    for letter, place in zip("omp", "234", strict=True):
        text = f"replace({text}, '{letter}-xylene', '1,{place}-dimethylbenzene')"
    return rf"regexp_replace({text}, '^([a-z]+)-([0-9,]+)-([a-z]+)$', '\2-\1\3')"


SOLUTE = Macro(
    "solute",
    "solute_name",
    f"""(
WITH asked AS (
    SELECT given, {_spelling("given")} AS spelt, {_normalised("given")} AS normalised
    FROM (SELECT trim(CAST(solute_name AS VARCHAR)) AS given)
), hits AS (
    SELECT solute_id AS found, 1 AS precedence FROM asked JOIN solutes
        ON {_spelling("solutes.name")} = spelt OR given IN (solute_id, solutes.smiles)
    UNION ALL
    SELECT solute_id, 2 FROM asked JOIN component_aliases
        ON alias = normalised AND kind NOT IN ('id', 'smiles')
    JOIN solutes ON solute_id = component_id
), best AS (
    SELECT min(found) AS found, max(found) AS other, precedence FROM hits
    GROUP BY precedence ORDER BY precedence LIMIT 1
)
SELECT CASE
    WHEN given IS NULL OR found = other OR precedence = 1 THEN found
    ELSE error(concat('unknown solute ''', given, '''; the table solutes has the names'))
END
FROM asked LEFT JOIN best ON true
)""",
    "The solute_id for a stored solute's name, SMILES or InChIKey, or its name in a stored "
    "mixture; an error if there is none",
)

DECLARATIONS: tuple[Declaration, ...] = (
    *(LIQUID_ALIASES, ION_ALIASES, LIQUID),
    *(COMPONENT_ALIASES, COMPONENT_ION_ALIASES, COMPONENT, SOLUTE),
)
