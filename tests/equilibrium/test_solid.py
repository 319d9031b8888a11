import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from systems import CO2, NAPHTHALENE, components

from scfsol.equilibrium.solid import MAX_MOLE_FRACTION, SolidInFluid, ln_ideal_solubility
from scfsol.thermo.cubics import CUBICS
from scfsol.thermo.mixing import van_der_waals


def naphthalene(temperature, pressure, k12, eos="pr", points=1):
    temperature, pressure = np.full(points, temperature), np.full(points, pressure)
    pure = CUBICS[eos].pure(components(CO2, NAPHTHALENE, points=points), temperature)
    ideal = ln_ideal_solubility(np.log(10) * (13.583 - 3733.9 / temperature), 110.3e-6, temperature, pressure)
    return SolidInFluid(van_der_waals, pure, pressure, ideal, {"k12": (k12,)})


def roots_by_scan(temperature, pressure, k12):
    """Where the solute's fugacity rises smoothly through the solid's."""
    y = np.geomspace(1e-9, 0.999, 20_000)
    gap = np.log(y) - naphthalene(temperature, pressure, k12, points=len(y)).ln_solubility_at(y)
    return y[1:][(gap[:-1] < 0) & (gap[1:] >= 0) & (np.diff(gap) < 0.02)]


@pytest.mark.parametrize(
    ("eos", "ln_phi", "y"),
    [("pr", -8.096270, 0.0131773), ("pt", -8.056299, 0.0124447), ("srk", -8.170787, 0.0148089)],
)
def test_check_values(eos, ln_phi, y):
    system = naphthalene(308.15, 15e6, 0.1, eos)
    assert system.ln_ideal - system.ln_solubility_at(np.array([0.01])) == pytest.approx(ln_phi, abs=1e-6)
    assert np.exp(system.ln_solubility()) == pytest.approx(y, abs=1e-7)


@given(st.floats(285, 345), st.floats(1e5, 5e7), st.floats(-0.05, 0.3))
def test_the_solution_is_the_smallest_stable_root(temperature, pressure, k12):
    system, roots = naphthalene(temperature, pressure, k12), roots_by_scan(temperature, pressure, k12)
    ln_y = system.ln_solubility()
    if roots.size and roots[0] < MAX_MOLE_FRACTION:
        assert np.exp(ln_y) == pytest.approx(roots[0], rel=2e-3)
        assert system.ln_solubility_at(np.exp(ln_y)) == pytest.approx(ln_y, abs=1e-9)
    else:
        assert np.isnan(ln_y)


def test_of_three_roots_the_dilute_one_is_taken():
    roots = roots_by_scan(335.0, 15e6, 0.09)
    assert len(roots) == 2  # the third, between them, is unstable
    assert np.exp(naphthalene(335.0, 15e6, 0.09).ln_solubility()) == pytest.approx(roots[0], rel=2e-3)


def test_no_dilute_root_gives_no_number():
    assert roots_by_scan(338.0, 25e6, 0.08).min() > MAX_MOLE_FRACTION
    assert np.isnan(naphthalene(338.0, 25e6, 0.08).ln_solubility())


def test_at_low_pressure_the_solid_just_sublimes():
    # Landolt-Börnstein gives 69.8 Pa at 318.15 K, so the constants are base 10.
    assert np.exp(naphthalene(318.15, 1e3, 0.1).ln_solubility()) * 1e3 == pytest.approx(70.3, abs=0.1)
