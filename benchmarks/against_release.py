"""The fits of this checkout beside those of commit 0ae2339: their CPU time, and whether any is worse.

    python benchmarks/against_release.py RELEASE tutorial bundled thermoml

RELEASE is a checkout of that commit with its own .venv, in which the named studies have been run. Both
sides fit the points and constants that the release read, with the release's default models. Each part of a
study gets a new process, as its job would. The times leave out reading, and include compiling the kernels
and whatever the fits import. The exit status is 1 if a fit is worse.
"""

import argparse
import io
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from importlib.util import find_spec
from pathlib import Path
from zipfile import ZipFile

import numpy as np
import pandas as pd
import yaml

from scfsol.data.records import Dataset, table

Tables = dict[str, pd.DataFrame]
Task = Callable[[], Tables]

# The searches themselves end when twenty iterations gain less than 0.1 % (0.2 % for VLE).
TOLERANCE = {"rtol": 2e-3, "atol": 1e-6}
KEYS = {"fits": ["model", "isotherm_id"], "vle_fits": ["model", "objective", "isotherm_id"]}
KEYS["vle_baseline_fits"] = KEYS["vle_fits"]
COMPARED = {"solubility": ("fits", "validation"), "vle": ("vle_fits", "vle_baseline_fits")}
LOWEST_B_K = 500  # the release had no bound on a fitted sublimation B, and let it be negative
READ_TUTORIAL = """
import sys, scfsol
from scfsol.pipeline.bundles import write_bundle
write_bundle(vars(scfsol.read(sys.argv[1], solute="naphthalene", solvent="CO2")), sys.argv[2])
"""


def dataset_of(bundle: str) -> Dataset:
    blank, tables = Dataset(), {}
    with ZipFile(bundle) as files:
        for name in ("points", "vle_points", "compounds"):
            frame, empty = pd.read_parquet(io.BytesIO(files.read(f"{name}.parquet"))), getattr(blank, name)
            tables[name] = table(empty.dtypes.astype(str).to_dict(), frame)
    return Dataset(**tables)


def release_tasks(dataset: Dataset, models: tuple[str, ...]) -> dict[str, Task]:
    from scfsol.analysis import batches, fits, model_set, one_file, validation, vle

    options, points = (
        one_file.fit_options(dataset, models, None, False),
        batches.binary_points(dataset.points),
    )

    def solubility() -> Tables:
        fitted = model_set.ModelSet.of(points, dataset.compounds, options)
        return fits.tables_of(fitted, points, dataset.compounds) | validation.validate(fitted, points)

    return {"solubility": solubility, "vle": lambda: vle.fit_vle(dataset)}


def present_tasks(dataset: Dataset, models: tuple[str, ...]) -> dict[str, Task]:
    from scfsol.study.study import Study
    from scfsol.vle.tables import fit_vle

    study = Study.of_one_file(dataset, models, score_molten=True)  # as the release did
    return {
        "solubility": lambda: study.fit_tables() | study.validation_tables(),
        "vle": lambda: fit_vle(dataset),
    }


def work(task: str, bundle: str, results: str, *models: str) -> None:
    """Runs under either side's Python."""
    tasks = present_tasks if find_spec("scfsol.study") else release_tasks
    run = tasks(dataset_of(bundle), models if task == "solubility" else ("chrastil",))[task]
    began = time.process_time()
    tables = run()
    pd.to_pickle((time.process_time() - began, tables), results)


def bundles_of(study: str, release: Path, python: Path, folder: Path) -> list[Path]:
    if study != "tutorial":
        return sorted((release / "data/processed" / study).glob("parts/*/dataset.zip"))
    page = (Path(__file__).parents[1] / "docs/tutorial.md").read_text(encoding="utf-8")
    file, bundle = folder / "naphthalene.csv", folder / "tutorial/dataset.zip"
    file.write_text(re.findall(r"```csv\n(.*?)```", page, flags=re.DOTALL)[0], encoding="utf-8")
    bundle.parent.mkdir(exist_ok=True)
    subprocess.run([python, "-c", READ_TUTORIAL, file, bundle], check=True)
    return [bundle]


