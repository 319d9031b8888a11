"""The `kernel` decorator. It runs a function as machine code where it can, and in numpy otherwise."""

import os
import warnings
from collections.abc import Callable, Iterator
from functools import cache, lru_cache, wraps
from typing import Any, ParamSpec

import numpy as np

from scfsol.arrays import Array
from scfsol.kernels.program import LANES, REAL, Program, Unsupported, load_llvm
from scfsol.kernels.symbols import Symbol, operand

NUMPY_ONLY_VARIABLE = "SCFSOL_NUMPY_ONLY"

Arguments = ParamSpec("Arguments")
_NUMBER, _ARRAY, _FIXED, _NOT_REAL = "number", "array", "fixed", "not real"


class _Nested(Exception):
    """The arguments are symbols, so another kernel is being recorded and this one becomes part of it."""


def kernel(function: Callable[Arguments, Any]) -> Callable[Arguments, Array]:
    """Compile a function that treats each point alone, and returns an array or a list of arrays.

    The arguments are floats and arrays, with the points on the last axis. Tuples and dicts may hold them.
    Any other argument, such as a mixing rule, is built into the code, so each new one is compiled again.
    If the function cannot be compiled, numpy runs it and a warning says why.
    """

    @wraps(function)
    def call(*arguments: Any) -> Array:
        rows: list[Any] = []
        try:
            layout = _layout(arguments, rows)
        except _Nested:
            return function(*arguments)  # type: ignore[call-arg]
        numpy_only = os.environ.get(NUMPY_ONLY_VARIABLE, "") not in ("", "0")
        if not numpy_only and _llvm_works() and (code := _compiled(function, layout)):
            return _run(*code, rows)
        with np.errstate(all="ignore"):
            result = function(*arguments)  # type: ignore[call-arg]
        # Give a float for every point, as the machine code does, even for a constant or a truth value.
        ones = np.ones(_count_points(rows))
        return np.array([row * ones for row in result]) if isinstance(result, list) else result * ones

    return call  # type: ignore[return-value]


@cache
def _llvm_works() -> bool:
    """Whether this machine can compile at all. If it cannot, the user is told once."""
    try:
        load_llvm()
    except (ImportError, OSError, RuntimeError) as error:
        message = (
            f"scfsol could not start its compiler, the llvmlite package ({error}). Fits still work, but they "
            f"take longer. Reinstall llvmlite, or hide this warning by setting {NUMPY_ONLY_VARIABLE}=1."
        )
        warnings.warn(message, RuntimeWarning, stacklevel=3)
        return False
    return True


def _layout(nest: Any, rows: list[Any]) -> tuple[Any, Any]:
    """Describe how the arguments are nested, and append their numbers to `rows`."""
    if isinstance(nest, np.ndarray):
        if nest.dtype.kind == "O":
            raise _Nested
        if nest.dtype.kind not in "fiu":
            rows.append(np.empty(nest.shape[-1:]))  # only to count the points
            return _NOT_REAL, nest.dtype
        if nest.ndim < 2:
            rows.append(nest)
            return _NUMBER, None
        rows.extend(nest if nest.ndim == 2 else (nest[index] for index in np.ndindex(nest.shape[:-1])))
        return _ARRAY, nest.shape[:-1]
    if isinstance(nest, tuple):
        return type(nest), tuple([_layout(item, rows) for item in nest])
    if isinstance(nest, float):
        rows.append(nest)
        return _NUMBER, None
    if isinstance(nest, dict):
        return dict, tuple([(name, _layout(item, rows)) for name, item in nest.items()])
    if isinstance(nest, Symbol):
        raise _Nested
    return _FIXED, nest


def _filled(layout: tuple[Any, Any], symbols: Iterator[Symbol]) -> Any:
    """Rebuild the arguments from their layout, with a symbol in place of each row."""
    kind, content = layout
    if kind == _FIXED:
        return content
    if kind == _NOT_REAL:
        raise Unsupported(f"an array of {content}")
    if kind == _NUMBER:
        return next(symbols)
    if kind == _ARRAY:
        return np.array([next(symbols) for _ in np.ndindex(content)]).reshape(content)
    if kind is dict:
        return {name: _filled(item, symbols) for name, item in content}
    return getattr(kind, "_make", tuple)(_filled(item, symbols) for item in content)


@lru_cache(maxsize=512)
def _compiled(function: Callable[..., Any], layout: tuple[Any, Any]) -> tuple[Any, tuple[int, ...]] | None:
    """Return the machine code and the shape of its result at one point, or None if it cannot be compiled."""
    program = Program()
    symbols = (Symbol(program, program.load(row)) for row in range(2**31))
    try:
        with np.errstate(all="ignore"):
            result = np.array(function(*_filled(layout, symbols)), dtype=object)
        for row, value in enumerate(result.flat):
            program.store(row, operand(value, REAL))
        return program.compiled(), result.shape
    except Exception as error:  # if the function itself is at fault, numpy will raise the same error
        message = f"{function.__qualname__} cannot be compiled ({error!r}), so fits will take longer."
        warnings.warn(message, RuntimeWarning, stacklevel=3)
        return None


def _count_points(rows: list[Any]) -> int:
    return np.broadcast(*rows[:64]).size  # numpy takes at most 64 arrays here


def _run(code: Callable[[int, int, int], None], shape: tuple[int, ...], rows: list[Any]) -> Array:
    size = _count_points(rows)
    # The code works on whole blocks of points. The spare places hold NaN, where every solver stops at once.
    inputs = np.empty((len(rows), (size // LANES + 1) * LANES))
    inputs[:, size:] = np.nan
    points = inputs[:, :size]
    for i, row in enumerate(rows):
        points[i] = row
    outputs = np.empty((*shape, inputs.shape[1]))
    code(inputs.ctypes.data, outputs.ctypes.data, inputs.shape[1])
    return outputs[..., :size]
