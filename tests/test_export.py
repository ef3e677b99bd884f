import hashlib
import json
import shutil

import duckdb
import openpyxl
import pandas as pd
import pytest
from lxml import etree

import made_up
from ildb.chemistry.resolver import Resolver
from ildb.sources.assemble import assemble
from ildb.sources.containers import Member
from ildb.sources.identify import identify
from ildb.sources.reading import read_members
from support import CORPUS, build, ildb, needs_corpus, sql

FORMULA = "=HYPERLINK(A1) & 50% {x}"


@pytest.fixture(scope="module")
def home(built, tmp_path_factory):
    folder = tmp_path_factory.mktemp("export")
    table = made_up.write_table(
        folder / "lab.csv", made_up.densities(at_298=1280), reference=FORMULA
    )
    cold = made_up.block(
        "Mass density, kg/m3", made_up.densities(at_298=1281), phases=("Metastable liquid",)
    )
    bromate = "CCCC[N+](CCCC)(CCCC)CCCC.O=Br(=O)[O-]"
    (folder / "odd.csv").write_text(f"{made_up.HEADER}{bromate},density,400,0.1,1100,kg/m3,\n")
    (folder / "cold.xml").write_text(
        made_up.paper([made_up.EMIM_BF4], [cold], author="Gill", doi="10.5555/gill")
    )
    build(shutil.copytree(built, folder / "home"), table, folder / "odd.csv", folder / "cold.xml")
    return folder / "home"


def export(home, *arguments):
    result = ildb("export", *arguments, "--home", home)
    assert result.exit_code == 0, result.output
    return result


def test_a_data_package_describes_its_files(home, tmp_path):
    for _ in range(2):
        export(home, "tables", tmp_path, "--liquid", "[bmim][Tf2N]", "--property", "viscosity")
    package = json.loads((tmp_path / "datapackage.json").read_text())
    for resource in package["resources"]:
        path = tmp_path / resource["path"]
        assert resource["hash"] == "sha256:" + hashlib.sha256(path.read_bytes()).hexdigest()
        assert [field["name"] for field in resource["schema"]["fields"]] == list(
            pd.read_parquet(path)
        )
    assert len(pd.read_parquet(tmp_path / "measurements.parquet")) == 21
    assert [source["title"] for source in package["sources"]] == ["thermoml"]
    assert "10.18434/mds2-2422" in (tmp_path / "TERMS.md").read_text()


def test_text_stays_text(home, tmp_path):
    for kind in ("csv", "xlsx"):
        export(
            home,
            "tables",
            tmp_path / kind,
            "--source",
            "lab.csv",
            "--table",
            "papers",
            "--format",
            kind,
        )
    assert pd.read_csv(tmp_path / "csv" / "papers.csv")["reference"].tolist() == [f"'{FORMULA}"]
    cell = openpyxl.load_workbook(tmp_path / "xlsx" / "ildb.xlsx")["papers"]["B2"]
    assert (cell.value, cell.data_type) == (FORMULA, "s")
    assert r"\& 50\% \textbraceleft{}x" in export(home, "bibtex", "--source", "lab.csv").stdout


def test_every_row_of_a_workbook_is_as_long_as_its_header(home, tmp_path):
    export(home, "tables", tmp_path, "--source", "lab.csv", "--format", "xlsx")
    book = openpyxl.load_workbook(tmp_path / "ildb.xlsx", read_only=True)
    sheets = [list(sheet.values) for sheet in book]
    book.close()
    assert any(row[-1] is None for rows in sheets for row in rows)
    assert all(len(row) == len(rows[0]) for rows in sheets for row in rows)


def test_a_folder_of_other_files_is_left_alone(home, tmp_path):
    (tmp_path / "measurements.csv").write_text("mine")
    assert ildb("export", "tables", tmp_path, "--format", "csv", "--home", home).exit_code == 2
    assert (tmp_path / "measurements.csv").read_text() == "mine"


def test_a_file_of_the_users_beside_an_earlier_export_is_not_overwritten(built, tmp_path):
    export(built, "tables", tmp_path, "--table", "papers", "--format", "csv")
    (tmp_path / "predictions.csv").write_text("mine")
    again = ("export", "tables", tmp_path, "--table", "predictions", "--format", "csv")
    assert ildb(*again, "--home", built).exit_code == 2
    assert (tmp_path / "predictions.csv").read_text() == "mine"
    assert (tmp_path / "papers.csv").exists()


