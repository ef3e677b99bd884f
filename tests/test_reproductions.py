from dataclasses import replace

import pytest

from ildb.parameters import Parameters
from ildb.prediction.reproductions import FAMILY, reproductions
from ildb.prediction.reproductions.record import PAPERS, Erratum, as_printed, rounding
from ildb.schemas.tables.published_methods import REPRODUCTIONS


@pytest.fixture(scope="module")
def rows():
    return reproductions()


def test_no_difference_is_unexplained_and_no_erratum_is_idle(rows):
    assert [row for row in rows if not row.is_explained] == []


def test_an_erratum_accounts_for_most_of_its_difference(rows):
    for row in rows:
        if row.erratum and row.erratum.accounts_for is not None:
            assert abs(row.erratum.accounts_for - row.printed) < abs(row.difference), row


def test_misprints_that_no_calculation_returns_are_rare(rows):
    isolated = [row for row in rows if row.erratum and row.erratum.accounts_for is None]
    assert len(isolated) < 0.03 * len(rows)


def test_the_table_covers_every_paper_and_matches_its_declaration():
    table = FAMILY.tabulate(Parameters())["reproductions"]
    assert set(table["paper"]) == set(PAPERS)
    assert sorted(table.columns) == sorted(REPRODUCTIONS.names)
    assert not table.duplicated(list(REPRODUCTIONS.key)).any()
    assert (table["agrees"] == table["erratum"].isna()).all()


def test_the_check_can_fail():
    assert [rounding(text) for text in ("459", "24.40", "1e-3")] == pytest.approx(
        [0.5, 0.005, 5e-4]
    )
    row = as_printed(PAPERS[0], "Table 1", "x", "y", "1", "10.0", 10.04)
    assert row.is_explained
    assert not replace(row, erratum=Erratum("Idle.", 10.0)).is_explained
    differs = replace(row, ours=10.06)
    assert not differs.is_explained
    assert not replace(differs, erratum=Erratum("Beside the point.", 10.2)).is_explained
    assert replace(differs, erratum=Erratum("The cause.", 10.01)).is_explained
