"""Known data on pure liquids, rendered as people write them. See messy_tables.py."""

import csv
import io
import random
from dataclasses import dataclass, field

import openpyxl
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont

LIQUIDS = ("[C4mim][BF4]", "[emim][NTf2]", "[C6mim]Cl", "1-butylpyridinium dicyanamide")
# Names, a typical value in SI, and units with their sizes in SI.
PROPERTIES = {
    "density": (
        ("Density", "ρ", "Specific density", "rho", "Dens."),
        1250,
        {"g/cm3": 1e3, "kg m⁻³": 1, "g·cm⁻³": 1e3, "kg/m<SUP>3</SUP>": 1, "g/mL": 1e3},
    ),
    "viscosity": (
        ("Viscosity", "η", "Dyn. Visc.", "dynamic viscosity"),
        0.08,
        {"cP": 1e-3, "mPa·s": 1e-3, "Pa s": 1, "Pa&#8226;s": 1, "10⁻³ Pa s": 1e-3},
    ),
    "surface_tension": (
        ("Surface tension", "γ", "σ", "Surface tension liquid-gas"),
        0.04,
        {"mN/m": 1e-3, "N m-1": 1, "dyn/cm": 1e-3},
    ),
    "electrical_conductivity": (
        ("Conductivity", "κ", "EC", "Electrical_conductivity"),
        0.6,
        {"S/m": 1, "mS/cm": 0.1, "mS cm⁻¹": 0.1},
    ),
    "thermal_conductivity": (
        ("TC", "λ", "Thermal conductivity"),
        0.16,
        {"W m-1 K-1": 1, "W/m/K": 1},
    ),
    "speed_of_sound": (("Speed of sound", "u", "Sound velocity"), 1500, {"m/s": 1, "m s⁻¹": 1}),
    "heat_capacity": (("Cp", "Heat capacity"), 400, {"J/K/mol": 1, "J mol-1 K-1": 1}),
}
HEADER_FORMS = ("{} ({})", "{} / {}", "{}, {}", "{} [{}]", "{}/({})")
TEMPERATURES = ("T", "Temperature", "Temp.", "Cell Temperature", "Sample Temp.")
COMPOSITIONS = (  # a header, the pure liquid's cell, another's, and the mixture that it gives
    ("wt% water", "0", "20", ("water", "mass_fraction", "water", 0.2)),
    ("x_IL", "1", "0.5", None),
    ("IL wt%", "100", "80", None),
    ("w(H2O)", "0", "0.25", ("H2O", "mass_fraction", "H2O", 0.25)),
    ("LiTFSI (mol/kg)", "0", "0.5", ("LiTFSI", "molality", "LiTFSI", 0.5)),
    ("water (mol %)", "0", "70", ("water", "mole_fraction", "water", 0.7)),
    ("mol% DMSO", "0", "10", ("DMSO", "mole_fraction", "DMSO", 0.1)),
    ("Co-solvent", "none", "methanol", None),
    ("Compound 2", "-", "acetonitrile", None),
    ("Data type", "experimental", "predicted", None),
    ("Notes", "", "with 10 wt% ethanol", ("ethanol", "mass_fraction", "ethanol", 0.1)),
    ("Comment", "", "extrapolated", None),
)
MIXTURES = {
    "{} + water": None,
    "0.5 M LiTFSI in {}": ("LiTFSI", "molarity", "LiTFSI", 500),
    "{} + 5 mol% ethanol": ("ethanol", "mole_fraction", "ethanol", 0.05),
    "{} in DMSO": None,
    "Aqueous {}": None,
    "Predicted data for {}": None,
}
HARMLESS = (
    "Standard uncertainties are u(T) = 0.01 K and u(p) = 2 kPa",
    "Water content: 80 ppm",
    "Note: the sample was dried at 60 °C",
    "Calibrated with water",
)
MARKS = ("*", "†", "^a", "ᵇ", " (c)")
LAYOUTS = ("columns", "blocks", "title", "headings", "stacked", "across", "long", "states across")


@dataclass
class Raised:
    """A cell that ends in a superscript."""

    text: str
    mark: str


@dataclass
class Table:
    name: str = ""
    data: bytes = b""
    truth: list[tuple] = field(default_factory=list)
    """(liquid, property, K, MPa, phase, value in SI) of all that should load. A mixture's has
    its other components too, and then each amount's basis, owner and size in SI."""