def holds(bundle: Path, task: str) -> bool:
    dataset = dataset_of(str(bundle))
    return not (dataset.vle_points if task == "vle" else dataset.points).empty


def without_unphysical(tables: Tables) -> Tables:
    """The release's tables, less the fits whose sublimation B is now out of bounds."""
    parameters, keys = tables["parameters"], ["model", "system_id"]
    low = parameters[(parameters["name"] == "sublimation_B_K") & parameters["value"].lt(LOWEST_B_K)]
    low = low[low["role"] == "fitted"].set_index(keys).index
    print(f"  {len(low)} fits of the release with a B below {LOWEST_B_K} K are left out")
    return {
        name: tables[name][~tables[name].set_index(keys).index.isin(low)] for name in COMPARED["solubility"]
    }


def compare(name: str, before: pd.DataFrame, now: pd.DataFrame) -> bool:
    """Print how the tables differ, and say whether nothing is worse."""
    keys = KEYS.get(name, ["model", "system_id"])
    both = before.merge(now, on=keys, how="left", suffixes=("_before", "")).set_index(keys)
    statuses = [column for column in ("status", "extrapolation_status") if column in before]
    was, still = (both[[column + side for column in statuses]].to_numpy() == "ok" for side in ("_before", ""))
    refused = was & (both[statuses].to_numpy() == "unphysical")  # a status that the release lacked
    lost = was & ~still & ~refused
    line = f"  {name}: {was.sum()} were ok; {refused.sum()} are now unphysical, {lost.sum()} lost"
    line += f", {(still & ~was).sum()} gained"
    value = "objective_value" if name in KEYS else "cv_aard"
    differs = was[:, 0] & ~np.isclose(both[value], both[f"{value}_before"], **TOLERANCE)
    higher, lower = (differs & (sign * (both[value] - both[f"{value}_before"]) > 0) for sign in (1, -1))
    print(f"{line}; {value} is higher in {higher.sum()} and lower in {lower.sum()}")
    # A better fit to a fold can predict the left-out points less well, so cv_aard is only reported.
    worse = lost.any(axis=1) | (higher & (name in KEYS))
    if worse.any():
        print(both.loc[worse, [f"{value}_before", value, *statuses]].to_string(header=False))
    return not worse.any()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("release", type=Path)
    parser.add_argument("studies", nargs="+", choices=("tutorial", "bundled", "thermoml"))
    parser.add_argument("--only", choices=("solubility", "vle"))
    parser.add_argument(
        "--keep", type=Path, help="a folder that keeps the release's results for the next run"
    )
    arguments = parser.parse_args()
    release, sound = arguments.release.resolve(), True
    pythons = {"release": release / ".venv/bin/python", "now": Path(sys.executable)}
    models = yaml.safe_load((release / "config/config.yaml").read_text(encoding="utf-8"))["models"]
    with tempfile.TemporaryDirectory() as scratch:
        folder = arguments.keep or Path(scratch)
        for study in arguments.studies:
            bundles = bundles_of(study, release, pythons["release"], folder)
            for task in [arguments.only] if arguments.only else ["solubility", "vle"]:
                runs = {side: [] for side in pythons}
                for bundle in (bundle for bundle in bundles if holds(bundle, task)):
                    for side, python in pythons.items():
                        results = folder / f"{bundle.parent.name}-{task}-{side}.pickle"
                        if side == "now" or not results.exists():
                            command = [python, __file__, "--work", task, bundle, results, *models]
                            subprocess.run(command, check=True)
                        runs[side].append(pd.read_pickle(results))
                if not runs["now"]:
                    continue
                before, now = (sum(seconds for seconds, _ in runs[side]) for side in pythons)
                print(
                    f"{study}, {task}: {before:.2f} s, now {now:.2f} s: {before / now:.1f} times as fast",
                    flush=True,
                )
                old, new = (
                    {name: pd.concat(tables[name] for _, tables in runs[side]) for name in runs[side][0][1]}
                    for side in pythons
                )
                old = without_unphysical(old) if task == "solubility" else old
                for name in COMPARED[task]:
                    sound &= compare(name, old[name], new[name])
    sys.exit(not sound)


if __name__ == "__main__":
    work(*sys.argv[2:]) if sys.argv[1:2] == ["--work"] else main()
