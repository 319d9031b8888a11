"""Bubble points of binary mixtures, many at a time, up to the mixture's critical point.

Newton's method finds ln P and the vapour's logit, ln(y1/y2). The equal-fugacity conditions also hold at
y = x, at any pressure, and that trivial solution attracts a solver near a critical point. So they are
divided by the powers of the distance between the phases at which they vanish there. What is left has no
trivial root, and passes smoothly through the critical point onto the dew branch. The distance counts density
as well as composition, so an azeotrope is an ordinary solution.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from scfsol.arrays import Array, take
from scfsol.kernels import kernel, repeat
from scfsol.thermo.cubics import Pure
from scfsol.thermo.fugacity import Mixture, Phase, fugacity, mixture
from scfsol.thermo.mixing import MixingFunction

PURE_LOGIT = 36.0  # a pure component: the other's fraction is below the rounding error
TRIVIAL_DISTANCE = 1e-3
DIFFERENCE = 1e-6  # the step of every finite difference

_TOLERANCE = 1e-5  # on the last Newton step, which leaves an error of about its square
_MAX_ITERATIONS = 16
_SUBSTITUTIONS = 2
_MAX_LN_PRESSURE_STEP = 0.7
_MAX_LN_PRESSURE = np.log(5e9)
# Last-resort guesses: shifts of ln P, against gaps between the vapour's logit and the liquid's.
_GRID = np.reshape(np.meshgrid([-0.5, -0.15, 0.0, 0.3], [-0.5, 0.2, 0.6, 1.5, 3.0, 6.0]), (2, -1))


class Binary(NamedTuple):
    """A mixing rule with its parameters, and the two components at T, at each point."""

    mix: MixingFunction
    pure: Pure
    parameters: dict[str, Any]


class Fluid(NamedTuple):
    """One phase at a given composition and pressure."""

    fractions: tuple[Array, ...]
    ln_phi: tuple[Array, ...]
    ln_packing: Array  # ln(b/V). Unlike the molar density, it is greater in the liquid whatever the sizes.


class Saturation(NamedTuple):
    """The phase that coexists with each liquid. The values are NaN where none was found."""

    ln_pressure: Array  # P in Pa
    vapour_logit: Array
    separation: Array  # ln of the liquid's packing over the vapour's: negative past the critical point
    jacobian: Array  # (3, 2, points): of the two conditions and the separation, by ln P and the logit
    evaluations: Array  # how many times one phase's fugacity coefficients were computed

    @property
    def is_bubble(self) -> Array:
        return self.separation > 0


def logit(x1: Array) -> Array:
    with np.errstate(divide="ignore"):
        return np.clip(np.log(x1) - np.log1p(-x1), -PURE_LOGIT, PURE_LOGIT)


def fractions(logits: Array) -> tuple[Array, Array]:
    """Both mole fractions, each accurate however small."""
    ratio = np.exp(np.clip(logits, -300, 300))
    second = 1 / (1 + ratio)
    return ratio * second, second


def mixed(binary: Binary, logits: Array) -> Mixture:
    return mixture(binary.mix, binary.pure, fractions(logits), binary.parameters)


def at_pressure(fluid: Mixture, ln_pressure: Array, phase: Phase) -> Fluid:
    pressure = np.exp(ln_pressure)
    z, ln_phi = fugacity(fluid, pressure, phase)
    return Fluid(fluid.y, ln_phi, np.log(fluid.abc[1] * pressure / z))


@kernel
def ln_k_values(binary: Binary, liquid_logit: Array, ln_pressure: Array, vapour_logit: Array) -> list[Array]:
    """ln(φ liquid / φ vapour) of both components, for phases that need not be in equilibrium."""
    liquid = at_pressure(mixed(binary, liquid_logit), ln_pressure, "liquid")
    vapour = at_pressure(mixed(binary, vapour_logit), ln_pressure, "vapour")
    return [liquid.ln_phi[i] - vapour.ln_phi[i] for i in range(2)]


def is_stable_liquid(binary: Binary, liquid_logit: Array, ln_pressure: Array) -> Array:
    """Whether adding component 1 raises the fugacity ratio f1/f2. If not, the liquid splits in two."""
    with np.errstate(all="ignore"):
        lean, rich = (
            at_pressure(mixed(binary, liquid_logit + shift), ln_pressure, "liquid").ln_phi
            for shift in (-DIFFERENCE, DIFFERENCE)
        )
        return (rich[0] - rich[1]) - (lean[0] - lean[1]) > -2 * DIFFERENCE


def solve_bubble(
    binary: Binary, liquid_logit: Array, ln_pressure: Array, vapour_logit: Array, *, thorough: bool = True
) -> Saturation:
    """Solve from a guess of P and y, such as the measured ones. The guess of y may be NaN.

    Where that finds nothing, try a lower pressure and a vapour far from the liquid. Where there is still no
    bubble point and `thorough` is set, try a grid of guesses.
    """
    guess = vapour_logit.copy()
    lacking = np.flatnonzero(~(np.abs(vapour_logit - liquid_logit) > 0.05))
    if lacking.size:
        guess[lacking] = _vapour_guess(*take((binary, liquid_logit, ln_pressure), lacking))
    found = refine(binary, liquid_logit, ln_pressure, guess)
    found.evaluations[lacking] += 2 * _SUBSTITUTIONS
    if (failed := np.flatnonzero(np.isnan(found.separation))).size:
        start = take((binary, liquid_logit, ln_pressure - 0.3), failed)
        again = refine(*start, _vapour_guess(*start))
        again.evaluations[:] += 2 * _SUBSTITUTIONS
        _adopt(found, failed, again, np.isfinite(again.separation))
    if (dew := np.flatnonzero(found.separation < -0.2)).size:
        # The same composition can have a dew point too, and a long step may have crossed over to it.
        mirrored = liquid_logit + 0.3 * (liquid_logit - found.vapour_logit)
        again = refine(*take((binary, liquid_logit, ln_pressure, mirrored), dew))
        _adopt(found, dew, again, again.is_bubble & _is_near(again, ln_pressure[dew]))
    if thorough and (failed := np.flatnonzero(~found.is_bubble)).size:
        again = _from_grid(*take((binary, liquid_logit, ln_pressure), failed))
        _adopt(found, failed, again, again.is_bubble & _is_near(again, ln_pressure[failed]))
    return found


def _is_near(found: Saturation, ln_pressure: Array) -> Array:
    """A solution far from the guess is on another branch, such as two liquids at a higher pressure."""
    return np.abs(found.ln_pressure - ln_pressure) < np.log(2)


def _adopt(found: Saturation, points: Array, again: Saturation, better: Array) -> None:
    found.evaluations[points] += again.evaluations
    for whole, part in zip(found[:-1], again[:-1], strict=True):
        whole[..., points[better]] = part[..., better]


def _from_grid(binary: Binary, liquid_logit: Array, ln_pressure: Array) -> Saturation:
    """Solve from a grid of guesses, and keep the bubble point that is nearest to this pressure."""
    size, guesses = len(liquid_logit), _GRID.shape[1]
    binary, liquid_logit, ln_pressure = take(
        (binary, liquid_logit, ln_pressure), np.repeat(np.arange(size), guesses)
    )
    shift, gap = np.tile(_GRID, size)
    found = refine(
        binary, liquid_logit, ln_pressure + shift, liquid_logit + gap * np.sign(_volatility(binary))
    )
    distance = np.where(found.is_bubble, np.abs(found.ln_pressure - ln_pressure), np.inf)
    nearest = take(found, guesses * np.arange(size) + distance.reshape(size, guesses).argmin(axis=1))
    return nearest._replace(evaluations=found.evaluations.reshape(size, guesses).sum(axis=1))


def refine(binary: Binary, liquid_logit: Array, ln_pressure: Array, vapour_logit: Array) -> Saturation:
    """Newton's method from one guess. Each point stops on its own, so none depends on the others."""
    found = _newton(binary, liquid_logit, ln_pressure, vapour_logit)
    solution = np.where(found[0], found[2:], np.nan)
    jacobian = solution[3:].reshape(3, 2, len(liquid_logit))
    return Saturation(solution[0], solution[1], solution[2], jacobian, 5 * found[1].astype(int))


