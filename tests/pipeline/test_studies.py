"""Studies of other shapes: the archive, a module, awkward names, and data or models of one kind only."""

import csv
import io
import re
import subprocess
import sys
import tarfile

import pandas as pd
import pytest
from pipeline.studies import (
    CONFIG,
    Study,
    assert_same_tables,
    solubilities,
    thermoml,
    vle,
)
from systems import cosolvent_frame

from scfsol.cli import main
from scfsol.models.registry import default_cosolvent_models
from scfsol.resources import project_root

pytestmark = pytest.mark.slow

SOLUTE = "<b>$x_1$</b> =A1; ../y"
FILE = "my {lab} <b>/$(x) {dataset} 'é\" 溶解.csv"
PAPERS = {"10.0000/a": "anthracene", "10.0000/b": "phenanthrene", "10.0000/d": "naphthalene"}
MODULE = """
from scfsol.resources import project_root

module scfsol:
    snakefile: str(project_root() / "Snakefile")
    config: {config!r}
    {prefix}

use rule * from scfsol as scfsol_*

rule mine:
    input: rules.scfsol_all.input
    default_target: True
"""


@pytest.fixture
def from_scratch(tmp_path):
    def from_scratch(files, **config):
        study = Study.new(tmp_path / "study", files, **config)
        study.run("gather")
        return study.tables()

    return from_scratch


def test_a_study_of_the_users_own_files_is_one_step(tmp_path, capsys):
    data = tmp_path / "my données"
    study = Study(data / "the study")  # among the data, where its own tables must not be taken for them
    rows = solubilities({"phenanthrene": 8e-4, "=1+1": 2e-4})
    rows.loc[0, "mole_fraction"] = -1
    Study(data).write("run 1.csv", rows)
    Study(data).write("notes.pdf", "")
    assert main(["init", str(study.folder), "--data", str(data)]) == 0
    assert "scfsol run" in capsys.readouterr().out
    arguments = ("--config", "models=[chrastil, mst]", "figures={dpi: 50, system_dpi: 50}")
    closing = study.run(*arguments).output.rpartition("The study mine used ")[2]
    assert closing.startswith("39 measured solubility points in 2 systems.")
    assert "It left out 1 row of 1 file, and all or part of notes.pdf." in closing
    assert "Open results/mine/report.html" in closing

    results, tables = study.folder / "results/mine", study.tables("mine")
    assert set(tables["points"]["file"]) == {"run 1.csv"} and "appendix_b" not in tables
    assert {path.name for path in (results / "figures").iterdir()} == {"summary", "systems"}
    assert {path.stem for path in results.glob("figures/summary/*.png")} == {"ranking", "ranking_pressure"}
    assert not re.search('figures/thesis|#rule"|id="rule', (results / "report.html").read_text("utf-8"))
    sheets = pd.read_excel(results / "tables.xlsx", sheet_name=None)
    assert sheets["contents"]["Table"].tolist()[:-1] == list(sheets)[1:]
    assert sheets["parameters"]["value"].tolist() == pytest.approx(tables["parameters"]["value"].tolist())
    assert set(sheets["points"]["solute"]) == {"phenanthrene", "=1+1"}
    assert "Nothing to be done" in study.run(*arguments).output


@pytest.mark.parametrize(
    ("folder", "data", "message"),
    [
        ("study", "gone", "no folder"),
        ("study", "empty", "no file of measurements"),
        ("data", "data", "of its own"),
    ],
)
def test_init_refuses_a_data_folder_that_cannot_serve(tmp_path, capsys, folder, data, message):
    for name in ("empty/notes.pdf", "data/a.csv"):
        Study(tmp_path).write(name, "")
    assert main(["init", str(tmp_path / folder), "--data", str(tmp_path / data)]) == 2
    assert message in capsys.readouterr().err
    assert not (tmp_path / folder / "Snakefile").exists()


