import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from systems import CO2, NAPHTHALENE, components

from scfsol.thermo.cubics import CUBICS, attraction_integral, cubic_roots


def real_roots(c2, c1, c0):
    found = np.ravel(cubic_roots(*(np.array([float(c)]) for c in (c2, c1, c0))))
    return np.sort(found[~np.isnan(found)])


@pytest.mark.parametrize("eos", CUBICS)
@pytest.mark.parametrize("compound", [CO2, NAPHTHALENE])
def test_roots_agree_with_fifty_digit_arithmetic(eos, compound):
    counts = set()
    for reduced in (0.4, 0.7, 0.99, 1.01, 2.5):
        pure = CUBICS[eos].pure(components(compound), np.array([reduced * compound[0]]))
        for pressure in np.geomspace(1e-2, 1e9, 12):
            A, B, C = (value.item() * pressure for value in pure[:3])
            u, w = pure.d_over_b * B + C, -pure.d_over_b * B * C
            coefficients = (u - B - 1, A + w - u * (B + 1), -w * (B + 1) - A * B)
            with mpmath.workdps(50):
                exact = mpmath.polyroots([*coefficients[::-1], 1], maxsteps=500, extraprec=300, asc=True)
            exact = sorted(float(root) for root in exact if root.imag == 0)
            assert real_roots(*coefficients) == pytest.approx(exact, rel=1e-11, abs=0)
            counts.add(len(exact))
    assert counts == {1, 3}


@given(st.lists(st.integers(-40, 40), min_size=3, max_size=3, unique=True))
def test_a_product_of_three_factors_gives_them_back(roots):
    assert real_roots(*np.poly(roots)[1:]) == pytest.approx(sorted(roots), abs=1e-10)


@pytest.mark.parametrize("roots", [(1, 1, 1), (0, 0, 0), (1, 1, 4), (0, 0, 2)])
def test_multiple_roots(roots):
    assert real_roots(*np.poly(roots)[1:]) == pytest.approx(roots, abs=1e-7)


@pytest.mark.parametrize(
    ("u", "w"), [(0.4, -0.04), (0.2, 0.01), (0.2, 0.01 - 1e-9), (0.2, 0.0100001), (0.1, 0.03), (0, 0)]
)
def test_the_attraction_integral_for_every_sign_of_the_discriminant(u, w):
    z = 0.45
    integrands = (lambda x, d: 1 / d, lambda x, d: -x / d**2, lambda x, d: -1 / d**2)
    exact = [float(mpmath.quad(lambda x, f=f: f(x, x * x + u * x + w), [z, mpmath.inf])) for f in integrands]
    assert np.ravel(attraction_integral(np.array([z]), np.array([u]), np.array([w]))) == pytest.approx(
        exact, rel=1e-11
    )
