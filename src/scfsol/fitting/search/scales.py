"""Fit scale factors on parameters that are already known, for many series at once, by least AARD."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from scfsol.arrays import Array
from scfsol.fitting.groups import Groups
from scfsol.fitting.search.least_squares import levenberg_marquardt
from scfsol.fitting.uncertainty import covariance

# ln y at the points with these indices, (n,), from the factors at each of them, (factors, n).
LnSolubility = Callable[[Array, Array], Array]

MAX_SCALE = 10.0
_STEP = 1e-6
_NEARBY = np.linspace(-0.1, 0.3, 41)


class Scales(NamedTuple):
    values: Array  # (factors, groups); NaN unless the status is `ok`
    std_errors: Array
    status: Array


def fit_scales(ln_solubility: LnSolubility, groups: Groups, y: Array, free: Array, nodes: Array) -> Scales:
    """Search from the best of `nodes`, (factors, nodes). A factor that is not `free` stays at one."""
    if not len(groups):
        return Scales(np.empty(free.shape), np.empty(free.shape), np.empty(0, dtype=object))
    ln_y, free_at = np.log(y), groups.spread(free)

    def residuals(scales: Array, points: Array, relative: bool) -> tuple[Array, Array]:
        # Solving the shifted copies in the same call shares the solver's overhead.
        shifts = _STEP * np.eye(len(free), len(free) + 1, 1)
        copies = (scales[:, None] + shifts[:, :, None]).reshape(len(free), -1)
        solved = ln_solubility(copies, np.tile(points, len(free) + 1)).reshape(len(free) + 1, -1)
        error, slopes = solved[0] - ln_y[points], free_at[:, points] * (solved[1:] - solved[0]) / _STEP
        return (np.expm1(error), np.exp(error) * slopes) if relative else (error, slopes)

    minimise = partial(levenberg_marquardt, low=0.0, high=MAX_SCALE, tolerance=1e-7, stall=1e-3)
    everywhere, each = np.arange(len(y)), np.arange(len(groups))

    def best_of(starts: Array, cost: Callable[[Array], Array]) -> Array:
        starts = np.where(free[:, None], np.clip(starts, 0, MAX_SCALE), 1.0)
        scales, points = groups.spread(starts).reshape(len(free), -1), np.tile(everywhere, starts.shape[1])
        error = ln_solubility(scales, points).reshape(-1, len(y)) - ln_y
        return starts[:, groups.sum(cost(np.where(np.isnan(error), np.inf, error))).argmin(axis=0), each]

    with np.errstate(all="ignore"):
        # The AARD is flat where the model gives too little, so log residuals find the valley.
        coarse = np.repeat(nodes[:, :, None], len(groups), axis=2)
        logs = partial(residuals, relative=False)
        pilot = minimise(logs, groups, best_of(coarse, np.square), tolerance=1e-3).parameters
        # In the valley, the AARD can have a minimum wherever one point is matched.
        starts = np.hstack([coarse, pilot[:, None] + _NEARBY[:, None]])
        scanned = best_of(starts, lambda error: np.abs(np.expm1(error)))
        twice, points = groups.select(np.tile(each, 2))
        found = minimise(
            lambda scales, chosen: residuals(scales, points[chosen], relative=True),
            twice,
            np.hstack([pilot, scanned]),
            absolute=True,
        )
        best = each + len(groups) * found.cost.reshape(2, -1).argmin(axis=0)
        values = found.parameters[:, best]
        spread, identified = covariance(groups, *residuals(groups.spread(values), everywhere, True), free)
        std_errors = np.sqrt(np.einsum("gii->ig", spread))
    reasons = {
        "too_few_points": groups.sizes <= free.sum(axis=0),
        "no_dilute_root": np.isinf(found.cost[best]),
        "at_bound": ((values <= 0) | (values >= MAX_SCALE)).any(axis=0),
        "not_converged": ~found.converged[best],
        "unidentifiable": ~identified,
    }
    status = np.select(list(reasons.values()), list(reasons), "ok").astype(object)
    ok = status == "ok"
    return Scales(np.where(ok, values, np.nan), np.where(ok & free, std_errors, np.nan), status)
