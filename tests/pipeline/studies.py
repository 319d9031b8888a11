"""Small studies of made-up data, and real runs of Snakemake on them."""

import gc
import io
import os
import re
import runpy
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import chdir, redirect_stderr, redirect_stdout
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml

from scfsol.pipeline import running, settings
from scfsol.resources import project_root

CONFIG = {
    "study": "test",
    "reproduce_papers": False,
    "models": ["pr+vdw", "pr+nmr", "chrastil"],
    "vle": {"models": ["pr+vdw"], "objectives": ["f3"]},
    "figures": {"dpi": 50, "system_dpi": 50},
}
SNAKEFILE = """
from scfsol.resources import project_root
include: str(project_root() / "Snakefile")
workflow.default_target = "all"
"""


def copy_project(folder):
    """A workflow and a library that the test may edit."""
    for name in ("rules", "workflow", "config", "profiles", "src", "data/raw"):
        shutil.copytree(project_root() / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("Snakefile", "environment.yml"):
        shutil.copy2(project_root() / name, folder / name)
    return folder


def solubilities(levels, temperatures=(308, 313, 318, 323), pressures=(12, 15, 19, 24, 30)):
    """Smooth made-up isotherms in CO2. `levels` maps each solute to the size of its mole fractions."""
    rows = [
        (solute, "CO2", T, P, level * np.exp(0.03 * (T - 308)) * (P / 12) ** (0.6 + 0.03 * (T - 308)))
        for solute, level in levels.items()
        for T in temperatures
        for P in pressures
    ]
    return pd.DataFrame(rows, columns=["solute", "solvent", "temperature_K", "pressure_MPa", "mole_fraction"])


def vle():
    state = {"temperature_K": 300.0, "pressure_MPa": [1.1, 2.2, 3.3, 4.4]}
    fractions = {"x1": [0.13, 0.28, 0.45, 0.66], "y1": [0.89, 0.94, 0.96, 0.97]}
    return pd.DataFrame({"component_1": "CO2", "component_2": "isopentane", **state, **fractions})


def thermoml(doi, solute):
    """One made-up paper on a real solid in CO2."""
    names = {
        "carbon dioxide": ("CO2", "CURLTUGMZLYLDI-UHFFFAOYSA-N"),
        "anthracene": ("C14H10", "MWPLVEDNUUSJAV-UHFFFAOYSA-N"),
        "phenanthrene": ("C14H10", "YNPNZTXNASCQKK-UHFFFAOYSA-N"),
        "naphthalene": ("C10H8", "UFWIBTONFRDIAS-UHFFFAOYSA-N"),
    }
    level = {"anthracene": 5e-5, "phenanthrene": 8e-4, "naphthalene": 8e-3}[solute]
    fluid = "Fluid (supercritical or subcritical phases)"
    co2, solid = (f"<RegNum><nOrgNum>{number}</nOrgNum></RegNum>" for number in (1, 2))
    compounds = "".join(
        f"<Compound>{number}<sStandardInChIKey>{names[name][1]}</sStandardInChIKey>"
        f"<sCommonName>{name}</sCommonName><sFormulaMolec>{names[name][0]}</sFormulaMolec></Compound>"
        for number, name in ((co2, "carbon dioxide"), (solid, solute))
    )
    variables = "".join(
        f"<Variable><nVarNumber>{number}</nVarNumber><VariableID><VariableType><{tag}>{name}</{tag}>"
        f"</VariableType></VariableID><VarPhaseID><eVarPhase>{fluid}</eVarPhase></VarPhaseID></Variable>"
        for number, tag, name in ((1, "eTemperature", "Temperature, K"), (2, "ePressure", "Pressure, kPa"))
    )
    value = "<VariableValue><nVarNumber>{}</nVarNumber><nVarValue>{}</nVarValue></VariableValue>"
    points = "".join(
        f"<NumValues>{value.format(1, row.temperature_K)}{value.format(2, 1000 * row.pressure_MPa)}"
        f"<PropertyValue><nPropNumber>1</nPropNumber><nPropValue>{row.mole_fraction}</nPropValue>"
        "</PropertyValue></NumValues>"
        for row in solubilities({solute: level}).itertuples()
    )
    return (
        '<?xml version="1.0"?><DataReport xmlns="http://www.iupac.org/namespaces/ThermoML">'
        f"<Citation><sTitle>Made up</sTitle><sDOI>{doi}</sDOI></Citation>{compounds}<PureOrMixtureData>"
        f"<Component>{co2}</Component><Component>{solid}</Component>"
        "<Property><nPropNumber>1</nPropNumber><Property-MethodID><PropertyGroup>"
        "<CompositionAtPhaseEquilibrium><ePropName>Mole fraction</ePropName></CompositionAtPhaseEquilibrium>"
        f"</PropertyGroup>{solid}</Property-MethodID><PropPhaseID><ePropPhase>{fluid}</ePropPhase>"
        "</PropPhaseID><ePresentation>Direct value, X</ePresentation></Property>"
        f"<PhaseID><ePhase>{fluid}</ePhase></PhaseID><PhaseID><ePhase>Crystal</ePhase>{solid}</PhaseID>"
        f"{variables}{points}</PureOrMixtureData></DataReport>"
    )


@dataclass
class Run:
    status: int
    output: str

    @property
    def jobs(self):
        """Each job that ran, or that a dry run would run: "split", or "fit a" for the file a.csv."""
        found = set()
        for rule, details in re.findall(r"^(?:local)?rule (\w+):\n((?:    .*\n)*)", self.output, re.M):
            dataset = re.search(r"^    wildcards: dataset=(\S+?)(-[0-9a-f]{8})?$", details, re.M)
            found.add(f"{rule} {dataset[1]}" if dataset else rule)
        return found


def _execute_here(script, path, edit=False):
    search_path = sys.path.copy()  # Snakemake's preamble doubles it
    try:
        runpy.run_path(path, run_name="__main__")
    except SystemExit as stop:
        raise subprocess.CalledProcessError(stop.code, path) from None
    finally:
        sys.path[:] = search_path


@dataclass
class Study:
    """A folder like one that `scfsol init` makes."""

    folder: Path

    @classmethod
    def new(cls, folder, files=(), /, **config):
        study = cls(folder)
        shutil.copytree(project_root() / "profiles", folder / "profiles")
        study.write("Snakefile", SNAKEFILE)
        study.write("config/config.yaml", yaml.safe_dump(CONFIG | config))
        for name, content in dict(files).items():
            study.write(f"data/raw/{name}", content)
        return study

    def copy(self, folder):
        return Study(shutil.copytree(self.folder, folder))

    def fresh_copy(self, folder):
        """The study's files and config, with nothing that a run made."""
        made = shutil.ignore_patterns(".snakemake", "processed", "results", "logs")
        return Study(shutil.copytree(self.folder, folder, ignore=made))

    def write(self, name, content):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(content if isinstance(content, str) else content.to_csv(index=False), "utf-8")

    def configure(self, **keys):
        config = settings.read_yaml(self.folder / "config/config.yaml")
        self.write("config/config.yaml", yaml.safe_dump(settings.merged(config, keys)))

    def run(self, *arguments, fails=False):
        """Run Snakemake and its scripts in this process. Most of a small job's time would go to imports."""
        from snakemake.cli import main
        from snakemake.script import PythonScript

        output = io.StringIO()
        with pytest.MonkeyPatch.context() as patch, chdir(self.folder):
            patch.setattr(PythonScript, "execute_script", _execute_here)
            patch.setattr("scfsol.pipeline.job._end_with_the_run", lambda: None)
            gc.enable()  # importing that module disables it until a job begins
            patch.setattr(running, "_held_locks", locks := [])
            patch.setattr(os, "environ", os.environ.copy())
            # In a thread, since Snakemake refuses the event loop that a browser test leaves in this one.
            with redirect_stdout(output), redirect_stderr(output), ThreadPoolExecutor(1) as thread:
                stop = thread.submit(main, [*arguments, "--cores", "1", "--scheduler", "greedy"]).exception()
            for lock in locks:
                lock.release()
        return _checked(Run(stop.code, output.getvalue()), fails)

    def start(self, *arguments, cores=1, project=None, python=sys.executable):
        """Start Snakemake as a user would, with the rules and the library of `project`."""
        return subprocess.Popen(
            [python, "-m", "snakemake", *arguments, "--cores", str(cores)],
            cwd=self.folder,
            env=os.environ | {"PYTHONPATH": str((project or project_root()) / "src")},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        )

    def run_apart(self, *arguments, fails=False, **options):
        with self.start(*arguments, **options) as process:
            output = process.stdout.read()
        return _checked(Run(process.returncode, output), fails)

    def tables(self, name="test"):
        paths = [*self.folder.glob(f"results/{name}/*.parquet")]
        paths += self.folder.glob(f"data/processed/{name}/*.parquet")
        return {path.stem: pd.read_parquet(path) for path in paths}

    def files(self):
        """The content of every result, by its path."""
        paths = [*self.folder.glob("results/**/*"), *self.folder.glob("data/processed/*/*.*")]
        return {
            path.relative_to(self.folder).as_posix(): path.read_bytes() for path in paths if path.is_file()
        }


def _checked(run, fails):
    assert bool(run.status) == fails, run.output
    assert "Traceback" not in run.output, run.output
    return run


def assert_same_files(files, expected):
    assert files.keys() == expected.keys()
    assert any(name.endswith("points.parquet") for name in files)
    assert [name for name in files if files[name] != expected[name]] == []


def assert_same_tables(tables, expected):
    assert tables.keys() == expected.keys()
    assert len(tables["points"])
    for name, frame in expected.items():
        pd.testing.assert_frame_equal(tables[name], frame, check_exact=True, obj=name)
