import json

import numpy as np
import pytest
from scipy import special, stats

from scfsol.errors import InputError
from scfsol.fitting.pool import SystemKey
from scfsol.models.auto import process as auto_process
from scfsol.models.auto.inputs import Centre
from scfsol.models.auto.posterior import ENOUGH_POINTS, condition
from scfsol.models.auto.predictive import Predictive
from scfsol.models.auto.priors import ShippedPriors
from scfsol.models.auto.process import Prior

PRIOR = ShippedPriors().without(SystemKey("a test", "", "")).binary


def fit(at, ln_y, weight=None, prior=PRIOR):
    return condition(prior, at, np.exp(ln_y), at.temperature_K.round().astype(int), weight)


def noisy(ln_y, deviation=0.03):
    return ln_y + np.random.default_rng(0).normal(0, deviation, len(ln_y))


def width(predictive):
    low, high = predictive.interval(0.9)
    return high - low


def test_each_member_of_the_mixture_is_a_textbook_gaussian(made_up):
    at = made_up.grid()
    inputs = Centre(700, 16e6).inputs(at)
    observed = auto_process.Observations(inputs, noisy(made_up.ln_y(at)), np.linspace(0.5, 2, 21))
    parts = auto_process.covariance_parts(PRIOR, inputs, inputs)
    solution = auto_process.solve(PRIOR, observed, parts)
    mean = PRIOR.trend_mean @ inputs.trend
    for kind, level in [(0, 5), (3, 2), (6, 11)]:
        noise = solution.noise_factors[kind, level] * (PRIOR.sizes(inputs)[-1] / observed.weight) ** 2
        covariance = np.tensordot(PRIOR.multipliers()[kind, :-1], parts, 1) + np.diag(noise)
        expected = stats.multivariate_normal(mean, covariance).logpdf(observed.logit_y)
        assert solution.ln_likelihood[kind, level] - 10.5 * np.log(2 * np.pi) == pytest.approx(expected)
        assert covariance @ solution.coefficients()[kind, level] == pytest.approx(observed.logit_y - mean)


def test_a_missing_isotherm_is_predicted(made_up):
    at, between = made_up.grid(), made_up.grid([313, 323])
    posterior = fit(at, noisy(made_up.ln_y(at)))
    assert posterior.predict(between).ln_y == pytest.approx(made_up.ln_y(between), abs=0.06)
    assert 3 < posterior.n_parameters < 15
    assert not posterior.outliers.any()


def test_an_offset_isotherm_is_followed_without_a_jump_in_temperature(made_up):
    at = made_up.grid()
    ln_y = made_up.ln_y(at) + 0.3 * (at.temperature_K == 318)
    posterior = fit(at, ln_y)
    assert posterior.predict(at).ln_y == pytest.approx(ln_y, abs=0.02)
    isobar = posterior.predict(made_up.conditions(np.linspace(300, 340, 801), 20)).ln_y
    assert np.abs(np.diff(isobar, 2)).max() < 1e-3


def test_intervals_widen_away_from_the_data_and_with_scatter(made_up):
    at = made_up.grid()
    precise, rough = (fit(at, noisy(made_up.ln_y(at), deviation)) for deviation in (0.02, 0.2))
    for path in [([328, 338, 358, 400], 22), (318, [30, 45, 70, 120]), (318, [10, 7, 4, 2])]:
        assert (np.diff(width(precise.predict(made_up.conditions(*path)))) > 0).all()
    assert (width(rough.predict(at)) > 3 * width(precise.predict(at))).all()


def test_one_isotherm_of_the_fewest_points_gives_an_honest_guess_at_another(made_up):
    at, warmer = made_up.grid([308], np.linspace(12, 28, ENOUGH_POINTS)), made_up.grid([328], [15, 20, 25])
    posterior = fit(at, made_up.ln_y(at))
    low, high = posterior.predict(warmer).interval(0.9)
    assert ((low < made_up.ln_y(warmer)) & (made_up.ln_y(warmer) < high)).all()
    assert (high - low).min() > 0.8


@pytest.mark.parametrize("wild", [[10], [0], [3, 16]])
def test_a_lost_power_of_ten_is_named_and_leaves_the_curve_alone(made_up, wild):
    at = made_up.grid()
    ln_y = noisy(made_up.ln_y(at))
    ln_y[wild] += np.log(10)
    posterior = fit(at, ln_y)
    assert np.flatnonzero(posterior.outliers).tolist() == wild
    assert posterior.predict(at).ln_y == pytest.approx(made_up.ln_y(at), abs=0.1)


