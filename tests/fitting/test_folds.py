import numpy as np
import pandas as pd
import pytest
from scipy.optimize import minimize
from systems import SAKO, dataset_of

from scfsol.fitting.model import Fitter
from scfsol.fitting.objectives import averr
from scfsol.models.batches import batch_of
from scfsol.models.registry import get_model

TUTORIAL_BAR = [114.7, 134.4, 186.3, 197.1, 228.5, 288.3, 97.1, 100, 151, 204, 227.5, 300.1]
TUTORIAL_BAR += [98.1, 109.8, 133.4, 138.3, 154.9, 218.7]


@pytest.mark.parametrize("name", ["pr+vdw+system+psub", "pr+vdw+psub"])
def test_a_fit_at_a_fold_reaches_the_optimum_of_a_constrained_solver(name):
    """With each ln y as an unknown, the problem is smooth, and the fold is a constraint."""
    rows = pd.read_csv(SAKO)
    rows = rows[(10 * rows["pressure_MPa"]).round(1).isin(TUTORIAL_BAR) & (rows["temperature_K"] < 330)]
    dataset, model = dataset_of(rows.reset_index(drop=True)), get_model(name)
    batch = batch_of(dataset.points, dataset.compounds)
    found, prepared = Fitter(batch).fit(model, "averr"), model.prepare(batch.conditions)
    assert found.ok.all() and found.at_fold.all()
    size, isotherms = len(batch.mole_fraction), batch.isotherms
    count = len(isotherms) if model.terms[0].per_isotherm else 1

    def gap(unknowns, shift=0.0):
        ln_y, k12, (a, b) = unknowns[:size] + shift, unknowns[size:-2] / 100, unknowns[-2:]
        moves = {
            "k12": k12[isotherms.index % count],
            "ln_sublimation": a + b * (batch.conditions.temperature_K / 10 - 32),
        }
        variables = {key: found.optimum[key] + move for key, move in moves.items()}
        return ln_y - model.equation(prepared, variables).ln_solubility_at(np.exp(ln_y))

    def error(unknowns):
        squares = averr(isotherms, batch.mole_fraction, np.exp(unknowns[:size])) ** 2
        return np.sqrt(np.average(squares, weights=isotherms.sizes))

    rising = {"type": "ineq", "fun": lambda unknowns: (gap(unknowns, 1e-3) - gap(unknowns, -1e-3)) / 2e-3}
    start = np.r_[np.log(found.fitted), np.zeros(count + 2)]
    best = minimize(error, start, method="SLSQP", constraints=[{"type": "eq", "fun": gap}, rising])
    assert best.success and found.objective_value[0] == pytest.approx(best.fun, rel=1e-3)
