"""What is written out must give our prediction, when something other than scfsol evaluates it."""

import formulas
import numpy as np
import pytest
from systems import generated

from scfsol.models.empirical.correlations import CORRELATIONS
from scfsol.study.options import FitOptions
from scfsol.study.study import Study

CELLS = {"temperature_K": "A2", "pressure_MPa": "B2", "density_kg_m3": "C2"}
BINARY = [model.name for model in CORRELATIONS if "binary" in model.kinds]


def fitted(name, change=lambda dataset: None, **options):
    dataset = generated("chrastil", {"k": 4.5, "alpha": -4500.0, "beta": -14.5}, noise=0.1, **options)
    change(dataset)
    return dataset.points, Study(dataset, FitOptions.of([name])).fit(name)


def in_a_spreadsheet(formula, points):
    function = formulas.Parser().ast(formula)[1].compile()
    columns = {cell: column for column, cell in CELLS.items()}
    return np.ravel(function(*(points[[columns[cell]]].to_numpy() for cell in function.inputs))).astype(float)


def forget_molar_mass(dataset):
    dataset.compounds.loc[dataset.compounds["name"] == "phenanthrene", "molar_mass_g_mol"] = np.nan


@pytest.mark.parametrize("name", BINARY)
@pytest.mark.parametrize("temperatures", [(308, 318, 328), (308,)])
def test_the_formula_gives_our_prediction(name, temperatures):
    points, fit = fitted(name, temperatures=temperatures)
    assert in_a_spreadsheet(fit.written_equation().formula(CELLS), points) == pytest.approx(
        fit.calculated(), rel=1e-9, abs=0
    )


@pytest.mark.parametrize(
    "equation",
    ["y = a*rho^b*exp(c/T)", "-ln(y) = a - (b*P)^2/T + -c^3*rho", "sqrt(S) = a + b*P", "1/y = a^P"],
)
def test_so_does_that_of_a_users_equation(equation):
    points, fit = fitted(equation)
    found = in_a_spreadsheet(fit.written_equation().formula(CELLS), points)
    assert found == pytest.approx(fit.calculated(), rel=1e-9, abs=0)


def test_the_formula_holds_without_a_molar_mass():
    points, fit = fitted("chrastil", forget_molar_mass)
    written = fit.written_equation()
    assert in_a_spreadsheet(written.formula(CELLS), points) == pytest.approx(fit.calculated(), rel=1e-9)
    assert written.units.endswith("The molar mass is unknown, so S is not in g/L")


@pytest.mark.parametrize("name", BINARY)
def test_the_text_holds_in_its_stated_units(name):
    points, fit = fitted(name)
    written, y, rho = fit.written_equation(), fit.calculated(), points["density_kg_m3"].to_numpy()
    values = {
        "ln": np.log,
        "y": y,
        "S": rho * 178.24 / 44.010 * y / (1 - y),
        "rho": rho,
        "T": points["temperature_K"].to_numpy(),
        "P": points["pressure_MPa"].to_numpy() * (10 if "P in bar" in written.units else 1),
    }
    left, right = (eval(side.replace("^", "**"), values) for side in written.text.split("="))
    assert np.abs(left - right).max() < 1e-3 * (328 if written.text.startswith("T*") else 1)


def test_one_isotherm_is_written_without_its_dropped_term_and_says_where_it_holds():
    written = fitted("chrastil", temperatures=(308,))[1].written_equation()
    assert "T" not in written.text and "+ -" not in written.text
    assert written.units.endswith("at 308 K only")


@pytest.mark.parametrize(("name", "pressures"), [("auto", None), ("pr+vdw", None), ("bian", [15])])
def test_there_is_nothing_to_write_for_other_models_or_a_failed_fit(name, pressures):
    assert fitted(name, pressures=pressures)[1].written_equation() is None
