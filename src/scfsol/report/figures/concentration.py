"""Solubility and the enhancement factor against a cosolvent's concentration."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.lines import Line2D

from scfsol.report.figures.papers.thesis_panels import power_of_ten, round_log_ticks
from scfsol.report.figures.style import COLOURS, GREY, MARKERS, ORIGIN_LABELS, figure, plain

_FRACTION = "cosolvent_mole_fraction"
_STATE = ["temperature_K", "pressure_MPa"]
_MAX_CURVES = 6
# How near a measurement must be to a curve's state to be drawn with it.
_NEAR_K, _NEAR_PRESSURE = 0.6, 0.03


def draw_concentration(curves: pd.DataFrame, points: pd.DataFrame, path: str | Path, dpi: int = 200) -> None:
    """Both panels, from one system's predictions and measurements."""
    first = curves.iloc[0]
    with figure(path, (8.2, 4.2), dpi) as canvas:
        # A fixed layout, since measuring the labels would double the time that a study's hundreds take.
        canvas.set_layout_engine(None)
        margins = {"left": 0.105, "right": 0.98, "bottom": 0.22, "top": 0.84, "wspace": 0.26}
        solubility, enhancement = canvas.subplots(1, 2, sharex=True, gridspec_kw=margins)
        handles = against_concentration(solubility, curves, points)
        if curves["enhancement_factor"].notna().any():
            against_concentration(enhancement, curves, points, as_factor=True)
        else:
            enhancement.set_axis_off()
            reason = "No enhancement factor:\nthis fit has no point\nin the pure solvent."
            enhancement.text(0.5, 0.5, reason, ha="center", color=GREY, transform=enhancement.transAxes)
        key = [
            f"{'An estimate by' if curves['estimated'].any() else 'Lines:'} {first['model']}",
            f"bands: {100 * first['level']:g} % intervals",
            *marks(curves),
            *(
                [f"symbols: {ORIGIN_LABELS[first['origin']]}"]
                * any(one.get_marker() != "" for one in handles)
            ),
        ]
        title = plain(f"{first['solute']} in {first['solvent']} with {first['cosolvent']}", 100)
        canvas.suptitle(f"{title}\n{plain('; '.join(key), 120)}", fontsize=9.5)
        canvas.legend(handles=handles, loc="lower center", ncols=min(len(handles), 4))


def against_concentration(
    axes: Any, curves: pd.DataFrame, points: pd.DataFrame, as_factor: bool = False
) -> list[Line2D]:
    """A curve for each T and P, with the measurements at that T and P. Returns the legend's entries."""
    states, handles = [rows.sort_values(_FRACTION) for _, rows in curves.groupby(_STATE)], []
    shown = np.unique(np.linspace(0, len(states) - 1, _MAX_CURVES).round().astype(int))
    for curve, colour, marker in zip((states[i] for i in shown), COLOURS, MARKERS, strict=False):
        state = curve[_STATE].iloc[0]
        near = _near(points, *state)
        unit = (curve["mole_fraction"] / curve["enhancement_factor"]).median() if as_factor else 1.0
        _draw(axes, curve, near, unit, colour, marker)
        label = "{:g} K, {:.4g} MPa".format(*state)
        handles.append(
            Line2D([], [], color=colour, marker=marker if len(near) else "", mfc="none", label=label)
        )
    axes.set(xlabel=plain(f"{curves['cosolvent'].iloc[0]} (mol %)", 40), yscale="log")
    axes.set_ylabel("Enhancement factor, y / y(0 mol %)" if as_factor else "Solubility, y (mole fraction)")
    if as_factor:
        axes.axhline(1, color=GREY, linewidth=0.8)
    if np.isfinite(curves["mole_fraction"]).any():
        round_log_ticks(axes.yaxis, *axes.get_ylim(), *([] if as_factor else [power_of_ten]))
    return handles


def marks(curves: pd.DataFrame) -> list[str]:
    """What the curves' own marks mean."""
    meanings = {"dotted: extrapolated": curves["extrapolated"], "×: probably two phases": _splits(curves)}
    return [meaning for meaning, where in meanings.items() if where.any()]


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
