"""Studies of other shapes: the archive, a module, awkward names, and data or models of one kind only."""

import csv
import io
import subprocess
import sys
import tarfile

import pandas as pd
import pytest
from pipeline.studies import (
    CONFIG,
    Study,
    assert_same_tables,
    copy_project,
    solubilities,
    thermoml,
    vle,
)
from systems import cosolvent_frame

from scfsol.models.registry import default_cosolvent_models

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


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    return copy_project(tmp_path_factory.mktemp("project"))


@pytest.fixture
def from_scratch(project, tmp_path):
    def from_scratch(files, **config):
        return Study.new(tmp_path / "study", project, files, **config).tables_from_scratch(tmp_path / "out")

    return from_scratch


def test_a_module_under_a_prefix_with_awkward_names(project, tmp_path):
    study = Study(tmp_path / "my work", project)
    config = CONFIG | {"models": ["chrastil"], "compounds": "{my} compounds.csv"}
    study.write("Snakefile", MODULE.format(config=config, prefix='prefix: "sub"'))
    study.write(f"sub/data/raw/{FILE}", solubilities({SOLUTE: 1e-4, "=1+1": 2e-4}, (308, 318)))
    study.write("sub/{my} compounds.csv", pd.DataFrame({"name": [SOLUTE], "molar_mass_g_mol": [123.0]}))
    study.write("sub/results/test/figures/systems/removed-12345678/old.png", "")
    assert "scfsol_write_report" in study.run().jobs
    assert {path.name for path in study.folder.iterdir()} == {"Snakefile", ".snakemake", "sub"}

    tables = Study(study.folder / "sub", project).tables()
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


def test_a_module_in_an_empty_folder_plans_the_bundled_study(project, tmp_path):
    study = Study(tmp_path, project)
    study.write("Snakefile", MODULE.format(config={}, prefix=""))
    run = study.run("--dry-run")
    assert {"scfsol_fit mchugh1980", "scfsol_fit reconstructed", "scfsol_write_report"} <= run.jobs
    assert "reads the bundled measurements" in run.output


def test_the_thermoml_study_gives_the_same_tables_in_any_number_of_shards(project, tmp_path):
    study = Study.new(tmp_path / "study", project)
    with tarfile.open(study.folder / "{my} archive.tgz", "w:gz") as archive:
        members = {f"{doi}.xml": thermoml(doi, solute) for doi, solute in PAPERS.items()}
        for name, text in (members | {"10.0000/broken.xml": "<DataReport><ePhase>Crystal"}).items():
            member = tarfile.TarInfo(name)
            member.size = len(text)
            archive.addfile(member, io.BytesIO(text.encode()))
    arguments = ["--configfile", str(project / "config/thermoml.yaml"), "--config", "thermoml_shards=1"]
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
    archive = {"use_raw_files": False, "use_thermoml": True, "thermoml_archive": "{my} archive.tgz"}
    assert_same_tables(tables, study.tables_from_scratch(tmp_path / "four", thermoml_shards=4, **archive))

    (study.folder / "{my} archive.tgz").write_text("damaged")
    arguments.append("thermoml_archive={my} archive.tgz")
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
    job = "from scfsol.pipeline.running import *; end_with_the_run(); print('began', flush=True); "
    job += "import time; time.sleep(30); print('outlived')"
    run = "from scfsol.pipeline.running import *; import subprocess; begin(Path('s'), []); "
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
