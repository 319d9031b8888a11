"""The test for a second phase, against teqp's Peng-Robinson."""

import numpy as np
import pytest
import teqp
from systems import CO2, MIDDLING, components

from scfsol.equilibrium.stability import K12, splits


@pytest.mark.parametrize("temperature_K", [320.0, 350.0])
def test_the_fluid_splits_between_teqps_dew_and_bubble_points(temperature_K):
    Tc, Pc, omega = np.array([MIDDLING, CO2]).T[:3]
    kmat = {
        "Tcrit / K": list(Tc),
        "pcrit / Pa": list(Pc),
        "acentric": list(omega),
        "kmat": [[0, K12], [K12, 0]],
    }
    mixed = teqp.make_model({"kind": "PR", "model": kmat})
    liquid, vapour = teqp.canonical_PR(Tc[:1], Pc[:1], omega[:1]).superanc_rhoLV(temperature_K)
    traced = mixed.trace_VLE_isotherm_binary(temperature_K, np.array([liquid, 0]), np.array([vapour, 0]))
    tie = min(traced, key=lambda point: abs(point["xL_0 / mole frac."] - 0.3))
    x, y = tie["xL_0 / mole frac."], tie["xV_0 / mole frac."]
    fractions = np.array([0, 0.9 * y, 1.1 * y, 0.95 * x, 1.05 * x])
    state = np.full(5, temperature_K), np.full(5, tie["pL / Pa"])
    assert splits(components(CO2, MIDDLING, points=5), *state, fractions).tolist() == [0, 0, 1, 1, 0]
