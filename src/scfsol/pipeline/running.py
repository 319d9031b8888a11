"""Start a run and its jobs: one run of a study at a time, and no job that outlives its run."""

import gc
import os
import re
import socket
import sys
import threading
import time
import traceback
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, suppress
from pathlib import Path
from typing import Any, TextIO

import psutil

from scfsol.errors import DamagedTableError, InputError

REFUSAL = "\nscfsol: "  # opens the message on bad input in a job's log
_RUN_VARIABLE = "SCFSOL_RUN"
_held_locks = []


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
    os.environ[_RUN_VARIABLE] = f"{socket.gethostname()} {os.getpid()}"


def make_python_callable() -> None:
    """Snakemake puts Python's path into shell commands unquoted, so a space in it would stop every job.

    In that case Python goes by its bare name, and its folder comes first on the PATH that jobs inherit.
    """
    if re.search(r"[^\w/\\:.+-]", sys.executable):
        python = Path(sys.executable)
        os.environ["PATH"] = f"{python.parent}{os.pathsep}{os.environ.get('PATH', '')}"
        sys.executable = python.name


@contextmanager
def job(snakemake: Any) -> Iterator[None]:
    """Copy a script's messages to its log, and explain bad input without a traceback."""
    _end_with_the_run()
    gc.freeze()  # Python need not search the imported modules for garbage, now or when it exits
    with (
        Path(snakemake.log[0]).open("w", encoding="utf-8", errors="backslashreplace") as log,
        redirect_stderr(_Tee(sys.stderr, log)),
        warnings.catch_warnings(),
    ):
        warnings.showwarning = lambda message, *_, **__: print(f"warning: {message}", file=sys.stderr)
        try:
            yield
        except InputError as error:
            remedy = " Delete that file and run again: the workflow will make it afresh."
            print(
                f"{REFUSAL}{error}{remedy if isinstance(error, DamagedTableError) else ''}\n", file=sys.stderr
            )
            sys.exit(2)
        except Exception:
            traceback.print_exc()
            sys.exit(1)
    gc.freeze()


class _Tee:
    """A stream that writes to several."""

    def __init__(self, *streams: TextIO) -> None:
        self._streams = streams

    def write(self, text: str) -> int:
        for stream in self._streams:
            stream.write(text)
        return len(text)

    def flush(self) -> None:
        for stream in self._streams:
            stream.flush()

    def isatty(self) -> bool:
        return False


def _end_with_the_run() -> None:
    """Stop this job when its run is gone, or it could overwrite the next run's results with older ones."""
    host, _, pid = os.environ.get(_RUN_VARIABLE, "").rpartition(" ")
    if host != socket.gethostname():  # a cluster's nodes cannot see the run
        return

    def wait() -> None:
        with suppress(psutil.NoSuchProcess):
            run = psutil.Process(int(pid))
            while run.is_running() and run.status() != psutil.STATUS_ZOMBIE:
                time.sleep(0.2)
        os._exit(1)

    threading.Thread(target=wait, daemon=True).start()


def refusals(logs: Path, since: float) -> list[str]:
    """What this run's jobs said about bad input. Snakemake's own messages push it off the screen."""
    found = []
    for log in sorted(logs.rglob("*.log")):
        with suppress(OSError):
            if log.stat().st_mtime >= since:
                _, refused, message = log.read_text("utf-8", "replace").partition(REFUSAL)
                found += [refused + message.rstrip()] if refused else []
    return list(dict.fromkeys(found))
