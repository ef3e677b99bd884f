"""`ildb trace`."""

from collections.abc import Sequence
from statistics import fmean

import click

from ildb.analysis.sections import Row
from ildb.analysis.trace import is_record_id, trace_record
from ildb.cli import layout
from ildb.cli.options import format_option, home_option
from ildb.cli.output import say
from ildb.cli.show import print_identity
from ildb.errors import InputError
from ildb.home.folder import Home
from ildb.pipeline import workers

Rows = dict[str, list[Row]]

_INTERVAL: layout.Cells = {"unit": layout.unit, "95 % interval": layout.interval}
_RELATED: layout.Cells = {
    "relation": "relation",
    "measurement": "other_id",
    "property": layout.label,
    "T/K": "temperature_k",
    "value": layout.customary("value"),
    "unit": layout.unit,
    "status": "status",
    "paper": layout.paper,
    "where": lambda row: ", ".join(filter(None, (row["source"], row["member"], row["position"]))),
}
_COMPOSITION: layout.Cells = {
    "phase": "phase",
    "component": "component",
    "mole fraction": "mole_fraction",
    "mass fraction": "mass_fraction",
    "activity": "activity",
    "role": "role",
    "reported": lambda row: _number(row["reported_value"]),
    "unit": lambda row: None if row["reported_unit"] == "1" else row["reported_unit"],
    "as": "reported_basis",
    "against": "reported_against",
}
_KINDS = {"measurement_id": "Measurement", "dataset_id": "Data set", "point_id": "State"}
_STATE_UNITS = {"temperature_k": "K", "pressure_mpa": "MPa"}
_EQUATIONS = {
    "constant": "a0",
    "polynomial": "a0 + a1 t + a2 t^2 + a3 t^3, t = (T - 298.15 K) / 100 K",
    "vft": "a0 + a1 / (T - a2)",
    "van_t_hoff": "a0 + a1 / T + a2 / T^2",
}


@click.command()
@click.argument("given", metavar="ID")
@click.option("--property", "name", metavar="NAME", help="With a liquid: this recommended value.")
@click.option("--solute", metavar="NAME", help="With a liquid and a property: this solute's.")
@layout.limit_option
@format_option
@home_option
def command(
    home: Home, given: str, name: str | None, solute: str | None, limit: int, output_format: str
) -> None:
    """Follow a number back through verdicts and conversions to its file and checksum.

    ID is a measurement_id, a dataset_id, a point_id, a paper_id or DOI, or a liquid by its id or
    any name.

    \b
    Examples:
      ildb trace m-17fd52351f578d69
      ildb trace "[bmim][Tf2N]" --property density
    """
    if not is_record_id(given):
        workers.tune_libraries()
        from ildb.analysis.trace_liquid import trace_liquid

        report = trace_liquid(home, given, name, solute)
    elif name or solute:
        raise InputError("--property and --solute go with a liquid, not with a record's id")
    else:
        report = trace_record(home, given)
    if output_format != "table":
        layout.print_stacked(report.sections, output_format)
        for remark in report.remarks:
            say(remark)
        return

    rows = report.rows_of()
    if "liquid" in rows:
        _print_liquid(rows, limit)
    elif "paper" in rows:
        (paper,) = rows["paper"]
        layout.heading(f"Paper {paper['paper_id']}", "=")
        layout.facts(None, {key: paper[key] for key in ("reference", "title", "doi")})
        _print_datasets(rows["dataset"], limit, {"liquid": "liquid"})
    elif "composition" in rows:
        _print_mixture(rows, limit)
    else:
        _print_records(rows, limit)
    _print_files(rows.get("file", []), limit)
    layout.citations(rows.get("citation", []), limit)
    layout.remarks(report.remarks)


def _print_records(rows: Rows, limit: int) -> None:
    records, is_one = rows["measurement"], "recommended" in rows
    first = records[0]
    key = "measurement_id" if is_one else "dataset_id"
    layout.heading(f"{_KINDS[key]} {first[key]}", "=")
    of = "in" if first["solute"] else "of"
    sample = [
        f"{first['purity_pct']:g} % pure" if first["purity_pct"] is not None else None,
        f"{first['water_ppm']:g} ppm water" if first["water_ppm"] is not None else None,
    ]
    described = {
        "of": f"{layout.label(first)} {of} {first['liquid']} ({first['liquid_id']})",
        **(_published(first) if is_one else {}),
        "phase": first["phase"],
        "origin": first["origin"],
        "method": first["method"],
        "sample": ", ".join(filter(None, sample)),
        "paper": first["reference"],
        "doi": first["doi"],
    }
    layout.facts(None, described)
    if not is_one:
        _print_points(records, limit, {})
    _print_verdicts(rows, is_one, limit)
    _print_models(rows, is_one)
    _print_as_reported(records, is_one)