class Writer:
    """The choices for one table."""

    properties = PROPERTIES

    def __init__(self, seed):
        self.random = draw = random.Random(seed)
        self.table, self.footnotes = Table(), []
        self.layout = draw.choice(LAYOUTS)
        self.format = draw.choice((",", ",", ";", "\t", "xlsx"))
        self.decimal = draw.choice(".,") if self.format in ";\t" else "."
        self.liquids = draw.sample(LIQUIDS, 1 if self.layout == "title" else draw.randint(2, 3))
        names = draw.sample(sorted(PROPERTIES), draw.randint(1, 3))
        self.units = {name: draw.choice(sorted(PROPERTIES[name][2])) for name in names}
        self.names = {name: draw.choice(PROPERTIES[name][0]) for name in names}
        self.temperatures = [t + 273.15 for t in sorted(draw.sample(range(10, 70, 5), 3))]
        self.scale = draw.choice(("K", "K", "°C", "deg-C", "Celsius"))
        self.temperature_name, self.form = draw.choice(TEMPERATURES), draw.choice(HEADER_FORMS)
        self.pressure = draw.choice((None, None, 5, 50))
        self.phase = draw.choice(("liquid",) * 5 + ("crystal",))
        self.cell_style = draw.choice(("plain", "plain", "plus-minus", "cited", "power", "marked"))
        self.has_unit_row = self.layout not in ("long", "states across") and draw.random() < 0.25

    def chance(self, probability):
        return self.random.random() < probability

    def number(self, value, form=".6g"):
        return format(value, form).replace(".", self.decimal)

    def temperature(self, kelvin):
        return self.number(kelvin if self.scale == "K" else kelvin - 273.15, ".2f")

    def header(self, *pairs):
        """One or two rows, from names and their units."""
        if self.has_unit_row:
            return [[name for name, _ in pairs], [unit for _, unit in pairs]]
        return [[self.form.format(name, unit) if unit else name for name, unit in pairs]]

    def value_headers(self):
        return [(self.names[name], unit) for name, unit in self.units.items()]

    def cell(self, liquid, name, kelvin, loads=True):
        """`loads` is True for the pure liquid, or else what a mixture adds to the truth."""
        size = self.properties[name][2][self.units[name]]
        value = float(f"{self.properties[name][1] * self.random.uniform(0.8, 1.2) / size:.5g}")
        text, phase = self.number(value, "#.6g"), self.phase
        if self.cell_style == "plus-minus":
            text += f" ± {self.number(abs(value) / 100, '.5f')}"
        elif self.cell_style == "power":
            digits, power = self.number(value, ".4e").split("e")
            text = self.raised(f"{digits}×10", str(int(power)))
        elif self.cell_style == "cited":
            cited = str(self.random.randint(1, 40))
            text = self.raised(text, cited) if self.chance(0.5) else f"{text} [{cited}]"
        elif self.cell_style == "marked" and self.chance(0.1):
            text, kelvin = text + self.random.choice((" (90 °C)", " at 363.15 K")), 363.15
        elif self.cell_style == "marked" and self.chance(0.3) and len(self.footnotes) < len(MARKS):
            mark = MARKS[len(self.footnotes)]
            words, kelvin, phase, is_measured = self.random.choice(
                (
                    ("measured at 80 °C", 353.15, phase, True),
                    ("Supercooled liquid.", kelvin, "supercooled", True),
                    ("Estimated value", kelvin, phase, False),
                    ("Mean of three runs", kelvin, phase, True),
                )
            )
            self.footnotes.append([f"{mark.strip()} {words}"])
            text, loads = text + mark, is_measured and loads
        if loads is True or (loads and phase != "crystal"):
            mixed = () if loads is True else loads
            truth = (liquid, name, kelvin, self.pressure, phase, value * size, *mixed)
            self.table.truth.append(truth)
        is_stored = self.format == "xlsx" and self.cell_style == "plain"
        return value if is_stored else text

    def raised(self, text, mark):
        if self.format == "xlsx":
            return Raised(text, mark)
        return text + mark.translate(str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"))

    def values(self, liquid, kelvin, loads=True):
        return [self.cell(liquid, name, kelvin, loads) for name in self.units]

    def run(self, liquid, loads=True):
        return [[self.temperature(t), *self.values(liquid, t, loads)] for t in self.temperatures]

    def columns(self):
        liquid = self.random.choice(("IL", "Ionic liquid", "Sample Name", "Compound 1", "cmp1"))
        pairs = [(liquid, ""), (self.temperature_name, self.scale), *self.value_headers()]
        extra = self.random.choice(COMPOSITIONS) if self.chance(0.6) else None
        rows = []
        for name in self.liquids:
            for at, row in enumerate(self.run(name)):
                label = "" if at and self.layout == "blocks" else name
                rows.append([label, *row, *(extra[1:2] if extra else ())])
            if extra:
                label, mixed = "" if self.layout == "blocks" else name, extra[2]
                mixed = mixed.replace(".", self.decimal)
                rows += [[label, *row, mixed] for row in self.run(name, extra[3])]
        return self.header(*pairs, *([(extra[0], "")] if extra else [])) + rows

    def sections(self):
        header = self.header((self.temperature_name, self.scale), *self.value_headers())
        rows = header[:] if self.layout == "headings" else []
        for at, liquid in enumerate(self.liquids):
            is_other = (
                self.layout != "headings" and at == len(self.liquids) - 1 and self.chance(0.2)
            )
            form = self.random.choice(sorted(MIXTURES)) if is_other else "{}"
            title = form.format(liquid)
            if self.layout == "headings":
                rows += [[title], *self.run(liquid)]
            else:
                title = " ".join(filter(None, (f"Table {at + 1}.", title, self.state())))
                rows += [[], [title], *header, *self.run(liquid, MIXTURES.get(form, True))]
        return rows

    def across(self):
        pairs = self.value_headers()
        first = (self.temperature_name, self.scale)
        header = self.header(first, *pairs * len(self.liquids))
        is_spanning = self.chance(0.5)
        labels = [
            "" if at and is_spanning else name for name in self.liquids for at in range(len(pairs))
        ]
        is_above = is_spanning or self.chance(0.5)
        header = [["", *labels], *header] if is_above else [*header, ["", *labels]]
        if is_above and self.chance(0.5):
            header[0][0], header[1][0] = header[1][0], ""
        return header + [
            [self.temperature(t), *(cell for name in self.liquids for cell in self.values(name, t))]
            for t in self.temperatures
        ]

    def long(self):
        header = ["liquid", "property", f"{self.temperature_name} ({self.scale})", "value", "unit"]
        rows = [header]
        for name in self.units:
            if "<" in self.units[name] or "&" in self.units[name]:  # HTML is for headers
                self.units[name] = next(iter(PROPERTIES[name][2]))
            for liquid in self.liquids:
                for t in self.temperatures:
                    cell = self.cell(liquid, name, t)
                    rows.append([liquid, name, self.temperature(t), cell, self.units[name]])
        return rows

    def states_across(self):
        form = self.random.choice(("{} at {} ({})", "{} ({}) / {}"))
        states = [(name, t) for name in self.units for t in self.temperatures]
        header = [
            form.format(self.names[name], f"{t - 273.15:.0f} °C", self.units[name])
            for name, t in states
        ]
        body = [[it, *(self.cell(it, name, t) for name, t in states)] for it in self.liquids]
        return [["IL", *header], *body]

    def state(self):
        phase = "(crystalline)" if self.phase == "crystal" else ""
        return f"{phase} at p = {self.pressure} MPa".strip() if self.pressure else phase

    def write(self):
        if self.layout in ("title", "stacked", "headings"):
            rows = self.sections()
        else:
            by_layout = {
                "across": self.across,
                "long": self.long,
                "states across": self.states_across,
            }
            rows = by_layout.get(self.layout, self.columns)()
        return self.finish(rows)

    def finish(self, rows):
        if self.layout not in ("title", "stacked") and self.state():
            if self.chance(0.5):
                rows.insert(0, [f"Table 1. Properties {self.state()}"])
            else:
                rows.append([f"All values measured {self.state()}"])
        rows += self.footnotes + [[self.random.choice(HARMLESS)]] * self.chance(0.3)
        self.table.name = "a.xlsx" if self.format == "xlsx" else "a.csv"
        self.table.data = as_workbook(rows) if self.format == "xlsx" else self.as_text(rows)
        return self.table

    def as_text(self, rows):
        stream = io.StringIO()
        width = max(map(len, rows)) if self.chance(0.5) else 0  # as a spreadsheet saves it
        ending = self.random.choice(("\n", "\r\n"))
        writer = csv.writer(stream, delimiter=self.format, lineterminator=ending)
        writer.writerows(row + [""] * (width - len(row)) for row in rows)
        return stream.getvalue().encode(self.random.choice(("utf-8", "utf-8-sig", "utf-16")))


def as_workbook(rows):
    book, stream, font = openpyxl.Workbook(), io.BytesIO(), InlineFont(vertAlign="superscript")
    for row in rows:
        book.active.append(
            [CellRichText(c.text, TextBlock(font, c.mark)) if type(c) is Raised else c for c in row]
        )
    book.save(stream)
    return stream.getvalue()
