"""Numbers, names and codes as the reader sees them."""

import math
import re
from collections.abc import Iterable

import pandas as pd
from markupsafe import Markup, escape

from scfsol.models.mixtures.cosolvents import BY_LAW, PER_SERIES
from scfsol.models.mixtures.solids import REFITTED
from scfsol.models.registry import get_model, model_names

ORIGINS = {"measured": "Measured data", "reconstructed": "Reconstructed curves (model output)"}
SCHEMES = {"isotherm": "Predicting a left-out isotherm", "pressure": "Extrapolating to the highest pressures"}
K12_SETTINGS = {
    "fitted": "With k12 fitted",
    "zero": "With nothing fitted",
    "carried from other isotherms": "With k12 carried from other isotherms",
}
STATUSES = {
    "too_few_points": "There are too few points for this model's parameters.",
    "too_few_isotherms": "Too few temperatures are left to carry this model to another.",
    "no_dilute_root": "The model finds no dilute solution at some point, as when the solid melts.",
    "at_bound": "A parameter ran to the end of its allowed range.",
    "unidentifiable": "These data cannot fix the parameters.",
    "not_converged": "The search for the parameters did not settle.",
    "missing_correlation": "C0 and C1 have too few isotherms to regress, or no value here.",
    "missing_density": "The solvent's density is unknown. A column in the file can give it.",
    "missing_sublimation_pressure": "Give the constants in compounds.csv, or use a +psub model.",
    "missing_critical_temperature": "Give the critical constants in compounds.csv.",
    "missing_critical_constants": "Give the critical constants in compounds.csv.",
    "no_binary": "Neither the study nor the paper has this solid alone in this solvent.",
    "binary_k_is_zero": "The binary's cluster binds no solvent, so it cannot be scaled.",
    "cosolvent_in_excess": "The cosolvent is half of the fluid or more.",
    "no_vapour_data": "This objective needs the vapour's composition.",
}
_OTHER_TITLES = {
    REFITTED: "the cluster model, with k refitted to the mixture",
    PER_SERIES: "the cluster model, with k fitted at each cosolvent concentration",
    BY_LAW: "the cluster model, with k linear in the cosolvent's concentration",
}


def model_title(name: str) -> str:
    return _OTHER_TITLES.get(name) or (get_model(name).title if name in model_names() else "")


def prose(text: str) -> Markup:
    """Set what stands in backticks as code, and keep each percent sign with its number."""
    return Markup(re.sub("`([^`]*)`", r"<code>\1</code>", str(escape(text))).replace(" %", "&nbsp;%"))


def number(value: float | None, decimals: int = 1) -> str:
    if value is None or pd.isna(value):
        return "–"
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    return f"{value:,.{decimals}f}" if abs(value) < 1e6 else f"{value:.1e}"


def span(low: float, high: float, decimals: int = 1) -> str:
    return "–" if pd.isna(low) else f"{number(low, decimals)} to {number(high, decimals)}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(names: Iterable[str]) -> str:
    *others, last = names
    return f"{', '.join(others)} and {last}" if others else last
