"""How long `scfsol fit` and `scfsol predict` take on the tutorial's file, beside another checkout.

    python benchmarks/against_release.py RELEASE

RELEASE is a checkout with its own .venv, such as that of the last release. Each run is a new process, so the
times include starting Python and importing. The exit status is 1 if a command misses the target.
"""

import argparse
import os
import re
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parents[1]
VENV_PYTHON = ".venv/Scripts/python.exe" if os.name == "nt" else ".venv/bin/python"
DATA = ["naphthalene.csv", "--solute", "naphthalene", "--solvent", "CO2"]
COMMANDS = {
    "fit": ["fit", *DATA],
    "predict": ["predict", *DATA, "--temperature", "40C", "--pressure", "150:350:5bar"],
}
TARGET_RATIO = 0.8  # this checkout's median time over the release's


class Checkout(NamedTuple):
    python: Path
    source: Path


def seconds_to_run(checkout: Checkout, arguments: list[str], folder: Path) -> float:
    # An inherited PYTHONPATH would make both sides run the same code. A side without a bytecode cache would
    # compile its modules in every run, so both keep one in the scratch folder, and neither checkout changes.
    environment = os.environ | {
        "PYTHONPATH": str(checkout.source),
        "PYTHONPYCACHEPREFIX": str(folder / "bytecode"),
    }
    environment.pop("PYTHONDONTWRITEBYTECODE", None)
    command = [str(checkout.python), "-m", "scfsol", *arguments]
    start = time.perf_counter()
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True)
    seconds = time.perf_counter() - start
    if done.returncode:
        sys.exit(
            f"scfsol {arguments[0]} failed in {checkout.source}:\n{done.stderr.decode(errors='replace')}"
        )
    return seconds


def save_tutorial_file(folder: Path) -> None:
    tutorial = (ROOT / "docs/tutorial.md").read_text(encoding="utf-8")
    table = re.findall(r"```csv\n(.*?)```", tutorial, flags=re.DOTALL)[0]
    (folder / DATA[0]).write_text(table, encoding="utf-8")


def describe(times: tuple[float, ...]) -> str:
    return f"{statistics.median(times):.2f} s ({min(times):.2f} to {max(times):.2f})"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("release", type=Path)
    parser.add_argument("--runs", type=int, default=7, help="timed runs of each command on each side")
    arguments = parser.parse_args()
    folder = arguments.release.resolve()
    release = Checkout(folder / VENV_PYTHON, folder / "src")
    if not release.python.exists() or not (release.source / "scfsol").is_dir():
        parser.error(f"{folder} is not a checkout of scfsol with a .venv. Run `make install` there.")
    sides = (release, Checkout(Path(sys.executable), ROOT / "src"))

    ratios = []
    with tempfile.TemporaryDirectory() as scratch:
        save_tutorial_file(Path(scratch))
        for name, command in COMMANDS.items():
            # The sides take turns, so that a slow spell of the machine falls on both. The first round only
            # fills the caches.
            rounds = [
                [seconds_to_run(side, command, Path(scratch)) for side in sides]
                for _ in range(1 + arguments.runs)
            ]
            before, now = zip(*rounds[1:], strict=True)
            ratios.append(statistics.median(now) / statistics.median(before))
            print(
                f"scfsol {name}: the release takes {describe(before)}, and this checkout {describe(now)}. "
                f"The ratio of the medians is {ratios[-1]:.2f}; the target is {TARGET_RATIO} or less.",
                flush=True,
            )
    return int(max(ratios) > TARGET_RATIO)


if __name__ == "__main__":
    sys.exit(main())
