"""What a header says: the column's role, its unit and its power of ten."""

import re
from functools import lru_cache
from typing import NamedTuple

from scfsol.data.readers.units import MASS_FRACTION, MOLE_FRACTION, Unit, find_unit, plain

TEXT = "text"


class Term(NamedTuple):
    """A role, and the names that it goes by once spaces and punctuation are gone."""

    role: str
    quantity: str  # a key of the units' table, TEXT, or "" for a pure number
    names: str


_OF_SOLUTE = "(of)?(the)?(solute|drug|solid)?"
_OF_SOLVENT = "(of)?((sc)?co2|solvent|fluid)?"
_FRACTION = "(mol(e|ar)?|mass|weight|wt)frac(tion)?"
_SPREAD = "(u|uc|unc|uncertainty|standarduncertainty|sd|std|stdev|stddev|standarddeviation|sigma|σ|±|\\+/?)"
_MOLAR_MASS = "(mw|mol(ar|ecular)?(mass|weight|wt))"
MEASUREMENT_TERMS = (
    Term("temperature", "temperature", "(temperature|temperatura|temperatur|temp)t?|t|θ"),
    Term("pressure", "pressure", "(total|bubble)?(pressure|presi[oó]n|pression|druck|press|pres)p?|p(abs)?"),
    Term("y1", "solubility", "(vapou?r)?(mole?fraction)?y1?"),
    Term("y2", "solubility", "(vapou?r)?(mole?fraction)?y2"),
    Term("x1", "solubility", "(liquid)?(mole?fraction)?x1?"),
    Term("x2", "solubility", "(liquid)?(mole?fraction)?x2"),
    Term(
        "solubility",
        "solubility",
        f"{_OF_SOLUTE}({_FRACTION})?(solubility|solubilidad|sol|concentration)(s|c|[xyw]2?)?"
        f"|{_OF_SOLUTE}{_FRACTION}{_OF_SOLUTE}(w2?)?|[sc]2?|w2?|y(solute|drug)",
    ),
    Term(
        "uncertainty",
        "solubility",
        f"{_SPREAD}(of)?(y2?|s|solubility|molefraction)?|(y2?|s){_SPREAD}|[δ∆]y2?",
    ),
    Term("pressure_uncertainty", "pressure", f"{_SPREAD}(of)?(p|pressure)|(p|pressure){_SPREAD}"),
    Term("density", "density", f"{_OF_SOLVENT}(density|dens|rho|ρ)(rho|ρ)?1?{_OF_SOLVENT}"),
    Term("molar_mass", "molar_mass", f"{_OF_SOLUTE}{_MOLAR_MASS}{_OF_SOLUTE}"),
    Term("solute", TEXT, "(solute|soluto|drug|solid|compound|substance|dye)(name)?|solute1"),
    Term("solvent", TEXT, "(solvent|solvente|fluid|scf)(name)?"),
    Term("cosolvent", TEXT, "(cosolvent|modifier|entrainer)(name)?"),
    Term("cosolvent_mole_fraction", "fraction", "(cosolvent|modifier|entrainer)(fraction|conc(entration)?)?"),
    Term("second_solute", TEXT, "secondsolute|solute2|cosolute"),
    Term("third_solute", TEXT, "thirdsolute|solute3"),
    *(Term(f"component_{n}", TEXT, f"(component|comp|compound|fluid){n}") for n in (1, 2, 3)),
    Term("source", TEXT, "source|reference|ref|doi"),
    Term("origin", TEXT, "origin"),
)
COMPOUND_TERMS = (
    Term("name", TEXT, "(compound|component|substance|solute)(name)?|name"),
    Term("cas", TEXT, "cas(rn|no|number)?"),
    Term("source", TEXT, "source|reference"),
    *(Term(role, TEXT, role.replace("_", "")) for role in ("inchikey", "formula", "coolprop_name")),
    Term("Tc_K", "temperature", "tc|tcrit|criticaltemperature"),
    Term("Pc_MPa", "pressure", "pc|pcrit|criticalpressure"),
    Term("omega", "", "omega|ω|acentricfactor"),
    Term("kappa1", "", "(kappa|κ)1"),
    Term("molar_mass_g_mol", "molar_mass", f"m|{_MOLAR_MASS}"),
    Term("solid_volume_cm3_mol", "molar_volume", "solid(molar)?volume|vs|vsolid"),
    Term("sublimation_A", "", "sublimationa"),
    Term("sublimation_B_K", "", "sublimationbk?"),
    Term("Tm_K", "temperature", "tm|melting(point|temperature)"),
    Term(
        "fusion_enthalpy_kJ_mol",
        "molar_energy",
        "fusionenthalpy|(enthalpy|heat)of(fusion|melting)|(δ|d|delta)?(hfus|hm|fush)",
    ),
    Term("dipole_D", "dipole", "dipole(moment)?"),
)

