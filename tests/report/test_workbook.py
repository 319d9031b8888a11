"""What tables.xlsx holds."""

import formulas
import numpy as np
import openpyxl
import pandas as pd
import pytest
from CoolProp.CoolProp import PropsSI
from one_file_reports import FEW, figures, measured, pairs, sheets
from PIL import Image

import scfsol
from scfsol.models.empirical.correlations import CORRELATIONS
from scfsol.resources import bundled_data

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

EXPLICIT = [model.name for model in CORRELATIONS if "binary" in model.kinds]


@pytest.fixture(scope="module")
def dataset():
    return scfsol.read(measured())


@pytest.fixture(scope="module")
def folder(dataset, tmp_path_factory):
    page = scfsol.write_report(
        dataset, tmp_path_factory.mktemp("report"), models=["auto", "pr+nmr", *EXPLICIT]
    )
    return page.parent


@pytest.fixture(scope="module")
def book(folder):
    return sheets(folder)


def test_each_formula_gives_our_prediction_at_a_state_that_the_user_types(folder, dataset, tmp_path):
    workbook = openpyxl.load_workbook(folder / "tables.xlsx")
    for title in set(workbook.sheetnames) - {"Equations"}:
        del workbook[title]
    headings, *rows = workbook["Equations"].iter_rows()
    rows = [{heading.value: cell for heading, cell in zip(headings, row, strict=True)} for row in rows]
    assert sorted(row["model"].value for row in rows) == sorted(EXPLICIT)
    expected = {}
    for row in rows:
        ours = scfsol.fit(dataset, row["model"].value).predict(313.0, 19.0).iloc[0]
        row["T / K"].value, row["P / MPa"].value = 313.0, 19.0
        row["solvent density / (kg/m³)"].value = ours["density_kg_m3"]
        (live,) = (cell for cell in row.values() if cell.data_type == "f")
        expected[f"'[typed.xlsx]EQUATIONS'!{live.coordinate}"] = ours["mole_fraction"]
    workbook.save(tmp_path / "typed.xlsx")
    solved = formulas.ExcelModel().loads(str(tmp_path / "typed.xlsx")).finish().calculate()
    assert {cell: solved[cell].value[0, 0] for cell in expected} == pytest.approx(expected, rel=1e-8, abs=0)


def test_the_value_beside_a_formula_is_that_of_its_state(book, dataset):
    row = book["Equations"].set_index("model").loc["bartle"]
    ours = scfsol.fit(dataset, "bartle").predict(row["T / K"], row["P / MPa"])["mole_fraction"].item()
    assert row.iloc[-1] == pytest.approx(ours) and "P in bar" in row["units"]


def test_the_points_have_their_density_and_grams_per_litre(book):
    points = book["Points"]
    density = PropsSI("D", "T", points["T / K"].to_numpy(), "P", 1e6 * points["P / MPa"].to_numpy(), "CO2")
    y = points["y / mole fraction"].to_numpy()
    assert points["solvent density / (kg/m³)"].to_numpy() == pytest.approx(density, rel=1e-6)
    grams = density * y / (1 - y) * 178.23 / 44.01
    assert points["solubility / (g/L)"].to_numpy() == pytest.approx(grams, rel=1e-3)


def test_the_figures_of_merit_are_those_of_the_fit(book, dataset):
    model = scfsol.fit(dataset, "chrastil")
    parameters = book["Parameters"].query("model == 'chrastil'")
    assert list(parameters["value"]) == pytest.approx(list(model.parameters["value"]))
    assert list(parameters["standard error"]) == pytest.approx(list(model.parameters["std_error"]))
    statistics = book["Statistics"].set_index("model")
    row, left_out = statistics.loc["chrastil"], scfsol.compare(dataset, "chrastil")["validation"]["cv_aard"]
    assert row["AARD / %"] == pytest.approx(model.fits["aard"].mean())
    assert row["left-out AARD, an isotherm / %"] == pytest.approx(left_out.item())
    assert row[["R² in ln y", "adjusted R² in ln y", "RMSE in ln y", "AICc"]].notna().all()
    assert "--rule-coefficients" in statistics.loc["pr+nmr", "remark"]
    total = book["Enthalpies"].set_index("enthalpy").loc["total"]
    alpha = parameters.set_index("parameter").loc["alpha"]
    assert total[["value", "standard error"]].tolist() == pytest.approx(
        [-8.314e-3 * alpha["value"], 8.314e-3 * alpha["standard error"]], rel=1e-3
    )
    crossover = scfsol.fit(dataset).crossover_pressure_MPa
    assert book["Crossover"]["crossover pressure / MPa"].item() == pytest.approx(crossover)


