"""The Gaussian processes behind `auto`: their prior, their covariance, and their fit to one system.

The response is logit y = ln(y / (1 − y)). That is ln y for a dilute solution, and it keeps every prediction
below y = 1. It is modelled as a linear trend, plus smooth departures from the trend, plus noise.

Systems differ tenfold in the size of each of these. So the prior is a mixture of Gaussian processes: a few
*kinds* of system, each at several noise *levels*.
"""

from dataclasses import dataclass, fields
from typing import Any, NamedTuple

import numpy as np

from scfsol.arrays import Array
from scfsol.errors import InputError
from scfsol.models.auto.inputs import Inputs, Observations

PRIOR_VERSION = 1

# The kinds are points in a plane of two latent factors: the origin, and a hexagon around it.
_ANGLES = np.arange(6) * np.pi / 3
KINDS = np.vstack([[0.0, 0.0], 1.6 * np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)])])
NOISE_STEPS = np.linspace(-3.75, 4.5, 12)
_WEIGHTS = np.outer([2, 1, 1, 1, 1, 1, 1], (1 + NOISE_STEPS**2 / 5) ** -3.0)
LN_PRIOR_WEIGHTS = np.log(_WEIGHTS / _WEIGHTS.sum())


@dataclass(frozen=True, eq=False)
class Prior:
    """What other systems say about a new one.

    The three departures from the trend vary with density, with pressure, and from isotherm to isotherm.
    The shapes below are those for a binary. A cosolvent adds trend functions, an axis and two departures.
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

    def flattened(self) -> Array:
        return np.concatenate([getattr(self, field.name).ravel() for field in fields(self)])

    def with_numbers(self, flattened: Array) -> "Prior":
        """A prior of the same shape as this one, with these numbers."""
        own = [getattr(self, field.name) for field in fields(self)]
        pieces = np.split(flattened, np.cumsum([array.size for array in own])[:-1])
        return Prior(*(piece.reshape(array.shape) for piece, array in zip(pieces, own, strict=True)))

    def multipliers(self) -> Array:
        """(kinds, 5): the factor on the variance of the trend, each departure and the noise."""
        return np.exp(2 * KINDS @ self.loadings.T)

    def sizes(self, inputs: Inputs) -> Array:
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
    """Condition every member on the observations. `parts` is their `covariance_parts` with one another."""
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
    """The weights, scaled to sum to one over the kinds and levels, and the log of their sum before that."""
    largest = ln_weights.max(axis=(0, 1))
    weights = np.exp(ln_weights - largest)
    total = weights.sum(axis=(0, 1))
    return weights / total, largest + np.log(total)


def ln_evidence(prior: Prior, observed: Observations) -> tuple[float, Array]:
    """One system's log marginal likelihood, up to a constant, and its gradient in the flattened prior."""
    inputs = observed.inputs
    parts = covariance_parts(prior, inputs, inputs)
    solution = solve(prior, observed, parts)
    probability, value = normalised(LN_PRIOR_WEIGHTS + solution.ln_likelihood)
    multipliers, sizes = prior.multipliers()[:, :-1], prior.sizes(inputs)

    # Twice the derivative by a covariance K is aaᵀ − K⁻¹, with a = K⁻¹ × residuals.
    coefficients = solution.coefficients()
    weighted = probability[:, :, None] * coefficients
    inverse = (solution.vectors * (probability[:, None, :] @ solution.precisions)) @ solution.vectors.mT
    by_kind = weighted.mT @ coefficients - inverse
    by_part = combine(multipliers.T, by_kind)
    by_ln_noise = (
        (probability * solution.noise_factors)[:, :, None]
        * (coefficients**2 - solution.inverse_diagonal())
        * (sizes[-1] / observed.weight) ** 2
    )

    by_ln_size = np.vstack([(by_part * parts)[1:].sum(axis=2), by_ln_noise.sum(axis=(0, 1))])
    by_ln_multiplier = np.column_stack([_inner(by_kind, parts) * multipliers, by_ln_noise.sum(axis=(1, 2))])
    squares, distance = separations(prior, inputs, inputs)
    by_square = -1.5 * by_part[1:] * parts[1:] / (1 + distance)
    gradient = Prior(
        trend_mean=inputs.trend @ weighted.sum(axis=(0, 1)),
        trend_spread=(inputs.trend @ by_part[0] * inputs.trend).sum(axis=1) * prior.trend_spread,
        ln_size=by_ln_size @ inputs.regime.T,
        ln_roughness=_inner(by_square, squares) * np.exp(2 * prior.ln_roughness),
        loadings=by_ln_multiplier.T @ KINDS,
        noise_spread=np.array([by_ln_noise.sum(axis=(0, 2)) @ NOISE_STEPS]),
    )
    return float(value), gradient.flattened()


def _inner(first: Array, second: Array) -> Array:
    """The sum of the elementwise product, for every pair of a matrix of each stack."""
    return first.reshape(len(first), -1) @ second.reshape(len(second), -1).T
