"""A user's own equation, against the built-in forms and against scipy."""

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import curve_fit
from systems import SAKO, generated

import scfsol
from scfsol.study.options import FitOptions
from scfsol.study.study import Study

pytestmark = pytest.mark.filterwarnings("ignore:.*molten")
LINEAR, POWER = "ln(y) = a + b*ln(rho) + c/T", "y = a*rho^b*exp(c/T)"


def measured(**options):
    return generated("chrastil", {"k": 4.5, "alpha": -4500.0, "beta": -14.5}, noise=0.05, **options)


def fit(dataset, model, objective=None):
    return Study(dataset, FitOptions.of([model], objective)).fit(model)


def states(dataset):
    T, P, rho = dataset.points[["temperature_K", "pressure_MPa", "density_kg_m3"]].to_numpy().T
    return T, 10 * P, rho


@pytest.mark.parametrize("objective", ["log", "aard", "averr"])
@pytest.mark.parametrize(
    ("equation", "built_in"),
    [
        ("ln(S) = k*ln(rho) + a/T + b", "chrastil"),
        ("S = rho^k*exp(a/T + b)", "chrastil"),
        ("S = b*rho^k*exp(a/T)", "chrastil"),
        ("T*ln(y*P) = A + B*rho + C*T", "mst"),
        ("log10(y) = a + b*rho + c/T", "kumar-johnston"),
        ("ln(y*P) = b*(rho - r) + c/T", "bartle"),
    ],
)
def test_a_built_in_form_in_other_words_fits_the_same(equation, built_in, objective):
    dataset = measured()
    own, reference = fit(dataset, equation, objective), fit(dataset, built_in, objective)
    assert own.calculated() == pytest.approx(reference.calculated(), rel=1e-7 if objective == "log" else 1e-3)
    assert own.objective_value == pytest.approx(reference.objective_value, rel=1e-4)


@pytest.mark.parametrize(
    ("equation", "ln_y", "truth"),
    [
        (POWER, lambda T, P, rho, a, b, c: np.log(a) + b * np.log(rho) + c / T, [3e-12, 5.0, -4800.0]),
        (
            "ln(y) = a + b*rho^c + d/T",
            lambda T, P, rho, a, b, c, d: a + b * rho**c + d / T,
            [4, 2e-8, 2.8, -4e3],
        ),
        (
            "y = a + b*P + c*P^2",
            lambda T, P, rho, a, b, c: np.log(a + b * P + c * P**2),
            [-9e-4, 1e-5, -1e-8],
        ),
        ("y = a*P/(b + P)", lambda T, P, rho, a, b: np.log(a * P / (b + P)), [2e-6, 400.0]),
        ("ln(y) = a - b*exp(-c*P)", lambda T, P, rho, a, b, c: a - b * np.exp(-c * P), [-7.0, 30.0, 0.02]),
        ("y = a*P", lambda T, P, rho, a: np.log(a * P), [1e-7]),
    ],
)
def test_with_no_start_it_finds_what_scipy_finds_from_the_truth(equation, ln_y, truth):
    dataset = measured()
    at = states(dataset)
    observed = ln_y(*at, *truth) + 0.01 * np.random.default_rng(1).normal(size=24)
    dataset.points["mole_fraction"] = np.exp(observed)
    scaled, covariance = curve_fit(
        lambda _, *shares: ln_y(*at, *np.multiply(shares, truth)), None, observed, np.ones(len(truth))
    )
    found = fit(dataset, equation)
    assert found.values[:, 0] == pytest.approx(scaled * truth, rel=1e-3, abs=0)
    assert np.diag(found.covariance[0]) == pytest.approx(
        np.diag(covariance) * np.square(truth), rel=1e-2, abs=0
    )


