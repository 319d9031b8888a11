"""The figure that compares the VLE objectives."""

from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from scfsol.report.figures.style import COLOURS, figure, legend_below, round_log_ticks, say_empty


def draw_vle_summary(summary: pd.DataFrame, path: str | Path, dpi: int = 200) -> None:
    """Mean and median deviations by objective, beside the paper's means, from `summarise_vle`'s table."""
    compared = summary[summary["n_compared"] > 0]
    kinds = [kind for kind in ("non-polar", "polar") if (compared["kind"] == kind).any()] or ["all"]
    with figure(path, (2.5 + 3.2 * len(kinds), 5.6), dpi) as canvas:
        if compared.empty:
            return say_empty(canvas, "There are no VLE isotherms that every model and objective fits.")
        panels = canvas.subplots(2, len(kinds), sharex=True, sharey="row", squeeze=False)
        for column, kind in zip(panels.T, kinds, strict=True):
            own = compared[compared["kind"] == kind]
            for axes, measure in zip(column, ("delta_p", "delta_y"), strict=True):
                _draw_deviations(axes, own, measure, list(compared["model"].unique()))
            column[0].set_title(f"{kind.capitalize()} binaries, {own['n_compared'].iloc[0]} isotherms")
            column[1].set_xlabel("Objective function")
        for axes, label in zip(panels[:, 0], ("Pressure, ΔP (%)", "Vapour mole fraction, Δy"), strict=True):
            axes.set_ylabel(label)
            if axes.get_yscale() == "log":
                round_log_ticks(axes.yaxis, *axes.get_ylim())
        canvas.suptitle("Deviations on the isotherms that every model and objective fits")
        legend_below(canvas, 3)


def _draw_deviations(axes: Axes, summary: pd.DataFrame, measure: str, models: list[str]) -> None:
    objectives = sorted(summary["objective"].unique())
    for number, model in enumerate(models):
        own = summary[summary["model"] == model].set_index("objective").reindex(objectives)
        place = np.arange(len(objectives)) + 0.5 * (number + 1) / (len(models) + 1) - 0.2
        colour = COLOURS[number % len(COLOURS)]
        axes.vlines(place, own[f"median_{measure}"], own[f"mean_{measure}"], color=colour, lw=0.8)
        axes.plot(place, own[f"mean_{measure}"], "o", color=colour, ms=6, label=f"{model}, mean")
        axes.plot(place, own[f"median_{measure}"], "s", color=colour, mfc="white", label=f"{model}, median")
    printed = summary.groupby("objective")[f"printed_{measure}"].first()
    if printed.notna().any():
        label = "López et al. (2006), mean on their own data"
        axes.plot(np.arange(len(objectives)) - 0.2, printed, "*", color="black", ms=7, label=label)
    axes.set_xticks(range(len(objectives)), objectives)
    if (summary[f"mean_{measure}"] > 0).any():
        axes.set_yscale("log")
    axes.grid(axis="y", color="0.92")
