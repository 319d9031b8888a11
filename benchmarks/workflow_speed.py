"""Wall time of the command and the workflow, as a ratio to commit 0ae2339 in the same run.

    python benchmarks/workflow_speed.py RELEASE fit fit-csv bundled sample --archive sample.tgz

RELEASE is a checkout of that commit with its own .venv. Each study runs in a new folder. This checkout runs
twice: with the release's list of models, and with its own defaults. `fit` cross-validates, which the
release's did not; `fit-csv` asks both sides for the table of fits alone.
"""

import argparse
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import yaml

ONE_FILE = "data/raw/solubility/sako1994.csv"  # the tutorial's points are among these


def seconds(python: Path, arguments: list[str], folder: Path) -> float:
    start = time.perf_counter()
    done = subprocess.run([python, "-m", "scfsol", *arguments], cwd=folder, capture_output=True, text=True)
    if done.returncode:
        sys.exit(done.stderr[-4000:])
    return time.perf_counter() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("release", type=Path)
    parser.add_argument("parts", nargs="+", choices=("fit", "fit-csv", "bundled", "sample"))
    parser.add_argument("--archive", type=Path, help="a local ThermoML archive, for `sample`")
    parser.add_argument("--cores", default="2")
    parser.add_argument("--keep", type=Path, help="a new folder in which to leave the studies")
    arguments = parser.parse_args()
    if "sample" in arguments.parts and not arguments.archive:
        parser.error("sample needs --archive")
    models = yaml.safe_load((arguments.release / "config/config.yaml").read_text(encoding="utf-8"))["models"]
    as_released = {"models": models, "mixtures": {"cosolvent_models": []}}
    as_released["correlation"] = {"fusion_panel": False}
    sides = {
        "the release": (arguments.release.resolve() / ".venv/bin/python", {}),
        "its models": (Path(sys.executable), as_released),
        "all defaults": (Path(sys.executable), {}),
    }
    with tempfile.TemporaryDirectory() as scratch:
        for part in arguments.parts:
            runs = []
            for side, (python, config) in sides.items():
                folder = Path(arguments.keep or scratch, part, side.replace(" ", "-")).resolve()
                seconds(python, ["init", str(folder)], Path(scratch))
                if part.startswith("fit"):
                    command = ["fit", ONE_FILE, *(f"--model={name}" for name in config.get("models", []))]
                    command += ["--format=csv"] if part == "fit-csv" else []
                else:
                    command = ["run", "--cores", arguments.cores, "--configfile", "these.yaml"]
                if part == "sample":
                    config = config | yaml.safe_load((folder / "config/thermoml.yaml").read_text("utf-8"))
                    config["thermoml_archive"] = str(arguments.archive.resolve())
                (folder / "these.yaml").write_text(yaml.safe_dump({"study": "bundled"} | config))
                runs.append((python, command, folder))
            # The sides take turns, so that a slow spell of the machine falls on all of them.
            rounds = [[seconds(*run) for run in runs] for _ in range(5 if part.startswith("fit") else 1)]
            times = [statistics.median(column) for column in zip(*rounds, strict=True)]
            for side, taken in zip(sides, times, strict=True):
                print(f"{part}, {side}: {taken:.2f} s, {times[0] / taken:.2f} times as fast", flush=True)


if __name__ == "__main__":
    main()
