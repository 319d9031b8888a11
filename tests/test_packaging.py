"""The lists of packages agree, and the wheel carries everything."""

import re
import subprocess
import sys
import tomllib
import zipfile
from pathlib import Path

import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).resolve().parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
CONSTRAINTS = (ROOT / "constraints.txt").read_text()
PINS = [Requirement(line) for line in CONSTRAINTS.splitlines() if not line.startswith("#")]


def wheel_contents(kind, folder):
    build = f"import hatchling.build, sys; hatchling.build.build_{kind}(sys.argv[1])"
    subprocess.run([sys.executable, "-c", build, folder], cwd=ROOT, check=True)
    with zipfile.ZipFile(next(folder.glob("*.whl"))) as wheel:
        return {name: wheel.read(name) for name in wheel.namelist() if ".dist-info/" not in name}


def files_of(path):
    return [file for file in [path, *path.rglob("*")] if file.is_file() and "__pycache__" not in file.parts]


def test_the_conda_environment_has_the_projects_dependencies():
    *conda, pip = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    assert pip["pip"] == PROJECT["dependencies"]
    assert f"python{PROJECT['requires-python']}" in conda


def test_the_constraints_are_exact_pins_with_no_urls():
    assert not re.search(r"://|@|^\s*-", CONSTRAINTS, re.MULTILINE)
    assert {specifier.operator for pin in PINS for specifier in pin.specifier} == {"=="}
    assert all(len(pin.specifier) == 1 for pin in PINS)


def test_every_dependency_is_pinned_within_its_range():
    for wanted in map(Requirement, PROJECT["dependencies"] + PROJECT["optional-dependencies"]["dev"]):
        pins = [pin for pin in PINS if pin.name == canonicalize_name(wanted.name)]
        versions = [specifier.version for pin in pins for specifier in pin.specifier]
        assert versions, f"{wanted.name} has no pin: run `make constraints`"
        assert all(version in wanted.specifier for version in versions), f"{wanted}: run `make constraints`"


def test_the_wheel_carries_the_package_and_the_workflow_and_nothing_else(tmp_path):
    expected = {file.relative_to(ROOT / "src").as_posix() for file in files_of(ROOT / "src/scfsol")}
    for top in (
        "Snakefile",
        "rules",
        "workflow",
        "profiles",
        "config",
        "docs",
        "environment.yml",
        "data/raw",
    ):
        expected |= {f"scfsol/_project/{file.relative_to(ROOT).as_posix()}" for file in files_of(ROOT / top)}
    assert set(wheel_contents("wheel", tmp_path)) == expected


def test_an_editable_install_only_points_at_the_checkout(tmp_path):
    [(name, text)] = wheel_contents("editable", tmp_path).items()
    assert name.endswith(".pth")
    assert Path(text.decode().strip()) == ROOT / "src"
