"""Isothermal P-x-y envelopes of binaries, traced from known bubble points to the critical point."""

from typing import NamedTuple

import numpy as np

from scfsol.arrays import Array, take
from scfsol.equilibrium.bubble import Binary, fractions, is_stable_liquid, refine

_SPACING = 0.025  # of x, y or P/(pressure scale) between the points of a curve
_END_LOGIT = 25.0
_CRITICAL_DISTANCE = 0.03
_MIN_STEP = 1e-5
_MAX_STEPS = 250


class Envelope(NamedTuple):
    """A curve's points, in order of rising x1. A row of NaN marks a break in the model's bubble curve."""

    x1: Array
    y1: Array
    pressure_Pa: Array
    critical: Array  # whether each point is a critical point, where the curve ends


def trace_envelopes(binary: Binary, curve: Array, anchors: Array, max_pressure_Pa: Array) -> list[Envelope]:
    """One envelope for each run of equal labels in `curve`.

    `anchors`, (3, points), holds bubble points as the liquid's logit, ln P and the vapour's logit, with x1
    rising within a curve. Each is followed to the next, and the outer ones to a pure component, a critical
    point or `max_pressure_Pa`. A break, as at a three-phase line, thus loses only the stretch that it is in.
    Towards x1 = 0 a curve goes only as far as its liquid is stable, since beyond that it would turn upwards.
    """
    if not len(curve):
        return []
    first, last = np.r_[True, curve[1:] != curve[:-1]], np.r_[curve[1:] != curve[:-1], True]
    origin = np.r_[np.arange(len(curve)), np.flatnonzero(first)]
    goal = np.r_[np.where(last, _END_LOGIT, np.roll(anchors[0], -1)), np.full(first.sum(), -_END_LOGIT)]
    leg, states, arrived, critical = _march(
        take(binary, origin), anchors[:, origin], goal, max_pressure_Pa[origin]
    )
    x1, y1, pressure = fractions(states[0])[0], fractions(states[2])[0], np.exp(states[1])
    paths = np.split(np.array([x1, y1, pressure, 0 * x1]), np.flatnonzero(np.diff(leg)) + 1, axis=1)
    for number, path in enumerate(paths):
        if critical[number]:
            # Both phases approach the critical point alike, so their mean is off only to second order.
            middle = path[:2, -1].mean()
            paths[number] = np.c_[path, [middle, middle, path[2, -1], 1]]
        if not arrived[number] and number < len(curve) and not last[number]:
            paths[number] = np.c_[paths[number], [np.nan, np.nan, np.nan, 0]]
    envelopes = []
    for down, start, end in zip(
        paths[len(curve) :], np.flatnonzero(first), np.flatnonzero(last), strict=True
    ):
        whole = np.hstack([down[:, ::-1], *paths[start : end + 1]])
        envelopes.append(Envelope(whole[0], whole[1], whole[2], whole[3] == 1))
    return envelopes


def _march(binary: Binary, start: Array, goal: Array, ceiling: Array) -> tuple[Array, Array, Array, Array]:
    """Follow each leg of a curve to its goal. Return every point's leg and state, and how each leg ended."""
    state, slope = start.copy(), np.zeros_like(start)
    slope[0] = slope[2] = 1
    step = np.full(len(goal), 0.01)
    arrived, critical = goal == state[0], np.zeros(len(goal), dtype=bool)
    legs, states = [np.arange(len(goal))], [start]
    active = np.flatnonzero(~arrived)
    for _ in range(_MAX_STEPS):
        if not active.size:
            break
        here, remaining = state[:, active], goal[active] - state[0, active]
        change = np.clip(remaining, -step[active], step[active])
        guess = here + slope[:, active] * change
        own = take(binary, active)
        found = refine(own, *guess)
        there = np.array([guess[0], found.ln_pressure, found.vapour_logit])
        moves = [fractions(there[i])[0] - fractions(here[i])[0] for i in (0, 2)]
        length = np.abs([*moves, (np.exp(there[1]) - np.exp(here[1])) / ceiling[active]]).max(axis=0)
        taken = found.is_bubble & (length < 2 * _SPACING)
        taken &= (goal[active] != -_END_LOGIT) | is_stable_liquid(own, guess[0], found.ln_pressure)

        moved = active[taken]
        legs.append(moved)
        states.append(there[:, taken])
        state[:, moved], slope[:, moved] = there[:, taken], ((there - here) / change)[:, taken]
        growth = np.where(taken, _SPACING / np.maximum(length, _SPACING / 2), 0.3)
        step[active] = np.minimum(np.abs(change) * growth, 3.0)
        arrived[moved] = (change == remaining)[taken]
        near = np.hypot(there[2] - there[0], found.separation) < _CRITICAL_DISTANCE
        closing = np.abs(there[2] - there[0]) < np.abs(here[2] - here[0])
        critical[moved] = (near & closing & (np.abs(goal[active]) == _END_LOGIT))[taken]
        ended = arrived | critical | (step < _MIN_STEP) | (np.exp(state[1]) > ceiling)
        active = active[~ended[active]]
    leg = np.concatenate(legs)
    order = np.argsort(leg, kind="stable")
    return leg[order], np.hstack(states)[:, order], arrived, critical
