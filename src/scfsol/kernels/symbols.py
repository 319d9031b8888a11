"""Symbols, which stand in for arrays and record the arithmetic, loops and branches that they go through."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, TypeVar

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin

from scfsol.arrays import Array
from scfsol.kernels.program import FLAG, LANES, REAL, Program, Unsupported, constant

State = TypeVar("State", bound=tuple[Any, ...])

_ARITHMETIC = {"add": "fadd", "subtract": "fsub", "multiply": "fmul", "divide": "fdiv", "negative": "fneg"}
_COMPARISONS = {"less": "olt", "less_equal": "ole", "greater": "ogt", "greater_equal": "oge"}
_COMPARISONS |= {"equal": "oeq", "not_equal": "une"}
_LOGIC = {"bitwise_and": "and", "bitwise_or": "or", "bitwise_xor": "xor"}
_BUILT_IN = {"sqrt": "sqrt", "absolute": "fabs", "copysign": "copysign", "power": "pow"}
_C_LIBRARY = {name: name for name in ("exp", "expm1", "log", "log1p", "cbrt", "cos", "tanh")}
_C_LIBRARY |= {"arccos": "acos", "arctan": "atan"}
_COMPOSED: dict[str, Callable[..., Any]] = {
    "square": lambda a: a * a,
    "invert": lambda a: a ^ True,
    "isnan": lambda a: a != a,
    "isinf": lambda a: np.abs(a) == np.inf,
    "isfinite": lambda a: np.abs(a) < np.inf,
    "maximum": lambda a, b: np.where((a > b) | (a != a), a, b),
    "minimum": lambda a, b: np.where((a < b) | (a != a), a, b),
    "fmax": lambda a, b: np.where((a > b) | (b != b), a, b),
    "fmin": lambda a, b: np.where((a < b) | (b != b), a, b),
    "clip": lambda a, low, high: np.minimum(np.maximum(a, low), high),
    "zeros_like": lambda _: 0.0,
    "ones_like": lambda _: 1.0,
}
# The slope of each analytic function, from its argument and its value.
_SLOPES: dict[str, Callable[[Any, Any], Any]] = {
    "negative": lambda _, __: -1.0,
    "sqrt": lambda _, value: 0.5 / value,
    "exp": lambda _, value: value,
    "expm1": lambda _, value: value + 1,
    "log": lambda x, _: 1 / x,
    "log1p": lambda x, _: 1 / (1 + x),
    "tanh": lambda _, value: 1 - value * value,
}


class Traced(NDArrayOperatorsMixin):
    """Intercepts numpy's operators and functions. An array of components becomes an array of these."""

    real: Any
    imag: Any

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        if method != "__call__" or options:
            raise Unsupported(ufunc.__name__)
        return _apply(ufunc.__name__, *inputs)

    def __array_function__(self, function: Any, _: Any, inputs: Any, options: Any) -> Any:
        if options:
            raise Unsupported(function.__name__)
        return _apply(function.__name__, *inputs)

    def __getattr__(self, name: str) -> Any:
        """Given an array of objects, np.sqrt and its like call each object's method of the same name."""
        if name not in _C_LIBRARY and name not in _BUILT_IN:
            raise AttributeError(name)
        return partial(_apply, name, self)

    def __bool__(self) -> bool:
        raise Unsupported("a branch on the data")


class Symbol(Traced):
    """A number or a truth value at each point."""

    imag = 0.0

    def __init__(self, program: Program, name: str, kind: str = REAL) -> None:
        self.program, self.name, self.kind = program, name, kind

    @property
    def real(self) -> "Symbol":
        return self


class Stepped(Traced):
    """A complex step: a number whose imaginary part is so small that it only carries a derivative."""

    def __init__(self, real: Any, imag: Any) -> None:
        self.real, self.imag = real, imag


def kind_of(value: Any) -> str:
    if isinstance(value, Symbol):
        return value.kind
    return FLAG if isinstance(value, bool | np.bool_) else REAL


def operand(value: Any, kind: str) -> str:
    """Write the value for an instruction that takes this kind. As in numpy, True counts as 1."""
    if isinstance(value, Stepped | complex) or (kind == FLAG and kind_of(value) == REAL):
        raise Unsupported("a complex number where a real one is needed, or a number for a truth value")
    if not isinstance(value, Symbol):
        return constant(value) if kind == REAL else f"splat (i1 {str(value).lower()})"
    return value.name if value.kind == kind else value.program.emit(f"uitofp {FLAG} {value.name} to {REAL}")


