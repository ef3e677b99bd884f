"""Random samples of the explorer's numbers, against `predict`, `screen` and the database."""

import random

import calculating
import numpy as np
import pandas as pd
import test_site_mixing as mixing
from homes import query
from screening_page import both_screens, downloaded, reopen, screen_differences

from ildb.chemistry.mixture_properties import ANY_PROPERTY

SEED = 1
N_PURE, N_MIXTURES, N_SCREENS, N_PLOTS = 2000, 600, 3, 12
# The site keeps measurements to seven figures, and the points of a model's page to six.
TOLERANCE = 1e-5
SCREENED = (
    *("density", "viscosity", "electrical_conductivity", "surface_tension", "speed_of_sound"),
    *("melting_temperature", "volumetric_heat_capacity", "prandtl", "mouromtseff"),
)
SAMPLE = "SELECT * FROM ({}) ORDER BY md5(concat(*COLUMNS(*))) LIMIT {}"


def agreement(page, home):
    """A row for each kind of number: how many were compared and differ, and the largest gap."""
    kinds = (
        ("Answers for pure liquids", "`predict`", pure_answers),
        ("Answers for mixtures", "`predict`", mixture_answers),
        ("Rows of screens", "`screen`", screens),
        ("Points of liquids", "`measurements`", liquid_points),
        ("Points of mixtures", "`mixture_measurements`", mixture_points),
        ("Models' values", "`comparisons`", model_points),
    )
    rows = []
    for what, against, compare in kinds:
        found = pd.DataFrame(compare(page, home), columns=["gap", "differs"])
        if len(found):
            n_differing = int((found["differs"] | ~(found["gap"] <= TOLERANCE)).sum())
            rows.append([what, against, len(found), n_differing, f"{found['gap'].max():.0e}"])
    return rows


def pure_answers(page, home):
    requests = calculating.random_requests(home.root, N_PURE, SEED)
    found = calculating.differences(*calculating.both_answers(page, home.root, requests))
    differs = found.drop(columns="gap").any(axis=1)
    if differs.any():
        print(requests[differs].join(found, rsuffix="_differs").to_string())
    return zip(found["gap"], differs, strict=True)


def mixture_answers(page, home):
    components = page.evaluate(mixing.LIST_COMPONENTS)
    requests = list(mixing.random_requests(home.root, components, N_MIXTURES, SEED))
    answers = page.evaluate(mixing.ANSWER_ALL, requests)
    expected = mixing.by_command(home.root, components, requests)
    for request, answer, row in zip(requests, answers, expected, strict=True):
        if found := mixing.differences(answer, row):
            print(request, found)
        # An excess may be near 0, and is then measured by its interval.
        is_given = None not in (answer["value"], row["value"], row["upper"])
        size = is_given and max(abs(row["value"]), abs(row["upper"] - row["value"]))
        yield abs(answer["value"] - row["value"]) / size if size else 0.0, bool(found)


def screens(page, _):
    chance = random.Random(SEED)
    for _ in range(N_SCREENS):
        choices = dict(zip("xy", chance.sample(SCREENED, 2), strict=True))
        choices |= {"xgoal": chance.choice(["show", "low"]), "T": chance.randrange(280, 380)}
        ours, theirs = both_screens(page, choices | {"where": "molar_mass~~600"})
        gap, differing = screen_differences(ours, theirs)
        if differing:
            print(choices, differing)
        yield from [(gap, bool(differing))] * len(theirs)


def liquid_points(page, home):
    plots = "SELECT DISTINCT liquid_id, property FROM measurements WHERE status = 'accepted'"
    for liquid_id, name in query(home, SAMPLE.format(plots, N_PLOTS)).to_numpy():
        reopen(page, f"liquid/{liquid_id}/{name}")
        table = plotted_points(page, f"#{name}")
        if len(table):
            column = next(x for x in table if x.startswith(name.replace("_", " ")))
            yield from against_stored(home, "measurements", table, column)


def mixture_points(page, home):
    systems = "SELECT DISTINCT system_id FROM mixture_measurements WHERE status = 'accepted'"
    for system_id in query(home, SAMPLE.format(systems, N_PLOTS))["system_id"]:
        reopen(page, f"system/{system_id}")
        if len(table := plotted_points(page, ".panel .actions")):
            yield from against_stored(home, "mixture_measurements", table, "value")


def plotted_points(page, within):
    """A panel may have no plot, or only a curve in its first view."""
    has_plot = page.locator(f"{within} .download:text-is('Download the data'):visible").count()
    table = downloaded(page, within) if has_plot else pd.DataFrame()
    return table.dropna(subset="measurement_id") if "measurement_id" in table else table[:0]


def model_points(page, home):
    cases = "SELECT model, variant, property, basis FROM model_scores WHERE subset = 'default'"
    for model, variant, name, basis in query(home, SAMPLE.format(cases, N_PLOTS // 2)).to_numpy():
        reopen(page, f"model/{model}/{name}?variant={variant}&basis={basis}")
        table = downloaded(page)
        stored = f"""(SELECT measurement_id, property, calculated AS value FROM comparisons
            WHERE (model, variant, basis) = ('{model}', '{variant}', '{basis}'))"""
        yield from against_stored(home, stored, table, table.columns[-1])


def against_stored(home, relation, table, column):
    """Each row of a download, whose `column` is in the customary unit."""
    text = f"FROM {relation} WHERE measurement_id IN (SELECT unnest(?::VARCHAR[]))"
    ids = table["measurement_id"].tolist()
    stored = query(home, text, [ids]).set_index("measurement_id").reindex(ids)
    factors = stored["property"].map({k: x.customary_factor for k, x in ANY_PROPERTY.items()})
    shown, expected = table[column].to_numpy(float), (stored["value"] * factors).to_numpy(float)
    with np.errstate(all="ignore"):
        gaps = np.where(shown == expected, 0, np.abs(shown / expected - 1))
    has_status = "status" in stored
    differs = table["status"].to_numpy() != stored["status"].to_numpy() if has_status else gaps < 0
    return zip(gaps, differs, strict=True)
