"""Parse an equation's text into its two sides. The text is never run as code."""

import re
from collections.abc import Callable
from typing import NamedTuple, NoReturn

import numpy as np

from scfsol.errors import InputError
from scfsol.models.empirical.expressions import FUNCTIONS, Expression, apply, evaluate, names_in
from scfsol.models.empirical.variables import SOLUBILITIES, VARIABLES

MAX_CHARACTERS = 300
MAX_CONSTANTS = 12
MAX_DEPTH = 12  # of brackets, signs and powers inside one another
MAX_OPERATIONS = 80
MAX_POWER = 20
_TOKEN = re.compile(
    r"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)"
    r"|(?P<name>[A-Za-zα-ω][A-Za-z0-9_]*)|(?P<sign>\*\*|[-+*/^()=−·×²³])|(?P<other>\S)"
)
_SPELLINGS = {"**": "^", "−": "-", "·": "*", "×": "*", "ρ": "rho"}
_SUPERSCRIPTS = {"²": 2.0, "³": 3.0}
_KNOWN = (*SOLUBILITIES, *VARIABLES)
# Likely misspellings of the variables, which would otherwise be fitted as constants.
_MEANT = {name.lower(): name for name in _KNOWN} | {"density": "rho", "temperature": "T", "pressure": "P"}
_SHOWN = 70  # characters of the equation in a message


class Sides(NamedTuple):
    left: Expression
    right: Expression
    solubility: str  # y or S, which appears once, on the left
    constants: tuple[str, ...]  # in the order in which they first appear


class _Token(NamedTuple):
    kind: str
    text: str
    place: int


def parse(text: str) -> Sides:
    """The two sides of the equation. A faulty one raises an InputError that points at the first fault."""
    return _Parser(text).equation()


