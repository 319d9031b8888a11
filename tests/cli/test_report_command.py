"""`scfsol report`."""

import json
import subprocess
import sys

import pandas as pd
import pytest
from one_file_reports import figures, measured, sheets
from systems import SAKO

from scfsol.cli import main
from scfsol.resources import bundled_data

# What Windows lacks. The standard library is imported first, since here it takes itself to be on POSIX.
AS_ON_WINDOWS = """
import asyncio, getpass, multiprocessing, os, pathlib, shutil, signal, subprocess, sys, tempfile, uuid
for name in "snakemake fcntl resource pwd grp termios tty pty posix".split():
    sys.modules[name] = None
for name in "fork forkpty getuid geteuid getgid killpg setsid mkfifo wait4 sched_getaffinity".split():
    vars(os).pop(name, None)
for name in "SIGKILL SIGHUP SIGALRM SIGPIPE SIGUSR1 alarm".split():
    vars(signal).pop(name, None)
from scfsol.cli import main
sys.exit(main(sys.argv[1:]))
"""


@pytest.fixture
def table(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("scfsol.report.figures.journal.files.draw_figures", lambda _: [])  # in this process
    measured(solute="β-anthracene").to_csv("my data.csv", index=False)
    return "my data.csv"


def test_it_needs_no_snakemake_no_posix_and_no_utf8_locale(table, tmp_path, monkeypatch):
    for name, value in {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}.items():
        monkeypatch.setenv(name, value)
    run = subprocess.run([sys.executable, "-c", AS_ON_WINDOWS, "report", table], capture_output=True)
    assert run.returncode == 0, run.stderr.decode()
    assert "Predict with auto" in run.stdout.decode()
    folder = tmp_path / "my data-report"
    assert "β-anthracene" in (folder / "report.html").read_text(encoding="utf-8")
    assert len(figures(folder)) == 8 and len(sheets(folder)["Points"]) == 18


def test_it_takes_the_options_of_fit(table, tmp_path, capsys):
    options = ["--model", "bartle", "--objective", "aard", "--format", "json", "--out", "a/b"]
    assert main(["report", table, *options]) == 0
    (printed,) = json.loads(capsys.readouterr().out)
    assert printed["predict_with"] == printed["equation_to_quote"] == "bartle"
    statistics = sheets(tmp_path / "a/b")["Statistics"]
    assert statistics[["model", "objective"]].to_numpy().tolist() == [["bartle", "aard"]]


def test_an_own_equation_is_written_out_beside_the_rest(table, tmp_path):
    own = "y = a*rho^b*exp(c/T)"
    assert main(["report", table, "--model", "chrastil", "--equation", own, "--out", "out"]) == 0
    written = sheets(tmp_path / "out")["Equations"].set_index("model")["equation"]
    assert set(written.index) == {"chrastil", own} and "*rho^" in written[own]


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["absent.csv"], "absent.csv"),
        (["my data.csv", "--model", "chrastl"], "Did you mean chrastil"),
        (["my data.csv", "--objective", "f3"], "for solubility"),
        (["my data.csv", "--equation", "y = a +"], "character 8"),
        ([str(bundled_data("vle/besserer1975.csv")), "--equation", "y = a"], "these data are VLE"),
        (["my data.csv", "--out", "my data.csv"], "is a file"),
        ([str(bundled_data("vle/besserer1975.csv")), "--model", "chrastil"], "pr+ws"),
    ],
)
def test_bad_input_exits_with_2_and_writes_nothing(table, tmp_path, capsys, arguments, said):
    assert main(["report", *arguments]) == 2
    assert said in capsys.readouterr().err
    assert [path.name for path in tmp_path.iterdir()] == [table]


def test_a_point_that_only_the_fit_doubts_is_not_given_an_all_clear(scfsol, tmp_path, monkeypatch):
    monkeypatch.setattr("scfsol.report.figures.journal.files.draw_figures", lambda _: [])
    rows = pd.read_csv(SAKO).query("temperature_K < 330").reset_index(drop=True)
    rows.loc[4, "mole_fraction"] *= 1.7
    rows.to_csv(tmp_path / "typo.csv", index=False)
    output = scfsol("report", tmp_path / "typo.csv", "--model", "auto", "--out", tmp_path / "out")
    page = (tmp_path / "out/report.html").read_text(encoding="utf-8")
    assert "Check row 6 for a typing error" in output.out
    assert "<h2>Check row 6</h2>" in page and "<h2>No check found" not in page