@kernel
def _newton(binary: Binary, liquid_logit: Array, ln_pressure: Array, vapour_logit: Array) -> list[Array]:
    """Return whether a solution was found, the iterations, ln P, the logit, separation and Jacobian."""
    liquid_mixture = mixed(binary, liquid_logit)

    def advance(state: tuple[Any, ...]) -> tuple[Any, ...]:
        iterations, ln_p, logits = state[2:5]
        liquid, vapour, gap = (
            at_pressure(liquid_mixture, ln_p, "liquid"),
            mixed(binary, logits),
            logits - liquid_logit,
        )
        here, imbalance = _conditions(liquid, at_pressure(vapour, ln_p, "vapour"), gap)
        higher = ln_p + DIFFERENCE
        pressed, _ = _conditions(
            at_pressure(liquid_mixture, higher, "liquid"), at_pressure(vapour, higher, "vapour"), gap
        )
        richer = logits + DIFFERENCE
        enriched, richer_imbalance = _conditions(
            liquid, at_pressure(mixed(binary, richer), ln_p, "vapour"), richer - liquid_logit
        )
        jacobian = [[(moved[i] - here[i]) / DIFFERENCE for moved in (pressed, enriched)] for i in range(3)]
        step = _newton_step(jacobian, here)
        done = np.maximum(np.abs(step[0]), np.abs(step[1])) < _TOLERANCE
        # Far from the liquid the conditions are nearly linear in the logit, and long steps are safe.
        room = np.maximum(1.0, 0.5 * np.abs(gap))
        excess = np.maximum(1, np.maximum(np.abs(step[0]) / _MAX_LN_PRESSURE_STEP, np.abs(step[1]) / room))
        ln_p, logits = ln_p + step[0] / excess, logits + step[1] / excess
        separation = here[2] + jacobian[2][0] * step[0] + jacobian[2][1] * step[1]
        distinct = (logits - liquid_logit) ** 2 + separation**2 > TRIVIAL_DISTANCE**2
        good = done & distinct & (richer_imbalance > imbalance)  # the last: the vapour is locally stable
        going = ~done & (ln_p < _MAX_LN_PRESSURE) & (iterations < _MAX_ITERATIONS - 1)
        return going, good, iterations + 1, ln_p, logits, separation, *jacobian[0], *jacobian[1], *jacobian[2]

    start: tuple[Any, ...] = ~np.isnan(liquid_logit), False, 0, ln_pressure, vapour_logit, *[np.nan] * 7
    return list(repeat(advance, start)[1:])


