"""The explorer's answers for mixtures, held to `predict`'s on a random sample."""

import random

import pandas as pd
import pytest

from ildb.analysis.predict import predict
from ildb.home.folder import Home
from ildb.schemas.tables.mixture_models import COMPARED_WITH
from support import sql

LIST_COMPONENTS = """async () => (await mixtureComponents()).map(
    (item) => ({ ...item, properties: mixtureProperties(item) }))"""
ANSWER_ALL = "(requests) => Promise.all(requests.map(mixtureAnswer))"
UNITS = ("{x:.4f}", "{pct:.2f} mol%", "{pct:.1f} wt%", "{pct:.0f}%w/w", "{pct:.3g} mol kg⁻¹")
ODD_AMOUNTS = ("0", "1", "1e-7", "500 ppm", "2 m", "3 mass ratio", "2", "5 %", "1 mol/L", "0,5")
EVERYDAY = 25


def random_requests(home, components, size, seed):
    """Half are of measured pairs. Most states are usual, and some are beyond every limit."""
    chance, listed = random.Random(seed), {item["id"]: item for item in components}
    salts = [item for item in components if item["isSalt"]]
    gases = [item for item in components if item["isGas"]]
    measured = [
        row
        for row in sql(
            home,
            """SELECT component_1, component_2, property, t_min_k, t_max_k, x_min, x_max
            FROM mixture_recommended UNION ALL BY NAME
            SELECT liquid_id AS component_1, solute_id AS component_2, property, t_min_k, t_max_k
            FROM recommended WHERE solute_id IS NOT NULL AND hash(liquid_id, solute_id) % 8 = 0
            ORDER BY ALL""",
        )
        if {row["component_1"], row["component_2"]} <= set(listed)
    ]
    for _ in range(size):
        kelvin, x = chance.uniform(275, 375), chance.random()
        if chance.random() < 0.5:
            row = chance.choice(measured)
            liquid, other = listed[row["component_1"]], listed[row["component_2"]]
            if other["isSalt"] and chance.random() < 0.5:
                liquid, other = other, liquid
            apt = [p for p in other["properties"] if COMPARED_WITH[p["name"]] == row["property"]]
            apt += [p for p in other["properties"] if p["name"] == "bubble_temperature"]
            apt += [p for p in other["properties"] if p["name"] == "absorption_enthalpy"]
            kelvin = chance.uniform(row["t_min_k"] - 10, row["t_max_k"] + 10)
            if row["x_min"] is not None and chance.random() < 0.7:
                x = 1 - chance.uniform(row["x_min"], row["x_max"])
        else:
            molecules = components[: -len(salts)]
            among = chance.choice([molecules[:EVERYDAY], molecules[:5], molecules, gases, salts])
            liquid, other = chance.choice(salts), chance.choice(among)
            apt = other["properties"]
        if chance.random() < 0.03 and not other["isSalt"]:
            apt = chance.choice(components)["properties"]
        item = chance.choice(apt or other["properties"])
        amount = chance.choice([UNITS[0], *UNITS]).format(x=x, pct=100 * x)
        amount = chance.choice(ODD_AMOUNTS) if chance.random() < 0.1 else amount
        if item["amount"] == "none" or (item["amount"] == "optional" and chance.random() < 0.4):
            amount = ""
        is_pressed = other["isGas"] or chance.random() < 0.2
        mpa = 10 ** chance.uniform(-3, 2.6) if is_pressed else 0.101325
        yield {
            "liquidId": liquid["id"],
            "otherId": other["id"],
            "property": item["name"],
            "temperatureK": round(chance.uniform(180, 620) if chance.random() < 0.1 else kelvin, 1),
            "pressureMpa": 0.0 if chance.random() < 0.02 else mpa,
            "amount": amount,
        }


