"""Run the bundled study through the Slurm profile and locally, and compare the tables.

    scripts/with_slurm.sh .venv/bin/python scripts/prove_slurm.py [snakemake's arguments]

One job is cancelled on purpose, to show that it comes back with more memory.
"""

import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path
from typing import NamedTuple

import pandas as pd

SCFSOL = (sys.executable, "-m", "scfsol")
# The cluster is ours alone, so it may be asked every second.
THROUGH_SLURM = (
    "--profile=workflow/profiles/slurm",
    "--slurm-init-seconds-before-status-checks=1",
    "--seconds-between-status-checks=1",
)
LOCAL_RULES = {"all", "reconstruct", "appendix_b", "ingest", "split", "compute_a12", "regress"}
PATIENCE_S = 1200


class Job(NamedTuple):
    id: str
    state: str
    memory: str
    comment: str  # rule_NAME, or rule_NAME_wildcards_DATASET

    @property
    def rule(self) -> str:
        return self.comment.removeprefix("rule_").partition("_wildcards_")[0]

    @property
    def memory_mb(self) -> float:
        return float(self.memory[:-1]) * {"M": 1, "G": 1024}[self.memory[-1]]


def output_of(*command: str | Path, folder: Path | None = None) -> str:
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=PATIENCE_S)
    require(done.returncode == 0, f"{command} failed:\n{done.stdout}{done.stderr}")
    return done.stdout + done.stderr


def require(holds: object, failure: str) -> None:
    if not holds:
        sys.exit(f"Slurm proof failed: {failure}")


def slurm_jobs() -> list[Job]:
    lines = output_of("squeue", "--noheader", "--states=all", "--sort=i", "--format=%i|%T|%m|%k")
    return [Job(*line.split("|")) for line in lines.splitlines()]


def planned_jobs(study: Path, arguments: list[str]) -> Counter[str]:
    lines = output_of(*SCFSOL, "run", "--dry-run", "--cores=1", *arguments, folder=study).splitlines()
    return Counter(line.split()[1].rstrip(":") for line in lines if line.startswith(("rule ", "localrule ")))


def run_through_slurm(study: Path, arguments: list[str]) -> Job:
    """Returns the job that was cancelled."""
    cancelled, deadline, log = None, time.monotonic() + PATIENCE_S, study / "snakemake.log"
    with log.open("w") as stream:
        command = [*SCFSOL, "run", *THROUGH_SLURM, *arguments]
        snakemake = subprocess.Popen(command, cwd=study, stdout=stream, stderr=stream)
        try:
            while snakemake.poll() is None and time.monotonic() < deadline:
                if cancelled is None and (cancelled := next(iter(slurm_jobs()), None)):
                    output_of("scancel", cancelled.id)
                time.sleep(0.3)
        finally:
            snakemake.kill()
    if snakemake.wait():
        logs = [log, *study.glob(".snakemake/slurm_logs/**/*.log")]
        require(False, "the run did not finish:\n" + "\n".join(path.read_text()[-5000:] for path in logs))
    require(cancelled, "no job reached Slurm")
    return cancelled


def check_jobs(planned: Counter[str], cancelled: Job) -> None:
    jobs = [job for job in slurm_jobs() if job.id != cancelled.id]
    unfinished = [job for job in jobs if job.state not in ("COMPLETED", "COMPLETING")]
    require(not unfinished, f"these jobs failed, perhaps for want of memory: {unfinished}")
    ran = Counter(job.rule for job in jobs)
    expected = Counter({rule: count for rule, count in planned.items() if rule not in LOCAL_RULES})
    require(ran == expected, f"Slurm ran {ran}, not {expected}")
    print(f"Slurm ran {ran.total()} jobs within their memory; {(planned - ran).total()} tiny ones ran here.")

    retry = next(job for job in jobs if job.comment == cancelled.comment)
    require(retry.memory_mb > cancelled.memory_mb, f"{cancelled} came back with no more memory: {retry}")
    print(f"A cancelled {retry.rule} job had {cancelled.memory}, and came back with {retry.memory}.")


def compare_tables(cluster: Path, local: Path) -> None:
    def tables(study: Path) -> list[Path]:
        patterns = ("results/*/*.parquet", "data/processed/*/*.parquet")
        return sorted(path.relative_to(study) for pattern in patterns for path in study.glob(pattern))

    names = tables(local)
    require(names and names == tables(cluster), "the two runs wrote different sets of tables")
    for name in names:
        ours, theirs = pd.read_parquet(cluster / name), pd.read_parquet(local / name)
        pd.testing.assert_frame_equal(ours, theirs, check_exact=True, obj=str(name))
    print(f"All {len(names)} tables equal those of a local run, to the last bit.")


def main(arguments: list[str]) -> None:
    # This cancels a job, so it must never meet anyone's real cluster.
    ours = "ClusterName = scfsol" in " ".join(output_of("scontrol", "show", "config").split())
    require(ours and not slurm_jobs(), "run this through scripts/with_slurm.sh")
    with tempfile.TemporaryDirectory(prefix="scfsol-slurm-") as scratch:
        cluster, local = Path(scratch, "cluster"), Path(scratch, "local")
        for study in (cluster, local):
            output_of(*SCFSOL, "init", study)
        planned = planned_jobs(cluster, arguments)
        check_jobs(planned, run_through_slurm(cluster, arguments))
        require(not planned_jobs(cluster, arguments), "a second run has work to do")
        output_of(*SCFSOL, "run", "gather", "--cores=2", *arguments, folder=local)
        compare_tables(cluster, local)


if __name__ == "__main__":
    main(sys.argv[1:])