def test_the_sources_are_those_of_what_was_used(book):
    cited = book["Sources"].groupby("kind")["citation"].agg(" ".join)
    assert "R. Span and W. Wagner" in cited["Densities"] and "10.1021/ie4033999" in cited["Densities"]
    assert "Chrastil" in cited["Models"] and "Bartle" in cited["Models"] and "Peng" not in cited["Models"]
    assert set(EXPLICIT) <= set(", ".join(book["Sources"]["used for"]).split(", "))
    assert "Escobar" in cited["Constants"] and not any(sign in " ".join(cited) for sign in "{}\\")


def test_the_figures_are_fit_for_print(folder):
    assert figures(folder) == pairs(
        "solubility-pressure", "solubility-density", "mst-consistency", "residuals"
    )
    with Image.open(folder / "figures/residuals.png") as picture:
        assert picture.info["dpi"][0] >= 300
    pdf = (folder / "figures/residuals.pdf").read_bytes()
    assert b"/FontFile2" in pdf and b"/Type3" not in pdf and b"/Subtype /Image" not in pdf


def test_a_users_text_stays_text_and_names_no_file_elsewhere(tmp_path):
    names = ['=HYPERLINK("x") $a_{$ ../../up', "#REF! 咖啡因"]
    rows = pd.concat(measured(solute=name, source="@SUM(1)", temperatures=(308.0,)) for name in names)
    dataset = scfsol.read(rows)
    dataset.findings["message"] += "\x07"  # XML cannot hold it
    folder = scfsol.write_report(dataset, tmp_path / "out", models="chrastil").parent
    cells = [
        cell for sheet in openpyxl.load_workbook(folder / "tables.xlsx") for row in sheet for cell in row
    ]
    assert [cell.parent.title for cell in cells if cell.data_type in "fe"] == ["Equations"] * 2
    assert all(cell.quotePrefix for cell in cells if cell.value == "@SUM(1)")
    assert names[0] in set(sheets(folder)["Points"]["solute"])
    assert list(tmp_path.iterdir()) == [folder] and len(figures(folder)) == 16
    assert all(name.isascii() and " " not in name for name in figures(folder))


def test_vle_has_its_own_sheets_and_figures(tmp_path, besserer):
    scfsol.write_report(bundled_data("vle/besserer1975.csv"), tmp_path, models="pr+vdw", objective="f3")
    book = sheets(tmp_path)
    assert not {"Points", "Equations", "Statistics"} & set(book)
    points = book["VLE points"]
    assert sorted(points["P / MPa"]) == pytest.approx(sorted(besserer["pressure_MPa"]))
    assert np.median(np.abs(points["P calculated / MPa"] / points["P / MPa"] - 1)) < 0.05
    assert book["VLE fits"]["k12"].between(0.05, 0.2).all()
    assert "Besserer and Robinson" in book["Sources"]["citation"][0]
    assert figures(tmp_path) == pairs("pressure-composition", "residuals-pressure", "residuals-vapour")


def test_other_laboratories_are_set_against_the_users_curve(dataset, tmp_path, monkeypatch):
    papers = [
        measured(2.0, source="10.1/twice", temperatures=(318.0,), pressures=(13.0, 16.0, 20.0, 25.0, 50.0)),
        measured(source="10.1/hot", temperatures=(373.0,)),
        measured(source="10.1/other", solute="phenanthrene"),
    ]
    monkeypatch.setattr(
        "scfsol.report.report.other_laboratories", lambda _: scfsol.read(pd.concat(papers)).points
    )
    page = scfsol.write_report(dataset, tmp_path, models=FEW)
    book = sheets(tmp_path)
    ratios = book["Other laboratories"].groupby("their source")["their y over your curve's"]
    assert ratios.count().to_dict() == {"10.1/hot": 0, "10.1/twice": 4}
    assert ratios.median()["10.1/twice"] == pytest.approx(2, rel=0.08)
    assert "differ from your curve by a median factor of 2." in page.read_text(encoding="utf-8")
    assert "10.1/twice" in set(book["Sources"]["used for"]) and "other-laboratories.pdf" in figures(tmp_path)
