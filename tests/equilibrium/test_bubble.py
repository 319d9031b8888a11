import numpy as np
import pytest
import teqp
from scipy.optimize import brentq, fsolve
from vle_mixtures import CO2, binary_of, phasepy_bubble_point, phasepy_eos, pure_of

from scfsol.equilibrium.bubble import at_pressure, fractions, logit, mixed, solve_bubble
from scfsol.equilibrium.envelope import trace_envelopes
from scfsol.thermo.cubics import CUBICS
from scfsol.vle.model import VleModel

WS = (0.466, 2.107, -0.051)


def solve(binary, x1, guess_MPa):
    size = len(x1)
    return solve_bubble(binary, logit(x1), np.log(1e6 * guess_MPa) + np.zeros(size), np.full(size, np.nan))


def ln_fugacities(binary, logits, ln_pressure, phase):
    fluid = at_pressure(mixed(binary, logits), ln_pressure, phase)
    return np.log(fluid.fractions) + fluid.ln_phi


@pytest.fixture(scope="module")
def critical():
    """x1 and P at the critical point of PR + vdW with k12 = 0.12 at 377.65 K, from teqp's critical line."""
    model = teqp.make_model(
        {
            "kind": "PR",
            "model": {
                "Tcrit / K": [304.1, 460.4],
                "pcrit / Pa": [7.38e6, 3.39e6],
                "acentric": [0.239, 0.227],
                "kmat": [[0, 0.12], [0.12, 0]],
            },
        }
    )
    start = np.array([0, 3.39e6 / (0.3074013 * 8.314462618 * 460.4)])
    nearest = min(model.trace_critical_arclength_binary(460.4, start), key=lambda p: abs(p["T / K"] - 377.65))
    density = np.array([nearest["rho0 / mol/m^3"], nearest["rho1 / mol/m^3"]])
    density = fsolve(
        lambda rho: model.get_criticality_conditions(377.65, rho) * [1, 1e3], density, xtol=1e-12
    )
    return density[0] / density.sum(), density.sum() * 8.314462618 * 377.65 + model.get_pr(377.65, density)


@pytest.mark.parametrize(
    ("parameters", "alpha"), [(WS, 0.3), ((0.7, -0.5, 3.0), 0.2), ((0.1, 6.0, 1.0), 0.47)]
)
@pytest.mark.parametrize("temperature_K", [277.59, 377.65])
@pytest.mark.parametrize("phase", ["liquid", "vapour"])
def test_wong_sandler_ln_phi_agrees_with_phasepy(parameters, alpha, temperature_K, phase):
    x1, bar = (grid.ravel() for grid in np.meshgrid([0.001, 0.2, 0.5, 0.8, 0.999], [1.0, 10, 40, 100, 300]))
    model = VleModel("pr+ws", alpha)
    binary = model.binary(pure_of(model, temperature_K, len(x1)), np.outer(parameters, np.ones(len(x1))))
    ours = at_pressure(mixed(binary, logit(x1)), np.log(1e5 * bar), phase).ln_phi
    peer = phasepy_eos(*parameters, alpha)
    theirs = [
        peer.logfugef(np.array([x, 1 - x]), temperature_K, p, phase[0].upper())[0]
        for x, p in zip(x1, bar, strict=True)
    ]
    np.testing.assert_allclose(np.transpose(ours), theirs, rtol=0, atol=1e-6)


def test_bubble_points_agree_with_phasepy():
    x1 = np.array([0.02, 0.2, 0.6, 0.95])
    found = solve(binary_of("pr+ws", 277.59, WS, 4), x1, 1.0)
    for x, ln_pressure, y1 in zip(x1, found.ln_pressure, fractions(found.vapour_logit)[0], strict=True):
        y, bar = phasepy_bubble_point(
            np.array([0.9, 0.1]), 40 * x, np.array([x, 1 - x]), 277.59, phasepy_eos(*WS)
        )
        assert (np.exp(ln_pressure), y1) == pytest.approx((1e5 * bar, y[0]), rel=1e-6)


