"""Which jobs run after each kind of change, and that the results are then those of a fresh run."""

import os
import shutil
import signal
import time

import pytest
from pipeline.studies import Study, assert_same_files, copy_project, solubilities

from scfsol.files import RECORD
from scfsol.pipeline.changes import modules_used
from scfsol.resources import project_root

pytestmark = pytest.mark.slow

A, B = solubilities({"phenanthrene": 8e-4}), solubilities({"naphthalene": 8e-3, "anthracene": 5e-5})
COMPOUNDS = "name,solid_volume_cm3_mol\nphenanthrene,{}\n"
REGRESSION = {"regress", "fit_regressed"}
SUMMARIES = {"summarise_data", "summarise_fits", "summarise_papers"}
POOLED = {"split", "compute_a12", "model_mixtures"} | REGRESSION | SUMMARIES
PRESENTED = {"write_spreadsheets", "draw_comparisons", "write_report", "all"}
FIGURES = "results/test/figures"


def jobs(rules, files="a b"):
    return {f"{rule} {file}" for rule in rules.split() for file in files.split()}


def own_jobs(files):
    return jobs("ingest validate fit fit_vle draw_systems", files)


@pytest.fixture(scope="module")
def base(tmp_path_factory):
    """A finished study, figures and report included."""
    files = {"a.csv": A, "b.csv": B, "compounds.csv": COMPOUNDS.format(150)}
    study = Study.new(tmp_path_factory.mktemp("base"), files)
    assert study.run().jobs == own_jobs("a b") | POOLED | PRESENTED
    fits = study.tables()["fits"]
    assert set(fits.loc[fits["status"] == "ok", "model"]) == {"pr+vdw", "pr+nmr", "chrastil"}
    return study


@pytest.fixture
def study(base, tmp_path):
    return base.copy(tmp_path / "study")


def test_a_second_run_has_nothing_to_do_even_after_files_are_touched(study):
    for path in [*study.folder.glob("data/raw/*"), study.folder / "config/config.yaml"]:
        os.utime(path)
    assert "Nothing to be done" in study.run().output


def test_after_files_are_added_edited_and_removed_the_results_are_those_of_a_fresh_run(study, base, tmp_path):
    study.write("data/raw/c.csv", solubilities({"acridine": 4e-4}))
    assert study.run().jobs == own_jobs("c") | POOLED | PRESENTED
    assert not study.tables()["rule_coefficients"].equals(base.tables()["rule_coefficients"])

    # The edit keeps the file's size and time.
    path = study.folder / "data/raw/a.csv"
    before = path.stat()
    path.write_text(path.read_text().replace(",0.0008\n", ",0.0009\n"))
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
    (study.folder / "data/raw/b.csv").unlink()
    assert study.run().jobs == own_jobs("a") | POOLED | PRESENTED
    assert 0.0009 in study.tables()["points"]["mole_fraction"].tolist()
    assert not [*study.folder.rglob("b-????????*")]

    fresh = study.fresh_copy(tmp_path / "fresh")
    fresh.run()
    assert_same_files(study.files(), fresh.files())


def test_a_new_split_reruns_no_fit_that_ignores_the_halves(study):
    study.configure(split={"by": "solute"})
    assert study.run().jobs == {"split"} | REGRESSION | SUMMARIES | PRESENTED
    tables = study.tables()
    half_of = tables["points"].set_index("solute")["half"].to_dict()
    for name in ("points", "fits", "unseen_fits", "a12", "isotherm_coefficients"):
        assert (
            len(tables[name])
            and tables[name]["half"].tolist() == tables[name]["solute"].map(half_of).tolist()
        )


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        (
            {"objective": "log"},
            jobs("fit draw_systems") | {"fit_regressed", "summarise_fits", "summarise_papers"},
        ),
        (
            {"models": ["mst", "pr+nmr"]},
            jobs("fit draw_systems") | {"fit_regressed"} | SUMMARIES - {"summarise_data"},
        ),
        ({"correlation": {"origins": ["measured"]}}, REGRESSION | {"summarise_fits", "summarise_papers"}),
        ({"mixtures": {"refit_k": False}}, {"model_mixtures", "summarise_fits", "summarise_papers"}),
        ({"vle": {"nrtl_alpha": 0.2}}, jobs("fit_vle draw_systems") | SUMMARIES),
        ({"files": {"a.csv": {"source": "lab"}}}, own_jobs("a") | POOLED),
        ({"isotherm_tolerance_K": 0.5}, jobs("validate fit fit_vle draw_systems") | POOLED),
    ],
    ids=lambda value: next(iter(value)) if isinstance(value, dict) else "",
)
def test_a_key_reruns_the_rules_that_read_it(study, change, expected):
    study.configure(**change)
    assert study.run("--dry-run").jobs == expected | PRESENTED


