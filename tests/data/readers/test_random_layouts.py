"""One known table, laid out in random combinations of layouts, headers, units and file types."""

import csv
import math
import random
from itertools import product

import openpyxl
import pytest

from scfsol.data.conversion import cosolvent_mole_fraction, to_mole_fraction
from scfsol.data.readers import ReadOptions, read_file
from scfsol.errors import InputError

CAFFEINE, CO2, METHANOL = 194.19, 44.01, 32.04
KELVINS, MEGAPASCALS = (308.15, 318.15, 328.15), (12.0, 16.0, 20.0, 24.0)


def solubility(z, t, p):
    return 1e-5 * (1 + 40 * z) * p**1.3 * (t / 308) ** (p - 17) / 4


def mass_fraction(z):
    return z * METHANOL / (z * METHANOL + (1 - z) * CO2)


def grams_per_kg(y):
    return 1000 * y / (1 - y) * CAFFEINE / CO2


# A header, the unit as a label writes it, and the conversion from K, MPa or a mole fraction.
TEMPERATURES = [
    *((header, "K", lambda t: t) for header in ("T (K)", "T/K", "Temperature (K)a", "temperature_K")),
    ("T (°C)", "°C", lambda t: t - 273.15),
    ("Temp. [°F]", "°F", lambda t: t * 1.8 - 459.67),
]
PRESSURES = [
    *((header, "bar", lambda p: 10 * p) for header in ("P (bar)", "Pressure, P (bar)")),
    ("p/MPa", "MPa", lambda p: p),
    ("P (psig)", "psig", lambda p: (p - 0.101325) * 145.03774),
    ("Gauge pressure (bar)", "barg", lambda p: 10 * p - 1.01325),
    ("P (kg/cm2)", "kg/cm2", lambda p: p / 0.0980665),
]
SOLUBILITIES = [
    *((header, lambda y: y) for header in ("y", "Mole fraction")),
    *(
        (header, lambda y: 1e5 * y)
        for header in ("y × 10^5", "10⁵ y₂", "y (×10⁻⁵)", "y2 × 105 (Mole fraction)")
    ),
    ("ln y", math.log),
    ("-log10(y2)", lambda y: -math.log10(y)),
    ("S (g/kg)", grams_per_kg),
    ("S (g/Nm3)", lambda y: grams_per_kg(y) * 1.977),
]
AMOUNTS = [
    ("Methanol (mol %)", "mol%", lambda z: 100 * z),
    ("methanol (wt%)", "wt%", lambda z: 100 * mass_fraction(z)),
    ("MeOH (g/kg)", "g/kg", lambda z: 1000 * mass_fraction(z) / (1 - mass_fraction(z))),
    ("% methanol", "%", lambda z: 100 * z),
]


