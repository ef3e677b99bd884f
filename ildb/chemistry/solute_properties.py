"""Properties of pure solutes by InChIKey, from the handbook tables that `chemicals` carries.

Nothing here goes online. A function gives None where no table covers the solute and temperature.
"""

import math
import mmap
from collections.abc import Callable, Iterator
from functools import cache, lru_cache
from importlib import import_module
from pathlib import Path
from types import SimpleNamespace
from typing import Any, NamedTuple

from ildb.chemistry.properties import AMBIENT_PRESSURE_MPA, GAS_CONSTANT, STANDARD_TEMPERATURE_K

# The reference state of an activity coefficient is the liquid, supercooled if need be.
_SUPERCOOLING_K = 50.0
_ANTOINE_MARGIN_K = 30.0
# Of vaporization, in J/(mol K). Trouton's rule has 85.
_LEAST_ENTROPY = 40.0
# Formic to pentanoic acid evaporate largely as dimers, which halves their tabulated enthalpy.
_DIMERISING = frozenset({"64-18-6", "64-19-7", "79-09-4", "79-31-2", "107-92-6", "109-52-4"})
_WATER = "7732-18-5"
_USUAL_DN_DT = -4.2e-4
_IDENTIFIER_FILES = (
    "chemical identifiers pubchem small.tsv",
    "chemical identifiers example user db.tsv",
    "Inorganic db.tsv",
    "chemical identifiers pubchem large.tsv",
)


class Tabulated(NamedTuple):
    value: float
    source: str


class _Curve(NamedTuple):
    source: str
    t_min_k: float
    t_max_k: float
    at: Callable[[float], float]


def _module(name: str) -> Any:
    return import_module(f"chemicals.{name}")


@lru_cache(maxsize=4096)
def cas_number(solute_id: str) -> str | None:
    """The CAS number under which `chemicals` files a standard InChIKey."""
    # Searching the files takes milliseconds; the library's own index takes seconds to build.
    folder = Path(_module("identifiers").__file__).parent / "Identifiers"
    for name in _IDENTIFIER_FILES:
        with (
            (folder / name).open("rb") as file,
            mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as text,
        ):
            found = text.find(f"\t{solute_id}\t".encode())
            if found >= 0:
                fields = text[text.rfind(b"\n", 0, found) + 1 : found].split(b"\t")
                if len(fields) == 6:
                    return fields[1].decode()
    return None


@cache
def _row(module: str, table: str, solute_id: str) -> Any:
    frame = getattr(_module(module), table)
    cas = cas_number(solute_id)
    if cas not in frame.index:
        return None
    row = frame.loc[cas]
    return SimpleNamespace(**(row if row.ndim == 1 else row.iloc[0]).to_dict())


@cache
def _constant(name: str, solute_id: str) -> float | None:
    cas = cas_number(solute_id)
    value = getattr(_module("critical"), name)(cas) if cas else None
    return float(value) if value else None


def critical_temperature(solute_id: str) -> float | None:
    """In K."""
    return _constant("Tc", solute_id)


def critical_constants(solute_id: str) -> tuple[float, float, float] | None:
    """The critical temperature in K and pressure in Pa, and the acentric factor."""
    temperature, pressure = critical_temperature(solute_id), _constant("Pc", solute_id)
    acentric = _module("acentric").omega(cas_number(solute_id)) if temperature else None
    return (
        (temperature, pressure, acentric)
        if temperature and pressure and acentric is not None
        else None
    )


def melting_point(solute_id: str) -> float | None:
    """In K. The other collections of `chemicals` have some liquids melting above 320 K."""
    for table in ("CRC_organic_data", "CRC_inorganic_data", "common_chemistry_data"):
        if (row := _row("miscdata", table, solute_id)) and row.Tm > 0:
            return float(row.Tm)
    return None


def critical_volume(solute_id: str) -> float | None:
    """In m3/mol."""
    return _constant("Vc", solute_id)


def _antoine_curves(
    solute_id: str, at: Callable[[float, float, float, float], float]
) -> Iterator[_Curve]:
    """Curves of `at(a, b, c, T)`, where ln(P/Pa) = a - b/(T + c)."""
    for source, table, scale in (
        ("Antoine equation (Poling)", "Psat_data_AntoinePoling", math.log(10)),
        ("Antoine equation (Landolt-Bornstein)", "Psat_data_Landolt_Antoine", 1.0),
    ):
        row = _row("vapor_pressure", table, solute_id)
        if row and not (table.endswith("Landolt_Antoine") and _is_misprinted(row)):

            def curve(t: float, row: Any = row, scale: float = scale) -> float:
                return at(row.A * scale, row.B * scale, row.C, t)

            yield _Curve(source, row.Tmin - _ANTOINE_MARGIN_K, row.Tmax + _ANTOINE_MARGIN_K, curve)


def _is_misprinted(row: Any) -> bool:
    """Whether an Antoine equation in ln(P/Pa) is far too flat, as that of trifluoroethanol is."""
    middle = (row.Tmin + row.Tmax) / 2
    return bool(GAS_CONSTANT * row.B * middle / (middle + row.C) ** 2 < _LEAST_ENTROPY)


