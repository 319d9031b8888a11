"""Solubility and the enhancement factor against a cosolvent's concentration."""

from pathlib import Path

import pandas as pd
from matplotlib.axes import Axes

from scfsol.report.figures import isotherms
from scfsol.report.figures.isotherms import Legend, entry
from scfsol.report.figures.style import GREY, ORIGIN_LABELS, figure, shortened, wrapped

_MOST_CURVES = 6
# A measurement is drawn with a curve if its temperature and pressure are this near to the curve's.
_NEAR_K, _NEAR_PRESSURE_RATIO = 0.6, 0.03


def draw_concentration(curves: pd.DataFrame, points: pd.DataFrame, path: str | Path, dpi: int = 200) -> None:
    """Draw both panels from one system's predictions and measurements."""
    first = curves.iloc[0]
    with figure(path, (8.2, 4.2), dpi, fixed_margins=True) as canvas:
        margins = {"left": 0.09, "right": 0.98, "bottom": 0.23, "top": 0.85, "wspace": 0.22}
        solubility, enhancement = canvas.subplots(1, 2, sharex=True, gridspec_kw=margins)
        legend = against_concentration(solubility, curves, points)
        if curves["enhancement_factor"].notna().any():
            against_concentration(enhancement, curves, points, as_factor=True)
        else:
            enhancement.set_axis_off()
            reason = "There is no enhancement factor,\nsince this fit has no point\nin the pure solvent."
            enhancement.text(0.5, 0.5, reason, ha="center", color=GREY, transform=enhancement.transAxes)
        title = wrapped(f"{first['solute']} in {first['solvent']} with {first['cosolvent']}", 100, 2)
        lines = f"{'estimated' if curves['estimated'].any() else 'predicted'} by {first['model']}"
        canvas.suptitle(f"{title}\nLines: {shortened(lines, 60)}. Symbols: {ORIGIN_LABELS[first['origin']]}")
        canvas.legend(handles=legend, loc="lower center", ncols=5)


def against_concentration(
    axes: Axes, curves: pd.DataFrame, points: pd.DataFrame, as_factor: bool = False
) -> Legend:
    """Draw a curve for each temperature and pressure, with the points that were measured there."""
    states = curves.sort_values("cosolvent_mole_fraction").groupby(["temperature_K", "pressure_MPa"])
    lines, near = [], []
    for (kelvin, pressure), curve in isotherms.evenly_chosen(list(states), _MOST_CURVES):
        same_temperature = (points["temperature_K"] - kelvin).abs() <= _NEAR_K
        same_pressure = (points["pressure_MPa"] / pressure - 1).abs() <= _NEAR_PRESSURE_RATIO
        unit = (curve["mole_fraction"] / curve["enhancement_factor"]).median() if as_factor else 1.0
        label = f"{kelvin:g} K, {pressure:.4g} MPa"
        lines.append(_as_series(curve, label, unit))
        near.append(_as_series(points[same_temperature & same_pressure], label, unit))
    curves, points = pd.concat(lines), pd.concat(near)
    styles = isotherms.styles_for(curves["series"])
    legend: Legend = [
        entry(label, ls="-", **style | ({} if (points["series"] == label).any() else {"marker": ""}))
        for label, style in styles.items()
    ]
    legend += isotherms.draw_predictions(axes, styles, curves, "percent")
    legend += isotherms.draw_points(axes, styles, points, "percent", "mole_fraction")
    if len(split := curves[curves["warning"].str.contains("two phases")]):
        isotherms.draw_points(axes, styles, split, "percent", "mole_fraction", marker="x")
        legend.append(entry("probably two phases", marker="x"))
    shown = [curves[["mole_fraction", "lower", "upper"]], points["mole_fraction"]]
    if as_factor:
        shown.append(axes.axhline(1, color=GREY, lw=0.6).get_ydata())
    isotherms.log_solubility_axis(axes, *shown, as_factor=as_factor)
    axes.set_xlabel(f"{shortened(curves['cosolvent'].iloc[0], 36)} (mol %)")
    return legend


def _as_series(rows: pd.DataFrame, label: str, unit: float) -> pd.DataFrame:
    """The rows with their concentration in mol %, and their solubilities as multiples of `unit`."""
    scaled = rows.filter(["mole_fraction", "lower", "upper"]) / unit
    return rows.assign(series=label, percent=100 * rows["cosolvent_mole_fraction"], **scaled)
