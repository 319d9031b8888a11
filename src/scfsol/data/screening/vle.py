"""A VLE row that the rest of its isotherm contradicts. It assumes no model, only smooth curves."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from scfsol.data.screening.checks import gather, hits

FEWEST_ROWS = 4
NEIGHBOURS_EACH_SIDE = 3
TIMES_THE_SCATTER = 8
SHARE_OF_THE_SPAN = 0.1  # of the neighbours' values
LEAST_PRESSURE_GAP = 0.08  # relative
LEAST_VAPOUR_GAP = 0.01
LEAST_VOLATILITY_FACTOR = 1.8
# Past the highest pressure a second liquid or the critical point may bend the curve sharply.
PRESSURE_FACTOR_AT_THE_TOP = 4
# Shares of the span: a few points can lie on a parabola by chance, and a line misses any curvature.
_LEAST_SCATTER_OF_A_PARABOLA, _LEAST_SCATTER_OF_A_LINE = 0.002, 0.03


class _Trend(NamedTuple):
    """What each row's neighbours say about it."""

    expected: pd.Series
    significant: pd.Series  # the row is further off than their scatter explains
    large: pd.Series  # and further than a small share of their span
    below: pd.Series  # the row lies before all of them
    above: pd.Series

    @property
    def between(self) -> pd.Series:
        return ~self.below & ~self.above


def contradicted_rows(points: pd.DataFrame) -> pd.DataFrame:
    rows = _long_isotherms(points[points["x1"].between(0, 1, inclusive="neither")])
    if rows.empty:
        return gather([])
    x, pressure, isotherm = rows["x1"], rows["pressure_MPa"], rows["isotherm_id"]
    by_pressure, by_liquid = _trend(isotherm, pressure, x), _trend(isotherm, x, pressure)
    # Where the curve is nearly flat or upright, a close row is far off in one direction alone.
    far = (
        by_pressure.large & by_liquid.large & ((by_liquid.expected / pressure - 1).abs() > LEAST_PRESSURE_GAP)
    )
    inside = (by_pressure.significant & by_pressure.between) | (by_liquid.significant & by_liquid.between)
    lowest = by_pressure.below & by_pressure.significant & by_liquid.significant
    leaps = (by_liquid.expected > 0) & (pressure > PRESSURE_FACTOR_AT_THE_TOP * by_liquid.expected)
    liquid = far & (inside | lowest | (by_pressure.above & by_liquid.significant & leaps))

    start = "{component_1} + {component_2} at {temperature_K:g} K: "
    stated = start + "x1 = {x1:g} at {pressure_MPa:g} MPa contradicts the other rows. They suggest "
    remedy = ". Check this row for a typing error."
    # Either number may be the slip, unless one of them lies outside the others' range.
    suggestions = {
        "x1 = {x:.3g} there, or {P:.3g} MPa for this x1": by_pressure.between & by_liquid.between,
        "x1 = {x:.3g} there": ~by_liquid.between & ~by_pressure.above,
        "{P:.3g} MPa for this x1": by_pressure.above | (by_liquid.between & by_pressure.below),
    }
    rows = rows.assign(x=by_pressure.expected, P=by_liquid.expected)
    found = [
        hits("vle_outlier", rows[liquid & apt], stated + text + remedy) for text, apt in suggestions.items()
    ]
    vapour = start + "y1 = {y1:g} contradicts the other rows. They suggest {y:.4g}" + remedy
    return gather([*found, hits("vle_outlier", _contradicted_vapours(rows[~liquid]), vapour)])


def _contradicted_vapours(rows: pd.DataFrame) -> pd.DataFrame:
    """The relative volatility is nearly straight in x, even where y turns sharply."""
    rows = _long_isotherms(rows[rows["y1"].between(0, 1, inclusive="neither")])
    if rows.empty:
        return rows
    liquid_odds, vapour_odds = (np.log(rows[name] / (1 - rows[name])) for name in ("x1", "y1"))
    volatility = vapour_odds - liquid_odds
    trend = _trend(rows["isotherm_id"], rows["x1"], volatility)
    y = (1 + np.tanh((trend.expected + liquid_odds) / 2)) / 2
    gap = (y - rows["y1"]).abs()
    far = (volatility - trend.expected).abs() > np.log(LEAST_VOLATILITY_FACTOR)
    # At an end the volatility may fall away by itself, so it takes a gross gap.
    least_gap = np.where(trend.between, LEAST_VAPOUR_GAP, 20 * LEAST_VAPOUR_GAP)
    return rows.assign(y=y)[trend.significant & far & (gap > least_gap)]


def _long_isotherms(rows: pd.DataFrame) -> pd.DataFrame:
    return rows[rows.groupby("isotherm_id")["x1"].transform("size") >= FEWEST_ROWS]


def _trend(isotherm: pd.Series, along: pd.Series, values: pd.Series) -> _Trend:
    """A parabola through each row's nearest neighbours, without the row itself; a line if there are three."""
    group = pd.factorize(isotherm)[0]
    order = np.lexsort((values, along, group))
    group, u, v = group[order], along.to_numpy()[order], values.to_numpy()[order]
    own, width = np.arange(len(u))[:, None], 2 * NEIGHBOURS_EACH_SIDE + 1
    first, end = (np.searchsorted(group, group, side)[:, None] for side in ("left", "right"))
    window = np.maximum(first, np.minimum(own - NEIGHBOURS_EACH_SIDE, end - width)) + np.arange(width)
    used = (window < end) & (window != own)
    near_u, near_v = (np.where(used, array[np.minimum(window, end - 1)], np.nan) for array in (u, v))

    offset = np.nan_to_num(near_u - u[:, None])
    offset /= np.maximum(np.abs(offset).max(axis=1, keepdims=True), np.finfo(float).tiny)
    terms = np.minimum(used.sum(axis=1) - 1, 3)
    design = offset[..., None] ** np.arange(3) * used[..., None] * (np.arange(3) < terms[:, None, None])
    solver, known = np.linalg.pinv(design), np.nan_to_num(near_v)[..., None]
    coefficients = solver @ known
    scatter = np.sqrt(((design @ coefficients - known) ** 2).sum(axis=(1, 2)) / (used.sum(axis=1) - terms))
    span = np.nanmax(near_v, axis=1) - np.nanmin(near_v, axis=1)
    least = span * np.where(terms == 3, _LEAST_SCATTER_OF_A_PARABOLA, _LEAST_SCATTER_OF_A_LINE)
    error = np.maximum(scatter, least) * np.sqrt(1 + (solver[:, 0] ** 2).sum(axis=1))
    # Repeats of two or three states do not fix a parabola.
    fixed = np.isclose((solver @ design)[:, 0, 0], 1, rtol=0, atol=1e-9)
    expected = coefficients[:, 0, 0]
    gap = np.abs(v - expected)
    columns = (
        expected,
        fixed & (gap > TIMES_THE_SCATTER * error),
        gap > SHARE_OF_THE_SPAN * span,
        u < np.nanmin(near_u, axis=1),
        u > np.nanmax(near_u, axis=1),
    )
    return _Trend(*(pd.Series(column[np.argsort(order)], along.index) for column in columns))
