"""The row that docs/develop/extending.md shows is all that a new correlation needs."""

import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from systems import SAKO

import scfsol
from scfsol.models.empirical.correlations import correlation

PAGE = Path(__file__).parents[3] / "docs/develop/extending.md"
# In a process of its own, so that the row is in the table before anything else reads the table.
SCRIPT = """
import sys
from contextlib import redirect_stdout
from scfsol.models.empirical import correlations
from scfsol.models.empirical.correlations import correlation

{row}
correlations.CORRELATIONS += CORRELATIONS

from scfsol.cli import main

chosen = [sys.argv[1], "--model", "my-equation"]
for command, *options in (
    ["fit", "--table", "parameters", "--format", "csv"],
    ["predict", "--temperature", "313K", "--pressure", "20MPa", "--format", "csv"],
    ["report", "--out", "report"],
):
    with open(command + ".out", "w", encoding="utf-8") as file, redirect_stdout(file):
        assert main([command, *chosen, *options]) == 0
"""


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_one_row_appears_in_the_fit_the_prediction_and_the_report(tmp_path):
    (row,) = re.findall(r"```python\n(CORRELATIONS.*?)```", PAGE.read_text(encoding="utf-8"), re.DOTALL)
    subprocess.run([sys.executable, "-c", SCRIPT.format(row=row), str(SAKO)], cwd=tmp_path, check=True)

    def terms(rows):
        T, rho = rows["temperature_K"], rows["density_kg_m3"]
        return np.c_[np.ones(len(rows)), rho, 1 / T, rho / T]

    points = scfsol.read(SAKO).points
    constants = np.linalg.lstsq(terms(points), np.log(points.eval("mole_fraction * 10 * pressure_MPa")))[0]
    parameters = pd.read_csv(tmp_path / "fit.out").query("model == 'my-equation'")
    assert parameters["value"].tolist() == pytest.approx(constants, rel=1e-5)

    predicted = pd.read_csv(tmp_path / "predict.out")
    (row,) = predicted.itertuples()
    assert row.model == "my-equation" and row.lower < row.mole_fraction < row.upper
    assert row.mole_fraction == pytest.approx(np.exp(terms(predicted) @ constants)[0] / 200, rel=1e-4)

    page = (tmp_path / "report/report.html").read_text(encoding="utf-8")
    assert "my-equation" in page and "Your name, your journal (year)" in page
    written = re.search(r"ln\(y P\) = (\S+) ([+−]) (\S+) ρ ", page)
    assert float(written[1].replace("−", "-")) == pytest.approx(constants[0], rel=1e-4)


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_row_need_not_be_linear_in_its_constants():
    def statuses(association):
        model = correlation("power", "y = a*rho^k*exp(b/T)", association=association)
        tables = scfsol.compare(SAKO, [model, "ln(y) = ln_a + k*ln(rho) + b/T"])
        values = tables["parameters"].query("name == 'k'").dropna(subset="value")["value"]
        return set(tables["fits"].query("model == 'power'")["status"]), values.tolist()

    status, (k, k_of_linear_form) = statuses("k")
    assert status == {"ok"} and k == pytest.approx(k_of_linear_form, rel=1e-4)
    assert statuses("-k") == ({"unphysical"}, [k_of_linear_form])
