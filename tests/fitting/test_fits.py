from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import curve_fit, minimize
from systems import bundled, generated, mchugh_308

from scfsol.data.compounds import cheng_compounds
from scfsol.fitting.model import Fitter
from scfsol.fitting.objectives import aard, averr
from scfsol.fitting.problem import Problem
from scfsol.models.batches import batch_of, conditions_of
from scfsol.models.escobar_rule.a12 import a12_tables
from scfsol.models.escobar_rule.coefficients import regress_rule, rule_pools
from scfsol.models.registry import get_model, model_names
from scfsol.study.options import FitOptions
from scfsol.study.study import Study
from scfsol.thermo.cubics import CUBICS, R

SUBLIMATION = {"sublimation_A": 14.2, "sublimation_B_K": 4700.0}
TRUTHS = {
    **{f"{eos}+vdw": {"k12": lambda t: 0.12 + 4e-4 * (t - 308)} for eos in CUBICS},
    "pr+vdw2": {"k12": 0.08, "h12": -0.15},
    "pt+cubic": {"k12": 1.4},
    "pr+rao": {"m12": 0.9},
    "pr+nmr-published": {"k12": 0.15},
    "pr+nmr-published-alt": {"k12": 0.2},
    "pt+nmr-published": {"k12": 0.1},
    "pr+ws": {"k12": 0.8, "tau12": 5.0},
    "pr+vdw+system": {"k12": 0.12},
    "pr+vdw2+system": {"k12": 0.08, "h12": -0.15},
    "pr+vdw+psub": {"k12": lambda t: 0.12 + 4e-4 * (t - 308), **SUBLIMATION},
    "srk+vdw+system+psub": {"k12": 0.14, **SUBLIMATION},
    "pr+vdw2+system+psub": {"k12": 0.08, "h12": -0.15, **SUBLIMATION},
    "pr+rao+psub": {"m12": 0.9, **SUBLIMATION},
    "srk+hv-constant": {"C2": 21.0},
    "pr+hv-constant+psub": {"C2": 23.0, **SUBLIMATION},
    "srk+hv": {"a1": 45.0, "a2": -0.075, "b1": -3.0, "b2": 0.01},
    "pr+hv": {"a1": 49.0, "a2": -0.08, "b1": -3.0, "b2": 0.01},
    "cluster3": {"k": 2.957, "A": 12696.38, "B": -14.58},
    "cluster2": {"k": 2.5, "reduced_A": 1.75},
    "chrastil": {"k": 4.5, "alpha": -4500.0, "beta": -14.5},
    "chrastil-modified": {"m1": 3.0, "n1": 0.005, "alpha": -1500.0, "beta": -24.5},
    "del-valle": {"k": 4.5, "alpha1": -9000.0, "alpha11": 7e5, "beta": -7.5},
    "gordillo": {"D0": -5.0, "D1": -0.3, "D2": -0.002, "D3": 0.0014, "D4": -0.03, "D5": 5e-5},
    "mst": {"A": -9000.0, "B": 2.4, "C": 18.0},
    "mst-modified": {"A": -8000.0, "m2": 1.4, "n2": 0.003, "C": 15.0},
}


def tables(dataset, *models, **options):
    return Study(dataset, FitOptions.of(models, **options)).fit_tables()


def fit(dataset, name, objective=None):
    return Fitter(batch_of(dataset.points, dataset.compounds)).fit(get_model(name), objective)


@cache
def bundled_models(objective=None):
    dataset = bundled()
    coefficients = a12_tables(dataset, ["pr", "pt"])["isotherm_coefficients"]
    correlations = rule_pools(regress_rule(coefficients, ["pr", "pt"], {}))
    return Study(dataset, FitOptions.of((), objective, pools=correlations))


