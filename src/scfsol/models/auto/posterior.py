"""`auto` fitted to one system: which points are outliers, and what it predicts elsewhere."""

from dataclasses import dataclass

import numpy as np

from scfsol.arrays import Array, take
from scfsol.fitting.conditions import Conditions
from scfsol.models.auto.inputs import Centre, Inputs, Observations, binned
from scfsol.models.auto.predictive import Predictive, logit
from scfsol.models.auto.process import (
    LN_PRIOR_WEIGHTS,
    Prior,
    Solution,
    combine,
    covariance_parts,
    normalised,
    solve,
)

ENOUGH_POINTS = 3  # with fewer, the slopes are mostly the prior's, and no point can be called an outlier
_MAX_OBSERVATIONS = 200
_POINTS_PER_BLOCK = 500
_MAX_WEIGHT = 20.0  # so that a misprint in one stated uncertainty cannot decide the whole curve
# No member of the mixture is the truth, so the likelihood overstates how well the points choose among them.
_TEMPERING = 0.6
_MAX_AARD_SHIFT = 0.25  # in logit y: see `_summarise`
# Chosen so that 90 % intervals cover 90 % of left-out isotherms and highest pressures.
_WIDENING = 1.1
# Chosen so that they also cover about 90 % of a cosolvent's left-out concentrations, and of estimates.
_UNMEASURED_WIDENING = 0.4
_NEAR_AMOUNT = 0.1
_OUTLIER_RATE = 0.001
_OUTLIER_SCALE = 2.0  # of a Cauchy distribution in ln y: about one lost power of ten
_OUTLIER_PASSES = 4


@dataclass(frozen=True, eq=False)
class Posterior:
    n_parameters: float  # the effective number: the trace of the smoother
    outliers: Array  # whether each point was given less weight because the others contradict it
    _prior: Prior
    _centre: Centre
    _inputs: Inputs
    _solution: Solution
    _probability: Array  # (kinds, levels)
    _min_noise: float

    def predict(self, conditions: Conditions) -> Predictive:
        """The distribution of a new measurement, of typical weight, at each of these conditions."""
        density = np.where(conditions.density_kg_m3 > 0, conditions.density_kg_m3, np.nan)
        inputs = self._centre.inputs(conditions._replace(density_kg_m3=density))
        result = np.empty((2, len(density)))
        for start in range(0, len(density), _POINTS_PER_BLOCK):
            block = np.arange(start, min(start + _POINTS_PER_BLOCK, len(density)))
            asked = take(inputs, block)
            result[:, block] = _summarise(self._probability, *self._members(asked))
            if conditions.cosolvent is not None:
                result[1, block] *= self._cosolvent_widening(asked)
        # With one or two points the width comes from the prior, and is wide enough as it is.
        widening = _WIDENING if len(self.outliers) >= ENOUGH_POINTS else 1.0
        return Predictive(result[0], widening * result[1])

    def _cosolvent_widening(self, asked: Inputs) -> Array:
        """A factor on the intervals, which rises smoothly from 1 away from the measured concentrations."""
        distance = np.abs(asked.position[3, :, None] - np.unique(self._inputs.position[3])).min(axis=1)
        return 1 - _UNMEASURED_WIDENING * np.expm1(-distance / _NEAR_AMOUNT)

    def _members(self, inputs: Inputs) -> tuple[Array, Array]:
        """The mean and variance of logit y under each member of the mixture: (kinds, levels, points)."""
        prior, solution = self._prior, self._solution
        multipliers = prior.multipliers()[:, :-1]
        cross = solution.vectors.mT @ combine(multipliers, covariance_parts(prior, self._inputs, inputs))
        mean = prior.trend_mean @ inputs.trend + solution.projected @ cross
        squares = prior.sizes(inputs) ** 2
        unconditioned = multipliers @ np.vstack([prior.trend_spread**2 @ inputs.trend**2, squares[:-1]])
        curve = np.maximum(unconditioned[:, None, :] - solution.precisions @ cross**2, 0)
        noise = solution.noise_factors[:, :, None] * squares[-1]
        return mean, curve + np.maximum(noise, self._min_noise**2)


