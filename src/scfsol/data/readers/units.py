"""Units as people spell them, and their conversion to the project's own."""

import math
import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from scfsol.errors import InputError

MAX_GRID_POINTS = 10_000


class Unit(NamedTuple):
    """The project's value is the stated one times `factor`, plus `offset`."""

    factor: float = 1.0
    offset: float = 0.0
    basis: str = ""  # solubilities only: one of records.BASES

    def convert(self, value: float) -> float:
        if self.factor == 1 and self.offset == 0:
            return value
        # Rounding makes 35 °C and 308.15 K the same float, and so the same isotherm.
        return float(f"{value * self.factor + self.offset:.14g}")


MOLE_FRACTION = Unit(basis="mole_fraction")
MASS_FRACTION = Unit(basis="mass_fraction")
_ATM_MPA = 0.101325
_PSI_MPA = 0.45359237 * 9.80665 / 0.0254**2 / 1e6
_PREFIXES = {"k": 1e3, "": 1.0, "m": 1e-3, "u": 1e-6, "μ": 1e-6}
_LITRES = {"l": 1.0, "dm3": 1.0, "ml": 1e-3, "cm3": 1e-3, "cc": 1e-3, "m3": 1e3}


def _spelt(spellings: dict[str, Unit]) -> dict[str, Unit]:
    return {word: unit for words, unit in spellings.items() for word in words.split()}


def _per(amount: str, denominators: dict[str, float], basis: str = "") -> dict[str, Unit]:
    return {
        prefix + amount + denominator: Unit(multiple / size, basis=basis)
        for prefix, multiple in _PREFIXES.items()
        for denominator, size in denominators.items()
    }


_MOLE_FRACTIONS = _spelt(
    {
        "molefraction molfraction molarfraction molefrac molfrac molmol molemole": MOLE_FRACTION,
        "mol% mole% %mol molpercent molepercent": Unit(1e-2, basis="mole_fraction"),
        "mmolmol": Unit(1e-3, basis="mole_fraction"),
        "umolmol μmolmol": Unit(1e-6, basis="mole_fraction"),
    }
)
_MASS_FRACTIONS = _spelt(
    {
        "massfraction massfrac weightfraction wtfraction wtfrac ww": MASS_FRACTION,
        "wt% mass% weight% %wt %ww": Unit(1e-2, basis="mass_fraction"),
    }
)
# Keys are spelt as `_key` leaves them. The project's units are K, MPa, kg/m3, g/mol and cm3/mol.
_UNITS = {
    "temperature": _spelt(
        {
            "k kelvin k90 degk": Unit(),
            "c oc degc degreec degreesc celsius degreescelsius": Unit(offset=273.15),
            "f degf fahrenheit": Unit(5 / 9, 459.67 * 5 / 9),
        }
    ),
    "pressure": _spelt(
        {
            "pa pascal": Unit(1e-6),
            "kpa": Unit(1e-3),
            "mpa": Unit(),
            "gpa": Unit(1e3),
            "mbar": Unit(1e-4),
            "bar bars bara": Unit(0.1),
            "atm": Unit(_ATM_MPA),
            "psi psia": Unit(_PSI_MPA),
            "torr mmhg": Unit(_ATM_MPA / 760),
        }
    ),
    "fraction": _MOLE_FRACTIONS,
    "cosolvent fraction": _MOLE_FRACTIONS | _MASS_FRACTIONS,
    "solubility": {
        **_MOLE_FRACTIONS,
        **_MASS_FRACTIONS,
        **_spelt({"moleratio molratio": Unit(basis="mole_ratio")}),
        **_per("g", _LITRES, "g_per_L"),
        **_per("g", {"kg": 1.0, "g": 1e-3, "100g": 0.1}, "g_per_kg"),
        **_per("mol", _LITRES, "mol_per_L"),
        **_per("mol", {"kg": 1.0}, "mol_per_kg"),
    },
    "density": _per("g", _LITRES),
    "molar_mass": _spelt({"gmol kgkmol da": Unit(), "kgmol": Unit(1e3)}),
    "molar_volume": {f"{volume}mol": Unit(1e3 * litres) for volume, litres in _LITRES.items()},
    "molar_energy": _spelt({"kjmol": Unit(), "jmol": Unit(1e-3), "kcalmol": Unit(4.184)}),
    "dipole": _spelt({"d debye": Unit()}),
}
EXAMPLES = {
    "temperature": "K or C",
    "pressure": "Pa, kPa, MPa, bar, atm or psi",
    "fraction": "mol/mol or mol%",
    "cosolvent fraction": "mol% or wt%",
    "solubility": "mole_fraction, mass_fraction, g/L or g/kg",
    "density": "kg/m3, g/L or g/cm3",
    "molar_mass": "g/mol or kg/mol",
    "molar_volume": "cm3/mol, L/mol or m3/mol",
    "molar_energy": "kJ/mol, J/mol or kcal/mol",
    "dipole": "D",
}
_SUPERSCRIPTS = re.compile("[⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻]+")
_LOOKALIKES = str.maketrans("−–—‐‑⋅∙•✕⨯˚’", "-----···××°'", "\u200b\u200e\u200f\ufeff\xad")


