"""Which jobs run after each kind of change, and that the tables are then those of a run from scratch."""

import os
import shutil
import signal
import time

import pytest
from pipeline.studies import Study, assert_same_tables, copy_project, solubilities

pytestmark = pytest.mark.slow

A, B = solubilities({"phenanthrene": 8e-4}), solubilities({"naphthalene": 8e-3, "anthracene": 5e-5})
COMPOUNDS = "name,solid_volume_cm3_mol\nphenanthrene,{}\n"
POOLED = {"regress", "model_mixtures", "gather"}
SUMMARY_PICTURES = {"draw_thesis", "draw_comparisons", "write_report", "all"}


def jobs(rules, files="a b"):
    return {f"{rule} {file}" for rule in rules.split() for file in files.split()}


def own_jobs(files):
    return jobs("ingest compute_a12 fit fit_regressed fit_vle", files)


def stored(study):
    paths = [*study.folder.glob("results/**/*"), *study.folder.glob("data/processed/test/*.*")]
    return {path.relative_to(study.folder): path.read_bytes() for path in paths if path.is_file()}


@pytest.fixture(scope="module")
def base(tmp_path_factory):
    """A finished study, figures and report included, run on one core."""
    files = {"a.csv": A, "b.csv": B, "compounds.csv": COMPOUNDS.format(150)}
    project = copy_project(tmp_path_factory.mktemp("project"))
    study = Study.new(tmp_path_factory.mktemp("base"), project, files)
    ran = study.run().jobs
    assert ran == own_jobs("a b") | POOLED | {"appendix_b"} | jobs("draw_systems") | SUMMARY_PICTURES
    fits = study.tables()["fits"]
    assert set(fits.loc[fits["status"] == "ok", "model"]) == {"pr+vdw", "pr+nmr", "chrastil"}
    return study


@pytest.fixture
def study(base, tmp_path):
    return base.copy(tmp_path / "study")


def test_a_second_run_has_nothing_to_do_even_after_files_are_touched(study):
    for path in [*study.folder.glob("data/raw/*"), study.folder / "config/config.yaml"]:
        os.utime(path)
    run = study.run()
    assert "Nothing to be done" in run.output
    assert not run.jobs


def test_adding_a_file_refits_the_others_with_the_regressed_rule_only(study, base, tmp_path):
    study.write("data/raw/c.csv", solubilities({"acridine": 4e-4}))
    assert study.run("gather").jobs == own_jobs("c") | jobs("fit_regressed") | POOLED
    tables = study.tables()
    assert_same_tables(tables, study.tables_from_scratch(tmp_path / "scratch"))
    assert not tables["rule_coefficients"].equals(base.tables()["rule_coefficients"])
    assert study.run("--dry-run").jobs == {"draw_systems c"} | SUMMARY_PICTURES


def test_editing_a_file_is_seen_even_with_its_size_and_time_kept(study, tmp_path):
    path = study.folder / "data/raw/a.csv"
    before = path.stat()
    path.write_text(path.read_text().replace(",0.0008\n", ",0.0009\n"))
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert study.run("gather").jobs == own_jobs("a") | jobs("fit_regressed") | POOLED
    assert 0.0009 in study.tables()["points"]["mole_fraction"].tolist()
    assert_same_tables(study.tables(), study.tables_from_scratch(tmp_path / "scratch"))


def test_removing_a_file_and_then_changing_constants_leaves_nothing_stale(study, tmp_path):
    figures = study.folder / "results/test/figures/systems"
    assert [*figures.glob("b-*/*.png")]
    (study.folder / "data/raw/b.csv").unlink()
    assert study.run("gather").jobs == {"fit_regressed a"} | POOLED
    before = study.tables()
    assert_same_tables(before, study.tables_from_scratch(tmp_path / "removed"))
    assert not [*study.folder.rglob("b-*")]
    assert [*figures.glob("a-*/*.png")]
    assert study.run("--dry-run").jobs == SUMMARY_PICTURES

    study.write("data/raw/compounds.csv", COMPOUNDS.format(160))
    assert study.run("gather").jobs == own_jobs("a") | POOLED
    assert_same_tables(study.tables(), study.tables_from_scratch(tmp_path / "changed"))
    assert not study.tables()["fits"].equals(before["fits"])


