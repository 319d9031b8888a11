"""The Gaussian processes behind `auto`: their inputs, their covariance, and their fit to one system.

The response is logit y, which is ln y for a dilute solution and keeps every prediction below y = 1. It is
a linear trend, plus smooth departures from it, plus noise. Systems differ tenfold in the size of each of
these, so the prior is a mixture: a few *kinds* of system, each at several noise levels.
"""

from dataclasses import dataclass, fields
from typing import Any, NamedTuple

import numpy as np

from scfsol.arrays import Array
from scfsol.errors import InputError

PRIOR_VERSION = 1
CENTRE_K = 323.0

# The kinds are points in a plane of two latent factors: the origin, and a hexagon around it.
_ANGLES = np.arange(6) * np.pi / 3
KINDS = np.vstack([[0.0, 0.0], 1.6 * np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)])])
NOISE_STEPS = np.linspace(-3.75, 4.5, 12)
_WEIGHTS = np.outer([2, 1, 1, 1, 1, 1, 1], (1 + NOISE_STEPS**2 / 5) ** -3.0)
LN_PRIOR_WEIGHTS = np.log(_WEIGHTS / _WEIGHTS.sum())


@dataclass(frozen=True, eq=False)
class Prior:
    """What other systems say about a new one. The three departures are in density, pressure and isotherm.

    The shapes are a binary's. `auto.cosolvent` adds functions, an axis and two departures.
    """

    trend_mean: Array  # (5,)
    trend_spread: Array  # (5,): standard deviations
    ln_size: Array  # (4, 3): of each departure, then of the noise, as coefficients of `Inputs.regime`
    ln_roughness: Array  # (3, 3): each departure's inverse length along each of `Inputs.position`
    loadings: Array  # (5, 2): how the latent factors scale the trend, each departure and the noise
    noise_spread: Array  # (1,): the change in ln(noise) per unit of NOISE_STEPS

    def to_dict(self) -> dict[str, Any]:
        return {"version": PRIOR_VERSION} | {f.name: getattr(self, f.name).tolist() for f in fields(self)}

    @classmethod
    def from_dict(cls, saved: dict[str, Any], cosolvent: bool = False) -> "Prior":
        remedy = "Fit the model again with this version of scfsol."
        if not isinstance(saved, dict) or saved.get("version") != PRIOR_VERSION:
            raise InputError(f"The saved prior of `auto` is not of version {PRIOR_VERSION}. {remedy}")
        try:
            shapes = _COSOLVENT_SHAPES if cosolvent else _SHAPES
            arrays = {name: np.array(saved[name], float).reshape(shape) for name, shape in shapes.items()}
        except (KeyError, TypeError, ValueError) as error:
            raise InputError(f"The saved prior of `auto` is damaged ({error}). {remedy}") from None
        if not all(np.isfinite(array).all() for array in arrays.values()):
            raise InputError(f"The saved prior of `auto` is damaged (a number is missing). {remedy}")
        return cls(**arrays)

    def multipliers(self) -> Array:
        """(kinds, 5): the factor on the variance of the trend, each departure and the noise."""
        return np.exp(2 * KINDS @ self.loadings.T)

    def sizes(self, inputs: "Inputs") -> Array:
        """(4, points): the standard deviation of each departure and of the noise, in the central kind."""
        return np.exp(self.ln_size @ inputs.regime) * inputs.presence


_SHAPES = {
    "trend_mean": (5,),
    "trend_spread": (5,),
    "ln_size": (4, 3),
    "ln_roughness": (3, 3),
    "loadings": (5, 2),
    "noise_spread": (1,),
}
_COSOLVENT_SHAPES = _SHAPES | {
    "trend_mean": (10,),
    "trend_spread": (10,),
    "ln_size": (6, 4),
    "ln_roughness": (5, 4),
    "loadings": (7, 2),
}


class Inputs(NamedTuple):
    """Functions of the conditions, each of shape (functions, points)."""

    trend: Array
    regime: Array  # what the sizes depend on; bounded below, so that no size runs away in a dilute gas
    position: Array  # what distance is measured in
    presence: Array  # a factor on each size, by which a cosolvent's departures vanish without it


