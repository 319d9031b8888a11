"""Run a script as a job: with a log, with bad input explained, and no longer than its run lasts.

A script imports this module first. Imports are most of a small job's time, and they leave no garbage, so
Python's search for garbage is switched off until the job begins.
"""

import gc
import os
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
from scfsol.pipeline.running import REFUSAL, RUN_VARIABLE

gc.disable()
os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")  # Arrow's own keeps what it has freed


@contextmanager
def job(snakemake: Any) -> Iterator[None]:
    """Copy a script's messages to its log, and explain bad input without a traceback."""
    _end_with_the_run()
    gc.freeze()
    gc.enable()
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
    host, _, pid = os.environ.get(RUN_VARIABLE, "").rpartition(" ")
    if host != socket.gethostname():  # a cluster's nodes cannot see the run
        return

    def wait() -> None:
        with suppress(psutil.NoSuchProcess):
            run = psutil.Process(int(pid))
            while run.is_running() and run.status() != psutil.STATUS_ZOMBIE:
                time.sleep(0.2)
        os._exit(1)

    threading.Thread(target=wait, daemon=True).start()