def test_a_fitting_key_refits_without_reading_the_files_again(study, tmp_path):
    study.configure(objective="log", models=["pr+vdw", "mst"])
    assert study.run("gather").jobs == jobs("fit") | {"gather"}
    assert set(study.tables()["fits"]["model"]) == {"pr+vdw", "mst"}
    assert_same_tables(study.tables(), study.tables_from_scratch(tmp_path / "scratch"))


def test_other_keys_rerun_the_rules_that_read_them(study):
    study.configure(files={"a.csv": {"source": "lab"}}, vle={"nrtl_alpha": 0.2})
    expected = own_jobs("a") | {"fit_regressed b", "fit_vle b"} | POOLED
    assert study.run("gather", "--dry-run").jobs == expected


def test_a_figure_option_refits_nothing(study):
    run = study.run("--dry-run", "--config", "figures={format: svg, per_system: true}")
    assert run.jobs == jobs("draw_systems") | SUMMARY_PICTURES


def test_a_change_to_the_library_reruns_what_it_can_affect(study, tmp_path):
    study.project = shutil.copytree(study.project, tmp_path / "project")
    library = study.project / "src/scfsol"
    (library / "thermo/.mixing.py.swp").write_text("an editor's")
    os.utime(library / "thermo/mixing.py")
    with (library / "report/style.py").open("a") as file:
        file.write("# changed\n")
    assert study.run("--dry-run").jobs == jobs("draw_systems") | SUMMARY_PICTURES
    with (library / "thermo/mixing.py").open("a") as file:
        file.write("# changed\n")
    assert study.run("gather", "--dry-run").jobs == own_jobs("a b") | POOLED | {"appendix_b"}


def test_results_are_not_trusted_once_snakemakes_records_are_lost(study):
    shutil.rmtree(study.folder / ".snakemake")
    assert study.run("gather", "--dry-run").jobs == own_jobs("a b") | POOLED | {"appendix_b"}


def test_bad_input_is_explained_last_and_earlier_results_stay(study):
    before = stored(study)
    study.write("data/raw/a.csv", A[:1].assign(pressure_MPa="abc"))
    run = study.run(fails=True)
    message = run.output.rpartition("\nscfsol: ")[2]
    assert all(part in message for part in ("a.csv", "row 2", "abc", "not a number")), run.output
    assert "CalledProcessError" not in message
    assert stored(study) == before
    # The next run must not take the earlier results for those of the file as it is now.
    assert {"ingest a", "fit a", "gather"} <= study.run("--dry-run").jobs


def test_a_killed_run_on_eight_cores_restarts_and_gives_the_tables_of_one_core(study, base):
    for made in (".snakemake", "data/processed", "results", "logs"):
        shutil.rmtree(study.folder / made)
    with study.start("gather", cores=8) as first:
        try:
            while not (logs := [*study.folder.glob("logs/test/fit/*.log")]):
                assert first.poll() is None, first.stdout.read()
                time.sleep(0.01)
            first.send_signal(signal.SIGSTOP)  # so that it is still there for the second run to meet
            second = study.run("gather", fails=True)
        finally:
            first.kill()
    assert "Another run of this study (test) is in progress" in second.output
    assert not second.jobs

    # Worse than a kill can leave: the output of a job that had begun is cut short.
    begun = study.folder / "data/processed/test/parts" / logs[0].stem
    for name in ("fits.zip", ".partial-1-fits.zip"):
        (begun / name).write_bytes(b"PK")
    file = begun.name[0]
    restart = study.run("gather", cores=8)
    assert f"fit {file}" in restart.jobs
    assert f"ingest {file}" not in restart.jobs
    assert not [*study.folder.rglob(".partial-*")]
    expected = {path: data for path, data in stored(base).items() if path.suffix in (".parquet", ".csv")}
    assert {path: data for path, data in stored(study).items() if path in expected} == expected
