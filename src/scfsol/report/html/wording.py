"""Numbers, names and codes as the reader sees them."""

import math
import re
from typing import NamedTuple

import pandas as pd
from markupsafe import Markup, escape

from scfsol.evaluate.statuses import EXPLANATIONS
from scfsol.models.mixtures.cosolvents import BY_LAW, PER_SERIES
from scfsol.models.mixtures.solids import REFITTED
from scfsol.models.registry import get_model, model_names

ORIGINS = {"measured": "Measured data", "reconstructed": "Reconstructed curves (model output)"}
SCHEMES = {
    "isotherm": "Predicting a left-out isotherm",
    "pressure": "Extrapolating to the highest pressures",
    "concentration": "Predicting a left-out concentration",
}
SOLID_ROUTES = {
    "sublimation": "the solid from its sublimation pressure",
    "fusion": "the solid from its melting data",
}
K12_SETTINGS = {
    "fitted": "With k12 fitted",
    "zero": "With nothing fitted",
    "carried from other isotherms": "With k12 carried from other isotherms",
}
STATUSES = {status: str(explanation) for status, explanation in EXPLANATIONS.items()}
_OTHER_TITLES = {
    REFITTED: "the cluster model, with k refitted to the mixture",
    PER_SERIES: "the cluster model, with k fitted at each cosolvent concentration",
    BY_LAW: "the cluster model, with k linear in the cosolvent's concentration",
}


class Answer(NamedTuple):
    """Names of models and commands stand in backticks. No user's text is among these words."""

    headline: str
    reasons: list[str]
    model: str | None = None  # only where the ranking supports one
    settled: bool = True  # False where the study has too little to tell, and the page folds the question away


def model_title(name: str) -> str:
    if "=" in name:
        return "your own equation"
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