@pytest.mark.parametrize(
    ("equation", "options", "status"),
    [
        ("ln(y) = a + b + c*rho", {}, "unidentifiable"),
        ("ln(y) = a + b*ln(rho) + c*ln(rho^2)", {}, "unidentifiable"),
        ("ln(y) = a*b*rho + c", {}, "unidentifiable"),
        ("y = a*exp(b + c*rho)", {}, "unidentifiable"),
        ("ln(y) = a + 0*b", {}, "unidentifiable"),
        (LINEAR, {"temperatures": [308]}, "unidentifiable"),
        (POWER, {"temperatures": [308]}, "unidentifiable"),
        (LINEAR, {"pressures": [20]}, "too_few_points"),
        (POWER, {"pressures": [20]}, "too_few_points"),
        ("ln(y) = a + b*ln(P - 200)", {}, "undefined_equation"),
        ("ln(y) = a + b/(T - 318)", {}, "undefined_equation"),
        ("y = -exp(a + b*rho)", {}, "undefined_equation"),
        ("ln(y) = a + b*exp(exp(P))", {}, "undefined_equation"),
    ],
)
def test_a_fit_that_cannot_be_made_has_a_status_and_no_numbers(equation, options, status):
    found = fit(measured(**options), equation)
    assert (
        set(found.status) == {status} and np.isnan(found.values).all() and np.isnan(found.calculated()).all()
    )


@pytest.mark.parametrize("equation", [LINEAR, POWER])
def test_drift_along_one_isotherm_does_not_fix_a_term_in_temperature(equation):
    dataset = measured(temperatures=[308])
    dataset.points["temperature_K"] += np.resize([-0.1, 0.1, 0.0], 8)
    assert set(fit(dataset, equation).status) == {"unidentifiable"}


def test_an_equation_in_grams_needs_the_molar_mass_unless_a_constant_takes_it_up():
    dataset = measured()
    dataset.compounds.loc[dataset.compounds["name"] == "phenanthrene", "molar_mass_g_mol"] = np.nan
    assert set(fit(dataset, "S = a + b*P").status) == {"missing_molar_mass"}
    assert "so a lacks its ln(M2/M1)" in fit(dataset, "ln(S) = a + b*P").notes()[0]


def test_a_prediction_where_the_equation_is_undefined_says_so():
    with pytest.warns(UserWarning):
        rows = scfsol.fit(SAKO, equation="ln(y) = a + b*ln(P - 50) + c/T").predict(318, [4, 20])
    assert rows["status"].tolist() == ["undefined_equation", "ok"]


@pytest.mark.parametrize("equation", [LINEAR, POWER])
def test_it_is_validated_given_intervals_and_saved_like_any_model(equation, tmp_path):
    tables = scfsol.compare(SAKO, ["mst"], equations=[equation])
    assert tables["validation"]["model"].tolist() == ["mst", equation]
    assert set(tables["validation"]["status"]) == {"ok"}

    model = scfsol.fit(SAKO, equation=equation)
    model.save(tmp_path / "model.json")
    loaded, rows = scfsol.load(tmp_path / "model.json"), model.predict(313, [15, 20])
    assert loaded.name == equation and (rows["lower"] < rows["mole_fraction"]).all()
    pd.testing.assert_frame_equal(loaded.predict(313, [15, 20]), rows)
    pd.testing.assert_frame_equal(loaded.parameters, scfsol.fit(SAKO, equation).parameters)


def test_the_equation_in_a_saved_model_is_parsed_like_any_other(tmp_path):
    scfsol.fit(SAKO, LINEAR).save(path := tmp_path / "model.json")
    path.write_text(path.read_text().replace(LINEAR, "y = print(a)"))
    with pytest.raises(scfsol.InputError, match="not one of the functions"):
        scfsol.load(path)


def test_python_takes_a_model_or_an_equation_and_only_text():
    for arguments in ({"model": "mst", "equation": LINEAR}, {"equation": "chrastil"}, {"equation": 3}):
        with pytest.raises(scfsol.InputError, match="equation"):
            scfsol.fit(SAKO, **arguments)