def _watson(source: str, solute_id: str, enthalpy: float, known_k: float) -> Iterator[_Curve]:
    critical_k = critical_temperature(solute_id)
    if critical_k and enthalpy > 0 and known_k < critical_k:
        watson = _module("phase_change").Watson
        yield _Curve(
            f"{source} with Watson's rule",
            known_k - 100,
            min(known_k + 150, critical_k),
            lambda t: watson(t, enthalpy, known_k, critical_k),
        )


def _enthalpy_curves(solute_id: str) -> Iterator[_Curve]:
    if cas_number(solute_id) in _DIMERISING:
        return
    if perry := _row("phase_change", "phase_change_data_Perrys2_150", solute_id):
        eq106 = _module("dippr").EQ106
        yield _Curve(
            "Perry's Table 2-150",
            perry.Tmin - _SUPERCOOLING_K,
            perry.Tmax,
            lambda t: eq106(t, perry.Tc, perry.C1, perry.C2, perry.C3, perry.C4),
        )
        return
    if vdi := _row("phase_change", "phase_change_data_VDI_PPDS_4", solute_id):
        ppds12 = _module("phase_change").PPDS12
        yield _Curve(
            "VDI Heat Atlas",
            0.35 * vdi.Tc,
            vdi.Tc,
            lambda t: ppds12(t, vdi.Tc, vdi.A, vdi.B, vdi.C, vdi.D, vdi.E),
        )
        return
    if crc := _row("phase_change", "Hvap_data_CRC", solute_id):
        yield from _watson("CRC Handbook", solute_id, crc.Hvap298, STANDARD_TEMPERATURE_K)
    if compiled := _row("phase_change", "Hvap_data_Gharagheizi", solute_id):
        yield from _watson("Gharagheizi", solute_id, compiled.Hvap298, STANDARD_TEMPERATURE_K)
    if crc:
        yield from _watson("CRC Handbook", solute_id, crc.HvapTb, crc.Tb)
    # Clausius-Clapeyron for an ideal vapor.
    yield from _antoine_curves(solute_id, lambda _a, b, c, t: GAS_CONSTANT * b * (t / (t + c)) ** 2)


def _pressure_curves(solute_id: str) -> Iterator[_Curve]:
    wagner = _module("vapor_pressure").Wagner
    if perry := _row("vapor_pressure", "Psat_data_Perrys2_8", solute_id):
        eq101 = _module("dippr").EQ101
        yield _Curve(
            "Perry's Table 2-8",
            perry.Tmin - _SUPERCOOLING_K,
            perry.Tmax,
            lambda t: eq101(t, perry.C1, perry.C2, perry.C3, perry.C4, perry.C5),
        )
    # McGarry's collection is left out: its cycloheptane has a slope 30 % too low.
    for source, table in (
        ("VDI Heat Atlas", "Psat_data_VDI_PPDS_3"),
        ("Wagner equation (Poling)", "Psat_data_WagnerPoling"),
    ):
        if row := _row("vapor_pressure", table, solute_id):

            def curve(t: float, row: Any = row) -> float:
                return float(wagner(t, row.Tc, row.Pc, row.A, row.B, row.C, row.D))

            yield _Curve(source, 0.4 * row.Tc, row.Tc, curve)
    yield from _antoine_curves(solute_id, lambda a, b, c, t: math.exp(a - b / (t + c)))


def _volume_curves(solute_id: str) -> Iterator[_Curve]:
    if perry := _row("volume", "rho_data_Perry_8E_105_l", solute_id):
        eq105 = _module("dippr").EQ105
        yield _Curve(
            "Perry's Table 2-32",
            perry.Tmin - _SUPERCOOLING_K,
            perry.Tmax,
            lambda t: 1 / eq105(t, perry.C1, perry.C2, perry.C3, perry.C4),
        )
        return
    tc, vc = critical_temperature(solute_id), critical_volume(solute_id)
    pc = _constant("Pc", solute_id)
    if tc and vc and pc:
        rackett, zc = _module("volume").Rackett, pc * vc / (GAS_CONSTANT * tc)
        yield _Curve("Rackett equation", 0.3 * tc, tc, lambda t: rackett(t, tc, pc, zc))


def _density_curves(solute_id: str) -> Iterator[_Curve]:
    if vdi := _row("volume", "rho_data_VDI_PPDS_2", solute_id):
        ppds = _module("volume").volume_VDI_PPDS
        yield _Curve(
            "VDI Heat Atlas",
            0.35 * vdi.Tc,
            0.9 * vdi.Tc,
            lambda t: ppds(t, vdi.Tc, vdi.rhoc, vdi.A, vdi.B, vdi.C, vdi.D),
        )


def _viscosity_curves(solute_id: str) -> Iterator[_Curve]:
    if perry := _row("viscosity", "mu_data_Perrys_8E_2_313", solute_id):
        eq101 = _module("dippr").EQ101
        yield _Curve(
            "Perry's Table 2-313",
            perry.Tmin,
            perry.Tmax,
            lambda t: eq101(t, perry.C1, perry.C2, perry.C3, perry.C4, perry.C5),
        )


