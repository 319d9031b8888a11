"""What a header says: the column's role, its unit and its power of ten."""

import math
import re
from functools import lru_cache
from typing import NamedTuple

from scfsol.data.readers import labels
from scfsol.data.readers.labels import AMOUNT, COSOLVENT_WORD
from scfsol.data.readers.log import quoted
from scfsol.data.readers.numbers import is_number
from scfsol.data.readers.terms import COMPOUND_TERMS, MEASUREMENT_TERMS, TEXT, Term
from scfsol.data.readers.units import (
    ATM_MPA,
    MASS_FRACTION,
    MOLE_FRACTION,
    Unit,
    find_unit,
    of_gas,
    tidy,
)

LABEL_MARK = " | "  # joins a header to the labels that stand over it in other rows
# A share that may be of the moles, the mass or the volume.
VAGUE_SHARE = re.compile(r"\W*(%|percent|(vol(ume)?|v/v)?\W*%?\W*(by )?(vol(ume)?|v/v)\W*%?)\W*")
POWER = re.compile(
    r"(?:[×*·] ?|(?<=[^(\[])x ?|(?<=[(\[])x ?)?(?<![\d.])"
    r"(?:10 ?(?:\^|\*\*) ?[({]?(?P<power>[+-]?\d+)\}?|(?:1(?:\.0)?|(?<=[(\[]))e(?P<e>[+-]?\d+)"
    r"|10(?P<flat>-\d+|[1-9](?!\d))"
    r"|1(?P<zeros>(?:,?0)+)(?!\d| ?g\b))(?: ?(?:[×*·]|x(?= \w)))?"
)
_SEPARATOR = re.compile(r"[\s_,./(\[:%°]")
_PUNCTUATION = re.compile(r"[\s_,.:()\[\]{}$\\^#\"'-]")
_MEASURED = re.compile(
    r"experimental|measured|equilibrium|^(exp|mean|average)|(exptl|expt|exp|meas|obs|mean|average)$"
)
# Marks of footnotes, citations and counts of replicates.
_FOOTNOTE = re.compile(
    r"[ᵃᵇᶜᵈᵉᶠ†‡]|\^[a-f](,[a-f])*\b|(?<=[^*])\*+$|(?<=[)\]）]) ?[a-fA-F1-9](,[a-f])*$"
    r"|(?<![\dm⁻])(\^\d|[¹²³⁴])$"
    r"|(?<=[ )])\[(?!100)\d+([,–-] ?\d+)*\]$|[(,] ?n ?= ?\d+\)?"
)
# What follows the name in `y ± SD` and `P/MPa ± 0.1`.
_PLUS_MINUS = re.compile(r"(?<=[^\s(]) ?± ?(s\.?d\b\.?|u\(\w+\)|u\b|σ|\d[\d.,]*)")
_COVERAGE = re.compile(r"\bk ?= ?([1-3](?:\.\d+)?)|\b(?:0\.95|95 ?%)(?: (?:level of )?confidence| ci)?")
_LOGARITHM = re.compile(
    r"(?P<minus>- ?)?(?:(?P<natural>ln|log[ _]?e\b)|log[ _]?10(?!\^)|log|lg)[ _]?(?P<of>.+)"
)
_GAUGE = re.compile(r"(?<![a-z])(gauge|gage)(?![a-z])|(?<=^p)_?g(?![a-z])")


def _words(alternatives: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![^\W_])(?:{alternatives})(?![^\W_])")


_SPREAD = _words(
    r"u(?:_?c)?(?P<r>[_,]?r(?:el)?)?|unc|uncertaint(?:y|ies)|s\.?d|(?:st|std|standard)\W*(?:dev(?:iation)?|error)"
    r"|std|sem?|sigma|σ|(?P<rsd>rsd|cv|coefficient of variation)"
)
_SPREAD_WORDS = _words(r"standard|combined|expanded|relative|rel|absolute|experimental|of|the|in|mean")
_SPREAD_OF = {
    "mole_fraction": _words(r"[yx]_?2?|mole?[ _]?fraction"),
    "pressure": _words("p|pressure"),
    "other": _words("t|temperature|rho|ρ|density|[xy][13]"),
    "concentration": _words("s|c|w"),
    "solubility": _words("solubility"),
}
_AMOUNT_WORDS = _words(rf"{COSOLVENT_WORD}|content|conc|concentration|amount|added|of|in|the|feed|(sc-?)?co2")


