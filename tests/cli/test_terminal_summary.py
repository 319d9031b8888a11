"""The screen of `scfsol fit`, and --equation."""

import io

import pandas as pd
import pytest
from systems import MCHUGH, SAKO

from scfsol.models.registry import default_models
from scfsol.resources import bundled_data

EQUATION = "ln(y) = a + b*ln(rho) + c/T + d*P"
GRID = ("--temperature", "318K", "--pressure", "15,20MPa", "--format", "csv")


def lines_of(output):
    """But for those that only a slow machine prints."""
    return [line for line in (output.out + output.err).splitlines() if not line.endswith(" done")]


def test_the_verdict_comes_first_and_then_each_model_by_its_left_out_error(scfsol):
    output = scfsol("fit", SAKO)
    lines = output.out.splitlines()
    assert lines[1].startswith("Predict with auto.") and lines[2].startswith("Expect an error of about")
    assert any(line.startswith("Quote ") for line in lines[3:5])  # the line before may wrap
    assert len(lines_of(output)) <= 50 and max(map(len, lines)) <= 110

    rows = [line.split() for line in lines if line.partition(" ")[0] in default_models()]
    errors = [float(row[2]) for row in rows if row[2] not in ("-", "failed")]
    assert len(errors) > 25 and errors == sorted(errors)
    assert set(default_models()) - {row[0] for row in rows} == {"pr+nmr", "pt+nmr"}
    (unfitted,) = (line for line in lines if line.startswith("Not fitted"))
    assert "(missing_correlation): pr+nmr, pt+nmr." in unfitted and "--rule-coefficients" in output.out


def test_many_warnings_and_equations_still_fit_the_screen_and_no_model_is_lost(scfsol, tmp_path):
    rows = pd.read_csv(MCHUGH, dtype=str)
    rows.loc[0:5, "pressure_MPa"], rows.loc[10:15, "mole_fraction"] = "-3", "much"
    rows.to_csv(tmp_path / "bad.csv", index=False)
    output = scfsol("fit", tmp_path / "bad.csv", "--equation", EQUATION, "--equation", "y = a*b*P")
    assert len(lines_of(output)) <= 50 and "scfsol check" in output.err and "left out" in output.err
    words = output.out.replace(",", " ").replace(". ", " ").replace(".\n", " ").split()
    assert set(default_models()) <= set(words)
    assert f"equation 1 is {EQUATION}" in output.out and "equation 1: a = " in output.out
    assert "Not fitted (unidentifiable): y = a*b*P." in output.out


def test_a_file_of_many_systems_gets_a_line_for_each(scfsol, tmp_path):
    rows = pd.read_csv(SAKO)
    pd.concat([rows, rows[:2].assign(solute="rarity")]).to_csv(tmp_path / "two.csv", index=False)
    lines = scfsol("fit", tmp_path / "two.csv", "--model", "chrastil").out.splitlines()
    assert lines[0].startswith("2 systems") and lines[3].split()[3] == "chrastil"
    assert "nothing fits" in lines[4] and "Not fitted (too_few_points): chrastil on 1 system." in lines[6]


def test_table_fits_shows_the_parameters_by_isotherm(scfsol):
    shown = scfsol("fit", MCHUGH, "--model", "pr+vdw", "--table", "fits").out
    assert "AVERR / %" in shown and shown.count("k12 = ") == 2 and "Predict with" not in shown


def test_an_equation_is_fitted_beside_the_named_models_and_stays_text_in_csv(scfsol):
    negative = "-ln(y) = a + b*rho"
    output = scfsol(
        "fit", SAKO, "--model", "mst", "--equation", EQUATION, "--equation", negative, "--format", "csv"
    )
    assert pd.read_csv(io.StringIO(output.out))["model"].unique().tolist() == [
        "mst",
        EQUATION,
        f"'{negative}",
    ]


def test_predict_takes_an_equation_and_its_saved_model_keeps_it(scfsol, tmp_path):
    model, plot = tmp_path / "model.json", tmp_path / "plot.svg"
    first = scfsol("predict", SAKO, *GRID, "--equation", EQUATION, "--save", model, "--plot", plot).out
    assert set(pd.read_csv(io.StringIO(first))["model"]) == {EQUATION} and EQUATION in plot.read_text()
    assert scfsol("predict", model, *GRID).out == first
    assert "fitted already" in scfsol("predict", model, *GRID, "--equation", EQUATION, status=2).err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("fit", SAKO, "--equation", "ln(y) = a + b rho"), "character 15"),
        (("predict", SAKO, *GRID, "--equation", "chrastil"), "two sides"),
        (("fit", bundled_data("vle/besserer1975.csv"), "--equation", EQUATION), "solubility of one solid"),
    ],
)
def test_a_bad_equation_exits_with_2(scfsol, arguments, message):
    output = scfsol(*arguments, status=2)
    assert message in output.err and not output.out


def test_a_fit_of_vle_begins_with_its_verdict(scfsol):
    command = ("fit", bundled_data("vle/besserer1975.csv"), "--model", "pr+vdw", "--objective", "f3")
    screen, table = scfsol(*command).out, scfsol(*command, "--table", "vle_fits").out
    assert screen.startswith("carbon dioxide + isopentane (besserer1975)\nUse pr+vdw. Fitted to the bubble")
    assert table.startswith("model") and screen.endswith(table)


def test_the_error_on_one_isobar_is_not_promised_at_other_pressures(scfsol, tmp_path):
    def screen(pressures):
        rows = [f"{313 + 10 * n},{pressure},{2 + n / 4}" for n, pressure in enumerate(pressures)]
        (path := tmp_path / "a.csv").write_text("\n".join(["T (K),P (MPa),y × 10^5", *rows]), "utf-8")
        shown = scfsol("fit", path, "--solute", "naphthalene", "--solvent", "CO2", "--model", "auto").out
        return " ".join(shown.split())

    assert "With one pressure measured" in screen([20, 20.1, 20])
    assert "With one pressure measured" not in screen([20, 22, 25])