def test_new_constants_reread_no_file(study):
    study.write("data/raw/compounds.csv", COMPOUNDS.format(160))
    assert study.run("--dry-run").jobs == jobs("validate fit fit_vle draw_systems") | POOLED | PRESENTED


def test_a_figure_option_reruns_no_table(study):
    run = study.run("--dry-run", "--config", "figures={format: svg}")
    assert run.jobs == jobs("draw_systems") | PRESENTED - {"write_spreadsheets"}


def test_a_change_to_the_library_reruns_what_imports_it(study, tmp_path):
    project = copy_project(tmp_path / "project")
    library = project / "src/scfsol"

    def jobs_after_editing(*patterns):
        for pattern in patterns:
            paths = [*library.glob(pattern)]
            assert paths
            for path in paths:
                path.write_text(path.read_text("utf-8") + "# changed\n", "utf-8")
        # The copy's environment.yml has another path.
        return study.run_apart("--dry-run", "--rerun-triggers", "params", project=project).jobs

    (library / "thermo/.mixing.py.swp").write_text("an editor's")
    assert jobs_after_editing("data/lookup/*.py", "cli/*.py", "api.py") <= {"write_report", "all"}
    assert jobs_after_editing("report/**/*.py") == jobs("draw_systems") | PRESENTED
    assert jobs("fit") <= jobs_after_editing("models/auto/priors.json", "thermo/mixing.py")


@pytest.mark.parametrize("rule", ["ingest", "validate", "fit", "fit_regressed", "fit_vle", "model_mixtures"])
def test_no_fit_depends_on_the_code_of_figures_reports_commands_or_the_look_up(rule):
    library = project_root() / "src/scfsol"
    used = [
        path.relative_to(library).as_posix()
        for path in modules_used(project_root() / f"workflow/scripts/{rule}.py")
    ]
    assert "data/records.py" in used
    assert not [name for name in used if name.startswith(("report/", "cli/", "api.py", "data/lookup/"))]


@pytest.mark.parametrize("lost", [".snakemake", ".snakemake/metadata"])
def test_results_are_not_trusted_once_snakemakes_records_are_lost(study, lost):
    study.write(".snakemake/scfsol/checksums.json", '{"data/raw/a.csv": []}')
    shutil.rmtree(study.folder / lost)
    assert study.run("--dry-run").jobs == own_jobs("a b") | POOLED | PRESENTED


def test_bad_input_is_explained_last_and_earlier_results_stay(study):
    before = study.files()
    study.write("data/raw/a.csv", A[:1].assign(pressure_MPa="abc"))
    run = study.run(fails=True)
    message = run.output.rpartition("\nscfsol: ")[2]
    assert all(part in message for part in ("a.csv", "row 2", "abc", "not a number")), run.output
    assert "CalledProcessError" not in message
    assert study.files() == before
    # The next run must not take the earlier results for those of the file as it is now.
    for target in ("gather", "all"):
        assert {"validate a", "fit a", "summarise_fits"} <= study.run(target, "--dry-run").jobs


@pytest.mark.parametrize(
    ("pattern", "damage"),
    [
        ("fit/a-*/curves.parquet", lambda data: data[:100]),
        ("validate/b-*/points.parquet", lambda data: b""),
        ("split/halves.parquet", lambda data: data[:40] + bytes(8) + data[48:]),
    ],
    ids=["cut short", "empty", "overwritten within"],
)
def test_a_damaged_table_is_named_and_made_again_once_deleted(study, base, pattern, damage):
    (path,) = study.folder.glob(f"data/processed/test/{pattern}")
    path.write_bytes(damage(path.read_bytes()))
    message = study.run("gather", fails=True).output.rpartition("\nscfsol: ")[2]
    assert path.relative_to(study.folder).as_posix() in message and "Delete that file" in message
    path.unlink()
    study.run("gather")
    assert_same_files(study.files(), base.files())


