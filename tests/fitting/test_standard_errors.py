"""Weights, degrees of freedom and standard errors, against statsmodels and scipy."""

import numpy as np
import pytest
from scipy.optimize import curve_fit
from statsmodels.regression.linear_model import OLS, WLS
from systems import generated

import scfsol
from scfsol.fitting.groups import Groups
from scfsol.fitting.search.scales import fit_scales
from scfsol.models.batches import conditions_of
from scfsol.models.registry import get_model

CHRASTIL = {"k": 4.5, "alpha": -4500.0, "beta": -14.5}


def fitted_parameters(dataset, model, **options):
    return scfsol.fit(dataset, model, **options).parameters.query("role == 'fitted'")


def with_uncertainties(dataset):
    """State relative uncertainties from 1 to 20 %, and return them."""
    relative = np.random.default_rng(1).uniform(0.01, 0.2, len(dataset.points))
    dataset.points["uncertainty"] = relative * dataset.points["mole_fraction"]
    return relative


def test_a_weighted_correlation_is_weighted_least_squares():
    dataset = generated("chrastil", CHRASTIL, noise=0.1)
    relative = with_uncertainties(dataset)
    # A point that states no uncertainty is given the geometric mean of the others.
    dataset.points.loc[5, "uncertainty"] = np.nan
    relative[5] = np.exp(np.log(np.delete(relative, 5)).mean())
    y, rho, T = dataset.points[["mole_fraction", "density_kg_m3", "temperature_K"]].to_numpy().T
    reference = WLS(np.log(y), np.c_[T**0, rho, 1 / T], weights=relative**-2).fit()
    found = fitted_parameters(dataset, "kumar-johnston", weighted=True)
    assert found["value"].tolist() == pytest.approx(reference.params, rel=1e-8)
    assert found["std_error"].tolist() == pytest.approx(reference.bse, rel=1e-8)


def test_a_weighted_equation_of_state_divides_each_error_by_its_uncertainty():
    dataset = generated("pr+vdw", {"k12": 0.12}, noise=0.1)
    with_uncertainties(dataset)
    points, model = dataset.points, get_model("pr+vdw+system")
    conditions = conditions_of(points, dataset.compounds)
    k12, covariance = curve_fit(
        lambda _, k12: model.solubility(conditions, np.full((1, len(points)), k12)),
        points["pressure_MPa"],
        points["mole_fraction"],
        p0=[0.12],
        sigma=points["uncertainty"],
    )
    (found,) = fitted_parameters(dataset, model, objective="averr", weighted=True).itertuples()
    assert found.value == pytest.approx(k12.item(), rel=1e-5)
    assert found.std_error == pytest.approx(np.sqrt(covariance.item()), rel=1e-3)


def test_a_dropped_term_costs_no_degree_of_freedom():
    dataset = generated("chrastil", CHRASTIL, temperatures=(308,), noise=0.1)
    y, rho = dataset.points[["mole_fraction", "density_kg_m3"]].to_numpy().T
    reference = OLS(np.log(y), np.c_[rho**0, rho]).fit()
    found = fitted_parameters(dataset, "kumar-johnston")
    assert found["std_error"].tolist() == pytest.approx(reference.bse, rel=1e-8)


def test_a_term_that_is_held_at_its_known_value_takes_part_in_the_fit():
    """One isotherm cannot give the slope of the sublimation pressure, so the compound's own is used."""
    dataset = generated("pr+vdw", {"k12": 0.12}, temperatures=(308,))
    known = dataset.compounds.set_index("name").loc["phenanthrene"]
    found = scfsol.fit(dataset, "pr+vdw+psub").parameters.set_index("name")["value"]
    names = ["sublimation_A", "sublimation_B_K"]
    assert found[names].tolist() == pytest.approx(known[names].tolist(), rel=1e-5)


def test_a_scale_factor_has_the_standard_error_of_a_regression_through_the_origin():
    x = np.linspace(1, 3, 9)
    y = 1.4 * x * np.exp(np.random.default_rng(0).normal(0, 0.05, 9))
    found = fit_scales(
        lambda scales, points: np.log(scales[0] * x[points]),
        Groups([9]),
        y,
        free=np.ones((1, 1), bool),
        nodes=np.array([[0.5, 1.0, 2.0]]),
    )
    # The least AARD of a straight line through the origin is at one of the points.
    best = min(y / x, key=lambda scale: np.abs(scale * x / y - 1).sum())
    assert found.values.item() == pytest.approx(best, rel=1e-4)
    variance = np.sum((best * x / y - 1) ** 2) / (9 - 1)
    assert found.std_errors.item() == pytest.approx(np.sqrt(variance / np.sum((x / y) ** 2)), rel=1e-3)