def test_a_module_under_a_prefix_with_awkward_names(tmp_path):
    study = Study(tmp_path / "my work")
    config = CONFIG | {"models": ["chrastil"], "compounds": "{my} compounds.csv"}
    study.write("Snakefile", MODULE.format(config=config, prefix='prefix: "sub"'))
    study.write(f"sub/data/raw/{FILE}", solubilities({SOLUTE: 1e-4, "=1+1": 2e-4}, (308, 318)))
    study.write("sub/{my} compounds.csv", pd.DataFrame({"name": [SOLUTE], "molar_mass_g_mol": [123.0]}))
    assert "scfsol_write_report" in study.run().jobs
    assert {path.name for path in study.folder.iterdir()} == {"Snakefile", ".snakemake", "sub"}

    tables = Study(study.folder / "sub").tables()
    assert set(tables["points"]["file"]) == {FILE}
    assert set(tables["fits"].query("status == 'ok'")["solute"]) == {SOLUTE, "=1+1"}
    assert tables["compounds"].set_index("name").loc[SOLUTE, "molar_mass_g_mol"] == 123
    results = study.folder / "sub/results/test"
    with (results / "fits.csv").open(encoding="utf-8-sig") as file:
        assert {row["solute"] for row in csv.DictReader(file)} == {SOLUTE, "'=1+1"}
    assert len([*results.glob("figures/systems/*/*.png")]) == 2
    made = [*results.rglob("*"), *study.folder.glob("sub/data/processed/**/*")]
    assert not [path for path in made if set(path.name) & set("<>$=;{}'\" ")]
    assert SOLUTE not in (results / "report.html").read_text("utf-8")
    assert "Nothing to be done" in study.run().output


def test_a_module_in_an_empty_folder_plans_the_bundled_study(tmp_path):
    study = Study(tmp_path)
    study.write("Snakefile", MODULE.format(config={}, prefix=""))
    run = study.run("--dry-run")
    assert {"scfsol_fit mchugh1980", "scfsol_fit reconstructed", "scfsol_write_report"} <= run.jobs
    assert "reads the bundled measurements" in run.output


def test_the_thermoml_study_gives_the_same_tables_in_any_number_of_shards(tmp_path):
    study = Study.new(tmp_path / "study")
    with tarfile.open(study.folder / "{my} archive.tgz", "w:gz") as archive:
        members = {f"{doi}.xml": thermoml(doi, solute) for doi, solute in PAPERS.items()}
        for name, text in (members | {"10.0000/broken.xml": "<DataReport><ePhase>Crystal"}).items():
            member = tarfile.TarInfo(name)
            member.size = len(text)
            archive.addfile(member, io.BytesIO(text.encode()))
    arguments = [
        "--configfile",
        str(project_root() / "config/thermoml.yaml"),
        "--config",
        "thermoml_shards=1",
    ]
    run = study.run("gather", *arguments, "thermoml_archive={my} archive.tgz")
    assert {"extract_thermoml", "fit thermoml-1-of-1"} <= run.jobs
    assert "download_thermoml" not in run.jobs

    tables = study.tables("thermoml")
    assert set(tables["fits"].query("model == 'pr+nmr' and status == 'ok'")["source"]) == set(PAPERS)
    assert (
        set(tables["rule_test"]["solid"])
        == set(tables["rule_variants"]["solid"])
        == {"sublimation", "fusion"}
    )
    assert (
        len(tables["fusion_a12"])
        and not tables["a12"].duplicated(["eos", "isotherm_id", "pressure_MPa"]).any()
    )
    assert "pr+nmr+fusion" not in set(tables["fits"]["model"])
    assert "malformed_file" in set(tables["findings"]["check"])
    arguments[-1:] = ["thermoml_shards=3", "thermoml_archive={my} archive.tgz"]
    assert not [job for job in study.run("--dry-run", *arguments).jobs if job.startswith("draw_systems")]
    study.run("gather", *arguments)
    assert_same_tables(study.tables("thermoml"), tables)

    (study.folder / "{my} archive.tgz").write_text("damaged")
    assert "scfsol: {my} archive.tgz: is truncated" in study.run("gather", *arguments, fails=True).output
    assert_same_tables(study.tables("thermoml"), tables)
    assert {"extract_thermoml", "gather"} <= study.run("gather", "--dry-run", *arguments).jobs


