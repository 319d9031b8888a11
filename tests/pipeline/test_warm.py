"""The process that does a run's imports once."""

import subprocess
import sys

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="jobs are forked on Linux only")

RUN = """
import subprocess, sys
from scfsol.pipeline import warm
warm.start()
for job in sys.argv[1:]:
    print("status", subprocess.run([sys.executable, "-c", job], cwd="job").returncode, flush=True)
"""
JOB = "import os, sys; from functools import partial; from scfsol.pipeline import warm; {}; "
JOB += "sys.exit(warm.call(partial(eval, {!r}, dict())))"
REPORT = "print('pandas' in __import__('sys').modules, __import__('os').getcwd()[-3:]) or 3"


def test_a_job_keeps_its_folder_output_and_status_whoever_does_the_work(tmp_path):
    (tmp_path / "job").mkdir()
    jobs = [
        JOB.format("pass", REPORT),
        JOB.format("os.environ['SCFSOL_WARM_SOCKET'] += '-gone'", REPORT),
        JOB.format("pass", "__import__('signal').raise_signal(9)"),
    ]
    done = subprocess.run([sys.executable, "-c", RUN, *jobs], cwd=tmp_path, capture_output=True, text=True)
    assert done.stdout.splitlines() == ["True job", "status 3", "False job", "status 3", "status 1"]
    assert "the job was killed" in done.stderr
