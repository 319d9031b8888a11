"""What commit 0ae2339 saved and documented keeps working. Never write these fixtures again.

The models were fitted to 18 points of sako1994.csv, and predictions.csv holds what that commit predicted
from them. The Parquet tables are of its bundled study.
"""

import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

import scfsol

HERE = Path(__file__).parent
PREDICTED = pd.read_csv(HERE / "predictions.csv")


@pytest.mark.parametrize("name", PREDICTED["model"].unique())
@pytest.mark.filterwarnings("ignore:at .* points")
def test_a_saved_model_predicts_what_it_did_and_saves_again(name, tmp_path):
    expected = PREDICTED[PREDICTED["model"] == name].reset_index(drop=True)
    scfsol.load(HERE / f"{name}.json").save(tmp_path / "again.json")
    for path in (HERE / f"{name}.json", tmp_path / "again.json"):
        found = scfsol.load(path).predict([308.2, 313], [12, 20])
        pd.testing.assert_frame_equal(found[list(expected)], expected, rtol=1e-7, atol=0)


@pytest.mark.parametrize("name", ["rule_coefficients", "summary", "ranking"])
def test_a_table_opens_whole(name):
    stored, found = pd.read_parquet(HERE / f"{name}.parquet"), scfsol.read_table(HERE / f"{name}.parquet")
    assert len(stored) and found[list(stored)].equals(stored)


def test_a_released_studys_coefficients_still_serve_the_regressed_rule(capsys):
    from systems import SAKO

    from scfsol.cli import main

    arguments = ["fit", str(SAKO), "--model=pr+nmr", "--format=csv"]
    assert main([*arguments, f"--rule-coefficients={HERE / 'rule_coefficients.parquet'}"]) == 0
    assert capsys.readouterr().out.count(",ok,") >= 3


def test_the_documented_imports_remain():
    from scfsol.analysis.mixtures import model_mixtures
    from scfsol.data.readers import ReadOptions, read_file
    from scfsol.data.thermoml import download_archive, read_archive, read_thermoml
    from scfsol.resources import project_root

    named = [
        model_mixtures,
        ReadOptions,
        read_file,
        download_archive,
        read_archive,
        read_thermoml,
        project_root,
    ]
    assert all(map(callable, named))
    command = [sys.executable, "-m", "scfsol.analysis.priors", "--help"]
    assert "points.parquet" in subprocess.run(command, capture_output=True, text=True, check=True).stdout