def test_replicates_count_by_their_weights(made_up):
    at = made_up.grid([318], np.repeat([12, 15, 20, 25, 30], 2))
    first = np.arange(10) % 2 == 0
    ln_y = made_up.ln_y(at) + 0.1 * first
    shift = fit(at, ln_y, np.where(first, 2, 0.5)).predict(at).ln_y - made_up.ln_y(at)
    assert shift == pytest.approx(0.1 * 16 / 17, abs=0.02)
    unknown = fit(at, ln_y, np.full(10, np.nan)).predict(at).ln_y
    assert unknown == pytest.approx(fit(at, ln_y).predict(at).ln_y)


def test_the_order_of_the_points_does_not_matter(made_up):
    at, backwards = made_up.grid(pressures=[10, 15, 25]), made_up.grid([328, 318, 308], [25, 15, 10])
    ln_y = noisy(made_up.ln_y(at))
    assert fit(backwards, ln_y[::-1]).predict(at).ln_y == pytest.approx(fit(at, ln_y).predict(at).ln_y)


def test_a_solvent_needs_only_a_density(made_up):
    at = made_up.grid(solvent=(np.nan,) * 3)
    assert fit(at, made_up.ln_y(at)).predict(at).ln_y == pytest.approx(made_up.ln_y(at), abs=0.02)


def test_predictions_stay_below_one_and_are_nan_without_a_density(made_up):
    at = made_up.grid()
    posterior = fit(at, made_up.ln_y(at) + 7)
    far = posterior.predict(made_up.conditions([500, 900, 320], 200, density=np.array([900, 3000, np.nan])))
    for ln_y in (far.ln_y, *far.interval(0.99), *far.interval_around(far.ln_y - 0.1, 0.9)):
        assert (ln_y[:2] < 0).all()
        assert np.isnan(ln_y[2])


def test_thousands_of_points_are_pooled_and_keep_their_scatter(made_up):
    at = made_up.grid(np.arange(308, 349, 10), np.linspace(10, 35, 1000))
    ln_y = noisy(made_up.ln_y(at), 0.05)
    predictive = fit(at, ln_y).predict(at)
    low, high = predictive.interval(0.9)
    assert np.abs(predictive.ln_y - made_up.ln_y(at)).mean() < 0.015
    assert 0.85 < np.mean((low < ln_y) & (ln_y < high)) < 0.96


def test_many_replicates_of_one_state_are_one_observation(made_up):
    at = made_up.conditions(np.full(300, 318), 20)
    predictive = fit(at, noisy(made_up.ln_y(at), 0.1)).predict(at)
    assert predictive.ln_y == pytest.approx(made_up.ln_y(at), abs=0.03)


@pytest.mark.parametrize("level", [0.5, 0.9, 0.99])
def test_intervals_hold_their_probability_under_students_t(level):
    predictive = Predictive(np.array([-12.0, -6.0, -1.0]), np.array([0.02, 0.5, 0.3]))
    reference = stats.t(4, predictive.logit_y, predictive.standard_deviation / np.sqrt(2))
    other = predictive.ln_y + np.array([1.0, -0.2, -0.05])
    around = predictive.interval_around(other, level)
    for bounds in (predictive.interval(level), around):
        below, above = reference.cdf(special.logit(np.exp(bounds)))
        assert above - below == pytest.approx(level, abs=1e-4)
    assert np.mean(around, axis=0) == pytest.approx(other)


def test_unusable_points_are_refused(made_up):
    at = made_up.grid([318], [])
    with pytest.raises(ValueError, match="at least one point"):
        fit(at, made_up.ln_y(at))
    with pytest.raises(ValueError, match="density"):
        fit(made_up.grid([318], [10, 20, 30], density=np.array([500, np.nan, 800])), np.full(3, -9.0))


def test_a_saved_prior_predicts_the_same(made_up):
    at = made_up.grid()
    loaded = Prior.from_dict(json.loads(json.dumps(PRIOR.to_dict())))
    before, after = (fit(at, made_up.ln_y(at), prior=prior).predict(at).ln_y for prior in (PRIOR, loaded))
    assert after.tolist() == before.tolist()


@pytest.mark.parametrize("damage", [{"version": 0}, {"loadings": [1, 2]}, {"noise_spread": [None]}])
def test_a_damaged_prior_is_refused(damage):
    with pytest.raises(InputError, match="Fit the model again"):
        Prior.from_dict(PRIOR.to_dict() | damage)
