"""Predicted solubility with its interval, beside the measurements."""

from itertools import cycle
from pathlib import Path

import numpy as np
import pandas as pd

from scfsol.errors import InputError
from scfsol.fitting.batch import SAME_CONCENTRATION
from scfsol.report.figures.concentration import draw_concentration
from scfsol.report.figures.style import COLOURS, GREY, MARKERS, ORIGIN_LABELS, figure, plain

_MAX_CURVES = 7
_FRACTION = "cosolvent_mole_fraction"


def draw_prediction(predictions: pd.DataFrame, points: pd.DataFrame, path: str | Path) -> None:
    """Isotherms against pressure, or isobars against temperature where the grid has more temperatures.

    With several fractions of a cosolvent, the curves run against its concentration.
    """
    if Path(path).suffix.lower() not in (".png", ".pdf", ".svg"):
        raise InputError(f"{path}: a plot's name must end in .png, .pdf or .svg.")
    if _FRACTION in predictions:
        fractions = predictions[_FRACTION].unique()
        if len(fractions) > 1:
            draw_concentration(predictions, points, path)
            return
        points = points[np.isclose(points[_FRACTION], fractions[0], rtol=SAME_CONCENTRATION, atol=0)]
    axes_of = {"pressure_MPa": ("Pressure", "MPa"), "temperature_K": ("Temperature", "K")}
    along, across = sorted(axes_of, key=lambda column: -predictions[column].nunique())
    levels = np.sort(predictions[across].unique())
    levels = levels[np.unique(np.linspace(0, len(levels) - 1, _MAX_CURVES).round().astype(int))]
    first = predictions.iloc[0]
    with figure(path, (7.2, 4.2)) as canvas:
        axes = canvas.subplots()
        for level, colour in zip(levels, COLOURS, strict=False):
            curve = predictions[predictions[across] == level].sort_values(along)
            x, y, label = curve[along], curve["mole_fraction"], f"predicted, {level:g} {axes_of[across][1]}"
            if len(curve) == 1:
                axes.errorbar(
                    x, y, [y - curve["lower"], curve["upper"] - y], fmt="o", color=colour, label=label
                )
                continue
            axes.fill_between(x, curve["lower"], curve["upper"], color=colour, alpha=0.15, linewidth=0)
            axes.plot(x, y, color=colour, linestyle=":")
            axes.plot(x, y.mask(curve["extrapolated"]), color=colour, label=label)
        isotherms = points.groupby("isotherm_id", sort=False)
        for (_, rows), marker in zip(isotherms, cycle(MARKERS), strict=False):
            origin = ORIGIN_LABELS[first["origin"]]
            label = (
                f"{origin}, {rows['temperature_K'].mean():.5g} K" if len(isotherms) <= len(MARKERS) else ""
            )
            axes.plot(rows[along], rows["mole_fraction"], marker, color=GREY, mfc="none", label=label)
        if along == "pressure_MPa" and np.isfinite(crossover := first["crossover_pressure_MPa"]):
            axes.axvline(
                crossover, color=GREY, linewidth=0.8, linestyle="--", label=f"crossover, {crossover:.3g} MPa"
            )
        axes.set(xlabel=" / ".join(axes_of[along]), ylabel="Solubility, mole fraction", yscale="log")
        key = f"{first['model']}; bands: {100 * first['level']:g} % intervals; dotted: extrapolated"
        title = f"{first['solute']} in {first['solvent']}"
        if _FRACTION in predictions:
            title += f" with {100 * first[_FRACTION]:.3g} mol % {first['cosolvent']}"
            title += ": an estimate" if first["estimated"] else ""
        axes.set_title(plain(title) + "\n" + key)
        canvas.legend(loc="outside right center")