def test_a_users_thermoml_file_beside_files_that_cannot_be_read(from_scratch):
    files = {
        "xml/mine.xml": thermoml("10.0000/a", "anthracene"),
        "paper.pdf": "",
        "sources.csv": "a,b\n1,2\n",
    }
    tables = from_scratch(files)
    assert tables["points"][["file", "source"]].value_counts().to_dict() == {
        ("xml/mine.xml", "10.0000/a"): 20
    }
    assert set(tables["findings"].query("check == 'file_not_read'")["file"]) == {"paper.pdf", "sources.csv"}


def test_a_file_that_needs_an_option_says_where_to_write_it(tmp_path):
    study = Study.new(tmp_path, {"lab/a.csv": solubilities({"phenanthrene": 8e-4}).drop(columns="solute")})
    assert 'files: {"lab/a.csv": {solute: ...}}' in study.run("split", fails=True).output
    study.configure(files={"lab/a.csv": {"solute": "phenanthrene"}})
    assert "validate a" in study.run("split").jobs


def test_only_vle(from_scratch):
    tables = from_scratch({"vle.csv": vle()})
    assert tables["vle_fits"]["status"].tolist() == ["ok"]
    assert tables["fits"].empty


def test_one_point(from_scratch):
    fits = from_scratch({"a.csv": solubilities({"phenanthrene": 8e-4})[:1]})["fits"]
    status = fits.set_index("model")["status"]
    assert status.index.tolist() == CONFIG["models"]
    assert "ok" not in (status["chrastil"], status["pr+nmr"])


def test_a_users_equations_are_fitted_and_ranked_after_the_models(from_scratch):
    equations = ["ln(y) = a + b*ln(rho) + c/T", "y = a*rho^b*exp(c/T)"]
    tables = from_scratch({"a.csv": solubilities({"anthracene": 5e-5})}, models=["mst"], equations=equations)
    errors = tables["validation"].set_index("model")["cv_aard"]
    assert errors.index.tolist() == ["mst", *equations] and set(tables["ranking"]["model"]) == set(
        errors.index
    )
    assert errors.iloc[1] == pytest.approx(errors.iloc[2], rel=1e-6)  # they are one form


def test_only_regressed_models_split_by_solute_and_not_cross_validated(from_scratch):
    levels = {
        "naphthalene": 8e-3,
        "anthracene": 5e-5,
        "phenanthrene": 8e-4,
        "acridine": 4e-4,
        "fluorene": 1e-3,
    }
    config = {"models": ["pr+nmr"], "split": {"by": "solute"}, "cross_validate": False}
    tables = from_scratch({"a.csv": solubilities(levels)}, **config)
    assert tables["points"].groupby("solute")["half"].nunique().tolist() == [1] * len(levels)
    assert set(tables["fits"]["model"]) == {"pr+nmr"}
    assert tables["validation"].empty


def test_a_job_ends_when_its_run_is_killed(tmp_path):
    job = "from scfsol.pipeline.job import _end_with_the_run; _end_with_the_run(); "
    job += "print('began', flush=True); import time; time.sleep(30); print('outlived')"
    run = "from scfsol.pipeline.running import *; import subprocess; lock_study('s', Path('lock')); "
    run += f"subprocess.run([sys.executable, '-c', {job!r}])"
    command = [sys.executable, "-c", run]
    with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.PIPE, text=True) as process:
        assert process.stdout.readline() == "began\n"
        process.kill()
        assert process.stdout.read() == ""  # the job holds the pipe open for as long as it lives


def test_cosolvent_systems_are_ranked_apart_from_the_binaries(from_scratch):
    tables = from_scratch({"mine.csv": cosolvent_frame(noise=0.03)}, models=["auto", "mst"])
    assert set(tables["fits"]["n_points"]) == {4} and set(tables["ranking"]["model"]) == {"auto", "mst"}
    ranking = tables["cosolvent_ranking"].query("scheme == 'concentration'")
    assert set(ranking["model"]) == {"auto", *default_cosolvent_models()}
    assert tables["cosolvent_curves"]["enhancement_factor"].max() > 4
