"""Peak memory and CPU time of each rule's largest job, in a study of several copies of a ThermoML archive.

    python benchmarks/workflow_memory.py sample.tgz --copies 10

Each copy of a paper gets a DOI of its own. The figures are read from /proc, so this needs Linux. With
--checkout, the study runs in another checkout's .venv. Where that checkout's jobs are not processes named
after their scripts, they all count as `other`.
"""

import argparse
import io
import os
import re
import subprocess
import sys
import tarfile
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import psutil


def copy_archive(archive: Path, copies: int, target: Path) -> None:
    with tarfile.open(archive) as source, tarfile.open(target, "w:gz", compresslevel=1) as copied:
        for member in (member for member in source if member.isfile()):
            content, name = source.extractfile(member).read(), Path(member.name)
            for copy in range(copies):
                # A paper's DOI is an XML element, or a key of its JSON twin.
                data = re.sub(rb'(<sDOI>[^<]+|"sDOI": *"[^"]+)', rb"\1-%d" % copy, content)
                entry = tarfile.TarInfo(name.with_stem(f"{name.stem}-{copy}").as_posix())
                entry.size = len(data)
                copied.addfile(entry, io.BytesIO(data))


def watch(run: psutil.Popen) -> dict[str, tuple[float, float]]:
    """For each rule, the greatest peak memory in MB and CPU time in s among its processes."""
    largest: dict[str, tuple[float, float]] = {}
    while run.poll() is None:
        for process in [run, *run.children(recursive=True)]:
            with suppress(psutil.Error, OSError, TypeError):  # it has just ended
                script = re.search(r"\.(\w+)\.py\b", " ".join(process.cmdline()))
                rule = "snakemake itself" if process is run else script[1] if script else "other"
                status = Path(f"/proc/{process.pid}/status").read_text(encoding="utf-8")
                peak_MB = int(re.search(r"VmHWM:\s*(\d+)", status)[1]) / 1024
                earlier_MB, earlier_s = largest.get(rule, (0, 0))
                largest[rule] = max(earlier_MB, peak_MB), max(earlier_s, sum(process.cpu_times()[:2]))
        time.sleep(0.1)
    return largest


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("archive", type=Path)
    parser.add_argument("--copies", type=int, default=10)
    parser.add_argument("--cores", default="2")
    parser.add_argument("--checkout", type=Path, help="another checkout, with its own .venv")
    parser.add_argument("--keep", type=Path, help="a new folder in which to leave the study")
    arguments = parser.parse_args()
    environment = dict(os.environ)
    scfsol = [sys.executable, "-m", "scfsol"]
    if arguments.checkout:
        scfsol[0] = str(arguments.checkout.resolve() / ".venv/bin/python")
        environment.pop("PYTHONPATH", None)
    with tempfile.TemporaryDirectory() as scratch:
        study = (arguments.keep or Path(scratch, "study")).resolve()
        subprocess.run([*scfsol, "init", study], env=environment, check=True, capture_output=True)
        copy_archive(arguments.archive, arguments.copies, study / "copies.tgz")
        command = [*scfsol, "run", "--cores", arguments.cores, "--configfile", "config/thermoml.yaml"]
        command += ["--config", "thermoml_archive=copies.tgz"]
        with (study / "run.log").open("wb") as log:
            run = psutil.Popen(command, cwd=study, env=environment, stdout=log, stderr=log)
            largest = watch(run)
        for rule, (peak_MB, cpu_s) in largest.items():
            print(f"{rule}: {peak_MB:.0f} MB, {cpu_s:.0f} s")
        if run.returncode:
            sys.exit((study / "run.log").read_text(encoding="utf-8")[-4000:])


if __name__ == "__main__":
    main()
