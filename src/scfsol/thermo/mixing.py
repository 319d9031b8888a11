"""Mixing rules: each is one function from composition to the mixture's a and b.

`y` holds one array per component, the solvent first. An interaction parameter holds one array per pair of
components, in the order 1-2, 1-3, ..., 2-3, .... The fugacity differentiates a rule by complex step, so a
rule applies only analytic operations to `y`: no `abs`, comparison or `np.cbrt`.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import NamedTuple

import numpy as np

from scfsol.arrays import Array
from scfsol.thermo.cubics import Pure

Arrays = Sequence[Array] | Array
MixingFunction = Callable[..., tuple[Array, Array]]
NRTL_ALPHA = 0.3  # López, Trejos and Cardona (2006), after Renon and Prausnitz


def linear(y: Arrays, values: Arrays) -> Array:
    """Σ yi·vi."""
    total = y[0] * values[0]
    for i in range(1, len(y)):
        total = total + y[i] * values[i]
    return total


def _pairs(y: Arrays) -> Iterator[tuple[int, tuple[int, int]]]:
    return enumerate(combinations(range(len(y)), 2))


def _quadratic(y: Arrays, diagonal: Arrays, cross: Arrays) -> Array:
    total = linear([yi * yi for yi in y], diagonal)
    for pair, (i, j) in _pairs(y):
        total = total + y[i] * y[j] * (2 * cross[pair])
    return total


def van_der_waals(y: Arrays, pure: Pure, k12: Arrays) -> tuple[Array, Array]:
    """a = ΣΣ yi·yj·√(ai·aj)·(1 − kij) and b = Σ yi·bi (Escobar 2006, equations 2-11 to 2-15)."""
    cross = [np.sqrt(pure.a[i] * pure.a[j]) * (1 - k12[pair]) for pair, (i, j) in _pairs(y)]
    return _quadratic(y, pure.a, cross), linear(y, pure.b)


def van_der_waals_2(y: Arrays, pure: Pure, k12: Arrays, h12: Arrays) -> tuple[Array, Array]:
    """As `van_der_waals`, with b = ΣΣ yi·yj·(bi + bj)/2·(1 − hij)."""
    cross = [0.5 * (pure.b[i] + pure.b[j]) * (1 - h12[pair]) for pair, (i, j) in _pairs(y)]
    return van_der_waals(y, pure, k12)[0], _quadratic(y, pure.b, cross)


def cubic(y: Arrays, pure: Pure, k12: Arrays) -> tuple[Array, Array]:
    """∛a = Σ yi·∛(ai·Mi) / Σ yi·∛Mi + Σ(i<j) yi·yj·(ai·aj)^(1/6)·(1 − kij) (Escobar 2006, equation 3-5)."""
    size, mass = np.cbrt(pure.a), np.cbrt(pure.molar_mass_g_mol)
    root = linear(y, size * mass) / linear(y, mass)
    for pair, (i, j) in _pairs(y):
        root = root + y[i] * y[j] * (np.sqrt(size[i] * size[j]) * (1 - k12[pair]))
    return root * root * root, linear(y, pure.b)


def rao(y: Arrays, pure: Pure, m12: Arrays) -> tuple[Array, Array]:
    """a = ΣΣ yi·yj·√(ai·aj)·(b/√(bi·bj))^mij with mii = 1 (Escobar 2006, equations 3-1 to 3-4)."""
    b = linear(y, pure.b)
    cross = [
        np.sqrt(pure.a[i] * pure.a[j]) * (b / np.sqrt(pure.b[i] * pure.b[j])) ** m12[pair]
        for pair, (i, j) in _pairs(y)
    ]
    return _quadratic(y, [b * energy for energy in pure.a / pure.b], cross), b


def new_combination(y: Arrays, pure: Pure, k12: Arrays, xi: Arrays) -> tuple[Array, Array]:
    """van der Waals's rule with aij = [ai + ξ·(aj − ai)]·(1 − kij) (Escobar 2006, equation 4-8)."""
    a = pure.a
    cross = [(a[i] + xi[pair] * (a[j] - a[i])) * (1 - k12[pair]) for pair, (i, j) in _pairs(y)]
    return _quadratic(y, a, cross), linear(y, pure.b)


