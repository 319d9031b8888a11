"""Units as people spell them, and their conversion to the project's own."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple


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
ATM_MPA = 0.101325
# CO2 gas at 0 °C and 1 atm, 1.977 g/L. Ethane, ethylene and N2O are within 0.4 % of it.
STANDARD_MOL_PER_L = 0.04492
_PSI_MPA = 0.45359237 * 9.80665 / 0.0254**2 / 1e6
_PREFIXES = {"k": 1e3, "": 1.0, "m": 1e-3, "u": 1e-6, "μ": 1e-6}
_LITRES = {"l": 1.0, "litre": 1.0, "liter": 1.0, "dm3": 1.0, "ml": 1e-3, "cm3": 1e-3, "cc": 1e-3, "m3": 1e3}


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
        "mol% mole% molar% %mol %mole %molar %molmol molpercent molepercent": Unit(1e-2, 0, "mole_fraction"),
        "mmolmol": Unit(1e-3, basis="mole_fraction"),
        "umolmol μmolmol ppmmol ppmmolmol": Unit(1e-6, basis="mole_fraction"),
    }
)
_BY_MASS = {
    **_spelt(
        {
            "massfraction massfrac weightfraction wtfraction wtfrac ww": MASS_FRACTION,
            "wt% mass% weight% ww% %wt %ww %mm %mass %weight wtpercent": Unit(1e-2, basis="mass_fraction"),
            "ppmw ppmwt ppmww ppmmass ppmweight": Unit(1e-6, basis="mass_fraction"),
        }
    ),
    **_per("g", {"kg": 1.0, "g": 1e-3, "100g": 0.1}, "g_per_kg"),
}
_PRESSURES = _spelt(
    {
        "pa pascal nm2": Unit(1e-6),
        "kpa knm2": Unit(1e-3),
        "mpa mnm2": Unit(),
        "gpa": Unit(1e3),
        "mbar hpa": Unit(1e-4),
        "bar bars": Unit(0.1),
        "atm": Unit(ATM_MPA),
        "psi": Unit(_PSI_MPA),
        "kgcm2 kgfcm2": Unit(0.0980665),
        "torr mmhg": Unit(ATM_MPA / 760),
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
    "pressure": {
        name + suffix: unit._replace(offset=offset)
        for name, unit in _PRESSURES.items()
        for suffixes, offset in ((("", "a", "abs", "absolute"), 0.0), (("g", "gauge"), ATM_MPA))
        for suffix in suffixes
    },
    "fraction": _MOLE_FRACTIONS,
    "amount": {**_MOLE_FRACTIONS, **_BY_MASS},
    "cosolvent fraction": _MOLE_FRACTIONS
    | {key: unit for key, unit in _BY_MASS.items() if unit.basis == "mass_fraction"},
    "solubility": {
        **_MOLE_FRACTIONS,
        **_BY_MASS,
        **_spelt({"moleratio molratio": Unit(basis="mole_ratio")}),
        **_per("g", _LITRES, "g_per_L"),
        **_per("g", {"mol": 1.0}, "g_per_mol"),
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
    "pressure": "Pa, kPa, MPa, bar, barg, atm, psi or psig",
    "fraction": "mol/mol or mol%",
    "cosolvent fraction": "mol% or wt%",
    "amount": "mol%, wt%, mol/mol or g/kg",
    "solubility": "mole_fraction, mass_fraction, g/L or g/kg",
    "density": "kg/m3, g/L or g/cm3",
    "molar_mass": "g/mol or kg/mol",
    "molar_volume": "cm3/mol, L/mol or m3/mol",
    "molar_energy": "kJ/mol, J/mol or kcal/mol",
    "dipole": "D",
}
# In a key: `mg/L at STP`, `g/Nm3` and `g per standard litre`.
_STANDARD_VOLUME = re.compile(r"(gas)?(at)?stp|n(?=m3|l$|ml$)|normal|standard|std")
_SUPERSCRIPTS = re.compile("[⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻]+")
_LOOKALIKES = str.maketrans("−–—‐‑⋅∙•✕⨯˚’", "-----···××°'", "\u200b\u200e\u200f\ufeff\xad")


def tidy(text: str) -> str:
    """With typography undone: `10⁻⁴` becomes `10^-4`, and `y₂` becomes `y2`."""
    if not text.isascii():
        text = _SUPERSCRIPTS.sub(r"^\g<0>", text).translate(_LOOKALIKES)
        text = unicodedata.normalize("NFKC", text).translate(_LOOKALIKES)
    return " ".join(text.split())


def plain(text: str) -> str:
    """Tidy, and in lower case."""
    return tidy(text).lower()


def _key(text: str) -> str:
    text = re.sub(r"(?<![a-z])(per|of|by)(?![a-z])|(?:sc-?)?co2|solvent|solute", "", plain(text))
    return re.sub(r"-1(?!\d)|[\s_/·*.,^°()\[\]{}-]", "", text)


@lru_cache(maxsize=1024)
def find_unit(text: str, quantity: str) -> Unit | None:
    """The unit that `text` spells, so that `g/L`, `g_per_L` and `g·dm⁻³` are one."""
    units, key = _UNITS.get(quantity, {}), _key(text)
    if key in units or quantity != "solubility":
        return units.get(key)
    per_litre = units.get(_STANDARD_VOLUME.sub("", key))
    return per_litre and of_gas(per_litre)


def of_gas(unit: Unit, temperature_K: float = 273.15) -> Unit | None:
    """A unit per litre, where the litres are those of the solvent once it has expanded to 1 atm."""
    basis = {"g_per_L": "g_per_mol", "mol_per_L": "mole_ratio"}.get(unit.basis)
    return Unit(unit.factor / STANDARD_MOL_PER_L * temperature_K / 273.15, basis=basis) if basis else None
