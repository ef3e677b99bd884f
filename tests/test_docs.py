import re
import runpy
import tomllib
from pathlib import Path

import pytest

from ildb.version import __version__
from support import sql

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").rglob("*.md"))]
RECIPES = re.findall(
    r"(?s)## ([^\n]+)\n(?:(?!## ).)*?```sql\n(.*?)```", (ROOT / "docs" / "cookbook.md").read_text()
)


def test_generated_pages_are_current():
    for page, generate in runpy.run_path(str(ROOT / "scripts" / "generate_docs.py"))[
        "PAGES"
    ].items():
        assert (ROOT / "docs" / page).read_text(encoding="utf-8") == generate(), "run `make docs`"


@pytest.mark.parametrize(("question", "query"), RECIPES, ids=[recipe[0] for recipe in RECIPES])
def test_the_cookbook_answers_its_questions(built, question, query):
    assert len(RECIPES) >= 12
    assert sql(built, query), question


def test_links_lead_somewhere_and_every_page_is_linked():
    targets = {
        (page.parent / target).resolve()
        for page in PAGES
        for target in re.findall(
            r"\]\((?!https?:|#)([^)#\s]+)",
            re.sub(r"(?s)```.*?```|`[^`]*`", "", page.read_text(encoding="utf-8")),
        )
    }
    assert [target for target in targets if not target.exists()] == []
    assert set(PAGES[1:]) <= targets


def test_links_to_headings_find_them():
    def anchors(page):
        headings = re.findall(r"(?m)^#+ (.*)", page.read_text(encoding="utf-8"))
        return {re.sub(r"[^\w\- ]", "", text.lower()).replace(" ", "-") for text in headings}

    links = [
        (page.parent / target if target else page, anchor)
        for page in PAGES
        for target, anchor in re.findall(
            r"\]\(([\w./-]*)#([\w-]+)\)", page.read_text(encoding="utf-8")
        )
    ]
    assert len(links) > 50
    assert [(page.name, anchor) for page, anchor in links if anchor not in anchors(page)] == []


def test_the_citation_is_of_this_version():
    assert f"\nversion: {__version__}\n" in (ROOT / "CITATION.cff").read_text()


def test_the_wheel_lists_every_package():
    found = {
        ".".join(("ildb",) * (top != "ildb") + path.parent.relative_to(ROOT).parts)
        for top in ("ildb", "flows", "raw", "schemas")
        for path in (ROOT / top).rglob("__init__.py")
    }
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text())
    assert set(settings["tool"]["setuptools"]["packages"]) == found
