"""Fugacity coefficients, for any cubic and any mixing rule."""

from collections.abc import Mapping
from functools import reduce
from typing import Any, Literal, NamedTuple

import numpy as np

from scfsol.arrays import Array
from scfsol.kernels import where_needed
from scfsol.thermo.cubics import Pure, attraction_integral, cubic_roots
from scfsol.thermo.mixing import Arrays, MixingFunction, linear

Phase = Literal["stable", "liquid", "vapour"]
_STEP = 1e-30


class Mixture(NamedTuple):
    """a, b and c (in 1/Pa, as in `Pure`) at one composition. They hold at any pressure."""

    y: tuple[Array, ...]
    abc: tuple[Array, Array, Array]
    slopes: tuple[tuple[Array, Array, Array], ...]  # of a, b and c, as component j replaces the first
    d_over_b: float


class State(NamedTuple):
    z: Array
    ln_phi: tuple[Array, ...]  # one array per component; NaN where the rule gives no fluid (b ≤ 0)


def mixture(mix: MixingFunction, pure: Pure, y: Arrays, parameters: Mapping[str, Any]) -> Mixture:
    """Apply a rule at the mole fractions `y`, and differentiate it by complex step."""
    slopes = []
    with np.errstate(all="ignore"):
        for j in range(1, len(y)):
            shifted = list(y)
            shifted[0], shifted[j] = y[0] - 1j * _STEP, y[j] + 1j * _STEP
            a, b = mix(shifted, pure, **parameters)
            slopes.append(((a / _STEP).imag, (b / _STEP).imag))
        a, b = (a.real, b.real) if slopes else (pure.a[0], pure.b[0])
        # c is linear in y where b is. Where a rule bends b, c follows it, so that Peng-Robinson keeps c = b.
        linear_b = linear(y, pure.b)
        ratio = linear(y, pure.c) / linear_b
        abc_slopes = tuple(
            (da, db, ratio * db + b * (pure.c[j] - pure.c[0] - ratio * (pure.b[j] - pure.b[0])) / linear_b)
            for j, (da, db) in enumerate(slopes, start=1)
        )
        return Mixture(tuple(y), (a, b, ratio * b), abc_slopes, pure.d_over_b)


def fugacity(fluid: Mixture, pressure_Pa: Array, phase: Phase = "stable") -> State:
    """Z and ln φ at P. Of several roots, `stable` takes the one of least Gibbs energy."""
    with np.errstate(all="ignore"):
        A, B, C = (value * pressure_Pa for value in fluid.abc)
        D = fluid.d_over_b * B
        u, w = D + C, -D * C
        z = _compressibility(A, B, u, w, phase)
        integral, by_u, by_w = attraction_integral(z, u, w)
        free_volume = z - B
        ln_phi = z - 1 - np.log(free_volume) - A * integral
        # The residual Gibbs energy is stationary in Z, so its slopes are taken at constant Z.
        by_b = 1 / free_volume - (fluid.d_over_b * A) * (by_u - C * by_w)
        by_c = A * (D * by_w - by_u)
        slopes = [pressure_Pa * (by_b * db + by_c * dc - integral * da) for da, db, dc in fluid.slopes]
        if slopes:
            ln_phi = ln_phi - linear(fluid.y[1:], slopes)
        return State(z, (ln_phi, *(ln_phi + slope for slope in slopes)))


def _compressibility(A: Array, B: Array, u: Array, w: Array, phase: Phase) -> Array:
    one_plus_b = 1 + B
    z, second, third = cubic_roots(u - one_plus_b, A + w - u * one_plus_b, -w * one_plus_b - A * B)

    def chosen_root() -> Array:
        roots = [np.where(root > B, root, np.nan) for root in (z, second, third)]
        liquid, vapour = reduce(np.fmin, roots), reduce(np.fmax, roots)
        if phase != "stable":
            return liquid if phase == "liquid" else vapour
        gibbs = [
            each - np.log(each - B) - A * attraction_integral(each, u, w)[0] for each in (liquid, vapour)
        ]
        return np.where(gibbs[0] < gibbs[1], liquid, vapour)

    root = where_needed((second > B) | (third > B), chosen_root, z)
    return np.where((root > B) & (B > 0), root, np.nan)
