"""An installed package, in a new environment outside the checkout, runs the full study."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
import yaml
from uv import find_uv_bin

pytestmark = pytest.mark.slow

ROOT = Path(__file__).resolve().parents[2]
UV = find_uv_bin()
# Nothing may lead back to the checkout. Without saved bytecode, each job would compile pandas again.
ENVIRONMENT = {
    name: value
    for name, value in os.environ.items()
    if not name.startswith(("PYTHON", "VIRTUAL_ENV", "GIT_"))
}


def attempt(*command, folder):
    return subprocess.run(command, cwd=folder, env=ENVIRONMENT, capture_output=True, text=True, timeout=1200)


def run(*command, folder):
    done = attempt(*command, folder=folder)
    assert done.returncode == 0, done.stdout + done.stderr[-8000:]
    return done.stdout + done.stderr


def build(kind, folder):
    run(sys.executable, "-m", "hatchling", "build", "--target", kind, "--directory", folder, folder=ROOT)
    return next(folder.iterdir())


def wheel(folder):
    return build("wheel", folder)


def git_url(folder):
    """A repository of the checkout as it stands, with what is not yet committed."""
    if not shutil.which("git"):
        pytest.skip("a git URL cannot be fetched without git")
    shutil.unpack_archive(build("sdist", folder), folder / "unpacked", filter="data")
    [repository] = (folder / "unpacked").iterdir()
    (repository / "PKG-INFO").unlink()
    git = ("git", "-c", "user.name=test", "-c", "user.email=test@example.org", "-c", "commit.gpgsign=false")
    for command in (["init"], ["add", "."], ["commit", "--no-verify", "--message", "Snapshot"]):
        run(*git, *command, folder=repository)
    return f"git+{repository.as_uri()}"


def install(source, folder):
    run(UV, "venv", "--python", sys.executable, "env", folder=folder)
    shutil.copy(ROOT / "constraints.txt", folder)
    pip_install = (UV, "pip", "install", "--python", "env", "--constraint", "constraints.txt")
    done = attempt(*pip_install, source, folder=folder)
    # Skip only if a package that has nothing to do with ours cannot be had either.
    if (
        done.returncode
        and attempt(*pip_install, "--no-cache", "--reinstall", "idna", folder=folder).returncode
    ):
        pytest.skip("packages cannot be fetched here")
    assert done.returncode == 0, done.stderr
    return folder / "env/bin"


@pytest.mark.parametrize("source", [wheel, git_url])
def test_init_and_run_give_the_full_study(source, tmp_path):
    home = tmp_path / "José María"  # Snakemake does not quote the path of Python
    home.mkdir()
    programs, study = install(source(tmp_path / "source"), home), home / "study"
    where = "from scfsol.resources import project_root; print(project_root())"
    assert Path(run(programs / "python", "-c", where, folder=tmp_path).strip()).is_relative_to(tmp_path)

    run(programs / "scfsol", "init", study, folder=tmp_path)
    run(programs / "scfsol", "run", "--cores", "8", folder=study)

    results = study / "results/bundled"
    fits = pd.read_parquet(results / "fits.parquet")
    models = yaml.safe_load((ROOT / "config/config.yaml").read_text())["models"]
    assert set(fits.loc[fits["status"] == "ok", "model"]) == set(models)
    assert set(fits["origin"]) == {"measured", "reconstructed"}
    for name in ("a12", "correlations", "parameters", "predictions", "summary", "validation", "vle_fits"):
        assert len(pd.read_parquet(results / f"{name}.parquet")), name
    for name in ("thesis", "cheng", "summary", "systems"):
        assert list((results / "figures" / name).rglob("*.png")), name
    assert "naphthalene" in (results / "report.html").read_text(encoding="utf-8").lower()
    assert "fits" in pd.ExcelFile(results / "tables.xlsx").sheet_names
    assert os.access(study / "workflow/profiles/generic/status.sh", os.X_OK)
    assert "Nothing to be done" in run(programs / "scfsol", "run", "--cores", "8", folder=study)
