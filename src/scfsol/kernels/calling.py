"""From a function's arguments to the rows that its machine code reads, and back."""

import warnings
from collections.abc import Callable, Iterator
from functools import lru_cache, wraps
from typing import Any, ParamSpec

import numpy as np

from scfsol.arrays import Array
from scfsol.kernels.program import LANES, REAL, Program
from scfsol.kernels.symbols import Symbol, operand

Arguments = ParamSpec("Arguments")
_NUMBER, _ARRAY, _FIXED = "number", "array", "fixed"


class _Nested(Exception):
    """One kernel calls another, and so writes it out in place."""


def kernel(function: Callable[Arguments, Any]) -> Callable[Arguments, Array]:
    """Compile a function that treats each point alone, and returns an array or a list of arrays.

    The arguments are floats and arrays, with the points on the last axis, in any nest of tuples and dicts.
    Anything else in the nest, such as a mixing rule, is fixed: each new one is compiled for.
    A function that cannot be written down, or compiled on this machine, is run by numpy, with a warning.
    """

    @wraps(function)
    def call(*arguments: Any) -> Array:
        rows: list[Any] = []
        try:
            layout = _layout(arguments, rows)
        except _Nested:
            return function(*arguments)  # type: ignore[call-arg]
        if (code := _compiled(function, layout)) is None:
            with np.errstate(all="ignore"):
                result = function(*arguments)  # type: ignore[call-arg]
            return np.array(np.broadcast_arrays(*result), float) if isinstance(result, list) else result
        return _run(*code, rows)

    return call  # type: ignore[return-value]


def _layout(nest: Any, rows: list[Any]) -> tuple[Any, Any]:
    """All of the nest but its numbers, which are added to `rows`."""
    if isinstance(nest, np.ndarray):
        if nest.dtype == object:
            raise _Nested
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
    """The nest again, with a symbol for each row."""
    kind, content = layout
    if kind == _FIXED:
        return content
    if kind == _NUMBER:
        return next(symbols)
    if kind == _ARRAY:
        return np.array([next(symbols) for _ in np.ndindex(content)]).reshape(content)
    if kind is dict:
        return {name: _filled(item, symbols) for name, item in content}
    return getattr(kind, "_make", tuple)(_filled(item, symbols) for item in content)


@lru_cache(maxsize=512)
def _compiled(function: Callable[..., Any], layout: tuple[Any, Any]) -> tuple[Any, tuple[int, ...]] | None:
    """The machine code, and the shape of its result at one point."""
    program = Program()
    symbols = (Symbol(program, program.load(row)) for row in range(2**31))
    try:
        with np.errstate(all="ignore"):
            result = np.array(function(*_filled(layout, symbols)), dtype=object)
        for row, value in enumerate(result.flat):
            program.store(row, operand(value, REAL))
        return program.compiled(), result.shape
    except Exception as error:  # if the fault is the function's own, numpy will raise it
        message = f"{function.__qualname__} cannot be compiled, so fits will be slower: {error!r}"
        warnings.warn(message, RuntimeWarning, stacklevel=3)
        return None


def _run(code: Callable[[int, int, int], None], shape: tuple[int, ...], rows: list[Any]) -> Array:
    size = np.broadcast(*rows[:64]).size
    # Rows are filled up to whole blocks with NaN, at which every solver stops at once.
    inputs = np.empty((len(rows), (size // LANES + 1) * LANES))
    inputs[:, size:] = np.nan
    points = inputs[:, :size]
    for i, row in enumerate(rows):
        points[i] = row
    outputs = np.empty((*shape, inputs.shape[1]))
    code(inputs.ctypes.data, outputs.ctypes.data, inputs.shape[1])
    return outputs[..., :size]
