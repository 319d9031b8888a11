"""A kernel must give what numpy gives for the same code."""

from itertools import product

import numpy as np
import pytest

from scfsol.equilibrium import solid
from scfsol.kernels import kernel, repeat, where_needed
from scfsol.kernels.program import LANES
from scfsol.thermo.cubics import CUBICS, Components
from scfsol.thermo.mixing import RULES

pytestmark = pytest.mark.filterwarnings("error")  # a kernel that numpy has to run warns

SPECIAL = [np.nan, -np.inf, -2.5, -1.0, 0.0, 1e-300, 0.3, 1.0, 7.0, np.inf]
A, B = np.array(list(product(SPECIAL, repeat=2))).T
BINARY = "add subtract multiply divide less less_equal greater greater_equal equal not_equal copysign"
BINARY += " maximum minimum fmax fmin"
UNARY = "negative sqrt absolute exp expm1 log log1p cbrt cos tanh arccos arctan square isnan isinf isfinite"


def test_every_operation_agrees_with_numpy_even_at_nan_and_infinity():
    def everything(a, b):
        results = [getattr(np, name)(a, b) for name in BINARY.split()]
        results += [getattr(np, name)(a) for name in UNARY.split()]
        return [*results, a**3, np.clip(a, -1, 1), np.where(~(a > 0) | (a < b) & (b < 2), a, 2 * (b > 0))]

    with np.errstate(all="ignore"):
        np.testing.assert_allclose(kernel(everything)(A, B), np.array(everything(A, B), float), rtol=1e-14)


def test_the_complex_step_agrees_with_numpys():
    def slope(x, c):
        z = x + 1e-30j
        value = np.sqrt(z) * np.exp(-z) / (c - np.log(z)) + c / z + z**c + c**z + z**2 * np.tanh(z)
        return [(value - np.expm1(z) * np.log1p(z)).imag / 1e-30, value.real]

    x = np.linspace(0.2, 2, 11)
    np.testing.assert_allclose(kernel(slope)(x, 1.7), slope(x, 1.7), rtol=1e-12)


def halvings(x):
    def halve(state):
        half = where_needed(state[1] > 100, lambda: np.sqrt(state[1]), state[1] / 2)
        return half > 1, half, state[2] + 1

    return list(repeat(halve, (x > 1, x, 0))[1:])


@pytest.mark.parametrize("function", [halvings, kernel(halvings)])
def test_each_point_leaves_a_loop_on_its_own(function):
    x = np.array([0.5, 8, 3, np.nan, 256])
    np.testing.assert_array_equal(function(x), [[0.5, 1, 0.75, np.nan, 1], [0, 3, 2, 0, 5]])


@pytest.mark.parametrize("size", [0, 1, LANES - 1, LANES, LANES + 1])
def test_a_result_depends_on_no_other_point(size):
    x, compiled = np.random.default_rng(0).lognormal(3, 3, 50), kernel(halvings)
    np.testing.assert_array_equal(compiled(x[3 : 3 + size]), compiled(x)[:, 3 : 3 + size])


def test_what_cannot_be_compiled_is_run_by_numpy_with_a_warning():
    with pytest.warns(RuntimeWarning, match="sinh"):
        found = kernel(lambda x: [np.sinh(x), 1.0])(np.arange(3.0))
    np.testing.assert_array_equal(found, [np.sinh([0, 1, 2]), [1, 1, 1]])


@pytest.mark.parametrize("rule", RULES)
def test_every_rule_compiles_to_the_solubility_that_numpy_finds(rule, monkeypatch):
    # Naphthalene in CO2, as a gas, as a liquid and supercritical. Patel-Teja's c changes sign between them.
    temperature, pressure = np.reshape(np.meshgrid([290.0, 308, 328], np.geomspace(1e5, 3e7, 15)), (2, -1))
    constants = np.array([[304.1, 748.4], [7.38e6, 4.05e6], [0.225, 0.302], [44, 128], [0, 0]])
    pure = CUBICS["pt"].pure(Components(*(constants[..., None] + 0 * pressure)), temperature)
    parameters = {each.name: (np.full(45, each.start + 0.1),) for each in RULES[rule].parameters}
    parameters |= {"xi": (np.full(45, 0.2),)} if rule == "nmr" else {}
    points = solid.SolidInFluid(RULES[rule].mix, pure, pressure, np.log(10 / pressure), parameters)
    compiled = points.ln_solubility()

    monkeypatch.setattr("scfsol.kernels.calling._compiled", lambda *_: None)
    assert np.isfinite(compiled).sum() > 20
    np.testing.assert_allclose(compiled, points.ln_solubility(), rtol=0, atol=1e-10)
