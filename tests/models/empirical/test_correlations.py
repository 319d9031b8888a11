"""The built-in correlations against plain least squares, on columns that are written out here anew."""

import numpy as np
import pytest
from numpy import log
from systems import generated

from scfsol.models.empirical.correlations import CORRELATIONS
from scfsol.models.registry import default_cosolvent_models, default_models, get_model
from scfsol.study.options import FitOptions
from scfsol.study.study import Study

MASS_RATIO = 178.24 / 44.010  # phenanthrene over CO2
# The response and the columns of a, b, c, ..., with P in bar.
FORMS = {
    "kumar-johnston": lambda y, S, T, P, rho: (log(y), [T**0, rho, 1 / T]),
    "bartle": lambda y, S, T, P, rho: (log(y * P), [T**0, rho - 700, 1 / T]),
    "sung-shim": lambda y, S, T, P, rho: (log(y), [log(rho), log(rho) / T, 1 / T, T**0]),
    "bian": lambda y, S, T, P, rho: (log(y), [T**0, 1 / T, rho / T, log(rho), rho * log(rho)]),
    "sodeifian": lambda y, S, T, P, rho: (
        log(y),
        [T**0, P**2 / T, log(rho * T), rho * log(rho), P * log(T), log(rho) / T],
    ),
    "garlapati-madras": lambda y, S, T, P, rho: (log(y), [T**0, 1 / T, log(rho * T)]),
    "jafari-nejad": lambda y, S, T, P, rho: (log(y), [T**0, P**2, T**2, log(rho)]),
    "jouyban": lambda y, S, T, P, rho: (log(y), [T**0, P, P**2, P * T, T / P, log(rho)]),
    "adachi-lu": lambda y, S, T, P, rho: (log(S), [log(rho), rho * log(rho), rho**2 * log(rho), 1 / T, T**0]),
}


def measured(**options):
    return generated("chrastil", {"k": 4.5, "alpha": -4500.0, "beta": -14.5}, noise=0.1, **options)


def parameters_of(dataset, name):
    return Study(dataset, FitOptions.of([name])).fit_tables()["parameters"].set_index("name")


def least_squares(dataset, name, kept):
    from statsmodels.regression.linear_model import OLS

    y, T, P, rho = dataset.points[
        ["mole_fraction", "temperature_K", "pressure_MPa", "density_kg_m3"]
    ].T.values
    response, columns = FORMS[name](y, rho * MASS_RATIO * y / (1 - y), T, 10 * P, rho)
    design = np.array([column for letter, column in zip("abcdef", columns, strict=False) if letter in kept]).T
    scale = np.abs(design).max(axis=0)
    result = OLS(response, design / scale).fit()
    return result.params / scale, result.bse / scale


@pytest.mark.parametrize("name", FORMS)
def test_each_form_is_plain_least_squares(name):
    dataset = measured()
    fitted = parameters_of(dataset, name).query("role == 'fitted'")
    values, errors = least_squares(dataset, name, "abcdef")
    assert list(fitted.index) == list("abcdef"[: len(values)])
    assert fitted["value"].tolist() == pytest.approx(values, rel=1e-6)
    assert fitted["std_error"].tolist() == pytest.approx(errors, rel=1e-6)


@pytest.mark.parametrize(
    ("name", "dropped"), list(zip(FORMS, ["c", "c", "bc", "b", "f", "b", "c", "d", "d"], strict=True))
)
def test_one_isotherm_drops_the_terms_that_it_cannot_fix(name, dropped):
    dataset = measured(temperatures=(308,))
    parameters = parameters_of(dataset, name)
    assert "".join(parameters.index[parameters["role"] == "dropped"]) == dropped
    fitted = parameters.query("role == 'fitted'")
    assert fitted["value"].tolist() == pytest.approx(least_squares(dataset, name, fitted.index)[0], rel=1e-5)


def test_one_pressure_drops_the_terms_in_pressure():
    dataset = measured(temperatures=range(308, 348, 5), pressures=[20])
    assert list(parameters_of(dataset, "jouyban").query("role == 'dropped'").index) == ["b", "c", "d"]


@pytest.mark.parametrize(
    ("name", "units"),
    {
        "chrastil": {"beta": "", "k": "", "alpha": "K"},
        "chrastil-modified": {"beta": "", "m1": "", "alpha": "K", "n1": "1/K"},
        "del-valle": {"beta": "", "k": "", "alpha1": "K", "alpha11": "K2"},
        "gordillo": {"D0": "", "D1": "1/MPa", "D2": "1/MPa2", "D4": "1/K", "D3": "1/(MPa K)", "D5": "1/K2"},
        "mst": {"C": "", "B": "K m3/kg", "A": "K"},
        "mst-modified": {"C": "", "m2": "K m3/kg", "A": "K", "n2": "m3/kg"},
        "bartle": {"a": "", "b": "m3/kg", "c": "K"},
        "sodeifian": {"a": "", "b": "K/bar2", "c": "", "d": "m3/kg", "e": "1/bar", "f": "K"},
        "adachi-lu": {"a": "", "b": "m3/kg", "c": "m6/kg2", "d": "K", "e": ""},
    }.items(),
)
def test_the_constants_have_their_order_and_units(name, units):
    assert [(term.name, term.unit) for term in get_model(name).terms] == list(units.items())


def test_every_correlation_is_a_default_model():
    assert {model.name for model in CORRELATIONS} <= {*default_models(), *default_cosolvent_models()}
