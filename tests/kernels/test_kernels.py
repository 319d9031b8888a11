"""A kernel must give what numpy gives for the same code."""

from itertools import product

import numpy as np
import pytest

from scfsol.equilibrium import solid
from scfsol.kernels import kernel, repeat, symbols, where_needed
from scfsol.kernels.program import LANES
from scfsol.thermo.cubics import CUBICS, Components
from scfsol.thermo.mixing import RULES

pytestmark = pytest.mark.filterwarnings("error")  # a kernel that numpy has to run warns

SPECIAL = [np.nan, 0.0, 5e-324, 1e-300, 0.3, 0.5, 1.0, 2.0, 2.5, 3.0, 10.0, 710.0, 2.0**53, 1e300, np.inf]
SPECIAL += [-value for value in SPECIAL]
EXPONENTS = [*range(-3, 12), 2.0, -2.0, 101, 0.5, -0.5, 1 / 3, 1.5, np.inf, -np.inf, np.nan]
# Read from the compiler's own tables, so that a new operation is tested as soon as it is added.
OPERATIONS = [*symbols._ARITHMETIC, *symbols._COMPARISONS, *symbols._BUILT_IN, *symbols._C_LIBRARY]
OPERATIONS += [*symbols._LOGIC, *symbols._COMPOSED, "where"]


def samples(count):
    """Every combination of the special values, then seeded numbers of every size, sign and roundness."""
    random, shape = np.random.default_rng(0), (count, 500)
    huge_and_tiny = random.choice([-1, 1], shape) * 10 ** random.uniform(-300, 300, shape)
    drawn = random.normal(0, 1, shape), random.normal(0, 30, shape), random.integers(-12, 12, shape)
    return np.hstack([np.transpose(list(product(SPECIAL, repeat=count))), huge_and_tiny, *drawn])


def assert_same_as_numpy(function, *arrays, signed_zeros=True):
    with np.errstate(all="ignore"):
        expected = np.array(function(*arrays), float)
    found = kernel(function)(*arrays)
    np.testing.assert_allclose(found, expected, rtol=2e-15, atol=1e-322)
    if signed_zeros:
        np.testing.assert_array_equal(np.signbit(found[expected == 0]), np.signbit(expected[expected == 0]))


@pytest.mark.parametrize("name", OPERATIONS)
def test_every_operation_agrees_with_numpy_at_zeros_negatives_infinities_and_nan(name):
    operation = getattr(np, name)
    count = 3 if name in ("clip", "where") else getattr(operation, "nin", 1)
    truth_values = count if name in (*symbols._LOGIC, "invert") else name == "where"

    def apply(*values):
        return operation(*(value > 0 for value in values[:truth_values]), *values[truth_values:])

    # Which of 0.0 and -0.0 is the greater depends on the processor, in numpy too.
    signed_zeros = name not in ("maximum", "minimum", "fmax", "fmin", "clip")
    assert_same_as_numpy(apply, *samples(count), signed_zeros=signed_zeros)
    if count == 2:
        constants = [np.nan, -np.inf, -2.0, -0.0, 0.0, 1.0, 0.3]
        assert_same_as_numpy(
            lambda x: [apply(*pair) for c in constants for pair in ((x, c), (c, x))],
            *samples(1),
            signed_zeros=signed_zeros,
        )


def test_a_power_agrees_with_numpy_for_any_constant_exponent():
    assert_same_as_numpy(lambda x: [x**exponent for exponent in EXPONENTS], *samples(1))


def test_a_truth_value_counts_as_one_beside_a_number():
    assert_same_as_numpy(lambda a, b: [2 * (a > 0), b - (a < b), (a > 0) == (b > 0)], *samples(2))


@pytest.mark.parametrize("exponent", [-3, -1, 0, 1, 3, 10, 1.5, 9.0])
def test_a_power_has_the_right_slope_at_a_negative_or_zero_base(exponent):
    """A mixing rule is differentiated at y = 0, and may raise a difference such as y1 − y2 to a power."""
    whole = exponent == round(exponent)
    x = np.array([0.4, 1, 3, *([0] if exponent >= 0 else []), *([-2.5, -1, -0.1] if whole else [])])

    def value_and_slope(x, n):
        fixed, varying = (x + 1e-30j) ** exponent, (x + 1e-30j) ** n
        return [fixed.real, fixed.imag / 1e-30, varying.real, varying.imag / 1e-30]

    expected = [x**exponent, exponent * x ** (exponent - 1) if exponent else 0 * x]
    np.testing.assert_allclose(kernel(value_and_slope)(x, float(exponent)), expected * 2, rtol=1e-14)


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


@pytest.mark.parametrize(
    ("function", "x", "reason"),
    [
        (np.sinh, np.arange(3.0), "sinh"),
        (lambda x: (x > 0) + (x > 1), np.arange(3.0), "add of truth values"),
        (lambda x: x + x, np.array([True, False, True]), "an array of bool"),
        (lambda x: x * x, np.array([1j, 2, 3]), "an array of complex"),
    ],
)
def test_what_cannot_be_compiled_is_run_by_numpy_with_a_warning(function, x, reason):
    with pytest.warns(RuntimeWarning, match=reason):
        found = kernel(lambda x: [function(x), 1.0])(x)
    np.testing.assert_array_equal(found, [function(x), [1, 1, 1]])


@pytest.mark.parametrize("switch", ["0", "1"])
@pytest.mark.parametrize("x", [[], [0.5, np.nan]])
def test_a_loop_that_no_point_enters_still_gives_a_float_for_each_point(x, switch, monkeypatch):
    monkeypatch.setenv("SCFSOL_NUMPY_ONLY", switch)
    passes = kernel(lambda x: repeat(lambda state: (False, state[1] + 1), (x > 1, 0))[1])
    np.testing.assert_array_equal(passes(np.array(x)), np.zeros(len(x)), strict=True)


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

    monkeypatch.setenv("SCFSOL_NUMPY_ONLY", "1")
    assert np.isfinite(compiled).sum() > 20
    np.testing.assert_allclose(compiled, points.ln_solubility(), rtol=0, atol=1e-10)
