"""The new combination rule's correlations: ξ = C0 + C1/Pr, with C0 and C1 functions of ψ and Tr.

Equation numbers are those of Escobar (2006). ψ = a22/a11, and Tr and Pr are the solvent's.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from scfsol.arrays import Array

PREDICTORS: dict[str, Callable[[Array, Array], Array]] = {
    "intercept": lambda psi, tr: np.ones_like(psi),
    "psi": lambda psi, tr: psi,
    "1/psi": lambda psi, tr: 1 / psi,
    "1/sqrt(psi)": lambda psi, tr: 1 / np.sqrt(psi),
    "Tr": lambda psi, tr: tr,
    "1/Tr": lambda psi, tr: 1 / tr,
}


class Form(NamedTuple):
    """(C + shift)^power = a linear combination of the terms."""

    equation: str
    terms: tuple[str, ...]
    power: float = 1.0
    shift: float = 0.0

    def design(self, psi: Array, reduced_temperature: Array) -> Array:
        return np.array([PREDICTORS[term](psi, reduced_temperature) for term in self.terms])

    def transform(self, c: Array) -> Array:
        return _positive_power(c + self.shift, self.power)

    def evaluate(self, coefficients: tuple[float, ...], psi: Array, reduced_temperature: Array) -> Array:
        combination = sum(
            c * x for c, x in zip(coefficients, self.design(psi, reduced_temperature), strict=True)
        )
        return _positive_power(np.asarray(combination), 1 / self.power) - self.shift


def _positive_power(x: Array, power: float) -> Array:
    """x to this power, or NaN where x is not positive, since the transformation could not be undone."""
    return x if power == 1 else np.where(x > 0, x, np.nan) ** power


_LINEAR = ("intercept", "psi", "Tr")
FORMS = {
    "C0": {
        "linear": Form("4-4", _LINEAR),
        "reciprocal": Form("4-6", _LINEAR, power=-1),
        "inverse-square": Form("4-10", _LINEAR, power=-2),
        "inverse-psi": Form("4-13", ("intercept", "1/psi", "Tr")),
    },
    "C1": {
        "linear": Form("4-5", _LINEAR),
        "inverse-root-psi": Form("4-7", ("intercept", "1/sqrt(psi)")),
        "square-root": Form("4-11", _LINEAR, power=0.5),
        "shifted-reciprocal": Form("4-14", ("intercept", "1/psi", "1/Tr"), power=-1, shift=0.2),
    },
}


class XiCorrelation(NamedTuple):
    """A form for C0 and one for C1, with their coefficients. Saved models store these fields."""

    c0_form: str
    c0_coefficients: tuple[float, ...]
    c1_form: str
    c1_coefficients: tuple[float, ...]

    def xi_coefficients(self, psi: Array, reduced_temperature: Array) -> Array:
        """C0 and C1, NaN where a transformed form has left its range."""
        c0 = FORMS["C0"][self.c0_form].evaluate(self.c0_coefficients, psi, reduced_temperature)
        c1 = FORMS["C1"][self.c1_form].evaluate(self.c1_coefficients, psi, reduced_temperature)
        return np.array([c0, c1])


_PRINTED_PR = XiCorrelation("reciprocal", (7.951, 0.15648, -5.013), "inverse-root-psi", (-0.11144, 0.7746))
_PRINTED_PT = XiCorrelation(
    "inverse-psi", (-0.12244, 2.099, 0.17726), "shifted-reciprocal", (1.703, -32.258, 4.194)
)
PRINTED_ALTERNATIVE = XiCorrelation(
    "inverse-square", (56.4, 2.41, -66.5), "square-root", (0.263, -0.00534, 0.097)
)


def printed_correlation(eos: str) -> XiCorrelation:
    """The thesis has one for Patel-Teja, and one for Peng-Robinson, which the other cubics borrow."""
    return _PRINTED_PT if eos == "pt" else _PRINTED_PR