@pytest.mark.parametrize(
    ("eos", "k12", "error"), [("pr", 0.0962, 7.587), ("pt", 0.0940, 7.893), ("srk", 0.0992, 5.670)]
)
def test_check_values(eos, k12, error):
    (row,) = tables(mchugh_308(), f"{eos}+vdw")["fits"].itertuples()
    assert (row.k12, row.averr) == (pytest.approx(k12, abs=5e-5), pytest.approx(error, abs=5e-4))
    assert row.objective == "averr" and row.objective_value == pytest.approx(row.averr)


def test_cluster_check_values():
    points = mchugh_308().points
    points = pd.concat([points, points[:1].assign(pressure_MPa=15.0)])
    cheng = np.repeat([[0.861], [33857.40], [79.79]], len(points), axis=1)
    y = get_model("cluster3").solubility(conditions_of(points, cheng_compounds()), cheng)
    # The paper rounds Ωa and Ωb, and we do not.
    assert y[-1] == pytest.approx(0.015037, abs=1e-6)
    assert 100 * np.mean(np.abs(y / points["mole_fraction"] - 1)[:-1]) == pytest.approx(2.9, abs=0.05)


@pytest.mark.parametrize(
    ("name", "objective"),
    [
        *(
            (f"pr+{rule}", "averr")
            for rule in ("vdw", "cubic", "rao", "nmr", "nmr-published", "nmr-published-alt")
        ),
        *((f"pt+{rule}", "averr") for rule in ("vdw", "nmr", "nmr-published")),
        *((f"{eos}+vdw", "averr") for eos in ("vdw", "rk", "srk", "prsv")),
        *(("pr+vdw", objective) for objective in ("aard", "log")),
        *((name, "aard") for name in ("pr+vdw+system", "pr+hv-constant", "srk+hv-constant")),
    ],
)
def test_a_dense_scan_finds_no_better_optimum(name, objective):
    found = bundled_models(objective).fit(name)
    (term,) = found.model.terms
    defined = found.status != "missing_correlation"
    assert found.ok[defined].all() and defined.mean() > 0.8
    batch = found.batch.by_isotherm() if term.per_isotherm else found.batch
    batch, isotherms, _ = batch.select(np.flatnonzero(found.ok[batch.systems.starts]))
    best = found.values[0, isotherms][batch.systems.starts]
    near = np.geomspace(1e-6, 0.03, 100) * (term.high - term.low)
    scan = np.vstack(
        [best, best + np.r_[near, -near][:, None], np.linspace(0 * best + term.low, term.high, 400)]
    )
    with np.errstate(all="ignore"):
        systems = np.tile(np.arange(len(best)), len(scan))
        costs = Problem(found.model, batch, objective).costs(scan.reshape(1, -1), systems).reshape(scan.shape)
    assert (costs[0] <= costs.min(axis=0) * (1 + 1e-6)).all()


@pytest.mark.parametrize("name", TRUTHS)
def test_a_model_recovers_the_parameters_of_its_own_data(name):
    found = fit(generated(name, TRUTHS[name]), name)
    assert found.ok.all()
    for term, values in zip(found.model.terms, found.values, strict=True):
        truth = TRUTHS[name][term.name]
        assert values == pytest.approx(
            truth(np.array([308, 318, 328])) if callable(truth) else truth, rel=1e-4
        )


def test_every_registered_model_gives_each_isotherm_a_result_or_a_reason():
    dataset = generated("pr+vdw", {"k12": 0.12}, temperatures=(308, 323), noise=0.03)
    names = [name for name in model_names() if name.startswith("pt+") or "+" not in name]
    names = [name for name in names if "binary" in get_model(name).kinds]
    fits = tables(dataset, *names)["fits"]
    assert len(fits) == 2 * len(names)
    regressed = fits["model"].str.match(r"pt\+nmr(-robust)?($|\+)")
    # This rule is so far from the truth that it takes an impossible heat of sublimation to make up for it.
    impossible = fits["model"] == "pt+nmr-published-alt+psub"
    expected = np.select([regressed, impossible], ["missing_correlation", "unphysical"], "ok")
    assert (fits["status"] == expected).all()
    assert (fits["averr"].notna() == (expected == "ok")).all()