def plain(text: str) -> str:
    """Lower case with typography undone: `10⁻⁴` becomes `10^-4`, and `y₂` becomes `y2`."""
    text = _SUPERSCRIPTS.sub(r"^\g<0>", text).translate(_LOOKALIKES)
    return " ".join(unicodedata.normalize("NFKC", text).translate(_LOOKALIKES).lower().split())


def _key(text: str) -> str:
    text = re.sub(r"(?<![a-z])per(?![a-z])|(?:sc-?)?co2|solvent|solute", "", plain(text))
    return re.sub(r"-1(?!\d)|[\s_/·*.,^°()\[\]{}-]", "", text)


@lru_cache(maxsize=1024)
def find_unit(text: str, quantity: str) -> Unit | None:
    """The unit that `text` spells, so that `g/L`, `g_per_L` and `g·dm⁻³` are one."""
    return _UNITS.get(quantity, {}).get(_key(text))


_FRACTION = "cosolvent fraction"
_QUANTITY = re.compile(r"([+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?) ?(.*)")


def parse_quantities(text: str, kind: str) -> list[float]:
    """Temperatures in K or pressures in MPa, from a list or an inclusive `start:stop:count`.

    >>> parse_quantities("35,45C", "temperature")
    [308.15, 318.15]
    >>> parse_quantities("100:300:3bar", "pressure")
    [10.0, 20.0, 30.0]
    """
    return [value for value, _ in _parse(text, kind)]


def parse_fractions(text: str) -> list[tuple[float, str]]:
    """A cosolvent's fractions, each with its basis. With no unit they are mole fractions.

    >>> parse_fractions("0,3mol%,4wt%")
    [(0.0, 'mole_fraction'), (0.03, 'mole_fraction'), (0.04, 'mass_fraction')]
    """
    return _parse(text, _FRACTION)


def _parse(text: str, kind: str) -> list[tuple[float, str]]:
    example = {
        "temperature": "318K, 35,45C or 308:338:4K",
        "pressure": "15MPa or 100:300:21bar",
        _FRACTION: "0.03, 3mol%, 4wt%, 1,3,5mol% or 0:6:13mol%",
    }[kind]

    def refuse(cause: str) -> InputError:
        return InputError(f"{kind} {text!r}: {cause}. Write it as {example}.")

    def split(part: str) -> tuple[float, Unit | None]:
        match = _QUANTITY.fullmatch(part.strip())
        if not match:
            raise refuse(f"{part.strip()!r} is not a number")
        unit = find_unit(match[2], kind)
        if match[2] and unit is None:
            raise refuse(f"the unit is not one of {EXAMPLES[kind]}")
        return float(match[1]), unit

    values: list[tuple[float, str]] = []
    unit = MOLE_FRACTION if kind == _FRACTION else None
    # From the right, since a unit also holds for the bare numbers before it.
    for item in reversed(plain(text).split(",")):
        parts = [split(part) for part in item.split(":")]
        if len(parts) not in (1, 3):
            raise refuse("a range is start:stop:count")
        converted, bases = [], []
        for number, own_unit in reversed(parts):
            unit = own_unit or unit
            converted.append(unit.convert(number) if unit else None)
            bases.append(unit.basis if unit else "")
        start, stop = converted[-1], converted[len(parts) // 2]
        if start is None or stop is None:
            raise refuse(f"it has no unit; add one of {EXAMPLES[kind]}")
        if kind == _FRACTION and not all(0 <= value < 1 for value in (start, stop)):
            raise refuse("a fraction is at least 0 and below 1, so a percentage needs its unit")
        if kind != _FRACTION and not all(0 < value < math.inf for value in (start, stop)):
            raise refuse(f"an absolute {kind} is positive and finite")
        basis = bases[-1]
        if len(parts) == 1:
            values.insert(0, (start, basis))
            continue
        if bases[-1] != bases[-2]:
            raise refuse("both ends of a range are by mole, or both by mass")
        count = parts[2][0]
        if not (count.is_integer() and 2 <= count <= MAX_GRID_POINTS):
            raise refuse(f"the count of a range is a whole number from 2 to {MAX_GRID_POINTS:,}")
        values[:0] = [
            (float(f"{start + (stop - start) * i / (count - 1):.14g}"), basis) for i in range(int(count))
        ]
    return values
