import numpy as np
import pytest
from systems import dataset_of, generated

from scfsol.evaluate.enthalpies import enthalpies
from scfsol.study.options import FitOptions
from scfsol.study.study import Study
from scfsol.thermo.cubics import R

CHRASTIL = {"k": 4.5, "alpha": -4500.0, "beta": -14.5}


def enthalpies_of(study):
    return enthalpies(study.systems, study.fitter)


def test_the_statistics_are_those_of_plain_least_squares():
    from statsmodels.regression.linear_model import OLS

    dataset = generated("chrastil", CHRASTIL, noise=0.1)
    y, rho, T = dataset.points[["mole_fraction", "density_kg_m3", "temperature_K"]].to_numpy().T
    reference = OLS(np.log(y), np.c_[T**0, rho, 1 / T]).fit()
    study = Study(dataset, FitOptions.of(["kumar-johnston"]))
    row, calculated = study.statistics.iloc[0], np.exp(reference.fittedvalues)
    assert row["r2_ln_y"] == pytest.approx(reference.rsquared)
    assert row["adjusted_r2_ln_y"] == pytest.approx(reference.rsquared_adj)
    assert row["rmse_ln_y"] == pytest.approx(np.sqrt(reference.ssr / 24))
    assert row["r2_y"] == pytest.approx(1 - np.sum((calculated - y) ** 2) / np.sum((y - y.mean()) ** 2))
    assert row["aard"] == pytest.approx(100 * np.mean(np.abs(calculated / y - 1)))
    assert row["cv_aard"] == study.validation_tables()["validation"]["cv_aard"][0] > row["aard"]


def test_a_model_that_fails_on_one_isotherm_has_its_status_and_no_figures():
    dataset = generated("chrastil", CHRASTIL, noise=0.1)
    dataset.points = dataset.points[:17]
    row = Study(dataset, FitOptions.of(["pr+vdw"])).statistics.iloc[0]
    assert row["status"] == "too_few_points" and np.isnan([row["aard"], row["r2_y"], row["rmse_ln_y"]]).all()


def test_the_enthalpies_and_their_errors_are_those_of_two_regressions_on_the_same_points():
    dataset = generated("chrastil", CHRASTIL, noise=0.1)
    y, rho, T, P = dataset.points[
        ["mole_fraction", "density_kg_m3", "temperature_K", "pressure_MPa"]
    ].T.values
    heats, weights, residuals = [], [], []
    for response, column in ((np.log(rho * y / (1 - y)), np.log(rho)), (np.log(y * P), rho)):
        design = np.c_[T**0, column, 1 / T]
        inverse = np.linalg.pinv(design)
        weights.append(-R / 1000 * inverse[2])
        heats.append(weights[-1] @ response)
        residuals.append(response - design @ inverse @ response)
    covariance = np.inner(weights, weights) * np.inner(residuals, residuals) / (24 - 3)
    combinations = np.array([[1, 0], [0, 1], [1, -1]])

    found = enthalpies_of(Study(dataset, FitOptions.of(["mst"])))
    assert found["enthalpy"].tolist() == ["total", "vaporisation", "solvation"]
    assert found["value"].tolist() == pytest.approx(combinations @ heats)
    assert found["std_error"].tolist() == pytest.approx(
        np.diag(combinations @ covariance @ combinations.T) ** 0.5, rel=1e-3
    )
    assert found["std_error"][2] < 0.5 * np.hypot(*found["std_error"][:2])


def test_the_enthalpies_follow_the_objective():
    study = Study(generated("chrastil", CHRASTIL, noise=0.1), FitOptions.of(["chrastil"], "aard"))
    found, parameters = enthalpies_of(study), study.fit_tables()["parameters"].set_index("name")
    assert found["value"][0] == parameters["value"]["heat_of_solution"]
    assert 0 < found["std_error"][2] < np.hypot(*found["std_error"][:2])


def test_one_isotherm_has_no_enthalpy():
    points = generated("chrastil", CHRASTIL, temperatures=(308,)).points
    dataset = dataset_of(points[["solute", "solvent", "temperature_K", "pressure_MPa", "mole_fraction"]])
    assert enthalpies_of(Study(dataset)).empty


def test_a_derived_estimate_carries_the_standard_error_of_its_parameters():
    study = Study(generated("chrastil", CHRASTIL, noise=0.1), FitOptions.of(["chrastil", "pr+hv"]))
    errors = study.fit_tables()["parameters"].set_index("name")["std_error"]
    assert errors["heat_of_solution"] == pytest.approx(R * errors["alpha"] / 1000)
    assert np.isnan(errors["P_ref"])