@pytest.mark.parametrize("cubic", CUBICS)
def test_fugacities_are_equal_on_every_cubic(cubic):
    x1 = np.linspace(0.02, 0.45, 8)
    binary = binary_of(f"{cubic}+ws", 350.0, WS, 8)
    found = solve(binary, x1, 3.0)
    assert found.is_bubble.all()
    liquid = ln_fugacities(binary, logit(x1), found.ln_pressure, "liquid")
    np.testing.assert_allclose(
        ln_fugacities(binary, found.vapour_logit, found.ln_pressure, "vapour"), liquid, atol=1e-8
    )


@pytest.mark.parametrize("guess_MPa", [6.0, 9.0, 12.0])
def test_solver_holds_up_to_the_critical_point_and_no_further(critical, guess_MPa):
    x_critical, pressure = critical
    x1 = x_critical + np.array([-0.1, -0.03, -0.01, -0.003, -0.001, 0.001, 0.01, 0.05, 0.2])
    found = solve(binary_of("pr+vdw", 377.65, [0.12], len(x1)), x1, guess_MPa)
    assert found.is_bubble.tolist() == [True] * 5 + [False] * 4
    assert (fractions(found.vapour_logit[:5])[0] > x_critical).all()
    assert np.exp(found.ln_pressure[4]) == pytest.approx(pressure, rel=1e-4)


def test_a_trivial_guess_does_not_give_the_trivial_solution():
    x1 = np.linspace(0.3, 0.65, 8)
    binary = binary_of("pr+vdw", 377.65, [0.12], 8)
    found = solve_bubble(binary, logit(x1), np.full(8, np.log(1e7)), logit(x1))
    assert (fractions(found.vapour_logit)[0] > x1 + 0.02).all()


def test_an_azeotrope_is_a_solution():
    def at(x):
        return solve(binary_of("pr+vdw", 250.0, [0.13], 1, (CO2, "ethane")), np.array([x]), 2.0)

    azeotrope = brentq(lambda x: (at(x).vapour_logit - logit(np.array([x]))).item(), 0.3, 0.9, xtol=1e-10)
    assert at(azeotrope).separation > 1
    assert at(azeotrope).ln_pressure > max(at(azeotrope - 0.01).ln_pressure, at(azeotrope + 0.01).ln_pressure)


def test_a_pure_liquid_boils_at_its_vapour_pressure_and_a_supercritical_gas_does_not():
    found = solve(binary_of("pr+ws", 377.65, WS, 2), np.array([0.0, 1.0]), 1.0)
    model = teqp.canonical_PR([460.4], [3.39e6], [0.227])
    vapour = model.superanc_rhoLV(377.65)[1]
    expected = vapour * 8.314462618 * 377.65 * (1 + model.get_Ar01(377.65, vapour, np.ones(1)))
    assert found.is_bubble.tolist() == [True, False]
    assert np.exp(found.ln_pressure[0]) == pytest.approx(expected, rel=1e-7)


def test_the_order_of_the_points_does_not_matter():
    x1, order = np.linspace(0.01, 0.9, 40), np.random.default_rng(0).permutation(40)
    binary = binary_of("pr+ws", 377.65, WS, 40)
    np.testing.assert_array_equal(
        solve(binary, x1, 5.0).ln_pressure[order], solve(binary, x1[order], 5.0).ln_pressure
    )


def envelope_at(temperature_K):
    x1, binary = np.array([0.2, 0.4]), binary_of("pr+vdw", temperature_K, [0.12], 2)
    found = solve(binary, x1, 3.0)
    anchors = np.array([logit(x1), found.ln_pressure, found.vapour_logit])
    return trace_envelopes(binary, np.zeros(2), anchors, np.full(2, 2e7))[0]


def test_an_envelope_runs_from_the_pure_liquid_to_the_critical_point(critical):
    envelope = envelope_at(377.65)
    assert envelope.y1[0] < 1e-8
    assert np.flatnonzero(envelope.critical).tolist() == [len(envelope.x1) - 1]
    assert (envelope.x1[-1], envelope.pressure_Pa[-1]) == pytest.approx(critical, rel=5e-4)
    assert np.abs(np.diff([envelope.x1, envelope.y1])).max() < 0.05


def test_a_subcritical_envelope_joins_the_two_pure_components():
    envelope = envelope_at(277.59)
    assert not envelope.critical.any()
    assert envelope.x1[[0, -1]] == pytest.approx([0, 1], abs=1e-8)
