"""Start and end a run: one run of a study at a time, and its jobs' messages on bad input last."""

import os
import re
import socket
import sys
from contextlib import suppress
from pathlib import Path

from scfsol.errors import InputError

REFUSAL = "\nscfsol: "  # opens the message on bad input in a job's log
RUN_VARIABLE = "SCFSOL_RUN"  # tells each job the host and the process of its run
_held_locks: list[object] = []  # a lock ends when nothing refers to it


def lock_study(study: str, lock_file: Path) -> None:
    """Refuse a second run of this study until this process ends.

    Snakemake's own lock is a file that a killed run leaves behind. This one ends with its process.
    """
    from filelock import FileLock, Timeout

    lock = FileLock(lock_file, timeout=0, fallback_to_soft=False)
    try:
        lock.acquire()
    except Timeout:
        raise InputError(
            f"Another run of this study ({study}) is in progress. Wait for it, or stop it, and start again."
        ) from None
    except OSError as error:
        print(f"warning: cannot lock the study ({error.strerror}). Start one run at a time.", file=sys.stderr)
    _held_locks.append(lock)
    os.environ[RUN_VARIABLE] = f"{socket.gethostname()} {os.getpid()}"


def make_python_callable() -> None:
    """Snakemake puts Python's path into shell commands unquoted, so a space in it would stop every job.

    In that case Python goes by its bare name, and its folder comes first on the PATH that jobs inherit.
    """
    if re.search(r"[^\w/\\:.+-]", sys.executable):
        python = Path(sys.executable)
        os.environ["PATH"] = f"{python.parent}{os.pathsep}{os.environ.get('PATH', '')}"
        sys.executable = python.name


def refusals(logs: Path, since: float) -> list[str]:
    """What this run's jobs said about bad input. Snakemake's own messages push it off the screen."""
    found = []
    for log in sorted(logs.rglob("*.log")):
        with suppress(OSError):
            if log.stat().st_mtime >= since:
                _, refused, message = log.read_text("utf-8", "replace").partition(REFUSAL)
                found += [refused + message.rstrip()] if refused else []
    return list(dict.fromkeys(found))
