"""What the figures of the cluster model share: the choice of examples, and a panel of isotherms."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from scfsol.report.figures.style import COLOURS, GREY, LINES, MARKERS, ORIGIN_LABELS, plain

Tables = Mapping[str, pd.DataFrame]
MAX_CURVES = 6


def narrowed(rows: pd.DataFrame, *preferences: pd.Series) -> pd.DataFrame:
    """Apply each preference in turn, unless it would leave nothing."""
    for preference in preferences:
        if preference[rows.index].any():
            rows = rows[preference[rows.index]]
    return rows


def nearest_median(rows: pd.DataFrame) -> pd.DataFrame:
    """From the median AARD outwards. Of two that are equally near, the worse comes first."""
    ranked = rows.sort_values("aard", ascending=False, kind="stable")
    return ranked.iloc[np.argsort(np.abs(np.arange(len(rows)) - (len(rows) - 1) / 2), kind="stable")]


def provenance(row: pd.Series, width: int = 70) -> str:
    return plain(f"{ORIGIN_LABELS.get(row['origin'], row['origin'])}: {row['source']}", width)


def draw_isotherms(
    axes: Axes, points: pd.DataFrame, curves: Mapping[str, pd.DataFrame], labels: pd.Series | None = None
) -> None:
    """Points in a colour for each isotherm, and each model's curves in a line style of its own.

    `labels` names the isotherms to draw, in order. By default they are named by their temperatures.
    """
    if labels is None:
        temperatures = points.groupby("isotherm_id")["temperature_K"].mean().sort_values()
        labels = temperatures.map("{:.5g} K".format)
    shown = np.linspace(0, len(labels) - 1, min(len(labels), MAX_CURVES)).round().astype(int)
    for (isotherm, label), colour, marker in zip(labels.iloc[shown].items(), COLOURS, MARKERS, strict=False):
        own = points[points["isotherm_id"] == isotherm]
        axes.plot(own["pressure_MPa"], own["mole_fraction"], marker, color=colour, mfc="none", label=label)
        for model, line in zip(curves.values(), LINES, strict=False):
            curve = model[model["isotherm_id"] == isotherm]
            axes.plot(curve["pressure_MPa"], curve["calculated"], line, color=colour, lw=1.2)
    axes.set(yscale="log", xlabel="Pressure (MPa)", ylabel="Solubility (mole fraction)")
    models = [
        Line2D([], [], ls=line, color=GREY, label=name) for name, line in zip(curves, LINES, strict=False)
    ]
    axes.legend(
        handles=axes.get_legend_handles_labels()[0] + models,
        title=f"{len(shown)} of {len(labels)} isotherms" if len(shown) < len(labels) else None,
        loc="center left",
        bbox_to_anchor=(1, 0.5),
    )
