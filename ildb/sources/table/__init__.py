"""The reader of users' spreadsheets: CSV, TSV and xlsx."""

from ildb.chemistry.compounds import Compound
from ildb.chemistry.properties import find_property
from ildb.chemistry.units import convert
from ildb.sources.records import Citation, Conversion, Reading, Series, SetAside
from ildb.sources.registry import Options
from ildb.sources.table.cells import read_sheets
from ildb.sources.table.numbers import parse_number


def read(name: str, data: bytes, options: Options) -> Reading:
    reading, found = Reading(), dict[tuple[str, ...], Series]()
    for sheet in read_sheets(name, data, options):
        for index, cells in enumerate(sheet.rows[1:], start=1):
            row = dict(zip(sheet.rows[0], cells, strict=False))
            names = ("temperature_k", "pressure_mpa", "value", "uncertainty")
            t, p, value, u = (parse_number(row[n]) if row.get(n) else None for n in names)
            item = find_property(row["property"])
            linear = convert(row["unit"], item.unit)
            by_mass = linear is None
            linear = linear or convert(row["unit"], item.unit.replace("mol", "kg"))
            if linear is None or value is None:
                reading.set_aside[SetAside("unreadable", "unit", sheet.position(index))] += 1
                continue
            key = tuple(text for n, text in row.items() if n not in names)
            series = found.setdefault(
                key,
                Series(
                    Citation(row.get("reference") or "unpublished", row.get("doi") or None),
                    Compound(row["liquid"], row.get("smiles") or None),
                    item.name,
                    row["unit"],
                    Conversion(*linear, times_molar_mass=by_mass),
                    solute=Compound(row["solute"]) if row.get("solute") else None,
                    phase=row.get("phase") or ("liquid" if item.has_temperature else "transition"),
                    origin=row.get("origin") or "measured",
                    method=row.get("method") or None,
                    uncertainty_source="authors",
                ),
            )
            series.values.append(value)
            series.uncertainties.append(u)
            series.temperatures_k.append(t)
            series.pressures_mpa.append(p)
            series.positions.append(sheet.position(index))
    reading.series = list(found.values())
    return reading
