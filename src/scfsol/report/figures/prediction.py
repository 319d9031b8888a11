"""The figure of `--plot`: the predicted solubility with its interval, beside the measurements."""

from pathlib import Path

import numpy as np
import pandas as pd

from scfsol.errors import InputError
from scfsol.fitting.batch import SAME_CONCENTRATION
from scfsol.report.figures import isotherms
from scfsol.report.figures.concentration import draw_concentration
from scfsol.report.figures.style import GREY, ORIGIN_LABELS, figure, wrapped
from scfsol.report.series import with_series

_MOST_CURVES = 7
_FRACTION = "cosolvent_mole_fraction"
_UNITS = {"pressure_MPa": "MPa", "temperature_K": "K"}


def draw_prediction(predictions: pd.DataFrame, points: pd.DataFrame, path: str | Path) -> None:
    """Draw isotherms against pressure, or isobars against temperature if the grid has more temperatures.

    With several fractions of a cosolvent, the curves run against its concentration.
    """
    if Path(path).suffix.lower() not in (".png", ".pdf", ".svg"):
        raise InputError(f"{path}: a plot's name must end in .png, .pdf or .svg.")
    first = predictions.iloc[0]
    title = f"{first['solute']} in {first['solvent']}"
    if _FRACTION in predictions:
        if predictions[_FRACTION].nunique() > 1:
            return draw_concentration(predictions, points, path)
        points = points[np.isclose(points[_FRACTION], first[_FRACTION], rtol=SAME_CONCENTRATION, atol=0)]
        title += f" with {100 * first[_FRACTION]:.3g} mol % {first['cosolvent']}"
        title += ": an estimate" if first["estimated"] else ""
    along, held = sorted(_UNITS, key=lambda column: -predictions[column].nunique())
    levels = isotherms.evenly_chosen(sorted(predictions[held].unique()), _MOST_CURVES)
    curves = predictions[predictions[held].isin(levels)].sort_values([held, along])
    curves = curves.assign(series=[f"predicted, {level:g} {_UNITS[held]}" for level in curves[held]])
    with figure(path, (7.2, 4.2)) as canvas:
        axes, styles = canvas.subplots(), isotherms.styles_for(curves["series"], marker="")
        legend = isotherms.series_legend(styles, ls="-")
        legend += isotherms.draw_predictions(axes, styles, curves, along)
        if len(points):
            points = with_series(points)
            points["series"] = f"{ORIGIN_LABELS[first['origin']]}, " + points["series"]
            styles = isotherms.styles_by_temperature(points, color=GREY)
            legend += isotherms.series_legend(styles)
            legend += isotherms.draw_points(axes, styles, points, along, "mole_fraction")
        if along == "pressure_MPa" and np.isfinite(crossover := first["crossover_pressure_MPa"]):
            label = f"crossover, {crossover:.3g} MPa"
            legend.append(axes.axvline(crossover, color=GREY, lw=0.8, ls="--", label=label))
        shown = curves[["mole_fraction", "lower", "upper"]]
        isotherms.log_solubility_axis(axes, shown, points["mole_fraction"])
        axes.set_xlabel(isotherms.AXIS_LABELS[along])
        axes.set_title(f"{wrapped(title, 85)}\nLines: {first['model']}")
        canvas.legend(handles=legend, loc="outside right center")
