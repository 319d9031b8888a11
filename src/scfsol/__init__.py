"""Model the solubility of solids in supercritical fluids.

The names in `__all__` are the public API, described in docs/reference/python.md. Everything else may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from scfsol.errors import InputError

if TYPE_CHECKING:
    from scfsol.api import (
        EstimatedSolubility,
        FittedModel,
        compare,
        estimate,
        fit,
        load,
        lookup,
        read,
        write_report,
    )
    from scfsol.data.parquet import read_table

__all__ = [
    "EstimatedSolubility",
    "FittedModel",
    "InputError",
    "compare",
    "estimate",
    "fit",
    "load",
    "lookup",
    "read",
    "read_table",
    "write_report",
]


def __getattr__(name: str) -> Any:
    # On demand, so that the Snakefile and `scfsol --help` do not wait for pandas.
    if name not in __all__:
        raise AttributeError(f"module 'scfsol' has no attribute {name!r}")
    return getattr(import_module("scfsol.data.parquet" if name == "read_table" else "scfsol.api"), name)