def test_a_run_loses_no_file_of_the_users(study):
    folders = [*study.folder.glob(f"{FIGURES}/systems/*"), study.folder / FIGURES / "summary"]
    folders += [*study.folder.glob("data/processed/test/*/b-*"), study.folder / "logs/test/fit"]
    mine = [
        folder / name for folder in folders for name in ("my-edit.svg", ".partial-notes", "paper/fits.csv")
    ]
    mine += [study.folder / FIGURES / "systems/for-paper/my-edit.svg"]
    mine += [study.folder / "logs/test/fit/notes-20261224.log"]
    shutil.rmtree(study.folder / "logs")
    stale = next(study.folder.glob(f"{FIGURES}/systems/b-*/*.png"))
    edited = [study.folder / "results/test" / name for name in ("tables.xlsx", "fits.csv", "README.md")]
    edited += [next(study.folder.glob(f"{FIGURES}/systems/a-*/*.png")), next(folders[2].glob("*.png"))]
    copied = shutil.copytree(stale.parent, stale.parent.with_name("as-of-20240131"))
    for path in [*mine, stale, *edited]:
        study.write(path, "mine")
    (study.folder / "data/raw/b.csv").unlink()
    study.configure(objective="log")

    assert "is kept as tables-kept-1.xlsx" in study.run().output
    kept = [path.with_stem(f"{path.stem}-kept-1") for path in edited]
    assert all(path.read_bytes() == b"mine" for path in [*mine, stale, *kept])
    assert all(path.read_bytes() != b"mine" for path in edited)
    assert [*stale.parent.glob("*.png")] == [stale]
    assert len([*copied.glob("*.png")]) == 2
    assert not [*study.folder.glob("data/processed/test/*/b-*/*.parquet")]


def test_the_folder_of_the_first_release_is_taken_over(study):
    """It had zip files, folders of figures that Snakemake had stamped, and no record of what it wrote."""
    for record in [*study.folder.rglob(".scfsol-*.json")]:
        if record.name == RECORD and "figures" in record.parts:
            record.with_name(".snakemake_timestamp").touch()
        record.unlink()
    processed = study.folder / "data/processed/test"
    for path in [path for path in processed.iterdir() if path.is_dir()]:
        shutil.rmtree(path)
    for name in ("regression.zip", "parts/a-12345678/fits.zip", "shards/1-of-4.zip", "backup.zip"):
        study.write(processed / name, "PK")
    (study.folder / "results/test/tables.xlsx").unlink()
    edited = study.folder / "results/test/fits.csv"
    brought = [study.folder / FIGURES / "summary" / name for name in ("poster-20260301.svg", "figure_1.pdf")]
    for path in [edited, *brought]:
        study.write(path, "mine")
    for path in [*study.folder.glob("results/**/*"), *processed.glob("*.*")]:
        os.utime(path, (1e9 - 86400 * (path == brought[1]),) * 2)
    study.configure(objective="log")

    study.run()
    assert [path.name for path in study.folder.rglob("*-kept-*")] == ["fits-kept-1.csv"]
    assert [path.name for path in study.folder.rglob("*.zip")] == ["backup.zip"]
    assert not (processed / "parts").exists() and all(path.exists() for path in brought)


def test_a_killed_run_restarts_and_a_second_run_beside_it_is_refused(base, tmp_path):
    study = base.fresh_copy(tmp_path / "study")
    with study.start("gather", cores=2) as first:
        try:
            while not (logs := [*study.folder.glob("logs/test/validate/*.log")]):
                assert first.poll() is None, first.stdout.read()
                time.sleep(0.01)
            first.send_signal(signal.SIGSTOP)  # so that it is still there for the second run to meet
            second = study.run("gather", fails=True)
        finally:
            first.kill()
        first.stdout.read()  # its jobs hold the pipe open until they have ended
    assert "Another run of this study (test) is in progress" in str(second.status)
    assert not second.jobs

    # Worse than a kill can leave: the output of a job that had begun is cut short.
    begun = study.folder / "data/processed/test/validate" / logs[0].stem
    for name in ("points.parquet", ".partial-1-points.parquet"):
        (begun / name).write_bytes(b"PAR1")
    file = begun.name[0]
    restart = study.run()
    assert f"validate {file}" in restart.jobs
    assert f"ingest {file}" not in restart.jobs
    assert not [*study.folder.rglob(".partial-*")]
    assert_same_files(study.files(), base.files())
