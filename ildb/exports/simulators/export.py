"""Writing a liquid's folder for simulators."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

import pandas as pd

from ildb.analysis.citations import cite_papers
from ildb.errors import InputError
from ildb.exports.folder import filling
from ildb.exports.simulators import aspen, compound_files, coolprop, modules, sheet
from ildb.exports.simulators.fluid import CURVES, Fluid, Written, describe_fluid
from ildb.exports.simulators.partners import describe_partners
from ildb.hints import hint
from ildb.home.evidence import load_evidence
from ildb.home.folder import Home
from ildb.home.lookup import find_liquid
from ildb.sources.downloads.terms import TERMS

TARGETS: dict[str, tuple[str, Callable[[Fluid], Written]]] = {
    "coolprop": ("CoolProp", coolprop.write),
    "thermo": ("thermo", modules.write_thermo),
    "idaes": ("IDAES", modules.write_idaes),
    "dwsim": ("DWSIM", compound_files.write_dwsim),
    "chemsep": ("ChemSep", compound_files.write_chemsep),
    "aspen": ("Aspen Plus", aspen.write),
}
_VALUES, _BINARIES = "values.csv", "binaries.csv"
_FILES = (
    *(_VALUES, _BINARIES, coolprop.FILE, modules.THERMO_FILE, modules.IDAES_FILE),
    *(compound_files.DWSIM_FILE, compound_files.CHEMSEP_FILE, aspen.FILE),
)
_VALUE_COLUMNS = [
    "property",
    "temperature_k",
    "value",
    "lower",
    "upper",
    "unit",
    "kind",
    "in_domain",
]


def export_simulator(
    home: Home,
    folder: Path,
    name: str,
    targets: Sequence[str] = (),
    others: Sequence[str] = (),
    range_k: tuple[float, float] | None = None,
) -> pd.DataFrame:
    """For these targets, or for all. Returns a row for each curve in each file, with its error."""
    for target in set(targets) - set(TARGETS):
        raise InputError(f"unknown simulator {target!r}; {hint(target, TARGETS)}")
    liquid = find_liquid(home, name)
    evidence = load_evidence(home, [liquid.liquid_id])
    fluid = describe_fluid(home, liquid, evidence, range_k)
    fluid = replace(fluid, partners=describe_partners(home, liquid, others, fluid.range_k))
    written = {target: TARGETS[target][1](fluid) for target in targets or TARGETS}

    fits = evidence.recommended
    is_used = fits["property"].isin([*CURVES, "melting_temperature", "decomposition_temperature"])
    is_used &= fits["phase"].isin(["liquid", "transition"])
    fits = fits[is_used & (fits["liquid_id"] == liquid.liquid_id)]
    fits = pd.concat([fits, fluid.partners.fits], ignore_index=True)
    kinds = {"thermoml", *evidence.measurements["source_kind"]}
    terms = [text for kind, text in TERMS.items() if kind in kinds]
    titled = {TARGETS[target][0]: item for target, item in written.items()}
    files = {file: text for item in written.values() for file, text in item.files.items()}
    files[sheet.FILE] = sheet.write_sheet(fluid, titled, fits, cite_papers(home, fits), terms)
    files[_VALUES] = _csv(pd.concat(fluid.rows(name)[::10] for name in CURVES)[_VALUE_COLUMNS])
    if others:
        files[_BINARIES] = _csv(fluid.partners.table(fluid.identifier))
    with filling(folder, _earlier_files(folder)) as incoming:
        for file, text in files.items():
            (incoming / file).write_text(text, encoding="utf-8")
    return _summary(fluid, written)


def _csv(frame: pd.DataFrame) -> str:
    return str(frame.to_csv(index=False, float_format="%.8g", lineterminator="\n"))


def _earlier_files(folder: Path) -> list[str] | None:
    """Those that the sheet names. A user may keep an aspen.inp of their own beside them."""
    path = folder / sheet.FILE
    text = path.read_text(encoding="utf-8", errors="replace") if path.is_file() else ""
    return [sheet.FILE, *(name for name in _FILES if name in text)] if sheet.MARK in text else None


def _summary(fluid: Fluid, written: dict[str, Written]) -> pd.DataFrame:
    low, high = fluid.range_k
    kinds = fluid.answers["kind"].where(fluid.answers["in_domain"], "out of domain")
    rests_on = kinds.groupby(fluid.answers["property"]).agg(
        lambda x: ", ".join(x.value_counts().index)
    )
    return pd.DataFrame(
        {
            "target": target,
            "file": next(iter(item.files)),
            "property": fit.property,
            "equation": fit.equation,
            "t_min_k": low,
            "t_max_k": high,
            "refit_error_pct": round(100 * fit.error, 8),
            "kind": rests_on[fit.property],
        }
        for target, item in written.items()
        for fit in item.refits
    )