def huron_vidal(y: Arrays, pure: Pure, C2: Arrays) -> tuple[Array, Array]:
    """a/(bRT) = y1·a1/(b1·RT) + Σ yi·Ci, where a solute's Ci = ai/(bi·RT) − ln γi∞/Λ.

    A dilute-solution form: it reaches the pure solute only where γ∞ = 1.
    """
    b = linear(y, pure.b)
    return b * linear(y, [pure.a[0] / pure.b[0], *C2]), b


def nrtl(x: Arrays, tau12: Arrays, tau21: Arrays, alpha: float) -> Array:
    """G^E/RT = Σi xi·(Σj xj·τji·gji) / (Σk xk·gki), with gij = exp(−α·τij). The τ are per pair i < j."""
    numerators: list[Array] = [np.zeros(())] * len(x)
    denominators = list(x)
    for (i, j), tau_ij, tau_ji in zip(combinations(range(len(x)), 2), tau12, tau21, strict=True):
        for centre, neighbour, tau in ((j, i, tau_ij), (i, j, tau_ji)):
            local = x[neighbour] * np.exp(-alpha * tau)
            numerators[centre] = numerators[centre] + local * tau
            denominators[centre] = denominators[centre] + local
    return np.asarray(sum(xi * n / d for xi, n, d in zip(x, numerators, denominators, strict=True)))


def wong_sandler(
    y: Arrays, pure: Pure, k12: Arrays, tau12: Arrays, tau21: Arrays, alpha: float = NRTL_ALPHA
) -> tuple[Array, Array]:
    """Wong and Sandler's rule with NRTL (López, Trejos and Cardona 2006, equations 8 to 15).

    The cross term is the arithmetic mean of the two b − a/RT, times (1 − kij). Patel-Teja's Λ differs
    between components, and is averaged by mole fraction.
    """
    virial = pure.b - pure.a
    cross = [0.5 * (virial[i] + virial[j]) * (1 - k12[pair]) for pair, (i, j) in _pairs(y)]
    excess = nrtl(y, tau12, tau21, alpha)
    energy = linear(y, pure.a / pure.b) - excess / linear(y, pure.infinite_pressure_factor)
    b = _quadratic(y, virial, cross) / (1 - energy)
    return b * energy, b


class Parameter(NamedTuple):
    """An adjustable parameter: where a search starts, and the range that it covers."""

    name: str
    start: float
    low: float
    high: float
    natural_limit: float = np.nan  # the bound, if any, that the physics sets
    highest_physical: float = np.inf


@dataclass(frozen=True)
class Rule:
    title: str
    mix: MixingFunction
    parameters: tuple[Parameter, ...]


# Past k12 = 1 the attraction between solvent and solute would be negative.
_K12 = Parameter("k12", 0.0, -2.0, 2.0, highest_physical=1.0)

RULES = {
    "vdw": Rule("van der Waals", van_der_waals, (_K12,)),
    "vdw2": Rule(
        "van der Waals with h12",
        van_der_waals_2,
        (_K12, Parameter("h12", 0.0, -10.0, 1.0, natural_limit=1.0)),
    ),
    "cubic": Rule("cubic", cubic, (Parameter("k12", 0.0, -4.0, 8.0),)),
    "rao": Rule("Mukhopadhyay-Rao", rao, (Parameter("m12", 1.0, -4.0, 8.0),)),
    "nmr": Rule("new combination", new_combination, (_K12._replace(low=-5.0, high=5.0),)),
    "hv": Rule("Huron-Vidal", huron_vidal, (Parameter("C2", 20.0, -200.0, 500.0),)),
    "ws": Rule(
        "Wong-Sandler with NRTL",
        wong_sandler,
        (Parameter("k12", 0.7, -1.0, 2.0), Parameter("tau12", 0.0, -8, 20), Parameter("tau21", 0.0, -8, 20)),
    ),
}