@pytest.mark.parametrize(
    ("objective", "names"),
    [
        (
            None,
            ["chrastil-modified", "del-valle", "mst-modified", "pr+hv", "cluster3", "pr+vdw2+system+psub"],
        ),
        ("averr", ["pr+vdw2", "pr+vdw+psub", "del-valle"]),
    ],
)
def test_a_richer_model_never_fits_worse_than_one_nested_in_it(objective, names):
    models = bundled_models(objective)
    batch = models.fitter.batch

    def cost(found):
        power = 1 if found.objective == "aard" else 2
        return batch.systems.sum(batch.isotherms.sizes * found.objective_value**power)

    for name in names:
        richer = models.fit(name)
        for simpler in map(models.fit, richer.model.nested()):
            assert simpler.objective == richer.objective
            both = np.isfinite(cost(richer) + cost(simpler))
            assert both.mean() > 0.8
            assert (cost(richer)[both] <= cost(simpler)[both] * (1 + 1e-9) + 1e-9).all(), (
                name,
                simpler.model.name,
            )


@pytest.mark.parametrize(
    ("name", "objective"), [("cluster3", "aard"), ("pr+vdw+system+psub", "averr"), ("mst", "aard")]
)
def test_scipy_cannot_improve_a_fit_of_several_parameters(name, objective):
    found = fit(
        generated(name.replace("pr+", "srk+"), TRUTHS[name.replace("pr+", "srk+")], noise=0.1),
        name,
        objective,
    )
    batch, best = found.batch, found.values[:, 0]

    def error(scaled):
        values = np.repeat((best * scaled)[:, None], len(batch.mole_fraction), axis=1)
        y = found.model.solubility(batch.conditions, values)
        if objective == "aard":
            return aard(batch.system_points, batch.mole_fraction, y)[0]
        return np.sqrt(np.mean(averr(batch.isotherms, batch.mole_fraction, y) ** 2))

    assert error(1.0) == pytest.approx(found.objective_value[0])
    assert minimize(error, np.ones(3), method="Nelder-Mead").fun > found.objective_value[0] * (1 - 1e-3)


def test_chrastil_is_plain_least_squares_in_its_stated_units():
    from statsmodels.regression.linear_model import OLS

    dataset = generated("chrastil", TRUTHS["chrastil"], noise=0.1)
    y, density, temperature = dataset.points[["mole_fraction", "density_kg_m3", "temperature_K"]].to_numpy().T
    g_per_litre = density * 178.24 / 44.010 * y / (1 - y)
    reference = OLS(np.log(g_per_litre), np.c_[np.ones_like(y), np.log(density), 1 / temperature]).fit()
    found = tables(dataset, "chrastil")
    parameters = found["parameters"].set_index("name")
    assert parameters["value"][["beta", "k", "alpha"]].tolist() == pytest.approx(reference.params, rel=1e-8)
    assert parameters["std_error"][["beta", "k", "alpha"]].tolist() == pytest.approx(reference.bse, rel=1e-8)
    assert parameters["value"]["heat_of_solution"] == pytest.approx(-R * reference.params[2] / 1000)
    correlation = reference.cov_params() / np.outer(reference.bse, reference.bse)
    assert found["parameter_correlations"]["correlation"].tolist() == pytest.approx(
        correlation[np.triu_indices(3, 1)]
    )


def test_standard_errors_of_an_equation_of_state_agree_with_scipy():
    name = "pr+vdw2+system"
    found = fit(
        generated(name, {"k12": 0.05, "h12": -0.1}, "naphthalene", (308, 313), noise=0.05), name, "log"
    )

    def ln_y(points, *values):
        return np.log(
            found.model.solubility(found.batch.conditions, np.repeat(np.c_[list(values)], len(points), 1))
        )

    values, covariance = curve_fit(ln_y, np.arange(16), np.log(found.batch.mole_fraction), found.values[:, 0])
    assert found.values[:, 0] == pytest.approx(values, rel=1e-4)
    assert found.covariance[0] == pytest.approx(covariance, rel=1e-3)