def by_command(home, components, requests):
    """What the command that the page prints would give."""
    words = {item["id"]: item["argument"] for item in components}
    table = pd.DataFrame(
        {
            "liquid": words[x["liquidId"]],
            "property": x["property"],
            "temperature_k": x["temperatureK"],
            "pressure_mpa": x["pressureMpa"],
            "with": f"{words[x['otherId']]}={x['amount']}" if x["amount"] else None,
            "solute": None if x["amount"] else words[x["otherId"]],
        }
        for x in requests
    )
    found = predict(Home(home), table, best_only=True)
    return found.astype(object).where(found.notna(), None).to_dict("records")


def differences(answer, expected):
    """By name, what the page and `predict` have."""
    shown = answer | {"in_domain": answer["inDomain"], "note": "; ".join(answer["notes"]) or None}
    ends = ("value", "lower", "upper")
    wanted = {name: expected[name] for name in (*ends, "unit", "kind", "in_domain", "note")}
    if expected["value"] is not None:
        # An excess may be near 0, so its interval sets the tolerance too.
        width = max(expected["upper"] - expected["lower"], 1e-12)
        least = 1e-6 * width if expected["property"].startswith("excess") else 0
        wanted |= {name: pytest.approx(expected[name], rel=1e-5, abs=least) for name in ends}
    return {name: (shown[name], value) for name, value in wanted.items() if shown[name] != value}


@pytest.fixture(scope="module")
def components(tab):
    return tab.evaluate(LIST_COMPONENTS)


def named(components, name):
    return next(item for item in components if name in (item["name"], *item["aliases"]))


def test_a_random_sample_is_answered_as_predict_answers_it(tab, explored, components):
    requests = list(random_requests(explored, components, 700, seed=1))
    answers = tab.evaluate(ANSWER_ALL, requests)
    expected = by_command(explored, components, requests)
    compared = zip(requests, map(differences, answers, expected), strict=True)
    assert [(request, found) for request, found in compared if found] == []

    table = pd.DataFrame(expected)
    given = table[table["value"].notna()]
    offered = {p["name"] for item in components for p in item["properties"]}
    assert set(given["property"]) == offered and len(offered) == 18
    assert len(given) > len(table) / 2
    assert len(given.groupby(["kind", "in_domain"])) == 4
    for words in ("splits into two", "the salt alone", "melts at"):
        assert table["note"].str.contains(words).any(), words


def test_an_answer_names_its_papers_and_the_pure_liquids(tab, explored, components):
    liquid, water = (named(components, x)["id"] for x in ("[C4mim][NTf2]", "water"))
    request = {"liquidId": liquid, "otherId": water, "property": "density", "amount": "0.1"}
    (answer,) = tab.evaluate(ANSWER_ALL, [request])
    pair, pure = sql(
        explored,
        f"""SELECT 1 AS place, dois, paper_ids FROM mixture_recommended
        WHERE (component_1, component_2, property) = ('{liquid}', '{water}', 'density')
        UNION ALL SELECT 2, dois, paper_ids FROM recommended
        WHERE (liquid_id, property, phase) = ('{liquid}', 'density', 'liquid') ORDER BY place""",
    )
    for key, column in (("dois", "dois"), ("paperIds", "paper_ids")):
        assert answer[key] == list(dict.fromkeys(f"{pair[column]} {pure[column]}".split()))


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"otherId": "../rules"}, "only molecules and ionic liquids"),
        ({"liquidId": "nothing"}, "no stored liquid"),
        ({"amount": " "}, "needs the amount of water"),
        ({"amount": "0,5"}, "is not an amount"),
        ({"temperatureK": -1}, "the temperature must be in K"),
        ({"property": "henry_constant"}, "is for a gas"),
        (
            {"property": "activity_coefficient", "amount": "", "temperatureK": 50},
            "only the command",
        ),
    ],
)
def test_what_the_page_cannot_answer_gets_no_number(page, components, change, words):
    liquid, water = (named(components, x)["id"] for x in ("[C4mim][NTf2]", "water"))
    request = {"liquidId": liquid, "otherId": water, "property": "density", "amount": "0.1"}
    (answer,) = page.evaluate(ANSWER_ALL, [request | change])
    assert answer["value"] is None and not answer["inDomain"] and words in answer["notes"][-1]
