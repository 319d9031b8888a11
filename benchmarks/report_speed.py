"""The time of `scfsol report` over that of `scfsol fit`, each as a new process, on 24 measured points."""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pandas as pd

from scfsol.resources import bundled_data


def seconds(arguments: list[str], folder: Path) -> tuple[float, float]:
    """Wall and CPU time. The second tells more on a busy machine."""
    before, start = os.times(), time.perf_counter()
    subprocess.run([sys.executable, "-m", "scfsol", *arguments], cwd=folder, check=True, capture_output=True)
    after = os.times()
    cpu = after.children_user + after.children_system - before.children_user - before.children_system
    return time.perf_counter() - start, cpu


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=5)
    repeats = parser.parse_args().repeats
    points = pd.read_csv(bundled_data("solubility/sako1994.csv")).groupby("temperature_K").tail(6)
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        points.to_csv(folder / "points.csv", index=False)
        seconds(["report", "points.csv"], folder)  # the first run compiles, and fills caches
        # In turn, so that a change in the machine's load falls on both.
        runs = [[seconds([name, "points.csv"], folder) for name in ("fit", "report")] for _ in range(repeats)]
    for kind, label in enumerate(("wall", "CPU")):
        fit, report = (statistics.median(run[command][kind] for run in runs) for command in (0, 1))
        print(
            f"{len(points)} points, {label}: fit {fit:.2f} s, report {report:.2f} s, ratio {report / fit:.2f}"
        )


if __name__ == "__main__":
    main()
