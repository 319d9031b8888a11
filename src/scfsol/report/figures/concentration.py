"""Solubility and the enhancement factor against a cosolvent's concentration."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.lines import Line2D
from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter

from scfsol.report.figures.style import COLOURS, GREY, MARKERS, ORIGIN_LABELS, figure, plain

_FRACTION = "cosolvent_mole_fraction"
_STATE = ["temperature_K", "pressure_MPa"]
_MAX_CURVES = 6
# How near a measurement must be to a curve's state to be drawn with it.
_NEAR_K, _NEAR_PRESSURE = 0.6, 0.03


def draw_concentration(curves: pd.DataFrame, points: pd.DataFrame, path: str | Path, dpi: int = 200) -> None:
    """A curve for each T and P of one system's predictions, with the measurements at that T and P."""
    first, states = curves.iloc[0], [rows for _, rows in curves.groupby(_STATE)]
    shown = np.unique(np.linspace(0, len(states) - 1, _MAX_CURVES).round().astype(int))
    enhanced = curves["enhancement_factor"].notna().any()
    with figure(path, (8.2, 4.2), dpi) as canvas:
        solubility, enhancement = canvas.subplots(1, 2, sharex=True)
        handles, measured = [], 0
        for i, colour, marker in zip(shown, COLOURS, MARKERS, strict=False):
            curve = states[i].sort_values(_FRACTION)
            near = _near(points, *curve[_STATE].iloc[0])
            measured += len(near)
            _draw(solubility, curve, near, 1.0, colour, marker)
            if enhanced:
                pure = (curve["mole_fraction"] / curve["enhancement_factor"]).median()
                _draw(enhancement, curve, near, pure, colour, marker)
            label = "{:g} K, {:.4g} MPa".format(*curve[_STATE].iloc[0])
            handles.append(
                Line2D([], [], color=colour, marker=marker if len(near) else "", mfc="none", label=label)
            )
        for axes in (solubility, enhancement):
            axes.set(xlabel=plain(f"{first['cosolvent']} / mol %", 40), yscale="log")
        solubility.set_ylabel("Solubility, mole fraction")
        if enhanced:
            _label_factors(enhancement)
        else:
            enhancement.set_axis_off()
            reason = "No enhancement factor:\nthis fit has no point\nin the pure solvent."
            enhancement.text(
                0.5, 0.5, reason, ha="center", va="center", color=GREY, transform=enhancement.transAxes
            )
        key = [
            f"{'Estimated' if curves['estimated'].any() else 'Lines'}: {first['model']}",
            f"bands: {100 * first['level']:g} % intervals",
            *(["dotted: extrapolated"] if curves["extrapolated"].any() else []),
            *(["×: probably two phases"] if _splits(curves).any() else []),
            *([f"symbols: {ORIGIN_LABELS[first['origin']]}"] if measured else []),
        ]
        title = plain(f"{first['solute']} in {first['solvent']} with {first['cosolvent']}", 100)
        canvas.suptitle(f"{title}\n{'; '.join(key)}", fontsize=9.5)
        canvas.legend(handles=handles, loc="outside lower center", ncols=min(len(handles), 4))


def _near(points: pd.DataFrame, temperature_K: float, pressure_MPa: float) -> pd.DataFrame:
    same_temperature = (points["temperature_K"] - temperature_K).abs() <= _NEAR_K
    return points[same_temperature & ((points["pressure_MPa"] / pressure_MPa - 1).abs() <= _NEAR_PRESSURE)]


def _splits(curve: pd.DataFrame) -> pd.Series:
    return curve["warning"].str.contains("two phases")


def _draw(axes: Any, curve: pd.DataFrame, near: pd.DataFrame, unit: float, colour: Any, marker: str) -> None:
    x, y = 100 * curve[_FRACTION], curve["mole_fraction"] / unit
    axes.fill_between(x, curve["lower"] / unit, curve["upper"] / unit, color=colour, alpha=0.12, linewidth=0)
    axes.plot(x, y, color=colour, linestyle=":")
    axes.plot(x, y.mask(curve["extrapolated"]), color=colour)
    axes.plot(x[_splits(curve)], y[_splits(curve)], "x", color=colour, markersize=3.5)
    axes.plot(100 * near[_FRACTION], near["mole_fraction"] / unit, marker, color=colour, mfc="none")


def _label_factors(axes: Any) -> None:
    axes.axhline(1, color=GREY, linewidth=0.8)
    axes.set_ylabel("Enhancement factor, y / y(0 mol %)")
    low, high = axes.get_ylim()
    steps = (1,) if high / low > 300 else (1, 2, 5) if high / low > 5 else (1, 1.2, 1.5, 2, 3, 5, 8)
    axes.yaxis.set_major_locator(LogLocator(subs=steps))
    axes.yaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    axes.yaxis.set_minor_formatter(NullFormatter())
