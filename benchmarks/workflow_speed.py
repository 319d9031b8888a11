"""Wall time of a whole study in this checkout, beside that in another.

    python benchmarks/workflow_speed.py OTHER bundled sample --archive sample.tgz

OTHER is a checkout with its own .venv, such as one of commit 9355626. Each study runs in a new folder with
its checkout's defaults. The two take turns, so that a slow spell of the machine falls on both.
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ARGUMENTS = {"bundled": [], "sample": ["--configfile", "config/thermoml.yaml"]}


def scfsol(python: Path, arguments: list[str], folder: Path) -> float:
    """Run the command, and return its wall time in seconds."""
    environment = dict(os.environ)
    if python != Path(sys.executable):
        environment.pop("PYTHONPATH", None)  # or the other checkout would import this one
    environment.pop("PYTHONDONTWRITEBYTECODE", None)  # or each job would compile the library again
    start = time.perf_counter()
    command = [python, "-m", "scfsol", *arguments]
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    if done.returncode:
        sys.exit(done.stderr[-4000:])
    return time.perf_counter() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("other", type=Path)
    parser.add_argument("studies", nargs="+", choices=ARGUMENTS)
    parser.add_argument("--archive", type=Path, help="a local ThermoML archive, for `sample`")
    parser.add_argument("--cores", default="2")
    parser.add_argument("--rounds", type=int, default=1, help="the median of this many runs is printed")
    parser.add_argument("--keep", type=Path, help="a new folder in which to leave the studies")
    arguments = parser.parse_args()
    if "sample" in arguments.studies and not arguments.archive:
        parser.error("sample needs --archive")
    pythons = {"other": arguments.other.resolve() / ".venv/bin/python", "this": Path(sys.executable)}
    with tempfile.TemporaryDirectory() as scratch:
        for study in arguments.studies:
            command = ["run", "--cores", arguments.cores, *ARGUMENTS[study]]
            if study == "sample":
                command += ["--config", f"thermoml_archive={arguments.archive.resolve()}"]
            seconds: dict[str, list[float]] = {side: [] for side in pythons}
            for number in range(1, arguments.rounds + 1):
                for side, python in pythons.items():
                    folder = Path(arguments.keep or scratch, f"{study}-{side}-{number}").resolve()
                    scfsol(python, ["init", str(folder)], Path(scratch))
                    seconds[side].append(scfsol(python, command, folder))
            other, this = map(statistics.median, seconds.values())
            print(f"{study}: {this:.1f} s here, {other:.1f} s there, a ratio of {this / other:.2f}")


if __name__ == "__main__":
    main()
