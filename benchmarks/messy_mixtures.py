"""Known data on mixtures, rendered as people write them. See messy_tables.py."""

from messy_pure import PROPERTIES, Writer

SOLVENTS = ("water", "ethanol", "1-propanol", "acetonitrile", "DMSO", "1,4-dioxane", "methanol")
GASES = ("CO2", "H2S", "methane", "SO2")
# By basis: typical amounts in SI, and headers with their sizes in SI. {n} is the owner's number.
AMOUNTS = {
    "mole_fraction": (
        (0.1, 0.25, 0.5, 0.875),
        {"x{n}": 1, "x({who})": 1, "mol% {who}": 0.01, "100 x{n}": 0.01, "x_{who}": 1},
    ),
    "mass_fraction": (
        (0.125, 0.2, 0.6, 0.75),
        {"w{n}": 1, "w({who})": 1, "wt% {who}": 0.01, "{who} (wt %)": 0.01, "{who} / ppm": 1e-6},
    ),
    "molality": (
        (0.05, 0.2, 0.5, 1.5),
        {"m{n} / mol kg-1": 1, "m({who})/mol·kg⁻¹": 1, "Molality of {who}, mmol/kg": 1e-3},
    ),
    "molarity": ((50, 200, 500), {"c{n} / mol L-1": 1e3, "c({who})/M": 1e3, "{who} (mM)": 1}),
}
TITLES = (
    *("{}", "Table 3. Properties of the binary mixture {}", "Experimental data for {{{}}}"),
    *("({}) mixtures", "Results for the system {} over the whole composition range"),
)
LAYOUTS = ("rows", "blocks", "headings", "by amount", "by T", "solvents", "ternary", "gas")
EXCESS = {
    "excess_volume": (("VE", "Excess molar volume"), -5e-7, {"cm3/mol": 1e-6, "m3 mol-1": 1}),
    "excess_enthalpy": (("HE", "Excess enthalpy"), 900, {"J/mol": 1, "kJ mol-1": 1e3}),
}