class Heading(NamedTuple):
    role: str = ""
    quantity: str = ""
    unit: Unit | None = None
    unit_text: str = ""  # as written, also where it is not a known unit
    exponent: int = 0  # a cell times 10^exponent is in `unit`
    negative_power: bool = False  # as in `y × 10^-4`, which says the opposite of what it means
    said: tuple[tuple[str, str], ...] = ()  # by role, what `y (308 K)` states of its points
    label_only: bool = False  # as in `308 K`, over solubilities that it does not name
    log_base: float = 0.0  # the value is this to the power of a cell: 10 for `log y`, 0.1 for `-log y`
    gauge: bool = False
    divisor: float = 1.0  # what --scale gave
    # Of an uncertainty:
    of: str = ""  # a key of _SPREAD_OF, or "" if the header does not say
    relative: str = ""  # "fraction" for `ur`, "percent" for `RSD`
    coverage: float = 1.0


class Column(NamedTuple):
    position: int
    header: str
    heading: Heading
    given: bool = False  # by an option
    beside: int | None = None  # of an uncertainty: the position of the column that it belongs to

    @property
    def label(self) -> str:
        if not self.header:
            role = "the cosolvent's amount" if self.heading.role == AMOUNT else self.heading.role
            return role if self.position < 0 else f"column {self.position + 1}"
        return f"column {quoted(self.header)}"

    @property
    def basis(self) -> str:
        return self.heading.unit.basis if self.heading.unit else ""

    def with_heading(self, **changes: object) -> "Column":
        return self._replace(heading=self.heading._replace(**changes))  # type: ignore[arg-type]


@lru_cache(maxsize=4096)
def parse_header(header: str, terms: tuple[Term, ...] = MEASUREMENT_TERMS) -> Heading:
    """The header's meaning; its role is "" if it has none."""
    name, *above = header.split(LABEL_MARK)
    if len(name) > 120 or not name.strip("0123456789.,+-eE "):
        return Heading()
    text = tidy(_FOOTNOTE.sub("", name))
    if terms is COMPOUND_TERMS:
        return _unlabelled(text.lower(), terms)
    if equation := read_equation(text):
        heading = Heading("solubility", "solubility", said=(*equation.items(),), label_only=True)
    else:
        heading = (terms is MEASUREMENT_TERMS and _amount(text)) or _labelled(text, terms)
    said = dict(heading.said)
    for label in above:
        own = read_equation(label) or labels.read_label(label)
        said |= {role: value or said.get(role, "") for role, value in own.items()}
    said.pop("pair", None)
    return heading._replace(said=tuple(sorted(said.items())))


def read_equation(text: str) -> dict[str, str]:
    """What `T/K = 308` or `Ethanol (mol %): 3` states, by role: the number, with the name's unit."""
    name, *rest = re.split("[=:]", text)
    if len(rest) != 1 or not is_number(value := rest[0].strip()):
        return {}
    heading = parse_header(name.strip("# "))
    value += f"e{heading.exponent}" if heading.exponent else ""
    if heading.role in labels.STATES:
        return {heading.role: f"{value} {heading.unit_text}{' gauge' * heading.gauge}".strip()}
    if heading.role in (AMOUNT, "third_fraction"):
        implied = heading.unit.basis.replace("_", " ") if heading.unit else ""
        return {**dict(heading.said), AMOUNT: f"{value} {heading.unit_text or implied}".strip()}
    return {}


@lru_cache(maxsize=4096)
def corner_names(cell: str) -> tuple[str, str] | None:
    """The two names in a matrix's corner cell, such as `P (bar) / T (K)`."""
    for cut in re.finditer(r"[/\\|,;]|\s+", cell[:120] if cell[:1] in "TPGtpg" else ""):
        first, second = (half.strip(" /\\↓→") for half in (cell[: cut.start()], cell[cut.end() :]))
        halves = parse_header(first), parse_header(second)
        if {half.role for half in halves} == set(labels.STATES) and all(
            h.unit or not h.unit_text for h in halves
        ):
            return first, second
    return None


