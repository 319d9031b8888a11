"""Show that a long step is alive: as a bar in a terminal, and as an occasional line in a log."""

import sys
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any, TextIO, TypeVar

from tqdm import tqdm

Item = TypeVar("Item")


class _LogLines(tqdm):
    @staticmethod
    def status_printer(file: TextIO) -> Callable[[str], None]:
        return partial(print, file=file, flush=True)


def progress(items: Sequence[Item], description: str) -> Iterable[Item]:
    """The items in turn. A step that takes less than ten seconds shows nothing."""
    return _bar("{desc}: {n_fmt} of {total_fmt} done", iterable=items, desc=description, delay=10)


def byte_progress(description: str, total: int | None, done: int = 0) -> tqdm:
    line = "{desc}: {n_fmt}B of {total_fmt}B after {elapsed}"
    return _bar(line, desc=description, total=total, initial=done, unit="B", unit_scale=True)


def _bar(log_line: str, **options: Any) -> tqdm:
    if sys.stderr.isatty():
        return tqdm(miniters=1, mininterval=0.2, **options)
    return _LogLines(miniters=1, mininterval=10, bar_format=log_line, **options)
