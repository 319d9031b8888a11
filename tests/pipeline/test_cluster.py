"""The rules' resources, and the generic profile on a stand-in scheduler. scripts/ has the proof on Slurm."""

import os
import re
import subprocess
import sys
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


@pytest.mark.slow
def test_a_killed_job_comes_back_with_more_memory_and_tiny_rules_stay_here(scheduler, tmp_path):
    study = tmp_path / "study"
    assert main(["init", str(study)]) == 0
    parts = Path("data/processed/bundled/parts/reconstructed")
    command = [sys.executable, "-m", "scfsol", "run", parts / "fits.zip", parts / "a12.zip"]
    command += ["--profile", "workflow/profiles/generic", "--seconds-between-status-checks", "1"]
    command += ["--config", "models=[chrastil]"]
    done = subprocess.run(command, cwd=study, capture_output=True, text=True, timeout=600)
    assert done.returncode == 0, done.stderr

    submitted = re.findall(
        r"-N (\w+) .*mem=(\d+)mb.*walltime=(\d+):00", (scheduler / "submitted").read_text()
    )
    assert [rule for rule, *_ in submitted] == ["ingest", "fit", "fit", "fit"]
    requests = [(int(memory), int(minutes)) for _, memory, minutes in submitted[1:]]
    memory, minutes = requests[0]
    assert 300 < memory < 2000
    assert requests == [(memory * attempt, minutes * attempt) for attempt in (1, 2, 3)]
    assert (study / parts / "fits.zip").is_file()
    assert (study / parts / "a12.zip").is_file()
