"""Draw measured points and a model's curves on a pair of axes. All figures of a system are made of these.

The tables have the column `series` (see `report/series.py`). `styles` gives each series its colour and
symbol, and a series that is not in `styles` is not drawn. Most functions return their entries for the legend.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import cycle
from typing import Any, TypeVar

import matplotlib
import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from numpy.typing import ArrayLike

from scfsol.arrays import Array
from scfsol.report.figures.style import COLOURS, GREY, power_of_ten, round_log_ticks

Styles = dict[str, dict[str, Any]]
Legend = list[Artist]
Item = TypeVar("Item")

AXIS_LABELS = {
    "pressure_MPa": "Pressure (MPa)",
    "temperature_K": "Temperature (K)",
    "density_kg_m3": "Solvent density, ρ (kg/m³)",
    "mole_fraction": "Solubility, y (mole fraction)",
    "x1": "Liquid mole fraction, x₁",
}
LINES = ("-", "--", ":")  # for several models on the same axes
INK = "0.2"  # for what belongs to no one series
_MARKERS = "os^Dv<>PX*"
_MOST_NAMED_SERIES = 12
_BAND_OPACITY = 0.17


def evenly_chosen(items: Sequence[Item], most: int) -> list[Item]:
    """No more than `most` of the items, evenly spread from the first to the last."""
    return [items[round(place)] for place in np.linspace(0, len(items) - 1, min(most, len(items)))]


def styles_for(series: Iterable[str], **changes: Any) -> Styles:
    """A colour and a symbol for each series, in order. Many series get the colours of a gradient."""
    labels, colours = list(dict.fromkeys(series)), COLOURS
    if len(labels) > len(colours):
        colours = list(matplotlib.colormaps["viridis"](np.linspace(0, 0.9, len(labels))))
    return {
        label: {"color": colour, "marker": marker} | changes
        for label, colour, marker in zip(labels, colours, cycle(_MARKERS))
    }


def styles_by_temperature(points: pd.DataFrame, **changes: Any) -> Styles:
    return styles_for(points.sort_values("temperature_K", kind="stable")["series"], **changes)


def entry(label: str, **style: Any) -> Line2D:
    """An entry for a legend. It has no line unless `ls` is given."""
    return Line2D([], [], label=label, **{"color": INK, "ls": "", **style})


def series_legend(styles: Styles, **changes: Any) -> Legend:
    named = evenly_chosen(list(styles), _MOST_NAMED_SERIES)
    note = [entry(f"({len(named)} of {len(styles)} named)")] if len(named) < len(styles) else []
    return [*(entry(label, **styles[label] | changes) for label in named), *note]


def _each_series(styles: Styles, rows: pd.DataFrame, *columns: ArrayLike) -> Iterator[tuple[Any, ...]]:
    """Each series's style, and then its part of each column. Arrays are quicker to cut up than a table."""
    series, arrays = rows["series"].to_numpy(), [np.asarray(column) for column in columns]
    for label, style in styles.items():
        if (own := series == label).any():
            yield style, *(array[own] for array in arrays)


def _doubted(points: pd.DataFrame) -> Array:
    return points["flags"].to_numpy() != "" if "flags" in points else np.zeros(len(points), bool)


def draw_points(axes: Axes, styles: Styles, points: pd.DataFrame, x: str, y: str, **changes: Any) -> Legend:
    """A point that the screening doubts gets an open symbol."""
    doubted = _doubted(points)
    for style, xs, ys, is_open in _each_series(styles, points, points[x], points[y], doubted):
        for chosen, face in ((~is_open, {}), (is_open, {"mfc": "white"})):
            if chosen.any():
                axes.plot(xs[chosen], ys[chosen], **{"ls": "", "zorder": 3} | style | face | changes)
    return [entry("open: doubted", marker="o", mfc="white")] if doubted.any() else []


def draw_curves(axes: Axes, styles: Styles, curves: pd.DataFrame, x: str, y: str, **line: Any) -> None:
    """A series with only one row has no curve, so it gets a short bar."""
    for style, xs, ys in _each_series(styles, curves, curves[x], curves[y]):
        axes.plot(xs, ys, color=style["color"], marker="" if len(xs) > 1 else "_", ms=9, mew=1.2, **line)


def draw_bands(axes: Axes, styles: Styles, curves: pd.DataFrame, x: str, level: float) -> Legend:
    """Shade each curve's interval, from `lower` to `upper`, if it has one."""
    if "lower" not in curves or curves["lower"].isna().all():
        return []
    for style, xs, lower, upper in _each_series(styles, curves, curves[x], curves["lower"], curves["upper"]):
        edge = 0 if len(xs) > 1 else 5  # the band of a single row has no area, so its edge shows it
        axes.fill_between(xs, lower, upper, color=style["color"], alpha=_BAND_OPACITY, lw=edge)
    return [Patch(color=INK, alpha=_BAND_OPACITY, lw=0, label=f"{100 * level:g} % interval")]


def draw_predictions(axes: Axes, styles: Styles, predictions: pd.DataFrame, x: str) -> Legend:
    """The curves of a table from `predict`, with their intervals. Extrapolated stretches are dotted."""
    extrapolated, first = predictions["extrapolated"], predictions.iloc[0]
    within = predictions.assign(mole_fraction=predictions["mole_fraction"].mask(extrapolated))
    draw_curves(axes, styles, predictions, x, "mole_fraction", ls=":")
    draw_curves(axes, styles, within, x, "mole_fraction")
    legend = draw_bands(axes, styles, predictions, x, first["level"])
    return [*legend, entry("extrapolated", ls=":")] if extrapolated.any() else legend


def draw_phases(axes: Axes, styles: Styles, points: pd.DataFrame, **changes: Any) -> Legend:
    """The points of a P-x-y diagram. An open symbol is the vapour here, so a doubted point is a cross."""
    doubted = _doubted(points)
    draw_points(axes, styles, points[~doubted], "x1", "pressure_MPa", **changes)
    legend: Legend = [entry("measured liquid", marker="o")]
    if points["y1"].notna().any():
        draw_points(axes, styles, points, "y1", "pressure_MPa", mfc="white", **changes)
        legend.append(entry("measured vapour", marker="o", mfc="white"))
    if doubted.any():
        axes.plot("x1", "pressure_MPa", "kx", data=points[doubted], zorder=4, **changes)
        legend.append(entry("doubted", marker="x"))
    return legend


def draw_zero_line(axes: Axes) -> None:
    axes.axhline(0, color=GREY, lw=0.6)


def log_solubility_axis(axes: Axes, *shown: ArrayLike, as_factor: bool = False) -> None:
    """Make the vertical axis logarithmic, and just long enough for the values in `shown`."""
    axes.set_ylabel("Enhancement factor, y / y(0 mol %)" if as_factor else AXIS_LABELS["mole_fraction"])
    values = np.concatenate([np.ravel(part) for part in shown])
    if not len(values := values[np.isfinite(values) & (values > 0)]):
        return
    ratio = values.max() / values.min()
    margin = max(ratio**0.06, np.sqrt(2.2 / ratio))  # an axis that spans a factor of 2.2 has two round ticks
    low, high = values.min() / margin, values.max() * margin
    axes.set(yscale="log", ylim=(low, high))
    round_log_ticks(axes.yaxis, low, high, "{:g}".format if as_factor else power_of_ten)


def deviation_percent(calculated: pd.Series, measured: pd.Series) -> pd.Series:
    return 100 * (calculated / measured - 1)