class _Parser:
    def __init__(self, text: str) -> None:
        self.text, self.position, self.depth, self.operations = text, 0, 0, 0
        if len(text) > MAX_CHARACTERS:
            self.refuse(MAX_CHARACTERS, f"it is longer than {MAX_CHARACTERS} characters")
        self.tokens = [
            _Token(str(found.lastgroup), _SPELLINGS.get(found[0], found[0]), found.start())
            for found in _TOKEN.finditer(text)
        ]
        self.tokens.append(_Token("end", "", len(text)))
        self.names: list[_Token] = []

    def refuse(self, place: int, cause: str) -> NoReturn:
        start = max(0, min(place - _SHOWN // 2, len(self.text) - _SHOWN))
        shown = "".join(c if c.isprintable() else " " for c in self.text[start : start + _SHOWN])
        before, after = "..." if start else "", "..." if start + _SHOWN < len(self.text) else ""
        raise InputError(
            f"The equation cannot be used at character {place + 1}: {cause}.\n"
            f"  {before}{shown}{after}\n  {' ' * (len(before) + place - start)}^"
        )

    @property
    def next(self) -> _Token:
        return self.tokens[self.position]

    def take(self) -> _Token:
        self.position += 1
        return self.tokens[self.position - 1]

    def expect(self, text: str, cause: str) -> _Token:
        token = self.next
        if token.text == text:
            return self.take()
        if token.kind in ("name", "number") or token.text == "(":
            cause = "an operator is missing here; write a product as a*b"
        elif token.text == ")":
            cause = "this bracket was never opened"
        elif token.kind == "other":
            cause = _stray(token)
        self.refuse(token.place, cause)

    def equation(self) -> Sides:
        left = self.sum()
        equals = self.expect("=", "it needs two sides, as in ln(y) = a + b*ln(rho) + c/T")
        right = self.sum()
        self.expect("", "it has a second =")
        solubilities = [token for token in self.names if token.text in SOLUBILITIES]
        if not solubilities or solubilities[0].place > equals.place:
            self.refuse(0, "the left side must hold the solubility, y or S")
        if len(solubilities) > 1:
            self.refuse(solubilities[1].place, "the solubility, y or S, may appear only once, on the left")
        constants: dict[str, None] = {}
        for token in self.names:
            if token.text not in _KNOWN:
                constants[token.text] = None
                if token.place < equals.place:
                    self.refuse(token.place, f"{token.text} is a constant to fit, so it belongs on the right")
                if len(constants) > MAX_CONSTANTS:
                    self.refuse(token.place, f"it has more than {MAX_CONSTANTS} constants")
        if not constants:
            self.refuse(equals.place + 1, "the right side has no constant to fit, such as a or b")
        return Sides(left, right, solubilities[0].text, tuple(constants))

    def sum(self) -> Expression:
        return self.chain(("+", "-"), lambda: self.chain(("*", "/"), self.signed))

    def chain(self, operators: tuple[str, ...], operand: Callable[[], Expression]) -> Expression:
        result = operand()
        while self.next.text in operators:
            token = self.take()
            result = self.joined(token, token.text, result, operand())
        return result

    def joined(self, token: _Token, operator: str, *operands: Expression) -> Expression:
        self.operations += 1
        if self.operations > MAX_OPERATIONS:
            self.refuse(token.place, f"it has more than {MAX_OPERATIONS} operations")
        if operator == "/" and _value(operands[1]) == 0:
            self.refuse(token.place, "this divides by zero")
        result = apply(operator, *operands)
        if not np.isfinite(_value(result) or 0):
            self.refuse(token.place, "this gives no finite number")
        return result

    def signed(self) -> Expression:
        self.depth += 1
        if self.depth > MAX_DEPTH:
            self.refuse(self.next.place, f"it is nested more than {MAX_DEPTH} deep")
        if self.next.text in ("+", "-"):
            token, result = self.take(), self.signed()
            if token.text == "-":
                result = -result if isinstance(result, float) else self.joined(token, "negative", result)
        else:
            result = self.power()
        self.depth -= 1
        return result

    def power(self) -> Expression:
        base, token = self.atom(), self.next
        if token.text in _SUPERSCRIPTS:
            return self.joined(token, "^", base, _SUPERSCRIPTS[self.take().text])
        if token.text != "^":
            return base
        if base == "e":
            self.refuse(token.place, "e would be a constant to fit; for the exponential, write exp(...)")
        self.take()
        place, exponent = self.next.place, self.signed()
        if abs(_value(exponent) or 0) > MAX_POWER:
            self.refuse(place, f"a power must lie between -{MAX_POWER} and {MAX_POWER}")
        return self.joined(token, "^", base, exponent)

    def atom(self) -> Expression:
        token = self.next
        if token.text == "(":
            return self.bracket()
        if token.kind == "other":
            self.refuse(token.place, _stray(token))
        if token.kind not in ("name", "number"):
            self.refuse(token.place, "a number, a name or a bracket is missing here")
        self.take()
        if token.kind == "name":
            return self.named(token)
        if not np.isfinite(float(token.text)):
            self.refuse(token.place, "this number is too large")
        return float(token.text)

    def bracket(self) -> Expression:
        opening, inside = self.take(), self.sum()
        if self.next.text in ("", "="):
            self.refuse(opening.place, "this bracket is never closed")
        self.expect(")", "a closing bracket is missing here")
        return inside

    def named(self, token: _Token) -> Expression:
        name, lower = token.text, token.text.lower()
        if lower == "log":
            self.refuse(token.place, "log has two meanings; write ln or log10")
        if lower in FUNCTIONS:
            if self.next.text != "(":
                self.refuse(self.next.place, f"{name} takes brackets, as in {name}(rho)")
            return self.joined(token, lower, self.bracket())
        if self.next.text == "(":
            listed = ", ".join(FUNCTIONS)
            self.refuse(token.place, f"{name} is not one of the functions {listed}; write a product as a*(b)")
        if lower[:2] == "ln" and name[2:] in (*_KNOWN, "ρ"):
            self.refuse(token.place, f"write ln({name[2:]})")
        if name not in _KNOWN and lower in _MEANT:
            self.refuse(token.place, f"write {_MEANT[lower]}, or give this constant another name")
        self.names.append(token)
        return name


def _stray(token: _Token) -> str:
    return f"{token.text!r} has no meaning here; use numbers, names, + - * / ^ and round brackets"


def _value(expression: Expression) -> float | None:
    """The value of an expression that holds only numbers, or None if it holds a name."""
    if any(names_in(expression)):
        return None
    with np.errstate(all="ignore"):
        return float(evaluate(expression, {}))