@pytest.mark.parametrize(
    ("name", "temperatures", "dropped"),
    [
        ("chrastil-modified", (308,), {"alpha", "n1"}),
        ("del-valle", (308, 318), {"alpha11"}),
        ("gordillo", (308,), {"D3", "D4", "D5"}),
        ("cluster3", (308,), {"B"}),
        ("pr+hv", (308,), {"a2", "b2"}),
        ("pr+vdw+psub", (308,), {"sublimation_B_K"}),
    ],
)
def test_a_term_that_the_data_cannot_fix_is_dropped_and_recorded(name, temperatures, dropped):
    dataset = generated("pr+vdw", {"k12": 0.12}, temperatures=temperatures, noise=0.02)
    dataset.points["temperature_K"] += np.linspace(0, 0.1, len(dataset.points))  # a thermostat's drift
    found = tables(dataset, name)
    parameters, row = found["parameters"], found["fits"].iloc[0]
    assert set(parameters.loc[parameters["role"] == "dropped", "name"]) == dropped
    assert row["status"] == "ok" and all(f"{term} not fitted" in row["note"] for term in dropped)
    assert row["n_parameters"] == len(get_model(name).terms) - len(dropped)


@pytest.mark.parametrize(("name", "dropped"), [("gordillo", {"D1", "D2", "D3"}), ("pr+hv", {"b1", "b2"})])
def test_the_wobble_of_an_isobar_fixes_no_term_in_pressure(name, dropped):
    dataset = generated("pr+vdw", {"k12": 0.12}, temperatures=range(308, 350, 5), pressures=[20], noise=0.02)
    dataset.points["pressure_MPa"] += 0.02 * np.sin(np.arange(9))
    parameters = tables(dataset, name)["parameters"]
    assert set(parameters.loc[parameters["role"] == "dropped", "name"]) == dropped


@pytest.mark.parametrize(
    ("pressures", "status"),
    [(np.linspace(19.98, 20.02, 6), "too_few_points"), (np.linspace(15, 25, 500), "ok")],
)
def test_replicates_are_one_pressure_and_a_dense_scan_is_many(pressures, status):
    dataset = generated("mst", TRUTHS["mst"], temperatures=(308,), pressures=pressures, noise=0.02)
    assert set(tables(dataset, "chrastil", "cluster3")["fits"]["status"]) == {status}


def test_many_isotherms_with_a_k12_each_share_a_sublimation_pressure():
    name, temperatures = "pr+vdw+psub", np.linspace(308, 363, 45)
    found = fit(generated(name, TRUTHS[name], temperatures=temperatures, pressures=[15, 20, 30]), name)
    assert found.values[0] == pytest.approx(TRUTHS[name]["k12"](temperatures), rel=1e-5)


@pytest.mark.parametrize(("k12", "status"), [(1.999, "at_bound"), (1.99, "unphysical"), (0.99, "ok")])
def test_a_search_that_stops_just_short_of_its_bound_is_at_it(k12, status):
    dataset = generated("pr+vdw", {"k12": 0.12}, temperatures=(308,))
    conditions = conditions_of(dataset.points, dataset.compounds)
    dataset.points["mole_fraction"] = get_model("pr+vdw").solubility(conditions, np.full((1, 8), k12))
    assert fit(dataset, "pr+vdw", "log").status.tolist() == [status]


def test_a_parameter_that_is_less_certain_than_its_range_is_wide_says_so():
    dataset = generated("pr+vdw", {"k12": 0.12}, temperatures=(308,), pressures=[0.01, 0.01])
    assert tables(dataset, "pr+vdw", objective="log")["fits"]["note"][0] == ""
    dataset.points["mole_fraction"] *= [1.2, 1 / 1.2]  # in a thin gas, k12 does far less than this
    assert "k12 means little" in tables(dataset, "pr+vdw", objective="log")["fits"]["note"][0]