def parse_header_as(header: str, role: str) -> Heading:
    """The unit and scale of a header whose role the user has given."""
    like = "solubility" if role == "second_solubility" else role
    quantity = next((term.quantity for term in MEASUREMENT_TERMS if term.role == like), TEXT)
    heading = parse_header(header)
    if not heading.role and (unit := find_unit(header, quantity)):
        heading = Heading(unit=unit, unit_text=header)
    elif heading.quantity != quantity and not (
        role == AMOUNT and heading.unit and "fraction" in heading.unit.basis
    ):
        heading = parse_header(header, (Term(role, quantity, ".*"),))
    return heading._replace(role=role, quantity=quantity)


def _labelled(text: str, terms: tuple[Term, ...]) -> Heading:
    """A header that may also state its points' temperature, pressure or cosolvent."""
    states, rest = labels.take_states(text)
    cosolvent, rest = labels.take_cosolvent(rest)
    if re.search(rf"(?i)\bin {re.escape(cosolvent.get('cosolvent', '|'))}(?! ?[+/-])", text):
        return _unlabelled(text.lower(), terms)  # `c in methanol` is of a liquid
    if states or cosolvent:
        rest = re.sub(rf"\b(with|in|and|plus|{COSOLVENT_WORD}|(sc-?)?co2)\b|\+", " ", rest.lower())
        rest = re.sub(r"[(\[][\s|,;]*[)\]]|[,;]? *\|", " ", rest).strip(" ,;:")
        heading = _unlabelled(rest, terms) if rest else Heading("solubility", "solubility", label_only=True)
        if heading.quantity in ("solubility", "density"):
            return _at_one_atmosphere(heading, states) or heading._replace(
                said=(*(states | cosolvent).items(),)
            )
    return Heading() if "temperature" in states else _unlabelled(text.lower(), terms)


def _at_one_atmosphere(heading: Heading, states: dict[str, str]) -> Heading | None:
    """In `S (mg/L at 25 °C, 1 atm)`, the state is the gas meter's and not the measurement's."""
    values = {}
    for role, text in states.items():
        found = labels.STATES[role].fullmatch(text)
        if found and (unit := find_unit(found[2], role)) and re.fullmatch(r"\d+(\.\d+)?", found[1]):
            values[role] = unit.convert(float(found[1]))
    if not (heading.unit and 0.09 < values.get("pressure", 0) < 0.11):
        return None
    unit = of_gas(heading.unit, values["temperature"]) if "temperature" in values else None
    unit = unit and unit._replace(factor=unit.factor * ATM_MPA / values["pressure"])
    return heading._replace(unit=unit, unit_text=f"{heading.unit_text} at {', '.join(states.values())}")


def _unlabelled(text: str, terms: tuple[Term, ...]) -> Heading:
    text = _PLUS_MINUS.sub("", re.sub("[ȳӯ]|y[\u0304\u0305]", "y", re.sub(r"\bs ?\([ȳӯ]\)", "sd(y)", text)))
    if (logarithm := _LOGARITHM.fullmatch(text)) and terms is MEASUREMENT_TERMS:
        heading = _unlabelled(re.sub(r"^[(\[](.*?)[)\]](?![)\]])", r"\1", logarithm["of"]), terms)
        if heading.quantity == "solubility" and heading.role != "uncertainty":
            base = math.e if logarithm["natural"] else 10.0
            return heading._replace(log_base=1 / base if logarithm["minus"] else base)
    coverage = 2.0 if "expanded" in text else 1.0
    while found := _COVERAGE.search(text):
        coverage, text = float(found[1] or 2), text.replace(found[0], "")
    text, exponent, negative_power = _without_power(text)
    if abs(exponent) > 30:
        return Heading()
    spread = terms is not COMPOUND_TERMS and terms[0].role in ("temperature", "uncertainty") and _spread(text)
    heading = spread or _name_and_unit(text, terms)
    if not heading.unit and heading.role != "uncertainty":
        if terms is MEASUREMENT_TERMS and (gauge := _GAUGE.sub("", text)) != text:
            if (other := _name_and_unit(gauge.strip(" _"), terms)).role == "pressure":
                heading = other._replace(gauge=True)
        elif (
            other := _name_and_unit(re.sub(r"(?<=[ /].)[a-f]$|(?<=\w\w)[a-f]$| [a-f]$", "", text), terms)
        ).unit:
            heading = other if "/" in text or " " in text else heading  # `T/Ka`: a footnote, flattened
    return heading._replace(exponent=exponent, negative_power=negative_power, coverage=coverage)


