"""A progress bar over bytes, which turns into an occasional line when stderr is a log file."""

import sys
from collections.abc import Callable
from functools import partial
from typing import TextIO

from tqdm import tqdm

_LOG_LINE = "{desc}: {n_fmt}B of {total_fmt}B after {elapsed}"


class _LogLines(tqdm):
    @staticmethod
    def status_printer(file: TextIO) -> Callable[[str], None]:
        return partial(print, file=file, flush=True)


def byte_progress(description: str, total: int | None, done: int = 0) -> tqdm:
    terminal = sys.stderr.isatty()
    interval_s = 0.2 if terminal else 15
    return (tqdm if terminal else _LogLines)(
        desc=description,
        total=total,
        initial=done,
        unit="B",
        unit_scale=True,
        miniters=1,
        mininterval=interval_s,
        bar_format=None if terminal else _LOG_LINE,
    )
