"""`fit`, `predict` and `report` with a cosolvent, and with mixed solids."""

import io

import openpyxl
import pandas as pd
import pytest
from systems import SAKO, cosolvent_frame

STATE = ("--temperature", "318K", "--pressure", "20MPa")


@pytest.fixture(scope="module")
def file(tmp_path_factory):
    path = tmp_path_factory.mktemp("cosolvent") / "mine.csv"
    cosolvent_frame(noise=0.03).to_csv(path, index=False)
    return path


def table(output):
    return pd.read_csv(io.StringIO(output.out))


def test_fractions_come_by_mole_or_by_mass_and_a_saved_model_takes_them(scfsol, file, tmp_path):
    asked = (*STATE, "--cosolvent-fraction", "0:2:3mol%,4wt%", "--format", "csv")
    rows = table(scfsol("predict", file, *asked, "--save", tmp_path / "m.json", "--plot", tmp_path / "m.svg"))
    by_mass = (4 / 46.07) / (4 / 46.07 + 96 / 44.01)
    assert rows["cosolvent_mole_fraction"].tolist() == pytest.approx([0, 0.01, 0.02, by_mass], rel=1e-3)
    assert rows["enhancement_factor"].is_monotonic_increasing
    assert "Enhancement factor" in (tmp_path / "m.svg").read_text(encoding="utf-8")
    pd.testing.assert_frame_equal(table(scfsol("predict", tmp_path / "m.json", *asked)), rows)
    scfsol("predict", tmp_path / "m.json", *asked, "--cosolvent", "acetone", status=2)


@pytest.mark.parametrize("amount", ["3", "3%", "-1mol%", "100wt%", "1mol%:4wt%:3", "some"])
def test_a_bad_fraction_is_refused(scfsol, file, amount):
    assert "Write it as" in scfsol("predict", file, *STATE, f"--cosolvent-fraction={amount}", status=2).err


def test_a_binary_gives_an_estimate_only_for_a_named_cosolvent(scfsol):
    asked = ("predict", SAKO, *STATE, "--cosolvent-fraction", "3mol%")
    assert "This is an estimate" in scfsol(*asked, "--cosolvent", "ethanol").out
    assert "--cosolvent" in scfsol(*asked, status=2).err
    scfsol("fit", SAKO, "--model", "gonzalez", status=2)


def test_tables_are_of_the_binary_unless_a_cosolvent_is_named(scfsol, file):
    plain = table(scfsol("fit", file, "--model", "auto", "--format", "csv"))
    named = table(scfsol("fit", file, "--model", "auto", "--format", "csv", "--cosolvent", "ethanol"))
    assert plain["n_points"].tolist() == [4] * 3 and named["n_points"].tolist() == [16] * 3
    assert list(named) == [*plain, "cosolvent"]


def test_the_screen_shows_cosolvent_systems_and_mixed_solids(scfsol, tmp_path):
    mixed = cosolvent_frame([0]).assign(second_solute="naphthalene")
    pd.concat([cosolvent_frame(noise=0.03), mixed]).to_csv(tmp_path / "both.csv", index=False)
    shown = scfsol("fit", tmp_path / "both.csv", "--model", "mst", "--model", "mst-cosolvent").out
    for part in ("Quote mst:", "with ethanol", "concentration left out", "not the mixture's", "Mixed solids"):
        assert part in shown


def test_the_report_joins_the_concentrations_and_draws_the_enhancement(scfsol, file, tmp_path):
    models = ("--model", "auto", "--model", "gonzalez")
    summary = table(scfsol("report", file, *models, "--out", tmp_path, "--format", "csv"))
    assert summary["n_points"].tolist() == [12, 48] and summary["equation_to_quote"][1] == "gonzalez"
    for name in ("solubility-concentration", "enhancement-concentration"):
        assert len([*tmp_path.glob(f"figures/*{name}.png")]) == 1
    headings, *rows = openpyxl.load_workbook(tmp_path / "tables.xlsx")["Enhancement"].values
    factors = pd.DataFrame(rows, columns=headings)["enhancement factor"]
    assert factors.min() == pytest.approx(1) and 4 < factors.max() < 5.5  # exp(8000 · 0.06 / T)
