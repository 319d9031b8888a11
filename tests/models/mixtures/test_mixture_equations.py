import numpy as np
import pandas as pd
import pytest

from scfsol.equilibrium.solid import solve_together
from scfsol.models.batches import components_of, conditions_of
from scfsol.models.mixtures.binaries import printed_parameters
from scfsol.models.mixtures.series import Cluster
from scfsol.models.registry import get_model
from scfsol.thermo.cubics import CUBICS

T, PRESSURES = 318.0, np.array([10.0, 13.0, 16.0, 20.0])
STATE = pd.DataFrame(
    {"solvent": "carbon dioxide", "temperature_K": T, "pressure_MPa": PRESSURES, "density_kg_m3": np.nan}
)


def cluster(textbook, name, parameters=None, scale=1.0):
    values = dict(zip("kAB", parameters or textbook.clusters[name], strict=True))
    conditions = conditions_of(STATE.assign(solute=name), textbook.compounds)
    return Cluster.of(conditions, STATE.assign(**values)).scaled(scale)


def eos(textbook, name, k12):
    model = get_model("pr+vdw")
    prepared = model.prepare(conditions_of(STATE.assign(solute=name), textbook.compounds))
    return model.equation(prepared, {"k12": np.full(len(STATE), k12)})


def with_modifier(textbook, binary, fraction):
    components = components_of(textbook.compounds, STATE["solvent"], pd.Series(["modifier"] * len(STATE)))
    pure = CUBICS["pr"].pure(components, STATE["temperature_K"].to_numpy())
    return binary.with_cosolvent(pure, np.full(len(STATE), fraction))


@pytest.mark.parametrize("names", [("alpha", "beta"), ("gamma", "alpha", "beta")])
def test_mixed_solids_follow_equations_25_and_26(textbook, names):
    expected = [
        textbook.by_cluster({name: textbook.clusters[name] for name in names}, T, P) for P in PRESSURES
    ]
    found = np.exp(solve_together([cluster(textbook, name) for name in names]))
    np.testing.assert_allclose(found.T, expected, rtol=1e-7)
    assert not np.allclose(found[-1], np.exp(cluster(textbook, "beta").ln_solubility()), rtol=0.01, atol=0)


def test_mixed_solids_by_the_equation_of_state(textbook):
    k12 = {"alpha": 0.10, "beta": 0.13}
    found = solve_together([eos(textbook, *solid) for solid in k12.items()])
    np.testing.assert_allclose(np.exp(found.T), [textbook.by_eos(k12, T, P) for P in PRESSURES], rtol=1e-7)


def test_mixed_solids_reduce_to_the_binary_as_the_second_solid_vanishes(textbook):
    first, second = cluster(textbook, "alpha"), cluster(textbook, "beta")
    found = solve_together([first, second._replace(ln_constant=second.ln_constant - 40)])
    np.testing.assert_allclose(found[0], first.ln_solubility(), atol=1e-9)

    first, second = eos(textbook, "alpha", 0.1), eos(textbook, "beta", 0.13)
    solids = [second._replace(ln_ideal=second.ln_ideal - 40), first]
    found = solve_together(solids)
    np.testing.assert_allclose(found[1], first.ln_solubility(), atol=1e-9)


def test_a_point_without_a_dilute_solution_stops_no_other(textbook):
    first, second = cluster(textbook, "alpha"), cluster(textbook, "beta")
    found = solve_together([first, second._replace(ln_constant=second.ln_constant + np.array([0, 20, 0, 0]))])
    assert np.isnan(found[:, 1]).all()
    np.testing.assert_allclose(found[:, 2:], solve_together([first, second])[:, 2:], atol=1e-9)


def test_a_cosolvent_follows_equations_27_and_28(textbook):
    expected = [textbook.by_cluster(textbook.scaled(beta=0.9), T, P, "modifier", 0.04)[0] for P in PRESSURES]
    found = with_modifier(textbook, cluster(textbook, "beta", scale=0.9), 0.04).ln_solubility()
    np.testing.assert_allclose(np.exp(found), expected, rtol=1e-7)


def test_no_cosolvent_is_the_binary(textbook):
    binary = cluster(textbook, "alpha")
    found = with_modifier(textbook, binary, 0.0).ln_solubility()
    np.testing.assert_allclose(found, binary.ln_solubility(), atol=1e-10)


@pytest.mark.parametrize(
    ("name", "k", "predicted_aard"), [("m -hba", 2.249, 50.16), ("p -hba", 2.290, 54.09)]
)
def test_scaling_A_and_B_with_k_explains_the_papers_table_5(textbook, name, k, predicted_aard):
    printed = printed_parameters(textbook.compounds).set_index("solute").loc[name]
    parameters = tuple(printed[list("kAB")])
    before, after = (cluster(textbook, name, parameters, s).ln_solubility() for s in (1.0, k / printed["k"]))
    assert 100 * np.mean(1 - np.exp(before - after)) == pytest.approx(predicted_aard, abs=2)
