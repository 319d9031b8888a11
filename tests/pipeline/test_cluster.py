"""The rules' resources, and the generic profile on a stand-in scheduler. scripts/ has the proof on Slurm."""

import os
import re
import subprocess
import sysconfig
import venv
from pathlib import Path

import pytest

from scfsol.cli import main

ROOT = Path(__file__).resolve().parents[2]
# Runs a job at once. It kills the first two of rule `fit` as a scheduler would: with no word from the job.
QSUB = """#!/bin/sh
cd "$(dirname "$0")"
echo "$*" >> submitted
for script; do :; done
if [ "$3" = fit ] && [ "$(grep -c -- '-N fit ' submitted)" -le 2 ]; then
    status=137
else
    sh "$script" >&2
    status=$?
fi
printf '    job_state = F\\n    Exit_status = %s\\n' $status > $$.record
echo $$
"""
QSTAT = '#!/bin/sh\ncat "$(dirname "$0")/$3.record"\n'


@pytest.fixture
def scheduler(tmp_path, monkeypatch):
    folder = tmp_path / "scheduler"
    folder.mkdir()
    for name, script in {"qsub": QSUB, "qstat": QSTAT, "sleep": "#!/bin/sh\n"}.items():
        (folder / name).write_text(script)
        (folder / name).chmod(0o755)
    monkeypatch.setenv("PATH", f"{folder}{os.pathsep}{os.environ['PATH']}")
    return folder


def test_every_rule_states_its_memory_and_run_time():
    text = "\n".join(path.read_text() for path in (ROOT / "rules").glob("*.smk"))
    rules = dict(re.findall(r"^rule (\w+):\n((?:(?: .*)?\n)+)", text, re.MULTILINE))
    assert {"ingest", "fit", "write_report"} <= set(rules)
    for resource in ("mem_mb=memory(", "runtime=minutes("):
        assert [name for name, body in rules.items() if resource not in body] == []


@pytest.mark.parametrize(
    ("record", "status"),
    [
        ("job_state = Q", "running"),
        ("job_state = R", "running"),
        ("job_state = F\nExit_status = 0", "success"),
        ("job_state = F\nExit_status = 10", "failed"),
        ("job_state = F", "failed"),  # deleted while it waited
        (None, "failed"),  # unknown to the scheduler
    ],
)
def test_the_status_command(scheduler, record, status):
    if record:
        (scheduler / "7.record").write_text(record)
    command = [ROOT / "workflow/profiles/generic/status.sh", "7"]
    assert subprocess.run(command, capture_output=True, text=True, check=True).stdout == f"{status}\n"


def python_in(folder):
    """A Python environment in this folder, with the packages of the one that runs the tests."""
    venv.create(folder, symlinks=True)
    (packages,) = folder.glob("lib/*/site-packages")
    (packages / "parent.pth").write_text(f"import site; site.addsitedir({sysconfig.get_path('purelib')!r})")
    return folder / "bin/python"


@pytest.mark.slow
def test_a_killed_job_comes_back_with_more_memory_and_tiny_rules_stay_here(scheduler, tmp_path):
    """Snakemake quotes neither the study's path nor Python's, so both have a space and an accent here."""
    study = tmp_path / "my étude"
    assert main(["init", str(study)]) == 0
    fits = "data/processed/bundled/fit/reconstructed/fits.parquet"
    command = [python_in(tmp_path / "my café"), "-m", "scfsol", "run", fits, "split"]
    command += ["--profile", "workflow/profiles/generic", "--seconds-between-status-checks", "1"]
    command += ["--config", "models=[chrastil]", "use_raw_files=false"]
    done = subprocess.run(command, cwd=study, capture_output=True, text=True, timeout=600)
    assert done.returncode == 0, done.stderr

    submitted = re.findall(
        r"-N (\w+) .*mem=(\d+)mb.*walltime=(\d+):00", (scheduler / "submitted").read_text()
    )
    assert [rule for rule, *_ in submitted] == ["validate", "fit", "fit", "fit"]
    requests = [(int(memory), int(minutes)) for _, memory, minutes in submitted[1:]]
    memory, minutes = requests[0]
    assert 300 < memory < 2000
    assert requests == [(memory * attempt, minutes * attempt) for attempt in (1, 2, 3)]
    assert (study / fits).is_file()
    assert (study / "data/processed/bundled/split/halves.parquet").is_file()
