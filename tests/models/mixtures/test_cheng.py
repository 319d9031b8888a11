import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

from scfsol.data.records import POINT_COLUMNS, Dataset, table
from scfsol.evaluate.grid import pressure_grid
from scfsol.models.mixtures.binaries import printed_parameters
from scfsol.models.mixtures.tables import model_mixtures
from scfsol.papers.cheng2003 import MODELS, TABLES, cheng_tables
from scfsol.report.figures.papers.cheng import draw_cheng_figures
from scfsol.study.options import FitOptions
from scfsol.study.study import Study

FIGURES = {"equation_30", *(f"figure_{i}" for i in range(1, 6))}
AWKWARD = "<b>$x_1$</b> =A1; ../y"


def from_printed(textbook, rows, errors=None):
    """Tables made as though these rows were fits. `errors` gives each model's AARD, NaN for a failure."""
    defaults = {"origin": "measured", "n_points": 2, "role": "fitted"}
    rows = rows.assign(**{name: value for name, value in defaults.items() if name not in rows})
    rows = rows.reset_index(drop=True).assign(system_id=lambda frame: frame.index.astype(str), source="lab")
    points = rows.loc[rows.index.repeat(rows["n_points"])].assign(kind="binary", row=0)
    fits = pd.concat(
        rows.assign(model=model, aard=aard) for model, aard in (errors or {"cluster3": 5.0}).items()
    )
    fits["status"] = np.where(fits["aard"].isna(), "not_converged", "ok")
    parameters = rows.melt(["system_id", "role"], list("kAB"), "name").assign(model="cluster3", std_error=1.0)
    return cheng_tables(fits, parameters, table(POINT_COLUMNS, points), textbook.compounds)


@pytest.fixture(scope="module")
def printed(textbook):
    return printed_parameters(textbook.compounds)


def test_equation_30_is_recovered_from_the_papers_table_2(textbook, printed):
    obeying = printed[~printed["solute"].isin(["phenol", "stearic acid"])]
    tables = from_printed(textbook, obeying)
    fit = tables["equation30"].query("scope == 'paper_range'")
    assert fit["estimate"].tolist() == pytest.approx(fit["printed"].tolist(), rel=2e-3)
    assert set(fit["n_systems"]) == {len(obeying)}
    pd.testing.assert_series_equal(
        tables["cheng_table2"]["printed_k"], tables["cheng_table2"]["k"], check_names=False
    )


def test_the_regression_agrees_with_statsmodels(textbook, printed):
    tables = from_printed(textbook, printed.assign(B=printed["B"] + np.sin(np.arange(len(printed)))))
    x, y = (tables["cheng_table2"][name] for name in ("reduced_A", "reduced_B"))
    expected = sm.OLS(y, np.c_[x**2, x, x**0, 1 / x]).fit()
    fit = tables["equation30"].query("scope == 'positive_x'")
    np.testing.assert_allclose(fit[["estimate", "std_error"]].T, [expected.params, expected.bse], rtol=1e-8)
    np.testing.assert_allclose(fit["r_squared"], expected.rsquared)


def test_only_a_fitted_B_is_regressed(textbook, printed):
    fit = from_printed(textbook, printed.assign(role=np.where(printed.index < 7, "fitted", "dropped")))[
        "equation30"
    ]
    assert set(zip(fit["status"], fit["n_systems"], strict=True)) == {("too_few_systems", 7)}
    assert fit["estimate"].isna().all()


def test_averages_are_weighted_by_points_on_common_systems_of_one_origin(textbook, printed):
    rows = printed.head(4).assign(n_points=[10, 30, 5, 8], origin=["measured"] * 3 + ["reconstructed"])
    errors = {"cluster3": [4.0, 8.0, 50.0, 1.0], "chrastil": [2.0, 6.0, np.nan, 3.0]}
    averages = from_printed(textbook, rows, errors)["cheng_averages"].set_index(["origin", "letter"])
    columns = ["aard", "median_aard", "n_common_systems", "n_fitted_systems", "n_systems"]
    assert averages.loc[("measured", "E"), columns].tolist() == [7, 6, 2, 3, 3]
    assert averages.loc[("measured", "C"), columns].tolist() == [5, 4, 2, 2, 3]
    assert averages.loc[("reconstructed", "E"), "aard"] == 1
    assert averages.loc[("measured", "A"), "status"] == "not_configured"


def test_psub_stands_in_only_where_the_sublimation_pressure_is_unknown(textbook, printed):
    rows = printed.head(2).assign(solute=["alpha", "gamma"], solvent="carbon dioxide")
    errors = {MODELS["A"]: [20.0, np.nan], f"{MODELS['A']}+psub": [5.0, 6.0]}
    table_3 = from_printed(textbook, rows, errors)["cheng_table3"]
    assert table_3["aard_A"].tolist() == [20, 6]
    assert table_3["psub_fitted"].tolist() == [False, True]


def study(points, compounds, models):
    dataset = Dataset(points=points, compounds=compounds.fillna({"coolprop_name": ""}))
    tables = Study(dataset, FitOptions.of(models=models)).fit_tables(pressure_grid(dataset))
    tables |= cheng_tables(tables["fits"], tables["parameters"], points, compounds)
    return tables | model_mixtures(points, compounds, refit_k=False) | {"points": points}


def drawn(tables, folder):
    draw_cheng_figures(tables, folder, suffix="svg")
    return {path.stem: path.read_text(encoding="utf-8") for path in folder.iterdir()}


def test_figures_keep_names_as_text_and_label_reconstructed_data(textbook, tmp_path):
    points = textbook.points(
        textbook.binary("beta"),
        textbook.binary("gamma", origin="reconstructed"),
        textbook.series(textbook.scaled(beta=0.9), cosolvent="modifier", cosolvent_mole_fraction=0.03),
        textbook.series({"beta": textbook.clusters["beta"], "anthracene": (2.467, 14042.03, -33.57)}),
    )
    tables = study(
        points.replace("beta", AWKWARD), textbook.compounds.replace("beta", AWKWARD), ("cluster3",)
    )
    assert tables["cheng_table2"]["k"].tolist() == pytest.approx([2.9, 2.5], rel=1e-4)
    figures = drawn(tables, tmp_path)
    assert set(figures) == FIGURES
    assert all("&lt;b&gt;$x_1$&lt;/b&gt;" in figures[f"figure_{i}"] for i in (1, 3, 4, 5))
    assert {name for name, svg in figures.items() if "model output" in svg} == {"figure_2", "equation_30"}


@pytest.mark.parametrize("count", [0, 8])
def test_figures_with_nothing_to_show_say_why(textbook, tmp_path, count):
    tables = study(textbook.points(textbook.binary("beta")).head(count), textbook.compounds, ("pr+vdw",))
    assert all(list(tables[name]) == list(columns) for name, columns in TABLES.items())
    figures = drawn(tables, tmp_path)
    assert set(figures) == FIGURES
    assert "No binary system has a cluster fit" in figures["figure_1"]
    assert "no measurements with a cosolvent" in figures["figure_4"]