def _print_mixture(rows: Rows, limit: int) -> None:
    records = rows["measurement"]
    first, is_one = records[0], len(records) == 1
    is_one_state = len({row["point_id"] for row in records}) == 1
    key = "measurement_id" if is_one else "point_id" if is_one_state else "dataset_id"
    layout.heading(f"{_KINDS[key]} {first[key]}", "=")
    what = ", ".join(dict.fromkeys(map(layout.label, records)))
    described = {
        "of": f"{what} in {first['liquid']} ({first['system_id']})",
        **(_published(first) | {"phase": first["phase"]} if is_one else {}),
        "state": f"{first['kind']}, {first['point_id']}" if is_one_state else first["kind"],
        "note": "; ".join(dict.fromkeys(filter(None, (row["note"] for row in records[:limit])))),
        **{name: first[name] for name in ("origin", "method")},
        "paper": first["reference"],
        "doi": first["doi"],
    }
    layout.facts(None, described)
    if is_one_state:
        layout.table("Composition", rows["composition"], _COMPOSITION)
    if not is_one:
        extra: layout.Cells = {"property": layout.label, "phase": "phase"} if is_one_state else {}
        _print_points(records, limit, {"x(ionic liquid)": "x_il", **extra})
    _print_verdicts(rows, is_one, limit)
    _print_as_reported(
        [row | {"reported_compound": row["reported_compounds"]} for row in records], is_one
    )


def _print_points(records: Sequence[Row], limit: int, extra: layout.Cells) -> None:
    cells: layout.Cells = {
        "measurement": "measurement_id",
        "T/K": "temperature_k",
        "P/MPa": "pressure_mpa",
        **extra,
        "value": layout.customary("value"),
        "unit": layout.unit,
        "status": "status",
        "reported": lambda row: _number(row["reported_value"]),
        "position": "position",
    }
    flagged_first = sorted(records, key=lambda row: row["status"] == "accepted")
    layout.table("Points", flagged_first if len(records) > limit else records, cells, limit)


def _print_verdicts(rows: Rows, is_one: bool, limit: int) -> None:
    which: layout.Cells = {} if is_one else {"measurements": "which"}
    cells: layout.Cells = {"rule": "rule", "severity": "severity", **which, "finding": "message"}
    layout.table("Findings", _grouped(rows["finding"], "rule", "message"), cells, limit)
    if not rows["finding"]:
        is_copy = all(row["status"] == "duplicate" for row in rows["measurement"])
        layout.heading("Findings")
        layout.paragraph("None: the kept copy is judged instead." if is_copy else "None.", "  ")
    cells = {"entry": _entry, **which, "decision": "message"}
    layout.table("Curation", _grouped(rows["curation"], "rule", "message"), cells, limit)
    for title, name in (("Copies", "duplicate"), ("Derivation", "derivation")):
        layout.table(title, _grouped(rows.get(name, []), "other_id"), _RELATED, limit)


def _print_as_reported(records: Sequence[Row], is_one: bool) -> None:
    first = records[0]
    conversions = dict.fromkeys(row["conversion"] for row in records)
    conversion = "; ".join(filter(None, list(conversions)[:3]))
    is_read = first["reported_value"] is not None
    reported = {
        "compound": first["reported_compound"],
        "phase": first["reported_phase"],
        "number": _number(first["reported_value"]) if is_one else None,
        "unit": first["reported_unit"],
        "conversion": "none" if conversion == "reported" else conversion,
        "stored as": f"{first['value']:.12g} {first['unit']}" if is_one else first["unit"],
        "position": first["position"] if is_one and is_read else None,
    }
    layout.facts("As reported" if is_read else "As derived", reported)


def _published(row: Row) -> Row:
    text = _amount(row, "value")
    if row["uncertainty"] is not None:
        text += (
            f" ± {_amount(row, 'uncertainty')} (95 %; estimated by: {row['uncertainty_source']})"
        )
    state = [f"{row[k]:g} {unit}" for k, unit in _STATE_UNITS.items() if row[k] is not None]
    return {
        "value": text,
        "at": " and ".join(state) + (" (assumed)" if row["pressure_assumed"] else ""),
        "status": row["status"] + (f" of {row['duplicate_of']}" if row["duplicate_of"] else ""),
        "data set": row["dataset_id"],
    }


def _print_models(rows: Rows, is_one: bool) -> None:
    if is_one:
        cells: layout.Cells = {"value": layout.rounded("value"), **_INTERVAL, "papers": "n_papers"}
        layout.table("Recommended at this state", rows["recommended"], {**cells, "fit": "source"})
        cells = {"value": layout.rounded("calculated"), **_INTERVAL}
        cells = {**cells, "deviation %": layout.percent("deviation_pct"), "in domain": "in_domain"}
        listed = rows["model"]
    else:
        cells = {"points": "n", "in domain": "n_inside", "mean deviation %": layout.percent("mean")}
        listed = [
            group
            | {
                "n_inside": sum(row["in_domain"] for row in group["all"]),
                "mean": _mean([row["deviation_pct"] for row in group["all"]]),
            }
            for group in _grouped(rows["model"], "model", "variant", "basis")
        ]
    title = "Models; deviation is (calculated - measured) / measured"
    layout.table(title, listed, {"model": "model", "variant": "variant", **cells, "basis": "basis"})
    for group in _grouped(rows["unpredicted"], "reason")[:3]:
        layout.heading("No model's value" + ("" if is_one else f" for {group['which']}"))
        layout.paragraph(group["reason"], "  ")


