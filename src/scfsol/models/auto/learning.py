"""Learning the prior of `auto` from many systems, by maximising their marginal likelihood."""

from collections.abc import Sequence
from dataclasses import fields
from typing import NamedTuple

import numpy as np

from scfsol.arrays import Array
from scfsol.models.auto.process import (
    KINDS,
    LN_PRIOR_WEIGHTS,
    NOISE_STEPS,
    Observations,
    Prior,
    combine,
    covariance_parts,
    normalised,
    separations,
    solve,
)

# Round values that give each departure its role. The search starts here, and is drawn gently back.
START = Prior(
    trend_mean=np.array([-9.0, 2.0, 3.0, 1.5, 0.0]),
    trend_spread=np.array([2.5, 1.0, 1.5, 0.5, 0.5]),
    ln_size=np.array([[-2.0, 0, 0], [-2.5, 0, 0], [-3.0, 0, 0], [-3.0, 0, 0]]),
    ln_roughness=np.array([[-2.0, 0.3, -3.0], [-2.0, -3.0, 0.2], [-0.5, -0.3, -0.5]]),
    loadings=np.array([[0.0, 0.0], [0.1, 1.0], [0.4, -1.0], [1.2, 0.0], [0.5, 0.0]]),
    noise_spread=np.array([0.6]),
)
_ROUNDS = 3
_ITERATIONS_PER_ROUND = 10


class Search(NamedTuple):
    """Where learning starts, and what it may change."""

    first: Prior = START
    free: Prior | None = None  # of booleans; None frees every number
    pull: float = 6.0  # the precision of a normal hyperprior on each, about its first value


BINARY_SEARCH = Search()


def learn_prior(systems: Sequence[Observations], importance: Array, search: Search = BINARY_SEARCH) -> Prior:
    """The most probable prior. `importance` multiplies each system's log likelihood."""
    from scipy.optimize import minimize

    first, free, _ = search
    whole = flatten(first)
    learnt = np.ones(len(whole), dtype=bool) if free is None else flatten(free)
    start = whole[learnt]

    def completed(vector: Array) -> Prior:
        numbers = whole.copy()
        numbers[learnt] = vector
        return unflatten(numbers, first)

    def evidence(vector: Array) -> tuple[float, Array]:
        prior = completed(vector)
        values, gradients = zip(*(ln_evidence(prior, system) for system in systems), strict=True)
        return importance @ np.array(values), importance[:, None] * np.array(gradients)[:, learnt]

    def loss(step: Array, origin: Array, axes: Array) -> tuple[float, Array]:
        vector = origin + axes @ step
        value, gradients = evidence(vector)
        pull = search.pull * (vector - start)
        return pull @ (vector - start) / 2 - value, (pull - gradients.sum(axis=0)) @ axes

    best = start
    for _ in range(_ROUNDS):
        # The systems' gradients estimate the curvature. Along axes scaled by it, few steps are needed.
        _, gradients = evidence(best)
        curvature, directions = np.linalg.eigh(gradients.T @ gradients)
        axes = directions / np.sqrt(curvature + search.pull)
        options = {"maxiter": _ITERATIONS_PER_ROUND}
        found = minimize(loss, np.zeros_like(best), (best, axes), "L-BFGS-B", jac=True, options=options)
        best = best + axes @ found.x
    return completed(best)


def ln_evidence(prior: Prior, observed: Observations) -> tuple[float, Array]:
    """One system's log marginal likelihood, up to a constant, and its gradient in `flatten`'s order."""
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
    return float(value), flatten(gradient)


def flatten(prior: Prior) -> Array:
    return np.concatenate([getattr(prior, field.name).ravel() for field in fields(Prior)])


def unflatten(vector: Array, shaped_as: Prior = START) -> Prior:
    like = [getattr(shaped_as, field.name) for field in fields(Prior)]
    pieces = np.split(vector, np.cumsum([array.size for array in like])[:-1])
    return Prior(*(piece.reshape(array.shape) for piece, array in zip(pieces, like, strict=True)))


def _inner(first: Array, second: Array) -> Array:
    """The sum of the elementwise product, for every pair of a matrix of each stack."""
    return first.reshape(len(first), -1) @ second.reshape(len(second), -1).T
