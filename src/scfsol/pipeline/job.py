"""Run a step as a Snakemake job."""

import sys
import traceback
from contextlib import redirect_stderr
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any, TextIO

from scfsol.errors import InputError
from scfsol.pipeline import warm
from scfsol.pipeline.running import REFUSAL, end_with_the_run


class _Tee:
    """Standard error, copied to the job's log."""

    def __init__(self, log: TextIO) -> None:
        self._streams = (sys.stderr, log)

    def write(self, text: str) -> int:
        for stream in self._streams:
            stream.write(text)
        return len(text)

    def flush(self) -> None:
        for stream in self._streams:
            stream.flush()

    def isatty(self) -> bool:
        return False


def run(step: str, snakemake: Any) -> None:
    """Call a step, such as `fitting.fit`, with the rule's named inputs, outputs and params.

    `watch` only triggers reruns.
    """
    end_with_the_run()
    arguments = {**snakemake.input, **snakemake.output, **snakemake.params}
    arguments.pop("watch", None)
    sys.exit(warm.call(partial(_run_step, step, arguments, snakemake.log[0])))


def _run_step(step: str, arguments: dict[str, Any], log_path: str) -> int:
    """Returns the exit status."""
    module, function = step.split(".")
    with Path(log_path).open("w", encoding="utf-8") as log, redirect_stderr(_Tee(log)):
        try:
            getattr(import_module(f"scfsol.pipeline.{module}"), function)(**arguments)
        except InputError as error:
            print(f"{REFUSAL}{error}\n", file=sys.stderr)
            return 2
        except Exception:
            traceback.print_exc()
            return 1
    return 0
