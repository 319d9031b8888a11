import io
import json

import pandas as pd
import pytest

from scfsol.cli import main

GRID = ["--temperature", "40,60C", "--pressure", "120:300:3bar"]
IBUPROFEN = ["--smiles", "CC(C)Cc1ccc(cc1)C(C)C(=O)O", "--melting-point", "76C"]


def test_the_table_says_that_it_is_an_estimate(capsys, tmp_path):
    assert main(["estimate", "my drug", *IBUPROFEN, *GRID, "--plot", str(tmp_path / "plot.png")]) == 0
    printed = capsys.readouterr().out
    assert "my drug (C13H18O2)" in printed and "an estimate from structure, typically off by" in printed
    assert "Melting point: 349.1 K, as given" in printed and (tmp_path / "plot.png").stat().st_size


@pytest.mark.parametrize("form", ["csv", "json"])
def test_other_formats_keep_remarks_off_the_output(capsys, form):
    assert main(["estimate", *IBUPROFEN, *GRID, "--format", form]) == 0
    out, err = capsys.readouterr()
    rows = pd.read_csv(io.StringIO(out)) if form == "csv" else pd.DataFrame(json.loads(out))
    assert len(rows) == 6 and set(rows["origin"]) == {"estimated"} and "typically off by" in err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "name, or its structure"),
        (["--smiles", "C(("], "not a valid SMILES"),
        (["naphthalene", "--solvent", "propane"], "pure CO2 only"),
        (["naphthalene", "--melting-point", "350,360K"], "--melting-point"),
        ([*IBUPROFEN, "--level", "90"], "between 0 and 1"),
    ],
)
def test_bad_input_exits_with_2(capsys, arguments, message):
    assert main(["estimate", *arguments, *GRID]) == 2
    assert message in capsys.readouterr().err


@pytest.mark.parametrize(
    ("pressures", "is_advised"), [([15], True), ([15, 15, 15], True), ([15, 20, 25], False)]
)
def test_predict_advises_a_measurement_when_few_states_were_measured(capsys, tmp_path, pressures, is_advised):
    rows = [f"318,{pressure},{0.01 + 0.001 * row}" for row, pressure in enumerate(pressures)]
    (tmp_path / "few.csv").write_text("\n".join(["T (K),P (MPa),y", *rows]))
    assert (
        main(["predict", str(tmp_path / "few.csv"), "--solute", "naphthalene", "--solvent", "CO2", *GRID])
        == 0
    )
    assert ("Measure next at 333.15 K" in capsys.readouterr().out) == is_advised


def test_one_point_is_no_range_and_is_not_worth_measuring_again(capsys, tmp_path):
    (tmp_path / "one.csv").write_text("solute,solvent,T (K),P (MPa),y\nnaphthalene,CO2,318,15,0.01")
    command = ["predict", str(tmp_path / "one.csv"), "--pressure", "15MPa", "--temperature"]
    assert main([*command, "318K"]) == 0
    assert "would hardly narrow" in capsys.readouterr().out
    assert main([*command, "328K"]) == 0
    assert "T is outside the measured range, 318 K" in capsys.readouterr().err