def condition(
    prior: Prior, conditions: Conditions, mole_fraction: Array, isotherm: Array, weight: Array | None = None
) -> Posterior:
    """Fit one system. `weight` is 1 / relative uncertainty, scaled to a median of 1; NaN counts as 1."""
    state = np.array([conditions.temperature_K, conditions.pressure_Pa, conditions.density_kg_m3])
    if not len(mole_fraction):
        raise ValueError("`auto` needs at least one point.")
    if not (np.all(np.isfinite(state) & (state > 0)) and np.all((mole_fraction > 0) & (mole_fraction < 1))):
        raise ValueError("`auto` needs a positive T, P and density, and 0 < y < 1, at every point.")
    weight = np.ones(len(mole_fraction)) if weight is None else np.nan_to_num(weight, nan=1.0)
    weight = np.clip(weight, 1 / _MAX_WEIGHT, _MAX_WEIGHT)
    centre = Centre.of(conditions)
    measured = Observations(centre.inputs(conditions), logit(mole_fraction), weight)
    observed, bin_of, scatter = binned(measured, isotherm, _MAX_OBSERVATIONS)

    passes = _OUTLIER_PASSES if len(mole_fraction) >= ENOUGH_POINTS else 0
    solution, outliers = _solve_robustly(prior, observed, passes)
    probability, _ = normalised(LN_PRIOR_WEIGHTS + _TEMPERING * solution.ln_likelihood)
    freedom = (1 - solution.noise_factors[:, :, None] * solution.precisions).sum(axis=2)
    n_parameters = float((probability * freedom).sum())
    return Posterior(
        n_parameters, outliers[bin_of], prior, centre, observed.inputs, solution, probability, scatter
    )


def _solve_robustly(prior: Prior, observed: Observations, passes: int) -> tuple[Solution, Array]:
    """Find the outliers, and solve again with each one's noise raised to the size of its error."""
    parts = covariance_parts(prior, observed.inputs, observed.inputs)
    solution = solve(prior, observed, parts)
    outliers = np.zeros(len(observed.weight), dtype=bool)
    for _ in range(passes):
        ln_odds, error, noise_factor = _left_out(solution)
        ln_odds[outliers] = -np.inf
        if ln_odds.max() <= 0:
            break
        # An outlier makes its neighbours look wrong too, so the worst go first.
        found = ln_odds >= ln_odds.max() / 2
        outliers |= found
        noise = prior.sizes(observed.inputs)[-1] * np.sqrt(noise_factor)
        weight = np.where(found, (observed.weight**-2 + (error / noise) ** 2) ** -0.5, observed.weight)
        observed = observed._replace(weight=weight)
        solution = solve(prior, observed, parts)
    return solution, outliers


def _left_out(solution: Solution) -> tuple[Array, Array, Array]:
    """Each point's log odds of being an outlier, its error and its noise factor, judged by the others."""
    precision = solution.inverse_diagonal()
    errors = solution.coefficients() / precision
    ln_density = 0.5 * (np.log(precision / (2 * np.pi)) - precision * errors**2)
    ln_joint = LN_PRIOR_WEIGHTS + solution.ln_likelihood
    probability, ln_evidence = normalised(ln_joint[:, :, None] - ln_density)
    error = (probability * errors).sum(axis=(0, 1))
    ln_ordinary = normalised(ln_joint)[1] - ln_evidence
    ln_outlier = np.log(_OUTLIER_RATE * _OUTLIER_SCALE / (np.pi * (_OUTLIER_SCALE**2 + error**2)))
    noise_factor = np.exp(np.tensordot(np.log(solution.noise_factors), probability))
    return ln_outlier - ln_ordinary, error, noise_factor


def _summarise(probability: Array, means: Array, variances: Array) -> tuple[Array, Array]:
    """The point prediction that suits a relative error, and the mixture's standard deviation.

    The plain mean would follow the vaguest members. Weighting each by its precision gives nearly the
    mixture's peak. And the least expected |error| / y of a lognormal lies one variance below its median.
    """
    weights = probability.ravel()
    means, variances = means.reshape(len(weights), -1), variances.reshape(len(weights), -1)
    precision = weights @ (1 / variances)
    peak = weights @ (means / variances) / precision
    spread = np.sqrt(weights @ (variances + (means - peak) ** 2))
    return peak - 1 / (precision + 1 / _MAX_AARD_SHIFT), spread
