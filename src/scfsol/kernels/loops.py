"""Loops and branches in which each point goes its own way. They work on arrays, and in a kernel."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import numpy as np

from scfsol.arrays import Array
from scfsol.kernels.program import FLAG, LANES
from scfsol.kernels.symbols import Symbol, kind_of, operand

State = TypeVar("State", bound=tuple[Any, ...])


def repeat(step: Callable[[State], State], state: State) -> State:
    """Apply `step` at each point for as long as the state's first item is true there."""
    rebuilt: Any = getattr(state, "_make", tuple)

    def advance(values: Sequence[Any]) -> list[Any]:
        return [np.where(values[0], *pair) for pair in zip(step(rebuilt(values)), values, strict=True)]

    if isinstance(state[0], Symbol):
        return rebuilt(_written_loop(advance, state))
    values = list(state)
    while np.any(values[0]):
        values = advance(values)
    return rebuilt(values)


def where_needed(condition: Array, compute: Callable[[], Array], otherwise: Array) -> Array:
    """np.where, for a costly value that most points have no use for."""
    start: tuple[Any, Array] = condition, otherwise
    return repeat(lambda _: (False, compute()), start)[1]


def _written_loop(advance: Callable[[Sequence[Any]], list[Any]], start: Sequence[Any]) -> list[Symbol]:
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
    # A phi takes the starting value on the way in, and the body's result on each return.
    program.lines[top:top] = [
        f"{item.name} = phi {item.kind} [{operand(first, item.kind)}, %{before}], [{end}, %{program.label}]"
        for item, first, end in zip(state, start, ends, strict=True)
    ]
    program.known = known  # the body may never have run
    program.enter(after)
    return state
