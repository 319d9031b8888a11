import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from scfsol.data.conversion import to_g_per_kg, to_g_per_L, to_mole_fraction
from scfsol.data.records import BASES

CONSTANTS = {"solute_molar_mass_g_mol": 200.0, "solvent_molar_mass_g_mol": 40.0, "density_kg_m3": 800.0}
# 1 mol (200 g) of solute in 100 mol (4 kg, 5 L) of solvent.
ONE_MIXTURE = {
    "mole_fraction": 1 / 101,
    "mass_fraction": 200 / 4200,
    "mole_ratio": 0.01,
    "g_per_L": 40.0,
    "g_per_kg": 50.0,
    "mol_per_L": 0.2,
    "mol_per_kg": 0.25,
    "g_per_mol": 2.0,
}


@pytest.mark.parametrize("basis", BASES)
def test_every_basis_gives_the_same_mixture_and_the_slope_carries_the_uncertainty(basis):
    value = ONE_MIXTURE[basis]
    y, uncertainty = to_mole_fraction(value, basis, uncertainty=1e-6 * value, **CONSTANTS)
    shifted, _ = to_mole_fraction(value * (1 + 1e-6), basis, **CONSTANTS)
    assert y == pytest.approx(1 / 101, rel=1e-12)
    assert uncertainty == pytest.approx(shifted - y, rel=1e-5)


@given(st.floats(1e-12, 0.9))
def test_the_reverse_conversions_undo_the_forward_ones(y):
    stated = [to_g_per_L(y, 200, 40, 800), to_g_per_kg(y, 200, 40)]
    assert to_mole_fraction(stated, ["g_per_L", "g_per_kg"], **CONSTANTS)[0] == pytest.approx(
        y, rel=1e-12, abs=0
    )


def test_a_basis_needs_only_its_own_constants():
    y, _ = to_mole_fraction(0.01, BASES, solvent_molar_mass_g_mol=40)
    assert list(np.array(BASES)[np.isfinite(y)]) == ["mole_fraction", "mole_ratio", "mol_per_kg"]
    assert y[0] == 0.01
