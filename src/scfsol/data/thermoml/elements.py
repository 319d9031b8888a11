"""Read the text, numbers and uncertainties of XML elements, with or without ThermoML's namespace."""

import math
from contextlib import suppress
from statistics import NormalDist
from typing import TypeAlias

from lxml import etree

Element: TypeAlias = etree._Element
# In order of preference.
_UNCERTAINTIES = ("CombinedUncertainty", "PropUncertainty", "VarUncertainty", "ConstrUncertainty")


class MalformedError(ValueError):
    """The bytes are not a readable ThermoML document. The message gives the cause, but not the file."""


def local_name(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def any_namespace(path: str) -> str:
    return "/".join(step if step == "*" else f"{{*}}{step}" for step in path.split("/"))


def child_text(element: Element, tag: str) -> str:
    child = next(element.iterchildren(f"{{*}}{tag}"), None)
    return "" if child is None else " ".join((child.text or "").split())


def child_number(element: Element, tag: str) -> float:
    text = child_text(element, tag)
    with suppress(ValueError):
        if not math.isinf(value := float(text or "nan")):
            return value
    raise MalformedError(f"<{tag}> is {text!r}, not a number such as 1.5e-4")


def coverage_factors(declaration: Element) -> dict[str, float]:
    """By assessment. ThermoML's 95 % intervals follow the convention k = 2, which is also the default."""
    factors = {}
    for element in declaration.iterchildren(*(f"{{*}}{tag}" for tag in _UNCERTAINTIES)):
        prefix = _prefix(element)
        factor = child_number(element, f"{prefix}CoverageFactor")
        level = child_number(element, f"{prefix}UncertLevOfConfid")
        if not factor > 0:
            factor = NormalDist().inv_cdf(0.5 + level / 200) if 1 < level < 100 and level != 95 else 2.0
        factors[prefix + child_text(element, f"{prefix}UncertAssessNum")] = factor
    return factors


def standard_uncertainty(entry: Element, factors: dict[str, float]) -> float:
    for tag in _UNCERTAINTIES:
        for element in entry.iterchildren(f"{{*}}{tag}"):
            prefix = _prefix(element)
            value = child_number(element, f"{prefix}StdUncertValue")
            if math.isnan(value):
                factor = factors.get(prefix + child_text(element, f"{prefix}UncertAssessNum"), 2.0)
                value = child_number(element, f"{prefix}ExpandUncertValue") / factor
            if not math.isnan(value):
                return value
    return math.nan


def _prefix(uncertainty: Element) -> str:
    return "nComb" if local_name(uncertainty) == "CombinedUncertainty" else "n"