def sensitivities(varied: Sequence[Binary], liquid_logit: Array, found: Saturation) -> Array:
    """How ln P, the vapour's logit and the separation move with each parameter: (3, parameters, points).

    `varied` has the parameters as solved, and then with each in turn raised by DIFFERENCE. By the
    implicit function theorem, nothing is solved again.
    """
    values = np.stack(
        [_conditions_at(binary, liquid_logit, found.ln_pressure, found.vapour_logit) for binary in varied],
        axis=1,
    )
    with np.errstate(all="ignore"):
        direct = (values[:, 1:] - values[:, :1]) / DIFFERENCE
        pressure, vapour = _newton_step(found.jacobian, direct)
        separation = direct[2] + found.jacobian[2, 0] * pressure + found.jacobian[2, 1] * vapour
    return np.array([pressure, vapour, separation])


@kernel
def _conditions_at(
    binary: Binary, liquid_logit: Array, ln_pressure: Array, vapour_logit: Array
) -> list[Array]:
    liquid = at_pressure(mixed(binary, liquid_logit), ln_pressure, "liquid")
    vapour = at_pressure(mixed(binary, vapour_logit), ln_pressure, "vapour")
    return _conditions(liquid, vapour, vapour_logit - liquid_logit)[0]


def _conditions(liquid: Fluid, vapour: Fluid, logit_gap: Array) -> tuple[list[Array], Array]:
    """Return the two equilibrium conditions and the separation, and also the first condition undivided."""
    (x1, x2), (y1, y2) = liquid.fractions, vapour.fractions
    first = np.log(y1 / x1) + vapour.ln_phi[0] - liquid.ln_phi[0]
    second = np.log(y2 / x2) + vapour.ln_phi[1] - liquid.ln_phi[1]
    separation = liquid.ln_packing - vapour.ln_packing
    inverse_square = 1 + 1 / (logit_gap * logit_gap + separation * separation)  # of the distance, if small
    inverse = np.sqrt(inverse_square)
    # The difference vanishes as the distance. By Gibbs-Duhem, the mean at the midpoint does as its cube.
    gap, mean = first - second, 0.5 * ((x1 + y1) * first + (x2 + y2) * second)
    return [gap * inverse, mean * inverse * inverse_square, separation], gap


def _newton_step(jacobian: Any, values: Any) -> tuple[Array, Array]:
    (a, b), (c, d) = jacobian[:2]
    determinant = a * d - b * c
    return (b * values[1] - d * values[0]) / determinant, (c * values[0] - a * values[1]) / determinant


def _volatility(binary: Binary) -> Array:
    """Roughly ln(K1/K2): the component that attracts itself less is the more volatile."""
    energy = binary.pure.a / binary.pure.b
    return 0.7 * (energy[1] - energy[0])


def _vapour_guess(binary: Binary, liquid_logit: Array, ln_pressure: Array) -> Array:
    """Successive substitution, from a vapour much richer in the more volatile component."""
    volatility = _volatility(binary)
    guess = liquid_logit + np.copysign(np.clip(np.abs(volatility), 0.5, 12), volatility)
    for _ in range(_SUBSTITUTIONS):
        ln_k = ln_k_values(binary, liquid_logit, ln_pressure, guess)
        gap = ln_k[0] - ln_k[1]
        guess = np.where(np.abs(gap) > 0.1, liquid_logit + gap, guess)
    return guess
