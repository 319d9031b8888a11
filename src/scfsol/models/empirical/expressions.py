"""An expression as a tree, which can be evaluated, rearranged and written as text."""

import math
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

FUNCTIONS = {"ln": np.log, "log10": np.log10, "exp": np.exp, "sqrt": np.sqrt}
_OPERATORS: dict[str, Callable[..., Any]] = {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": np.divide,
    "^": np.power,
    "negative": np.negative,
    **FUNCTIONS,
}
_BINDING = {"+": 1, "-": 1, "negative": 1, "*": 2, "/": 2, "^": 3}
_ATOM = 4


@dataclass(frozen=True)
class Operation:
    operator: str
    operands: tuple["Expression", ...]


Expression: TypeAlias = Operation | str | float  # a `str` is the name of a variable or a constant


def apply(operator: str, *operands: Expression) -> Expression:
    return Operation(operator, operands)


def names_in(expression: Expression) -> Iterator[str]:
    """The variables and constants, from left to right and with repeats."""
    if isinstance(expression, str):
        yield expression
    elif isinstance(expression, Operation):
        for operand in expression.operands:
            yield from names_in(operand)


def evaluate(expression: Expression, values: Mapping[str, Any]) -> Any:
    """The value, or NaN or ±inf where it is undefined. It is in floating point, so no power takes long."""
    if isinstance(expression, Operation):
        return _OPERATORS[expression.operator](*(evaluate(part, values) for part in expression.operands))
    return values[expression] if isinstance(expression, str) else expression


def substitute(expression: Expression, replacements: Mapping[str, Expression]) -> Expression:
    """Replace these names, leave out the terms that become zero, and turn `+ -2` into `- 2`."""
    if not isinstance(expression, Operation):
        return replacements.get(expression, expression) if isinstance(expression, str) else expression
    operands = tuple(substitute(operand, replacements) for operand in expression.operands)
    match expression.operator, operands:
        case ("*", (0, _) | (_, 0)) | ("/", (0, _)) | ("negative", (0,)):
            return 0.0
        case ("+", (0, kept)) | ("+" | "-", (kept, 0)):
            return kept
        case "+" | "-", (first, second) if (opposite := _without_minus(second)) is not None:
            return apply("-" if expression.operator == "+" else "+", first, opposite)
    return Operation(expression.operator, operands)


def _without_minus(expression: Expression) -> Expression | None:
    """A product that starts with a negative number, with its sign reversed. None for anything else."""
    match expression:
        case float() if expression < 0:
            return -expression
        case Operation("*" | "/" as operator, (first, second)):
            opposite = _without_minus(first)
            return None if opposite is None else apply(operator, opposite, second)
    return None


def isolate(name: str, left: Expression, right: Expression) -> Expression:
    """Solve `left = right` for a name that stands once in `left`."""
    if not isinstance(left, Operation):
        return right
    if len(left.operands) == 1:
        inverse = {
            "ln": apply("exp", right),
            "log10": apply("^", 10.0, right),
            "exp": apply("ln", right),
            "sqrt": apply("^", right, 2.0),
            "negative": apply("negative", right),
        }
        return isolate(name, left.operands[0], inverse[left.operator])
    first, second = left.operands
    if name in names_in(first):
        if left.operator == "^":
            return isolate(name, first, apply("^", right, apply("/", 1.0, second)))
        opposite = {"+": "-", "-": "+", "*": "/", "/": "*"}[left.operator]
        return isolate(name, first, apply(opposite, right, second))
    inverse = {
        "+": apply("-", right, first),
        "-": apply("-", first, right),
        "*": apply("/", right, first),
        "/": apply("/", first, right),
        "^": apply("/", apply("ln", right), apply("ln", first)),
    }
    return isolate(name, second, inverse[left.operator])


def logarithm(expression: Expression, positive: Collection[str]) -> Expression:
    """The expression's ln. Products and powers are split up wherever a factor is known to be positive."""

    def is_positive(part: Expression) -> bool:
        match part:
            case Operation("exp", _):
                return True
            case Operation("^" | "sqrt", (base, *_)):
                return is_positive(base)
            case Operation(operator, operands):
                return operator in ("+", "*", "/") and all(map(is_positive, operands))
        return part in positive if isinstance(part, str) else isinstance(part, float) and part > 0

    match expression:
        case Operation("exp", (exponent,)):
            return exponent
        case Operation("^", (base, exponent)) if is_positive(base):
            return apply("*", exponent, logarithm(base, positive))
        case Operation("*" | "/" as operator, operands) if any(map(is_positive, operands)):
            return apply("+" if operator == "*" else "-", *(logarithm(part, positive) for part in operands))
    return apply("ln", expression)


def is_linear(expression: Expression, constants: Collection[str]) -> bool:
    """Whether it has the form f0 + a·f1 + b·f2 + ..., where no f holds any of the constants a, b, ..."""
    if not isinstance(expression, Operation):
        return True
    varying = [not set(constants).isdisjoint(names_in(operand)) for operand in expression.operands]
    allowed = {"+": True, "-": True, "negative": True, "*": not all(varying), "/": not varying[-1]}
    return not any(varying) or (
        allowed.get(expression.operator, False)
        and all(is_linear(operand, constants) for operand in expression.operands)
    )


def coefficient(expression: Expression, constant: str) -> Expression:
    """What multiplies a constant, in an expression that is linear in it."""
    if constant not in names_in(expression):
        return 0.0
    if not isinstance(expression, Operation):
        return 1.0
    is_product = expression.operator in ("*", "/")
    operands = (
        operand if is_product and constant not in names_in(operand) else coefficient(operand, constant)
        for operand in expression.operands
    )
    return substitute(apply(expression.operator, *operands), {})


def write(expression: Expression, spreadsheet: bool = False) -> str:
    """Write it as text that the parser reads, or as a spreadsheet formula.

    A spreadsheet takes -2^2 for 4 and 2^3^2 for 64, so neither is ever written without brackets.
    """

    def bracketed(part: Expression, least: int) -> str:
        text, binding = written(part)
        return text if binding >= least else f"({text})"

    def written(part: Expression) -> tuple[str, int]:
        if isinstance(part, str):
            return part, _ATOM
        if not isinstance(part, Operation):
            text = repr(part).removesuffix(".0")
            return text.upper() if spreadsheet else text, 1 if math.copysign(1, part) < 0 else _ATOM
        operator, first, last = part.operator, part.operands[0], part.operands[-1]
        if operator in FUNCTIONS:
            return f"{operator.upper() if spreadsheet else operator}({written(first)[0]})", _ATOM
        binding = _BINDING[operator]
        if operator == "negative":
            return f"-{bracketed(first, _ATOM)}", binding
        if operator in "*/" and _without_minus(part) is not None:
            return f"{written(first)[0]}{operator}{bracketed(last, binding + 1)}", 1
        sign = f" {operator} " if binding == 1 and not spreadsheet else operator
        return bracketed(first, binding + (operator == "^")) + sign + bracketed(last, binding + 1), binding

    return written(expression)[0]