def _apply(name: str, *inputs: Any) -> Any:
    if any(isinstance(value, np.ndarray) for value in inputs):
        boxed = (np.array(value, dtype=object) for value in inputs)
        return np.frompyfunc(partial(_apply, name), len(inputs), 1)(*boxed)
    if not any(isinstance(value, Traced) for value in inputs):
        return getattr(np, name)(*inputs)
    if name == "power" and not isinstance(inputs[1], Traced):
        base, exponent = inputs
        if exponent == 0.5:  # numpy takes the square root here too, which differs from pow at −∞
            return np.sqrt(base)
        if exponent in range(1, 9):  # multiplying is much faster than pow
            return base if exponent == 1 else base * base ** (exponent - 1)
    if name in _COMPOSED:
        return _COMPOSED[name](*inputs)
    if any(isinstance(value, Stepped | complex) for value in inputs):
        return _stepped(name, *inputs)
    program = next(value.program for value in inputs if isinstance(value, Symbol))
    if name == "where":
        kind = FLAG if kind_of(inputs[1]) == kind_of(inputs[2]) == FLAG else REAL
        choices = ", ".join(f"{kind} {operand(value, kind)}" for value in inputs[1:])
        return Symbol(program, program.emit(f"select {FLAG} {operand(inputs[0], FLAG)}, {choices}"), kind)
    if name not in _LOGIC | _COMPARISONS and all(kind_of(value) == FLAG for value in inputs):
        raise Unsupported(f"{name} of truth values")  # in numpy, True + True is not 2
    names = [operand(value, FLAG if name in _LOGIC else REAL) for value in inputs]
    if name in _ARITHMETIC:
        return Symbol(program, program.emit(f"{_ARITHMETIC[name]} {REAL} {', '.join(names)}"))
    if name in _COMPARISONS:
        return Symbol(program, program.emit(f"fcmp {_COMPARISONS[name]} {REAL} {', '.join(names)}"), FLAG)
    if name in _LOGIC:
        return Symbol(program, program.emit(f"{_LOGIC[name]} {FLAG} {', '.join(names)}"), FLAG)
    if name in _BUILT_IN:
        typed = ", ".join(f"{REAL} {each}" for each in names)
        return Symbol(program, program.emit(f"call {REAL} @llvm.{_BUILT_IN[name]}.v{LANES}f64({typed})"))
    if name in _C_LIBRARY:
        return Symbol(program, program.call(_C_LIBRARY[name], *names))
    raise Unsupported(name)


def _stepped(name: str, a: Any, b: Any = None) -> Stepped:
    if name in _SLOPES:
        value = _apply(name, a.real)
        return Stepped(value, a.imag * _SLOPES[name](a.real, value))
    if name in ("add", "subtract"):
        return Stepped(_apply(name, a.real, b.real), _apply(name, a.imag, b.imag))
    if name == "multiply":
        terms = [x.imag * y.real for x, y in ((a, b), (b, a)) if isinstance(x, Stepped | complex)]
        return Stepped(a.real * b.real, sum(terms[1:], terms[0]))
    if name == "divide":
        value = a.real / b.real
        return Stepped(
            value, (a.imag - value * b.imag if isinstance(b, Stepped | complex) else a.imag) / b.real
        )
    if name == "power":
        return _stepped_power(a, b)
    raise Unsupported(f"{name} of a complex number")


def _stepped_power(base: Any, exponent: Any) -> Stepped:
    """exp(exponent·ln base) is the quickest way, but it holds only for a positive base and finite numbers."""
    x, n = base.real, exponent.real
    usual, unusual = np.exp(exponent * np.log(base)), ~((x > 0) & np.isfinite(x) & np.isfinite(n))

    def by_power_rule(_: Any) -> tuple[Any, Any, Any]:
        step = np.where(n == 0, 0, base.imag * n * np.power(x, n - 1))
        if isinstance(exponent, Stepped | complex):
            step = step + np.where(x == 0, 0, exponent.imag * np.power(x, n) * np.log(x))
        return False, np.power(x, n), step

    return Stepped(*repeat(by_power_rule, (unusual, usual.real, usual.imag))[1:])


def repeat(step: Callable[[State], State], state: State) -> State:
    """Apply `step` at each point while the state's first item is true there. It works on plain arrays too."""
    rebuilt: Any = getattr(state, "_make", tuple)

    def advance(values: Sequence[Any]) -> list[Any]:
        return [np.where(values[0], *pair) for pair in zip(step(rebuilt(values)), values, strict=True)]

    if isinstance(state[0], Symbol):
        return rebuilt(_recorded_loop(advance, state))
    values = list(state)
    while np.any(values[0]):
        values = advance(values)
    return rebuilt(values)


def where_needed(condition: Array, compute: Callable[[], Array], otherwise: Array) -> Array:
    """Like np.where, but `compute` is skipped if no point needs it. Use it for a costly value."""
    start: tuple[Any, Array] = condition, otherwise
    return repeat(lambda _: (False, compute()), start)[1]


def _recorded_loop(advance: Callable[[Sequence[Any]], list[Any]], start: Sequence[Any]) -> list[Symbol]:
    program = start[0].program
    before, (test, body, after) = program.label, (program.new_name() for _ in range(3))
    state = [Symbol(program, f"%{program.new_name()}", kind_of(value)) for value in start]
    program.lines.append(f"br label %{test}")
    program.enter(test)
    top, known = len(program.lines), dict(program.known)
    lanes = program.emit(f"bitcast {FLAG} {state[0].name} to i{LANES}")
    program.lines.append(
        f"br i1 {program.emit(f'icmp ne i{LANES} {lanes}, 0')}, label %{body}, label %{after}"
    )
    program.enter(body)
    ends = [operand(value, item.kind) for value, item in zip(advance(state), state, strict=True)]
    program.lines.append(f"br label %{test}")
    # LLVM's phi takes the starting value on the first pass, and the body's result on each later one.
    program.lines[top:top] = [
        f"{item.name} = phi {item.kind} [{operand(first, item.kind)}, %{before}], [{end}, %{program.label}]"
        for item, first, end in zip(state, start, ends, strict=True)
    ]
    program.known = known  # later code cannot reuse the body's values, since the body may never run
    program.enter(after)
    return state