def test_an_equilibrium_is_chosen_by_its_kind_and_a_correlation_by_its_components(built, tmp_path):
    tables = ("--table", "mixture_measurements", "--table", "mixture_recommended")
    export(built, "tables", tmp_path, *tables, "--property", "gas_solubility")
    gases = {row["measurement_id"] for row in sql(built, "FROM gas_solubility")}
    found = pd.read_parquet(tmp_path / "mixture_measurements.parquet")
    assert gases and set(found["measurement_id"]) == gases
    export(built, "tables", tmp_path, *tables, "--liquid", "[C6mim][NTf2]")
    query = "FROM mixture_recommended WHERE liquid('[C6mim][NTf2]') IN (component_1, component_2)"
    assert len(pd.read_parquet(tmp_path / "mixture_recommended.parquet")) == len(sql(built, query))


def test_a_training_set_accounts_for_every_row(home, tmp_path):
    export(home, "training", tmp_path, "--property", "density", "--property", "heat_capacity")
    training, excluded = (
        pd.read_parquet(tmp_path / f"{name}.parquet") for name in ("training", "excluded")
    )
    everything = sql(
        home,
        "SELECT measurement_id FROM measurements WHERE property IN ('density', 'heat_capacity')",
    )
    assert sorted([*training["measurement_id"], *excluded["measurement_id"]]) == sorted(
        row["measurement_id"] for row in everything
    )
    assert training["value"].min() > 250
    for word in ("quoted", "physical range", "not the liquid"):
        assert excluded["reason"].str.contains(word).any()
    for kind in ("liquid", "cation", "anion"):
        assert training.groupby(f"{kind}_id")[f"fold_{kind}"].nunique().max() == 1


def test_bibtex(home):
    text = export(home, "bibtex", "--where", "doi = '10.5555/ames'", "--source", "papers").stdout
    assert "@article{ames2015_" in text
    assert "doi = {10.5555/ames}" in text
    assert "brandt" not in text


def test_thermoml_reads_back_the_same(home, tmp_path):
    export(home, "thermoml", tmp_path)
    files = [Member(path.name, path.read_bytes()) for path in tmp_path.iterdir()]
    again = assemble([("again", identify(read_members(files, {}), Resolver()))])
    columns = [
        *("liquid_id", "property", "solute_id", "phase", "temperature_k", "pressure_mpa"),
        *("pressure_assumed", "value", "uncertainty", "uncertainty_source", "doi", "water_ppm"),
    ]
    original = sql(
        home,
        f"""SELECT {", ".join(columns)} FROM measurements
        WHERE status = 'accepted' AND origin = 'measured' AND property <> 'decomposition_temperature'
            AND NOT (phase = 'transition' AND property = 'heat_capacity')""",
    )
    assert len(original) > 500
    assert any(row["phase"] == "supercooled" for row in original)
    assert set(again.ledger["outcome"]) == {"loaded"}
    ours, theirs = (
        frame.sort_values(columns, ignore_index=True)
        for frame in (pd.DataFrame(original), again.measurements[columns])
    )
    pd.testing.assert_frame_equal(ours, theirs, check_dtype=False, rtol=1e-11)


@needs_corpus
def test_thermoml_passes_the_schema(home, tmp_path):
    export(home, "thermoml", tmp_path)
    schema = etree.XMLSchema(etree.parse(CORPUS / "ThermoML.xsd"))
    assert len(list(tmp_path.iterdir())) > 4
    for path in tmp_path.iterdir():
        schema.assertValid(etree.parse(path))


def test_an_export_that_fails_leaves_the_last_one(built, tmp_path, monkeypatch):
    def cut_short(rows, path):
        path.write_text("half")
        raise OSError("File too large")

    arguments = ("export", "tables", tmp_path / "out", "--format", "csv", "--home", built)
    for _ in range(2):
        before = {path: path.read_bytes() for path in (tmp_path / "out").glob("*")}
        with monkeypatch.context() as patched:
            patched.setattr("pyarrow.csv.write_csv", cut_short)
            assert ildb(*arguments).exit_code == 1
        assert {path: path.read_bytes() for path in (tmp_path / "out").glob("*")} == before
        assert ildb(*arguments).exit_code == 0


def test_a_character_that_xml_forbids_does_not_stop_an_export(home, tmp_path):
    with duckdb.connect(home / "ildb.duckdb") as connection:
        connection.execute("UPDATE papers SET title = 'a' || chr(65534) || 'b'")
    export(home, "thermoml", tmp_path / "xml")
    export(home, "tables", tmp_path / "xlsx", "--table", "papers", "--format", "xlsx")
    assert "<sTitle>a b<" in next((tmp_path / "xml").iterdir()).read_text()