TEMPERATURE = re.compile(r"(?<![\w.,^-])(-?\d+(?:[.,]\d+)?) ?((?:°|o|deg) ?[cf]|[kc])(?![\w/])")
POWER = re.compile(
    r"(?:[×*·] ?|(?<=[^(\[])x ?|(?<=[(\[])x ?)?(?<![\d.])"
    r"(?:10 ?(?:\^|\*\*) ?[({]?(?P<power>[+-]?\d+)\}?|1(?:\.0)?e(?P<e>[+-]?\d+)|10(?P<flat>-\d+|[1-9](?!\d))"
    r"|1(?P<zeros>(?:,?0)+)(?!\d| ?g\b))(?: ?(?:[×*·]|x(?= \w)))?"
)
_SEPARATOR = re.compile(r"[\s_,./(\[:%°]")
_PUNCTUATION = re.compile(r"[\s_,.:()\[\]{}$\\^#\"'-]")
_MEASURED = re.compile(
    r"^(experimental|measured|exp|equilibrium|mean|average)"
    r"|(experimental|measured|exptl|expt|exp|meas|obs|mean|average)$"
)
_FOOTNOTE = re.compile(r"[ᵃᵇᶜᵈ†‡]|\^[a-d]\b|(?<=[^*])\*$")
# What follows the name in `y ± SD` and `P/MPa ± 0.1`.
_PLUS_MINUS = re.compile(r"(?<=\S) ?± ?(sd\b|u\(\w+\)|u\b|σ|\d[\d.,]*)")


class Heading(NamedTuple):
    role: str = ""
    quantity: str = ""
    unit: Unit | None = None
    unit_text: str = ""  # as written, also where it is not a known unit
    exponent: int = 0  # a cell times 10^exponent is in `unit`
    negative_power: bool = False  # as in `y × 10^-4`, which says the opposite of what it means
    temperature: str = ""  # of a column such as `y (308 K)`


@lru_cache(maxsize=4096)
def parse_header(header: str, terms: tuple[Term, ...] = MEASUREMENT_TERMS) -> Heading:
    """The header's meaning; its role is "" if it has none."""
    if len(header) > 120 or not header.strip("0123456789.,+-eE "):
        return Heading()
    text, temperature = _PLUS_MINUS.sub("", plain(_FOOTNOTE.sub("", header))), ""
    if found := TEMPERATURE.search(text):
        temperature = found[0]
        text = re.sub(r"(\bat|@|\bt ?=) ?$", "", text[: found.start()]) + text[found.end() :]
        if not _PUNCTUATION.sub("", text):
            text = "solubility"
    exponent, negative_power = 0, False
    if found := POWER.search(text):
        zeros = found["zeros"]
        power = zeros.count("0") if zeros else int(found["power"] or found["e"] or found["flat"])
        if abs(power) > 30:
            return Heading()
        before = text[: found.start()]
        # `P / 10^5 Pa` and `P (10^5 Pa)` scale the unit, and `10^4 y` the quantity.
        of_unit = "/" in before or sum(map(before.count, "([")) > sum(map(before.count, ")]"))
        exponent = power if of_unit else -power
        negative_power = power < 0 and not of_unit
        text = f"{before} {text[found.end() :]}"
    heading = _name_and_unit(text.strip(), terms)
    if temperature and heading.quantity != "solubility":
        return Heading()
    return heading._replace(exponent=exponent, negative_power=negative_power, temperature=temperature)


def parse_header_as(header: str, role: str) -> Heading:
    """The unit and scale of a header whose role the user has given."""
    like = "solubility" if role == "second_solubility" else role
    quantity = next(term.quantity for term in MEASUREMENT_TERMS if term.role == like)
    heading = parse_header(header)
    if heading.quantity != quantity:
        heading = parse_header(header, (Term(role, quantity, ".*"),))
    return heading._replace(role=role, quantity=quantity)


def _name_and_unit(text: str, terms: tuple[Term, ...]) -> Heading:
    """Try each way to cut the text in two. A known unit wins, then a bare name, then an unknown unit."""
    bare = unknown = None
    for cut in [*(found.start() for found in _SEPARATOR.finditer(text)), len(text)]:
        name = _MEASURED.sub("", _PUNCTUATION.sub("", text[:cut]))
        rest = re.sub(r"^[\s_,]*in\b", "", text[cut:])
        unit_text = rest.strip(" _,./:()[]-")
        for role, quantity, names in terms:
            if not re.fullmatch(names, name):
                continue
            implied = _implied_unit(name) if quantity == "solubility" else None
            unit = find_unit(rest, quantity)
            if name in ("c", "c2") and names != ".*" and not (unit and unit.basis.endswith("per_L")):
                continue  # it may as well be Celsius, or a cosolvent's concentration
            if unit:
                return Heading(role, quantity, unit, unit_text)
            if implied and unit_text in ("%", "ppm"):
                factor = 1e-2 if unit_text == "%" else 1e-6
                return Heading(role, quantity, implied._replace(factor=factor), unit_text)
            if unit_text in ("", "1"):
                bare = bare or Heading(role, quantity, implied)
            elif quantity != TEXT and rest.lstrip(" _,")[:1] in "([/%":
                unknown = unknown or Heading(role, quantity, None, unit_text)
    if unknown and terms[0].names == ".*":  # any name fits, so the bare one has swallowed the unit
        return unknown
    return bare or unknown or Heading()


def _implied_unit(name: str) -> Unit | None:
    if re.search("(mass|weight|wt)frac|^(solubility)?w2?$", name):
        return MASS_FRACTION
    if re.search("mol(e|ar)?frac|^(solubility|vapou?r|liquid)?[xy]([12]|solute|drug)?$", name):
        return MOLE_FRACTION
    return None