def _refraction_curves(solute_id: str) -> Iterator[_Curve]:
    if cas_number(solute_id) == _WATER:
        refraction = _module("refractivity").RI_IAPWS
        yield _Curve(
            "IAPWS", 270, 373, lambda t: refraction(t, _module("iapws").iapws92_rhol_sat(t))
        )
        return
    crc = _row("refractivity", "RI_data_CRC_organic", solute_id)
    density = room_density(solute_id)
    # A solid's is of its crystal or of a solution.
    if crc and density and not density[1]:
        low, high = crc.RIT - 25, crc.RIT + 45
        yield _Curve("CRC Handbook", low, high, lambda t: crc.RI + _USUAL_DN_DT * (t - crc.RIT))


def _tension_curves(solute_id: str) -> Iterator[_Curve]:
    if vdi := _row("interface", "sigma_data_VDI_PPDS_11", solute_id):
        eq106 = _module("dippr").EQ106
        yield _Curve(
            "VDI Heat Atlas",
            vdi.Tm - 5,
            0.9 * vdi.Tc,
            lambda t: eq106(t, vdi.Tc, vdi.A, vdi.B, vdi.C, vdi.D, vdi.E),
        )


@lru_cache(maxsize=4096)
def _curves(kind: Callable[[str], Iterator[_Curve]], solute_id: str) -> tuple[_Curve, ...]:
    return tuple(kind(solute_id)) if cas_number(solute_id) else ()


def _first(
    kind: Callable[[str], Iterator[_Curve]], solute_id: str, temperature_k: float
) -> Tabulated | None:
    for curve in _curves(kind, solute_id):
        if max(curve.t_min_k, 0) < temperature_k < curve.t_max_k:
            value = float(curve.at(temperature_k))
            if value > 0:
                return Tabulated(value, curve.source)
    return None


def tabulated_vaporization_enthalpy(solute_id: str, temperature_k: float) -> Tabulated | None:
    """The enthalpy of vaporization in J/mol, with the table that it came from."""
    return _first(_enthalpy_curves, solute_id, temperature_k)


def vaporization_enthalpy(solute_id: str, temperature_k: float) -> float | None:
    """The pure solute's enthalpy of vaporization in J/mol; None too if its vapor dimerises."""
    found = tabulated_vaporization_enthalpy(solute_id, temperature_k)
    return found.value if found else None


def vapor_pressure(solute_id: str, temperature_k: float) -> Tabulated | None:
    """The pure liquid solute's vapor pressure in Pa."""
    return _first(_pressure_curves, solute_id, temperature_k)


def liquid_molar_volume(solute_id: str, temperature_k: float) -> Tabulated | None:
    """The pure liquid solute's molar volume in m3/mol."""
    return _first(_volume_curves, solute_id, temperature_k)


def liquid_viscosity(solute_id: str, temperature_k: float) -> Tabulated | None:
    """The pure liquid solute's viscosity in Pa s."""
    return _first(_viscosity_curves, solute_id, temperature_k)


def refractive_index(solute_id: str, temperature_k: float) -> Tabulated | None:
    """The pure liquid's, at the sodium line."""
    return _first(_refraction_curves, solute_id, temperature_k)


def surface_tension(solute_id: str, temperature_k: float) -> Tabulated | None:
    """The pure liquid's, in N/m."""
    return _first(_tension_curves, solute_id, temperature_k)


def measured_density(solute_id: str, temperature_k: float) -> Tabulated | None:
    """The pure liquid's density in kg/m3, from a correlation of measurements."""
    return _first(_density_curves, solute_id, temperature_k)


def room_density(solute_id: str) -> tuple[float, bool] | None:
    """The CRC Handbook's density in kg/m3 near 295 K, and whether that is of a solid."""
    row = _row("miscdata", "CRC_organic_data", solute_id)
    return (row.rho, row.Tm > STANDARD_TEMPERATURE_K + 15) if row and row.rho > 400 else None


def water_density(temperature_k: float) -> Tabulated | None:
    """Of the liquid in kg/m3, at ambient pressure or, if that is higher, at saturation."""
    if not 260 < temperature_k < 600:
        return None
    iapws = _module("iapws")
    pressure = max(AMBIENT_PRESSURE_MPA * 1e6, 1.001 * iapws.iapws95_Psat(temperature_k))
    return Tabulated(iapws.iapws95_rho(temperature_k, pressure), "IAPWS-95")


def water_speed_of_sound(temperature_k: float) -> Tabulated | None:
    """In m/s, at ambient pressure."""
    if not 270 < temperature_k < 373:
        return None
    state = _module("iapws").iapws95_properties(temperature_k, AMBIENT_PRESSURE_MPA * 1e6)
    return Tabulated(state[6], "IAPWS-95")


def load_tables() -> None:
    """Pay ahead for the first look-up, which takes half a second."""
    hexane = "VLKZOEOYAKHREP-UHFFFAOYSA-N"
    vaporization_enthalpy(hexane, 298.15)
    vapor_pressure(hexane, 298.15)
