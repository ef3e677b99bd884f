"""The SQL macro `liquid(name)` agrees with the resolver."""

import duckdb
import pandas as pd
import pytest

from ildb.chemistry.compounds import Compound
from ildb.chemistry.names.aliases import alias_tables, reported_aliases
from ildb.chemistry.resolver import Resolver
from ildb.schemas.tables.names import LIQUID

SPELLINGS = [
    *("[C4mim][NTf2]", "[bmim][Tf2N]", "BMIM-TFSI", "[C4C1im][NTf2]", "[Emim]Cl", "Pyr14TFSI"),
    *("[P66614][DCA]", "[P6,6,6,14]Cl", "[N4111][NTf2]", "[C₂mim][BF₄]", "[Ch][Gly]", "EAN"),
    *("[C10mim]Cl", "[hmim]Cl", "[C4mim]2[CoCl4]", "[bmim]+ [BF4]−", "[N2HHH][NO3]", "[N2000]F"),
    *("1-Butyl-3-methylimidazolium tetrafluoroborate", "Trihexyl(tetradecyl)phosphonium chloride"),
    *("tetradecylammonium bromide", "IL 7", "[bmpy][BF4]"),
    *("[C6(mim)2][NTf2]2", "[(py)2C3]Br2", "174899-83-3", "Cyphos IL 101"),
]


@pytest.fixture(scope="module")
def database(tmp_path_factory):
    folder = tmp_path_factory.mktemp("macro")
    (folder / "names.toml").write_text('[liquids]\n"IL 7" = "PAN"\n[ions]\nbmpy = "C4-3-mpy"\n')
    resolver = Resolver(folder / "names.toml")
    found = [item.liquid for item in resolver.liquids([Compound(name) for name in SPELLINGS])]
    ids = [liquid.liquid_id for liquid in found]
    liquids = pd.DataFrame({"liquid_id": ids, "smiles": [item.smiles for item in found]})
    reported = pd.DataFrame(
        [(ids[0], "O'Brien's melt"), (ids[0], "sample"), (ids[4], "Sample"), (ids[12], "[dmim]Cl")],
        columns=["liquid_id", "name"],
    )
    tables = alias_tables(liquids.drop_duplicates().assign(name=None), resolver)
    as_reported = reported_aliases(reported["liquid_id"], reported["name"])
    tables["liquid_aliases"] = pd.concat([tables["liquid_aliases"], as_reported])
    with duckdb.connect(folder / "names.duckdb") as connection:
        for name, frame in tables.items():
            connection.from_df(frame).create(name)
        connection.execute(f"CREATE MACRO liquid({LIQUID.parameters}) AS {LIQUID.body}")
    with duckdb.connect() as connection:
        connection.execute(f"ATTACH '{folder / 'names.duckdb'}' AS other (READ_ONLY); USE other")
        yield connection, found


def look_up(connection, name):
    return connection.execute("SELECT liquid(?)", [name]).fetchone()[0]


def test_the_macro_gives_the_resolvers_ids(database):
    connection, found = database
    assert [look_up(connection, name) for name in SPELLINGS] == [item.liquid_id for item in found]
    for name in (found[0].smiles, found[0].liquid_id, "o'brien's melt"):
        assert look_up(connection, name) == found[0].liquid_id


@pytest.mark.parametrize("column", ["liquid_id", "alias", "given"])
def test_it_takes_a_column_of_any_name(database, column):
    connection, found = database
    query = f"SELECT liquid({column}) FROM (VALUES ('BMIM-TFSI'), ('[Emim]Cl')) t({column})"
    assert {row[0] for row in connection.execute(query).fetchall()} == {
        found[0].liquid_id,
        found[4].liquid_id,
    }


@pytest.mark.parametrize(
    ("name", "said"),
    [
        ("[dmim]Cl", "ambiguous.*C1mim"),
        ("[Hmim]Cl", "ambiguous"),
        ("sample", "ambiguous"),
        ("[bmim]Cl", "unknown"),
        ("EAF", "unknown"),
        ("tetra(decyl)ammonium bromide", "unknown"),
        (None, "unknown"),
    ],
)
def test_an_unknown_or_ambiguous_name_is_an_error(database, name, said):
    with pytest.raises(duckdb.Error, match=said):
        look_up(database[0], name)
