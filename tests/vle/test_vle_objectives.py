import numpy as np
import pytest
from vle_mixtures import phasepy_bubble_point, phasepy_eos, pure_of

from scfsol.vle.model import VleModel
from scfsol.vle.objectives import Points, bubble_points, explicit, implicit

MODEL = VleModel("pr+ws")
WS = np.array([0.466, 2.107, -0.051])


def points_of(rows):
    pure = pure_of(MODEL, rows["temperature_K"].iloc[0], len(rows))
    return Points(
        pure, np.log(1e6 * rows["pressure_MPa"].to_numpy()), rows["x1"].to_numpy(), rows["y1"].to_numpy()
    )


def evaluate(rows, objective, parameters=WS):
    function, size = implicit if objective <= 2 else explicit, len(rows)
    return function(MODEL, points_of(rows), np.full(size, objective), np.outer(parameters, np.ones(size)))


def test_objectives_are_the_papers_equations(besserer):
    rows, peer, expected = besserer.iloc[1:11], phasepy_eos(*WS), np.zeros(5)
    for row in rows.itertuples():
        x, y, bar = np.array([row.x1, 1 - row.x1]), np.array([row.y1, 1 - row.y1]), 10 * row.pressure_MPa
        k = np.exp(peer.logfugef(x, 277.59, bar, "L")[0] - peer.logfugef(y, 277.59, bar, "V")[0])
        y_bubble, bar_bubble = phasepy_bubble_point(y, bar, x, 277.59, peer)
        f3, f4 = (1 - bar_bubble / bar) ** 2, ((1 - y_bubble / y) ** 2).sum()
        expected += [(np.log(k * x / y) ** 2).sum(), ((y - k * x) ** 2).sum(), f3, f4, f3 + f4]
    assert [evaluate(rows, number).cost.sum() for number in range(1, 6)] == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize("objective", range(1, 6))
def test_jacobians_match_solving_again(besserer, objective):
    rows = besserer.iloc[13:]
    again = [
        (evaluate(rows, objective, WS + step).residuals - evaluate(rows, objective, WS - step).residuals)
        / 2e-4
        for step in 1e-4 * np.eye(3)
    ]
    np.testing.assert_allclose(evaluate(rows, objective).jacobian, again, rtol=1e-3, atol=1e-5)


@pytest.mark.parametrize("objective", [3, 4, 5])
def test_an_unsolved_point_costs_at_least_as_much_as_any_solved_one(besserer, objective):
    # Two far from their bubble points, one past the critical point, and one with no solution.
    rows = besserer.iloc[[15] * 4].assign(
        x1=[0.3, 0.3, 0.76, 0.99], y1=[0.999999, 0.8, 0.7, 0.995], pressure_MPa=[0.2, 20, 9, 9]
    )
    assert bubble_points(MODEL, points_of(rows), np.outer(WS, np.ones(4))).is_bubble.tolist() == [1, 1, 0, 0]
    cost = evaluate(rows, objective).cost
    assert cost[2:].min() >= cost[:2].max() > 1