def test_too_few_points_and_one_repeated_state_give_no_numbers():
    few = tables(
        generated("mst", TRUTHS["mst"], temperatures=(308,), pressures=[15, 20]), "mst", "cluster3", "auto"
    )
    assert few["fits"]["status"].tolist() == ["too_few_points", "too_few_points", "ok"]  # auto has its prior
    assert few["parameters"].empty
    repeated = generated("pr+vdw", {"k12": 0.12}, temperatures=(308,), pressures=[20] * 5, noise=0.02)
    fits = tables(repeated, "pr+vdw2", "pr+vdw")["fits"]
    assert fits["status"].tolist() == ["too_few_points", "ok"] and np.isnan(fits["k12"][0])


@pytest.mark.parametrize(
    ("column", "status", "still"),
    [
        ("sublimation_A", "missing_sublimation_pressure", "pr+vdw+psub"),
        ("Tc_K", "missing_critical_temperature", "chrastil"),
        ("solid_volume_cm3_mol", "missing_solid_volume", "mst"),
    ],
)
def test_a_missing_property_is_named_and_other_models_run(column, status, still):
    dataset = generated("pr+vdw", {"k12": 0.12})
    dataset.compounds.loc[dataset.compounds["name"] == "phenanthrene", column] = np.nan
    assert tables(dataset, "pr+vdw", still)["fits"]["status"].tolist() == [status] * 3 + ["ok"] * 3


def test_a_solubility_that_no_k12_reaches_is_not_passed_off_as_a_fit():
    dataset = generated("pr+vdw", {"k12": 0.12}, temperatures=(308,))
    dataset.points["mole_fraction"] *= 1e-60
    (row,) = tables(dataset, "pr+vdw")["fits"].itertuples()
    assert row.status == "at_bound" and np.isnan(row.k12) and "k12" in row.note


def test_a_fit_at_the_end_of_the_dilute_branch_says_so():
    dataset = bundled()
    hot = replace(dataset, points=dataset.points[dataset.points["temperature_K"] == 333.55])
    found = tables(hot, "pr+vdw")
    assert "dilute branch" in found["fits"]["note"][0]
    assert found["parameters"]["std_error"][0] > 1e-3


def test_the_error_with_nothing_fitted_is_that_of_k12_zero():
    fits = tables(generated("pr+vdw", {"k12": lambda t: 0.1 * (t > 310)}, "anthracene"), "pr+vdw")["fits"]
    assert (
        fits["averr_unfitted"][0] == pytest.approx(0, abs=1e-6) and (fits["averr_unfitted"][1:] > 100).all()
    )
    (row,) = tables(mchugh_308(), "pr+cubic")["fits"].itertuples()
    assert row.unfitted_status == "no_dilute_root" and np.isnan(row.averr_unfitted)


@pytest.mark.parametrize(("name", "objective"), [("pr+vdw", "averr"), ("pr+vdw", "log"), ("chrastil", "log")])
def test_weights_discount_an_uncertain_point(name, objective):
    dataset = generated(name, TRUTHS[name], temperatures=(308,))
    points = dataset.points
    points["uncertainty"] = 0.01 * points["mole_fraction"]
    points.loc[7, ["mole_fraction", "uncertainty"]] *= [2, 1000]
    errors = []
    for weighted in (False, True):
        found = tables(dataset, name, objective=objective, weighted=weighted)["predictions"][:7]
        errors.append((found["calculated"] / found["mole_fraction"] - 1).abs().max())
    assert errors[0] > 0.05 and errors[1] < 1e-3


@pytest.mark.parametrize("name", ["pr+vdw", "cluster3", "chrastil"])
def test_a_fit_does_not_depend_on_its_batch(name):
    together = bundled_models().fit(name)
    alone, isotherms, _ = together.batch.select(np.array([3]))
    assert Fitter(alone).fit(get_model(name)).values == pytest.approx(together.values[:, isotherms], rel=1e-9)