def _without_power(text: str) -> tuple[str, int, bool]:
    if not (found := POWER.search(text)):
        return text.strip(), 0, False
    zeros = found["zeros"]
    power = zeros.count("0") if zeros else int(found["power"] or found["e"] or found["flat"])
    before = text[: found.start()]
    # `P / 10^5 Pa` and `P (10^5 Pa)` scale the unit, and `10^4 y` the quantity.
    of_unit = "/" in before or sum(map(before.count, "([")) > sum(map(before.count, ")]"))
    rest = f"{re.sub(r'[×*·] ?(?=[(])', '', before)} {text[found.end() :]}"
    return rest.strip(), power if of_unit else -power, power < 0 and not of_unit


def _spread(text: str) -> Heading | None:
    """An uncertainty: of what, and whether it is relative. Its words come in any order."""
    text = re.sub(r"±|\+/?-|^[δ∆](?= ?y)", " u ", text)
    text = re.sub(r"^(u|sd|σ|sigma)(?=(y2?|s|p)\b)|^(y2?|s|p)(?=(sd|std|unc)\b)", r"\g<0> ", text)
    if not (kinds := list(_SPREAD.finditer(text))):
        return None
    relative = "percent" if any(kind["rsd"] for kind in kinds) else ""
    if any(kind["r"] for kind in kinds) or re.search(r"\brel|\) ?/ ?[ys]2?\b", text):
        relative = relative or "fraction"
    rest = _SPREAD_WORDS.sub("", _SPREAD.sub("", text))
    of = next((name for name, words in _SPREAD_OF.items() if words.search(rest)), "")
    for words in _SPREAD_OF.values():
        rest = words.sub("", rest)
    unit_text = re.sub(r"^[^\w%]+|[^\w%]+$", "", rest.replace("_", " ").replace("percent", "%"))
    quantity = "pressure" if of == "pressure" or find_unit(unit_text, "pressure") else "solubility"
    unit = find_unit(unit_text, quantity)
    if not unit and unit_text not in ("", "%", "1") and of != "other" and not re.match(r"\W*[(\[/]", rest):
        return None
    of = "pressure" if quantity == "pressure" else of
    return Heading("uncertainty", quantity, unit, unit_text, of=of, relative=relative)


def _amount(text: str) -> Heading | None:
    """A cosolvent's amount: `Ethanol (mol %)`, `x_ethanol`, `% methanol` or `cosolvent, g/kg`."""
    names = labels.COSOLVENT.findall(text := re.sub(r"^([xyzw])(?=[A-Z]|m?ethanol|cos)", r"\1 ", text))
    if len(names) > 1 or not (names or re.search(COSOLVENT_WORD, text, re.I)) or "+" in text:
        return None
    rest, exponent, _ = _without_power(labels.COSOLVENT.sub(" ", text).lower())
    symbols = _words("[xyzw](?!/)_?[23]?(?<!/w)")
    symbol = symbols.search(rest)
    rest = symbols.sub("", _AMOUNT_WORDS.sub("", rest))
    unit_text = re.sub(r"^[^\w%]+|[^\w%]+$", "", rest.replace("_", " "))
    unit = find_unit(unit_text, "amount")
    if share := re.fullmatch(r"(mol|mass|weight)\w* fraction\W*%", unit_text):
        unit = find_unit(f"{share[1]}%", "amount")
    elif symbol and unit_text in ("", "%"):
        unit = (MASS_FRACTION if symbol[0][0] == "w" else MOLE_FRACTION)._replace(
            factor=0.01 if unit_text else 1
        )
    if not (unit or VAGUE_SHARE.fullmatch(unit_text) or (names and unit_text in ("", "fraction"))):
        return None
    said = (("cosolvent", labels.cosolvent_name(names[0])),) if names else ()
    return Heading(AMOUNT, "amount", unit, unit_text, -abs(exponent), said=said)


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
    if re.search("(mass|weight|wt)frac|^(solubility)?w[23]?(solubility)?$", name):
        return MASS_FRACTION
    if re.search("mol(e|ar)?frac|^(solubility|vapou?r|liquid)?[xyz][123]?(solute|drug|solubility)?$", name):
        return MOLE_FRACTION
    return None
