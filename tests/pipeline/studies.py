"""Small studies of made-up data, and real runs of Snakemake on them."""

import os
import re
import shutil
import subprocess
import sys
from contextlib import chdir
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import yaml

from scfsol.pipeline import fitting, gathering, ingesting, inputs, settings
from scfsol.pipeline.settings_check import checked_config, described
from scfsol.resources import project_root
from scfsol.results.schemas import TABLES

CONFIG = {
    "study": "test",
    "use_reconstructed": False,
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
    """A library that no one else edits during the test, and that the test may edit."""
    for name in ("rules", "workflow", "config", "profiles", "src", "data/raw"):
        shutil.copytree(project_root() / name, folder / name)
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
        """Each job that ran, or that a dry run would run: "gather", or "fit a" for the file a.csv."""
        found = set()
        for rule, details in re.findall(r"^(?:local)?rule (\w+):\n((?:    .*\n)*)", self.output, re.M):
            dataset = re.search(r"^    wildcards: dataset=(\S+?)(-[0-9a-f]{8})?$", details, re.M)
            found.add(f"{rule} {dataset[1]}" if dataset else rule)
        return found


@dataclass
class Study:
    """A folder like one that `scfsol init` makes, whose rules and library are those of `project`."""

    folder: Path
    project: Path

    @classmethod
    def new(cls, folder, project, files=(), **config):
        study = cls(folder, project)
        shutil.copytree(project / "profiles", folder / "profiles")
        study.write("Snakefile", SNAKEFILE)
        study.write("config/config.yaml", yaml.safe_dump(CONFIG | config))
        for name, content in dict(files).items():
            study.write(f"data/raw/{name}", content)
        return study

    def copy(self, folder):
        return Study(shutil.copytree(self.folder, folder), self.project)

    def write(self, name, content):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(content if isinstance(content, str) else content.to_csv(index=False), "utf-8")

    def configure(self, **keys):
        config = settings.read_yaml(self.folder / "config/config.yaml")
        self.write("config/config.yaml", yaml.safe_dump(settings.merged(config, keys)))

    def start(self, *arguments, cores=1):
        return subprocess.Popen(
            [sys.executable, "-m", "snakemake", *arguments, "--cores", str(cores)],
            cwd=self.folder,
            env=os.environ | {"PYTHONPATH": str(self.project / "src")},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        )

    def run(self, *arguments, cores=1, fails=False):
        with self.start(*arguments, cores=cores) as process:
            output = process.stdout.read()
        assert bool(process.returncode) == fails, output
        assert "Traceback" not in output, output
        return Run(process.returncode, output)

    def tables(self, name="test"):
        paths = [*self.folder.glob(f"results/{name}/*.parquet")]
        paths += self.folder.glob(f"data/processed/{name}/*.parquet")
        return {path.stem: pd.read_parquet(path) for path in paths}

    def tables_from_scratch(self, scratch, **given):
        """What the study's files and config give with no Snakemake and no earlier result, in this process."""
        scratch.mkdir()
        with chdir(self.folder):
            config = settings.read_yaml(settings.DEFAULTS)
            for layer in (settings.read_yaml(Path("config/config.yaml")), given):
                config = settings.merged(config, layer)
            _run_steps(checked_config(config), scratch)
        return {path.stem: pd.read_parquet(path) for path in scratch.glob("*.parquet")}


def _run_steps(config, scratch):
    found = inputs.find_inputs(config)
    raw = [(str(path), path.relative_to(found.raw_folder).as_posix()) for path in found.readable.values()]
    if found.archive:
        shards = [str(scratch / f"shard{i}") for i in range(config["thermoml_shards"])]
        ingesting.extract_thermoml(str(found.archive[0]), shards)
        raw += [(shard, "") for shard in shards]
    datasets = [str(scratch / f"dataset{i}") for i in range(len(raw))]
    regressed = [name for name in config["models"] if name.endswith("+nmr")]
    others = [name for name in config["models"] if name not in regressed]
    solids, companions = (described(config)[key] for key in ("solids", "companions"))
    cubics, regression = ["pr", "pt"], str(scratch / "regression.part")
    for (path, label), dataset in zip(raw, datasets, strict=True):
        ingesting.ingest_file(path, label, found.compounds, config["files"].get(label), config, dataset)
        fitting.compute_a12(dataset, cubics, f"{dataset}.a12.part", solids)
        fitting.fit(dataset, config | {"models": others}, f"{dataset}.fits.part")
        fitting.fit_vle(dataset, config["vle"], f"{dataset}.vle.part")
    a12 = [f"{dataset}.a12.part" for dataset in datasets]
    origins, forms = config["correlation"]["origins"], config["correlation"]["forms"]
    fitting.regress(a12, cubics, origins, forms, regression, solids)
    for dataset in datasets if regressed else ():
        fitting.fit_regressed(
            dataset, regression, config | {"models": regressed}, f"{dataset}.nmr.part", companions
        )
    gathering.mixtures(datasets, config["mixtures"]["refit_k"], str(scratch / "mixtures.part"))
    # It reads nothing of the study and is slow, so the scratch folders of one test session share it.
    appendix_b = scratch.parents[1] / "appendix_b.zip"
    if not appendix_b.exists():
        gathering.appendix_b(str(appendix_b))
    gathering.gather(
        datasets,
        [*sorted(map(str, scratch.glob("*.part"))), str(appendix_b)],
        found.provenance,
        config["models"],
        {"files": found.unreadable, "file_options": [], "sources": []},
        {},
        [str(scratch / f"{name}.parquet") for name in TABLES],
    )


def assert_same_tables(tables, expected):
    assert tables.keys() == expected.keys()
    assert len(tables["points"])
    for name, frame in expected.items():
        pd.testing.assert_frame_equal(tables[name], frame, check_exact=True, obj=name)