class MixtureWriter(Writer):
    properties = PROPERTIES | EXCESS

    def __init__(self, seed):
        super().__init__(seed)
        draw = self.random
        self.layout, self.phase = draw.choice(LAYOUTS), "liquid"
        self.liquid, self.other = self.liquids[0], draw.choice(SOLVENTS)
        self.is_first = self.chance(0.5)
        self.owns = self.chance(0.5)
        """Whether the amounts are the liquid's."""
        self.basis = draw.choice(sorted(AMOUNTS))
        self.amount_form = draw.choice(sorted(AMOUNTS[self.basis][1]))

    def system(self, *more):
        names = [self.liquid, self.other][:: 1 if self.is_first else -1]
        numbered = (f"{name} ({n})" for n, name in enumerate((*names, *more), start=1))
        return [self.random.choice(TITLES).format(" + ".join(numbered))]

    def amount_header(self):
        who = "IL" if self.owns else self.other
        return self.amount_form.format(n=1 if self.owns == self.is_first else 2, who=who)

    def amounts(self, with_ends=True):
        """Each as it is written, and what it adds to the truth."""
        typical, sizes = AMOUNTS[self.basis]
        ends = (0, 1) if "fraction" in self.basis else (0,)
        for amount in sorted((*typical, *(ends if with_ends else ()))):
            is_pure = amount == self.owns and (amount == 0 or "fraction" in self.basis)
            owner = self.liquid if self.owns else self.other
            text = self.number(amount / sizes[self.amount_form], ".7g")
            yield text, is_pure or (self.other, self.basis, owner, amount)

    def temperature_header(self):
        return (self.temperature_name, self.scale)

    def rows(self):
        if self.chance(0.3):
            name = self.random.choice(sorted(EXCESS))
            self.names[name] = self.random.choice(EXCESS[name][0])
            self.units[name] = self.random.choice(sorted(EXCESS[name][2]))
        pairs = ((self.amount_header(), ""), self.temperature_header(), *self.value_headers())
        rows = [self.system(), *self.header(*pairs)]
        for text, truth in self.amounts(with_ends=not EXCESS.keys() & self.units):
            for at, row in enumerate(self.run(self.liquid, truth)):
                rows.append(["" if at and self.layout == "blocks" else text, *row])
        return rows

    def headings(self):
        rows = [self.system(), *self.header(self.temperature_header(), *self.value_headers())]
        for text, truth in self.amounts():
            rows += [[f"{self.amount_header()} = {text}"], *self.run(self.liquid, truth)]
        return rows

    def by_amount(self):
        name = next(iter(self.units))
        amounts = list(self.amounts())
        first, header = (
            self.form.format(*it) for it in (self.temperature_header(), *self.value_headers()[:1])
        )
        labels = [f"{self.amount_header()} = {text}" for text, _ in amounts]
        rows = [self.system(), [first, header, *[""] * (len(labels) - 1)], ["", *labels]]
        for t in self.temperatures:
            cells = (self.cell(self.liquid, name, t, truth) for _, truth in amounts)
            rows.append([self.temperature(t), *cells])
        return rows

    def by_temperature(self):
        states = [(name, t) for name in self.units for t in self.temperatures]
        header = [f"{self.names[n]} at {t - 273.15:.0f} °C ({self.units[n]})" for n, t in states]
        rows = [self.system(), [self.amount_header(), *header]]
        for text, truth in self.amounts():
            rows.append([text, *(self.cell(self.liquid, n, t, truth) for n, t in states)])
        return rows

    def solvents(self):
        self.owns = True
        size = AMOUNTS[self.basis][1][self.amount_form]
        # Beside a solvent, a concentration with no mark is the solute's.
        self.amount_form = self.amount_form.replace("{n}", "_IL" * ("fraction" in self.basis))
        pairs = (("IL", ""), ("Solvent", ""), (self.amount_header(), ""))
        rows = self.header(*pairs, self.temperature_header(), *self.value_headers())
        for liquid, solvent in zip(self.liquids, self.random.sample(SOLVENTS, 3), strict=False):
            for amount in AMOUNTS[self.basis][0]:
                text = self.number(amount / size, ".7g")
                run = self.run(liquid, (solvent, self.basis, liquid, amount))
                rows += [[liquid, solvent, text, *row] for row in run]
        return rows

    def ternary(self):
        third = self.random.choice([name for name in SOLVENTS if name != self.other])
        letter, basis = self.random.choice((("x", "mole_fraction"), ("w", "mass_fraction")))
        pairs = ((f"{letter}1", ""), (f"{letter}2", ""), self.temperature_header())
        rows = [self.system(third), *self.header(*pairs, *self.value_headers())]
        names = [self.liquid, self.other][:: 1 if self.is_first else -1]
        for shares in ((0.1, 0.25), (0.5, 0.25), (0.2, 0.7)):
            owned = sorted(zip(names, shares, strict=True))
            truth = [" + ".join(sorted((self.other, third)))]
            truth += [item for name, share in owned for item in (basis, name, share)]
            cells = [self.number(share) for share in shares]
            rows += [[*cells, *row] for row in self.run(self.liquid, tuple(truth))]
        return rows

    def gas(self):
        self.other, self.owns, self.pressure = self.random.choice(GASES), False, None
        self.basis = self.random.choice(("mole_fraction", "molality"))
        self.amount_form = self.random.choice(sorted(AMOUNTS[self.basis][1]))
        unit, size = self.random.choice((("MPa", 1), ("bar", 0.1), ("kPa", 1e-3)))
        pairs = (self.temperature_header(), ("p", unit), (self.amount_header(), ""))
        rows = [self.system(), *self.header(*pairs)]
        for t in self.temperatures:
            for pressure, (text, truth) in enumerate(self.amounts(with_ends=False), start=1):
                rows.append([self.temperature(t), self.number(pressure / size), text])
                state = (self.liquid, "solubility", t, pressure, "liquid", truth[-1])
                self.table.truth.append((*state, *truth))
        return rows

    def write(self):
        named = {"by amount": self.by_amount, "by T": self.by_temperature, "blocks": self.rows}
        return self.finish((named.get(self.layout) or getattr(self, self.layout))())
