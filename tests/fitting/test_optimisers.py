import numpy as np
import pytest
from scipy.optimize import least_squares, linprog

from scfsol.fitting.groups import Groups
from scfsol.fitting.search.least_squares import levenberg_marquardt

GROUPS = Groups(np.array([5, 12, 8]))
X = np.random.default_rng(1).uniform(0, 2, 25)
Y = 2 * np.exp(-1.3 * X) + np.random.default_rng(2).normal(0, 0.05, 25)


def decay(parameters, points):
    size, rate = parameters
    shape = np.exp(-rate * X[points])
    return size * shape - Y[points], np.array([shape, -size * X[points] * shape])


@pytest.mark.parametrize("high", [np.inf, 1.1])
def test_each_group_reaches_the_minimum_that_scipy_finds(high):
    found = levenberg_marquardt(decay, GROUPS, np.full((2, 3), 0.5), high=np.array([[np.inf], [high]]))
    assert found.converged.all()
    for group in range(3):
        points = GROUPS.select(np.array([group]))[1]
        bounds = (-np.inf, [np.inf, high])
        reference = least_squares(lambda p, i=points: decay(p, i)[0], [0.5, 0.5], bounds=bounds, ftol=1e-14)
        assert found.parameters[:, group] == pytest.approx(reference.x, rel=1e-4)


def test_least_absolute_deviations_agree_with_linear_programming():
    design, n = np.array([np.ones_like(X), X, X * X]), len(X)
    found = levenberg_marquardt(
        lambda p, i: ((p * design[:, i]).sum(axis=0) - Y[i], design[:, i]),
        Groups([n]),
        np.zeros((3, 1)),
        absolute=True,
    )
    equalities = np.hstack([design.T, np.eye(n), -np.eye(n)])
    exact = linprog(
        np.r_[0, 0, 0, np.ones(2 * n)],
        A_eq=equalities,
        b_eq=Y,
        bounds=[(None, None)] * 3 + [(0, None)] * 2 * n,
    )
    assert found.cost[0] == pytest.approx(exact.fun, rel=1e-4)


def test_a_group_that_fails_changes_no_other():
    def spoilt(parameters, points):
        residuals, jacobian = decay(parameters, points)
        return np.where(points == 0, np.nan, residuals), jacobian

    start = np.full((2, 3), 0.5)
    found, clean = levenberg_marquardt(spoilt, GROUPS, start), levenberg_marquardt(decay, GROUPS, start)
    assert np.isinf(found.cost[0]) and not found.converged[0]
    assert (found.parameters[:, 1:] == clean.parameters[:, 1:]).all()
