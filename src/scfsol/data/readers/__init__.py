"""Read users' tables as people save them. `docs/guide/your-data.md` describes what is accepted."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from scfsol.data.readers.options import SUFFIXES, ReadOptions, add_read_arguments
from scfsol.data.readers.quantities import parse_quantities

if TYPE_CHECKING:
    from scfsol.data.readers.compounds import read_compounds
    from scfsol.data.readers.measurements import read_file

__all__ = ["SUFFIXES", "ReadOptions", "add_read_arguments", "parse_quantities", "read_compounds", "read_file"]

# These load pandas, which `scfsol --help` and the Snakefile should not wait for.
_LAZY = {"read_file": "measurements", "read_compounds": "compounds"}


def __getattr__(name: str) -> Any:
    if name not in _LAZY:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_LAZY[name]}"), name)