class Layout:
    def __init__(self, seed):
        self.random = choose = random.Random(seed)
        self.spelling = dict(zip("tpz", map(choose.choice, (TEMPERATURES, PRESSURES, AMOUNTS)), strict=True))
        self.y_header, self.y_of = choose.choice(SOLUBILITIES)
        self.levels = {"z": choose.choice([(0,), (0, 0.03, 0.05)]), "t": KELVINS, "p": MEGAPASCALS}
        self.outer, self.inner = choose.choice(["tp", "tp", "pt"])
        self.levels[self.inner] = self.levels[self.inner][:: choose.choice([1, 1, -1])]
        self.shape = choose.choice(
            [self.long, self.long, self.lines, self.wide, self.groups, self.matrix, self.flat]
        )
        self.place = choose.choice(["every", "first", "middle", "last"])
        self.variant = choose.randrange(3)

    def header(self, axis):
        return self.spelling[axis][0]

    def number(self, axis, level):
        return float(f"{self.spelling[axis][2](level):.7g}")

    def label(self, axis, level):
        text = f"{self.number(axis, level):.7g} {self.spelling[axis][1]}"
        if axis == "z":
            return f"CO2 + {text} methanol" if level else "Pure CO2"
        return f"{axis.upper()} = {text}" if self.variant else text

    def y(self, z, outer, inner):
        state = {self.outer: outer, self.inner: inner}
        return float(f"{self.y_of(solubility(z, state['t'], state['p'])):.7g}")

    def block(self, value, size):
        row = {"every": None, "first": 0, "middle": size // 2, "last": size - 1}[self.place]
        return [value if row in (None, index) else "" for index in range(size)]

    def long(self, z):
        inner = self.levels[self.inner]
        rows = [[self.header(self.outer), self.header(self.inner), self.y_header]]
        for outer in self.levels[self.outer]:
            cells = self.block(self.number(self.outer, outer), len(inner))
            rows += [
                [cell, self.number(self.inner, i), self.y(z, outer, i)]
                for cell, i in zip(cells, inner, strict=True)
            ]
        return rows

    def flat(self, z):
        return list(map(list, zip(*self.long(z), strict=True)))

    def lines(self, z):
        rows = [[self.header(self.inner), self.y_header]]
        for outer in self.levels[self.outer]:
            rows += [[self.label(self.outer, outer)]]
            rows += [[self.number(self.inner, i), self.y(z, outer, i)] for i in self.levels[self.inner]]
        return rows

    def body(self, z):
        outer = self.levels[self.outer]
        return [
            [self.number(self.inner, i), *(self.y(z, o, i) for o in outer)] for i in self.levels[self.inner]
        ]

    def wide(self, z):
        labels = [self.label(self.outer, outer) for outer in self.levels[self.outer]]
        if self.variant == 1:
            return [[self.header(self.inner), self.y_header], ["", *labels], *self.body(z)]
        return [
            [self.header(self.inner), *(f"{self.y_header} at {label}" for label in labels)],
            *self.body(z),
        ]

    def groups(self, z):
        outer = self.levels[self.outer]
        rows = [[cell for o in outer for cell in (self.label(self.outer, o), "")]]
        rows += [[self.header(self.inner), self.y_header] * len(outer)]
        return rows + [[cell for y in row[1:] for cell in (row[0], y)] for row in self.body(z)]

    def matrix(self, z):
        numbers = [self.number(self.outer, outer) for outer in self.levels[self.outer]]
        if self.variant == 1:
            return [
                [self.y_header],
                [f"{self.header(self.inner)} \\ {self.header(self.outer)}", *numbers],
                *self.body(z),
            ]
        return [
            [self.y_header],
            ["", self.header(self.outer)],
            [self.header(self.inner), *numbers],
            *self.body(z),
        ]

    def rows(self):
        amounts = self.levels["z"]
        if len(amounts) == 1:
            rows = self.shape(0)
        elif self.shape == self.long and self.variant:
            rows = [[self.header("z"), *self.long(0)[0]]]
            for z in amounts:
                cells = self.block(self.number("z", z), len(body := self.long(z)[1:]))
                rows += [[cell, *row] for cell, row in zip(cells, body, strict=True)]
        else:
            rows = [row for z in amounts for row in ([self.label("z", z)], *self.shape(z), [])]
        title = self.random.choice([[], [["Table 2. Solubility of caffeine"], []]])
        below = self.random.choice([[], [["a Standard uncertainties are u(T) = 0.1 K and u(P) = 1 bar."]]])
        below += self.random.choice([[], [["Model", "a", "b", "AARD (%)"], ["Chrastil", 3.1, -4000, 5.2]]])
        margin = [""] * self.random.choice([0, 0, 1])
        return [margin + row for row in title + rows + below]

    def save(self, path):
        rows, delimiter = self.rows(), self.random.choice([",", ",", ";", "\t", "xlsx"])
        if delimiter == "xlsx":
            book = openpyxl.Workbook()
            for row in rows:
                book.active.append(row)
            return book.save(path)
        if delimiter == ";":
            rows = [[str(c).replace(".", ",") if isinstance(c, float) else c for c in row] for row in rows]
        with path.open(
            "w", encoding=self.random.choice(["utf-8", "utf-8-sig", "utf-16"]), newline=""
        ) as stream:
            return csv.writer(stream, delimiter=delimiter).writerows(rows)


def check(seed, path):
    layout = Layout(seed)
    layout.save(path)
    options = {"solute": "caffeine", "solvent": "CO2"}
    if layout.spelling["z"][1] == "%" and len(layout.levels["z"]) > 1:
        with pytest.raises(InputError, match=r"by mass or by moles\. Give wt% or mol% with --cosolvent-unit"):
            read_file(path, ReadOptions(**options))
        options["cosolvent_unit"] = "mol%"
    data = read_file(path, ReadOptions(**options))
    rows = data.solubility
    by_mass = cosolvent_mole_fraction(rows.cosolvent_mass_fraction.fillna(0), METHANOL, CO2)
    z = (rows.cosolvent_mole_fraction.fillna(0) + by_mass).round(5)
    y, _ = to_mole_fraction(
        rows.solubility, rows.basis, solute_molar_mass_g_mol=CAFFEINE, solvent_molar_mass_g_mol=CO2
    )
    found = sorted(zip(z, rows.temperature_K.round(2), rows.pressure_MPa.round(3), y, strict=True))
    expected = product(layout.levels["z"], KELVINS, MEGAPASCALS)
    assert found == [(*state, pytest.approx(solubility(*state), rel=2e-4)) for state in expected]
    assert set(rows.cosolvent[z > 0]) <= {"methanol"} and not data.findings.excluded.any()


@pytest.mark.parametrize("batch", range(10))
def test_every_layout_gives_the_same_points(tmp_path, batch):
    for seed in range(25 * batch, 25 * batch + 25):
        check(seed, tmp_path / f"layout{seed}.csv")
