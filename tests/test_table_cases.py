"""Files of known misreads, with invented numbers. Each kind also has tests of other spellings."""

import csv
from pathlib import Path

import pytest

from ildb.chemistry.compounds import Compound
from ildb.chemistry.resolver import Resolver
from ildb.sources.records import UnreadableError
from ildb.sources.table import read

CASES = Path(__file__).parent / "cases" / "tables"
# expected.csv has the pure liquids' values. These files hold a mixture's too, as (other, basis,
# amounts, values) in SI.
MIXTURES = {
    "s01": ("water", "mass_fraction", [0.2, 0.4, 0.6], [1153.2, 1111.8, 1072.9]),
    "s03": ("LiTFSI", "molarity", [500] * 3, [0.0846, 0.0539, 0.0368]),
    "s04": ("water", "mole_fraction", [0.7, 0.9], [0.0081, 0.0032]),
}


def test_every_case_gives_its_right_result():
    expected = list(csv.DictReader((CASES / "expected.csv").read_text("utf-8").splitlines()))
    resolver = Resolver()
    for name in dict.fromkeys(row["file"] for row in expected):
        wanted = [row for row in expected if row["file"] == name]
        found, blocks, said = _load(name, resolver)
        assert len(blocks) == (name[:3] in MIXTURES), name
        for block in blocks:
            other, basis, *numbers = MIXTURES[name[:3]]
            amounts = block.columns[1]
            assert (block.components[amounts.component].name, amounts.quantity) == (other, basis)
            for column, right in zip(block.columns[1:], numbers, strict=True):
                assert column.values * column.conversion.scale == pytest.approx(right), name
        assert any(word in said for word in wanted[0]["must_name"].split("|")), (name, said)
        assert sum(map(len, found.values())) == sum(int(row["n_values"]) for row in wanted), name
        for row in (row for row in wanted if row["outcome"] == "loads"):
            liquid = resolver.liquids([Compound(row["liquid"])])[0].liquid
            points = found[liquid, row["property"]]
            assert len(points) == int(row["n_values"]), name
            for end, (t, p, value, phase) in (("first", points[0]), ("last", points[-1])):
                assert (t or 0) == pytest.approx(float(row[f"{end}_t_k"] or 0)), name
                assert value == pytest.approx(float(row[f"{end}_value_si"])), name
                assert (p or 0.101325) == pytest.approx(float(row["pressure_mpa"] or 0.101325))
                assert phase == (row["phase"] or ("liquid" if t else "transition")), name


def _load(name, resolver):
    try:
        reading = read(name, (CASES / name).read_bytes(), {})
    except UnreadableError as error:
        return {}, [], str(error)
    found, said = {}, [entry.reason for entry in reading.set_aside]
    for series in reading.series:
        [resolution] = resolver.liquids([series.compound])
        if resolution.liquid is None:
            said.append(f"{resolution.note} " + " ".join(reading.notes))
            continue
        scale, offset = series.conversion[:2]
        states = zip(series.temperatures_k, series.pressures_mpa, series.values, strict=True)
        points = [(t, p, value * scale + offset, series.phase) for t, p, value in states]
        found.setdefault((resolution.liquid, series.property), []).extend(points)
    return found, reading.blocks, " ".join([*said, *(reading.notes if reading.blocks else ())])