def _print_liquid(rows: Rows, limit: int) -> None:
    print_identity(rows["liquid"][0])
    fits = sorted(rows["recommended"], key=lambda row: row["solute"] is not None)
    cells: layout.Cells = {
        "property": layout.label,
        "phase": "phase",
        "T/K": "temperature_k",
        "P/MPa": "pressure_mpa",
        "value": layout.rounded("value"),
        **_INTERVAL,
        "papers": "n_papers",
        "points": "n_points",
        "range/K": layout.span("t_min_k", "t_max_k"),
        "fit": "source",
        "disputed": lambda row: row["disputed"] or None,
    }
    layout.table("Recommended", fits, cells, limit)
    for fit in fits if "model" in rows else []:
        left = "ln(value)" if fit["scale"] == "ln" else "value"
        equation = {
            "equation": f"{left} = {_EQUATIONS[fit['equation']]}; value in SI",
            "a0...": ", ".join(f"{fit[f'a{n}'] + 0.0:.8g}" for n in range(4)),
        }
        if fit.get("c0") is not None:
            equation["remainder"] = "add c0 + c1 x + c2 x^2 + c3 x^3, x = 148.15 / (T - 150) - 1"
            equation["c0..."] = ", ".join(f"{fit[f'c{n}']:.8g}" for n in range(4))
        if fit["pressure_equation"]:
            equation["pressure"] = (
                f"{fit['pressure_equation']} to {fit['p_max_mpa']:g} MPa, as the comment on "
                "recommended.pressure_equation gives it"
            )
            equation["b0..."] = ", ".join(f"{fit[f'b{n}']:.8g}" for n in range(5))
        layout.facts(f"Correlation for the phase {fit['phase']}", equation)
    cells = {"model": "model", "value": layout.rounded("value"), **_INTERVAL, "basis": "basis"}
    layout.table("Models at that state", rows.get("model", []), {**cells, "in domain": "in_domain"})
    _print_datasets(rows.get("dataset", []), limit, {"in fit": "n_fitted"})


def _print_datasets(datasets: Sequence[Row], limit: int, extra: layout.Cells) -> None:
    cells: layout.Cells = {
        "data set": "dataset_id",
        "property": layout.label,
        "paper": layout.paper,
        **extra,
        "points": "n_points",
        "flagged": "n_flagged",
        "duplicates": "n_duplicate",
        "T/K": layout.span("t_min_k", "t_max_k"),
        "findings": "rules",
    }
    layout.table("Data sets; trace one for its points", datasets, cells, limit)


def _print_files(files: Sequence[Row], limit: int) -> None:
    """Each stored file, with those of its members that were used."""
    if len(files) > 1:
        cells: layout.Cells = {"source": "source", "member": "member", "SHA-256": "checksum"}
        layout.table("Files read", files, cells, limit)
        cells = {"file": "file", "stored copy": "stored_path", "checksum says": "stored_copy"}
        stored = sorted(
            _grouped(files, "source", "file"), key=lambda r: r["stored_copy"] == "intact"
        )
        layout.table("Their stored copies, each named by its SHA-256", stored, cells, limit)
    elif files:
        (file,) = files
        is_packed = file["member"] != file["file"]
        described = {
            "source": file["source"],
            "file": file["file"],
            "SHA-256": file["file_checksum"],
            "member": file["member"] if is_packed else None,
            "its SHA-256": file["checksum"] if is_packed else None,
            "stored copy": file["stored_path"],
            "verified": f"the stored copy is {file['stored_copy']}",
        }
        layout.facts("File", described)


def _grouped(rows: Sequence[Row], *keys: str) -> list[Row]:
    """The first row of each kind, with `all` the rows, their number `n`, and `which` they are."""
    groups: dict[tuple[object, ...], list[Row]] = {}
    for row in rows:
        groups.setdefault(tuple(row[key] for key in keys), []).append(row)
    return [
        some[0]
        | {
            "all": some,
            "n": len(some),
            "which": f"{len(some)} points" if len(some) > 1 else some[0].get("measurement_id"),
        }
        for some in groups.values()
    ]


def _entry(row: Row) -> str | None:
    return f"{row['action']} {row['entry']}: {row['selector']}" if row["entry"] else None


def _mean(values: Sequence[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return fmean(known) if known else None


def _number(value: float | None) -> str | None:
    return None if value is None else f"{value:.12g}"


def _amount(row: Row, column: str) -> str:
    return f"{layout.customary(column)(row):.8g} {layout.unit(row) or ''}".strip()