def inputs_at(temperature_K: Array, relative_density: Array, relative_pressure: Array) -> Inputs:
    one = np.ones_like(relative_density)
    ln_pressure = np.log(relative_pressure)
    warmth = 10 * (1 - CENTRE_K / temperature_K)
    return Inputs(
        trend=np.array([one, np.log(relative_density), relative_density - 1, warmth, ln_pressure]),
        regime=np.array([one, np.log((relative_density + 0.2) / 1.2), np.tanh(ln_pressure)]),
        position=np.array([temperature_K / 10, relative_density, ln_pressure]),
        presence=np.array([one] * 4),
    )


class Observations(NamedTuple):
    inputs: Inputs
    logit_y: Array
    weight: Array  # divides the noise's standard deviation


def separations(prior: Prior, first: Inputs, second: Inputs) -> tuple[Array, Array]:
    """The squared differences along each axis, and each departure's Matérn 3/2 distance: (3, n, m) both."""
    squares = (first.position[:, :, None] - second.position[:, None, :]) ** 2
    return squares, np.sqrt(combine(3 * np.exp(2 * prior.ln_roughness), squares))


def covariance_parts(prior: Prior, first: Inputs, second: Inputs) -> Array:
    """(4, n, m): the covariance of the trend and of each departure, in the central kind."""
    trend = (first.trend.T * prior.trend_spread**2) @ second.trend
    _, distance = separations(prior, first, second)
    sizes = prior.sizes(first)[:-1, :, None] * prior.sizes(second)[:-1, None, :]
    return np.concatenate([trend[None], sizes * (1 + distance) * np.exp(-distance)])


def combine(factors: Array, matrices: Array) -> Array:
    """One weighted sum of the matrices for each row of factors."""
    return (factors @ matrices.reshape(len(matrices), -1)).reshape(len(factors), *matrices.shape[1:])


class Solution(NamedTuple):
    """Every member of the mixture, conditioned on the observations.

    The inverse covariance of a member is `vectors @ diag(precisions) @ vectors.T`. One eigendecomposition
    serves all the noise levels of a kind.
    """

    vectors: Array  # (kinds, points, points)
    precisions: Array  # (kinds, levels, points)
    projected: Array  # (kinds, levels, points): precisions × vectors.T @ (logit y − the prior mean)
    noise_factors: Array  # (kinds, levels): on the noise's variance
    ln_likelihood: Array  # (kinds, levels), up to a constant

    def coefficients(self) -> Array:
        """(kinds, levels, points): the inverse covariance times the residuals from the prior mean."""
        return self.projected @ self.vectors.mT

    def inverse_diagonal(self) -> Array:
        return self.precisions @ (self.vectors**2).mT


def solve(prior: Prior, observed: Observations, parts: Array) -> Solution:
    """`parts` is `covariance_parts` among the observations."""
    multipliers = prior.multipliers()
    noise = prior.sizes(observed.inputs)[-1] / observed.weight
    values, vectors = np.linalg.eigh(combine(multipliers[:, :-1], parts) / np.outer(noise, noise))
    vectors /= noise[:, None]
    noise_factors = multipliers[:, -1:] * np.exp(2 * prior.noise_spread * NOISE_STEPS)
    precisions = 1 / (np.maximum(values, 0)[:, None, :] + noise_factors[:, :, None])
    rotated = ((observed.logit_y - prior.trend_mean @ observed.inputs.trend) @ vectors)[:, None, :]
    projected = precisions * rotated
    ln_likelihood = 0.5 * (np.log(precisions) - projected * rotated).sum(axis=2) - np.log(noise).sum()
    return Solution(vectors, precisions, projected, noise_factors, ln_likelihood)


def normalised(ln_weights: Array) -> tuple[Array, Array]:
    """Weights that sum to one over the first two axes, kinds and levels, and the log of their former sum."""
    largest = ln_weights.max(axis=(0, 1))
    weights = np.exp(ln_weights - largest)
    total = weights.sum(axis=(0, 1))
    return weights / total, largest + np.log(total)
