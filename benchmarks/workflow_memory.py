"""Peak memory and CPU time of the workflow's steps, on a finished study and on ten copies of it.

    python benchmarks/workflow_memory.py FOLDER thermoml

FOLDER is where the study of that name was run. Its first dataset is copied for the steps that take one
dataset, and all its results for the steps that pool them. Each step has a process of its own.
"""

import argparse
import pickle
import re
import subprocess
import sys
import tempfile
from pathlib import Path

import pandas as pd
from scfsol.pipeline.bundles import read_bundle, write_bundle

from scfsol.pipeline import settings
from scfsol.resources import project_root

# The kernel's count of a child's peak would start from this process's own.
RUN = """
import importlib, pickle, re, sys, time
module, step, arguments = pickle.load(sys.stdin.buffer)
getattr(importlib.import_module("scfsol.pipeline." + module), step)(*arguments)
peak_kB = int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1])
print(f"  {module}.{step}: {peak_kB / 1024:.0f} MB, {time.process_time():.1f} s")
"""
LABELS = ["source", "system_id", "isotherm_id", "file"]


def copied(bundle: Path, copies: int, target: Path) -> str:
    """Each copy is another paper's. Tables of compounds stay as they are."""
    tables = read_bundle(bundle)

    def relabelled(frame: pd.DataFrame, copy: int) -> pd.DataFrame:
        labels = [name for name in LABELS if name in frame]
        return frame.assign(**{n: frame[n].mask(frame[n] != "", f"c{copy}-" + frame[n]) for n in labels})

    own = {name: frame for name, frame in tables.items() if "name" not in frame or "model" in frame}
    shared = {name: frame for name, frame in tables.items() if name not in own}
    blocks = ({name: relabelled(frame, copy) for name, frame in own.items()} for copy in range(copies))
    write_bundle((block | (shared if not copy else {}) for copy, block in enumerate(blocks)), target)
    return str(target)


def measure(step: str, *arguments: object) -> None:
    subprocess.run([sys.executable, "-c", RUN], input=pickle.dumps((*step.split("."), arguments)), check=True)


def one_dataset(processed: Path, copies: int, scratch: Path, config: dict) -> None:
    dataset = copied(min(processed.glob("parts/*/dataset.zip")), copies, scratch / "dataset.zip")
    fits, vle = str(scratch / "fits.zip"), str(scratch / "vle.zip")
    regressed = [name for name in config["models"] if name.endswith("+nmr")]
    others = [name for name in config["models"] if name not in regressed]
    if shards := sorted(processed.glob("shards/*.zip")):
        shard = copied(shards[0], copies, scratch / "shard.zip")
        measure("ingesting.ingest_file", shard, "", [], {}, config, str(scratch / "ingested.zip"))
    measure("fitting.fit", dataset, config | {"models": others}, fits)
    regression = str(processed / "regression.zip")
    measure("fitting.fit_regressed", dataset, regression, config | {"models": regressed}, vle)
    measure("fitting.fit_vle", dataset, config["vle"], vle)
    shown = config["figures"]["system_models"]
    measure("drawing.draw_systems", dataset, fits, vle, shown, config["vle"], "png", 110, str(scratch / "s"))


def pooled(processed: Path, results: Path, copies: int, scratch: Path, config: dict) -> None:
    datasets, parts = [], [str(processed / name) for name in ("regression.zip", "appendix_b.zip")]
    for number, bundle in enumerate([*sorted(processed.glob("parts/*/*.zip")), processed / "mixtures.zip"]):
        (datasets if bundle.stem == "dataset" else parts).append(
            copied(bundle, copies, scratch / f"{number}")
        )
    written = [
        path for top in (processed, results) for kind in ("parquet", "csv") for path in top.glob(f"*.{kind}")
    ]
    tables = [str(scratch / path.name) for path in written]
    loose_ends = {"files": [], "file_options": [], "sources": []}
    measure("gathering.mixtures", datasets, True, str(scratch / "mixtures.zip"))
    measure("gathering.gather", datasets, parts, [], config["models"], loose_ends, {}, tables)
    measure("reporting.write_report", tables, [], config, {}, str(scratch / "report.html"))
    rules = (project_root() / "rules/figures.smk").read_text(encoding="utf-8")

    def inputs(listed_in: str) -> list[str]:
        names = re.findall(r"\w+", " ".join(re.findall(f"^{listed_in}.*", rules, re.MULTILINE)))
        return [path for path in tables if path.endswith(".parquet") and Path(path).stem in names]

    folders = [str(scratch / name) for name in ("thesis", "cheng", "summary")]
    measure("drawing.draw_thesis", inputs("THESIS_TABLES"), "png", 300, folders[0])
    measure("drawing.draw_comparisons", inputs("COMPARISON_TABLES"), "png", 300, *folders[1:])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("study")
    parser.add_argument("--copies", type=int, nargs="+", default=[1, 10])
    parser.add_argument("--only", choices=("dataset", "pooled"))
    arguments = parser.parse_args()
    processed, results = (arguments.folder / top / arguments.study for top in ("data/processed", "results"))
    config = settings.merged(settings.read_yaml(settings.DEFAULTS), {"vle": {"select": "asymmetric"}})
    for copies in arguments.copies:
        print(f"{copies} times the study", flush=True)
        with tempfile.TemporaryDirectory() as scratch:
            if arguments.only != "pooled":
                one_dataset(processed, copies, Path(scratch), config)
            if arguments.only != "dataset":
                pooled(processed, results, copies, Path(scratch), config)


if __name__ == "__main__":
    main()
