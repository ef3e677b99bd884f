"""What the archives hold, what loads, and what the rules make of it.

python benchmarks/corpus.py HOME_WITH_ALL_ARCHIVES
"""

import sys

from cells import digits, percent, title
from homes import current_home, query, sources
from recording import PIPELINE, recording

KNOWN_FAULTS = {
    "10.1021/je200788z": ("speed_of_sound", "value < 10", "Speeds of sound near 1 m/s"),
    "10.1016/j.jct.2010.12.021": (
        *("heat_capacity", "phase = 'liquid' AND value > 4.5 * molar_mass"),
        "Heat capacities of a liquid above 4.5 J/(g K)",
    ),
    "10.1021/je200208h": (
        *("heat_capacity", "value < 0.6 * molar_mass"),
        "Heat capacities below 0.6 J/(g K)",
    ),
}
VERDICTS = """count(*) AS n, count(*) FILTER (status = 'duplicate') AS duplicates,
    count(*) FILTER (status = 'suspect') AS suspect,
    count(*) FILTER (status = 'rejected') AS rejected,
    avg((status = 'accepted')::INT) FILTER (status <> 'duplicate') AS accepted"""
VERDICT_COLUMNS = ["Values", "Duplicates", "Suspect", "Rejected", "Accepted, % of the distinct"]
PURE = "(FROM measurements WHERE origin <> 'derived')"
LEDGER = """
SELECT source, sum(n_values)::BIGINT AS n,
    sum(n_values * (reason NOT LIKE 'not an ionic liquid%')::INT)::BIGINT AS on_salts,
    sum(n_values * (outcome = 'loaded')::INT)::BIGINT AS pure,
    sum(n_values * (outcome = 'loaded_mixture')::INT)::BIGINT AS mixed,
    sum(n_values * (outcome IN ('unresolved', 'unreadable'))::INT)::BIGINT AS failed
FROM ledger GROUP BY ALL ORDER BY n DESC"""
TOTALS = """
SELECT (SELECT count(DISTINCT liquid_id) FROM measurements) AS n_liquids,
    (SELECT count(DISTINCT system_id) FROM mixture_measurements) AS n_systems,
    count(*) AS n_papers, count(*) FILTER (doi IS NULL) AS n_without_doi, max(year) AS last_year,
    (SELECT avg((n_papers = 1)::INT) FROM recommended WHERE solute_id IS NULL) AS share_one_paper
FROM papers"""
REFERENCE_LIQUID = """
SELECT property, value, (upper - lower) / 2 AS half, n_papers FROM recommended
WHERE liquid_id = liquid('[C6mim][NTf2]') AND phase IN ('liquid', 'transition')
    AND property IN ('density', 'viscosity', 'melting_temperature') ORDER BY property"""
SHOWN_IN = {"density": (1, "kg/m³"), "viscosity": (1e3, "mPa s"), "melting_temperature": (1, "K")}


def verdicts(row):
    return [row.n, row.duplicates, row.suspect, row.rejected, percent(row.accepted)]


def loading(home, results):
    results.table(
        "sources",
        [
            *("Source", "Values", "With an ionic liquid", "Loaded: pure", "Loaded: mixtures"),
            *("Not understood", "Loaded, %"),
        ],
        [
            [*row, percent((row.pure + row.mixed) / row.on_salts)]
            for row in query(home, LEDGER).itertuples(index=False)
        ],
    )


def judging(home, results):
    text = f"""SELECT property, count(DISTINCT liquid_id) AS liquids, {VERDICTS}
        FROM {PURE} GROUP BY ROLLUP (property) ORDER BY property IS NULL, n DESC"""
    table = query(home, text).fillna({"property": "all"})
    rows = [[title(row.property), row.liquids, *verdicts(row)] for row in table.itertuples()]
    results.table("pure", ["Property", "Liquids", *VERDICT_COLUMNS], rows)
    text = f"""SELECT source, count(DISTINCT system_id) AS systems, {VERDICTS}
        FROM mixture_measurements GROUP BY ROLLUP (source) ORDER BY source IS NULL, n DESC"""
    mixed = query(home, text).fillna({"source": "All"})
    rows = [[row.source, row.systems, *verdicts(row)] for row in mixed.itertuples()]
    results.table("mixtures", ["Source", "Systems", *VERDICT_COLUMNS], rows)
    results.note(pure=table.to_dict("records")[-1], mixed=mixed.to_dict("records")[-1])


def known_cases(home, results):
    rows = []
    for doi, (name, condition, fault) in KNOWN_FAULTS.items():
        text = f"""SELECT count(*), count(*) FILTER (status = 'accepted') FROM measurements
            WHERE doi = ? AND property = ? AND status <> 'duplicate' AND {condition}"""
        rows.append([f"doi:{doi}", fault, *query(home, text, [doi, name]).iloc[0]])
    results.table("faults", ["Paper", "Fault", "Values", "Still accepted"], rows)
    rows = []
    for row in query(home, REFERENCE_LIQUID).itertuples():
        factor, unit = SHOWN_IN[row.property]
        value = f"{factor * row.value:.1f} ± {digits(factor * row.half)} {unit}"
        rows.append([title(row.property), value, row.n_papers])
    results.table("reference", ["Property", "Recommended, with its 95 % interval", "Papers"], rows)


if __name__ == "__main__":
    full = current_home(sys.argv[1])
    with recording("corpus", sources(full), PIPELINE) as recorded:
        loading(full, recorded)
        judging(full, recorded)
        known_cases(full, recorded)
        recorded.note(**query(full, TOTALS).to_dict("records")[0])
