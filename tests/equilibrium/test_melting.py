"""The solid's fugacity from its melting data, against `thermo`, `chemicals` and teqp."""

from itertools import product

import numpy as np
import pytest
import teqp
from chemicals.solubility import solubility_eutectic
from scipy.integrate import quad
from systems import CO2, NAPHTHALENE, components
from thermo import eos as thermo

from scfsol.equilibrium.solid import Melting, ln_liquid_fugacity, ln_solid_fugacity
from scfsol.thermo.cubics import CUBICS, R

LIKE_A_DYE = (1100.0, 2.5e6, 1.3, 400.0, 0.0)  # made up; at 280 K its reduced temperature is 0.25
SOLID = Melting(353.4, 19e3, 54.0, 110e-6)
THEIRS = {"vdw": thermo.VDW, "rk": thermo.RK, "srk": thermo.SRK, "pr": thermo.PR}


def ours(eos, solute, temperature, pressure, solid=SOLID):
    """ln f of the solid, and of the liquid."""
    temperature, pressure = np.array([temperature]), np.array([pressure])
    pure = CUBICS[eos].pure(components(CO2, solute), temperature)
    return ln_solid_fugacity(pure, solid, temperature, pressure)[0], ln_liquid_fugacity(pure, pressure)[0]


@pytest.mark.parametrize("solute", [NAPHTHALENE, LIKE_A_DYE])
@pytest.mark.parametrize("eos", THEIRS)
def test_against_thermos_liquid_and_chemicals_ideal_solubility(eos, solute):
    for temperature, pressure in product((280.0, 308.15, 350.0), (1e5, 8e6, 60e6)):

        def liquid(at_Pa, temperature=temperature):
            return THEIRS[eos](Tc=solute[0], Pc=solute[1], omega=solute[2], T=temperature, P=at_Pa)

        ln_liquid = liquid(pressure).lnphi_l + np.log(pressure)
        ratio = solubility_eutectic(temperature, SOLID.temperature_K, SOLID.enthalpy_J_mol, 54.0, 0)
        expansion = quad(lambda at_Pa: liquid(at_Pa).V_l - SOLID.solid_volume_m3_mol, 1e5, pressure)[0]
        expected = ln_liquid + np.log(ratio) - expansion / (R * temperature), ln_liquid
        assert ours(eos, solute, temperature, pressure) == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("reduced", [0.25, 0.4, 0.7])
def test_the_liquid_at_its_vapour_pressure_has_its_vapours_fugacity(reduced):
    """Down to a vapour pressure of a micropascal, where the liquid's Z is about 1e-13."""
    model = teqp.canonical_PR(*([value] for value in NAPHTHALENE[:3]))
    temperature, alone = reduced * NAPHTHALENE[0], np.ones(1)
    vapour = model.superanc_rhoLV(temperature)[1]
    pressure = vapour * R * temperature * (1 + model.get_Ar01(temperature, vapour, alone))
    expected = np.log(pressure * model.get_fugacity_coefficients(temperature, vapour * alone)[0])
    assert ours("pr", NAPHTHALENE, temperature, pressure)[1] == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("eos", CUBICS)
def test_the_solid_meets_the_liquid_at_the_melting_point_and_ends_there(eos):
    solid, liquid = ours(eos, NAPHTHALENE, SOLID.temperature_K, 1e5)
    assert solid == pytest.approx(liquid, abs=1e-12)
    assert np.less(*ours(eos, NAPHTHALENE, SOLID.temperature_K - 1, 1e5))
    assert np.isnan(ours(eos, NAPHTHALENE, SOLID.temperature_K + 0.01, 1e5)[0])
    # Without a change of volume, pressure does not move the melting point.
    solid, liquid = ours(
        eos, NAPHTHALENE, SOLID.temperature_K, 3e7, SOLID._replace(solid_volume_m3_mol=np.nan)
    )
    assert solid == pytest.approx(liquid, abs=1e-12)


def test_a_vapour_root_is_not_taken_for_the_liquid():
    assert np.isnan(ours("pr", NAPHTHALENE, 0.98 * NAPHTHALENE[0], 1e5)[1])
