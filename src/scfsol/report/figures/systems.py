"""A study's figure of each binary system: a column for each model, with its curves above its deviations."""

from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from scfsol.models.batches import binary_points
from scfsol.progress import progress
from scfsol.report.figures import isotherms
from scfsol.report.figures.style import ORIGIN_LABELS, our_style, save, shortened, wrapped
from scfsol.report.series import is_isobar, with_series

_HEIGHT, _LEAST_WIDTH, _COLUMN, _LEFT, _RIGHT = 4.6, 6.5, 1.75, 0.75, 1.3  # inches
_COLUMNS = {
    "fits": ["status"],
    "predictions": ["temperature_K", "pressure_MPa", "mole_fraction", "calculated"],
    "curves": ["pressure_MPa", "calculated"],
}
_FALLBACK_MODELS = 5
_DEVIATION_LIMITS = (1, 2, 5, 10, 20, 30, 50, 75, 100)  # in percent; the last holds all larger ones too


def shown_models(fits: pd.DataFrame, wanted: Sequence[str]) -> list[str]:
    """The wanted models that were fitted. If none of them was, the first few that were."""
    known = list(fits["model"].unique())
    return [name for name in wanted if name in known] or known[:_FALLBACK_MODELS]


def draw_systems(
    points: pd.DataFrame,
    tables: Mapping[str, pd.DataFrame],
    models: Sequence[str],
    folder: str | Path,
    *,
    suffix: str = "png",
    dpi: int = 110,
) -> None:
    """Write `SYSTEM_ID.suffix` for each system, from the tables `fits`, `predictions` and `curves`."""
    models = shown_models(tables["fits"], models)
    points = binary_points(points)
    system_of = points.groupby("isotherm_id")["system_id"].first()
    shown = [_by_system(tables[name], models, columns, system_of) for name, columns in _COLUMNS.items()]
    axes_for = cache(_new_axes)  # making the axes takes as long as drawing on them, so systems reuse them
    with our_style():
        for system_id, own in progress(list(points.groupby("system_id")), "drawing systems"):
            own = with_series(own)
            series = dict(zip(own["isotherm_id"], own["series"], strict=True))
            parts = (by_system[system_id] for by_system in shown)
            fits, predictions, curves = (r.assign(series=r["isotherm_id"].map(series)) for r in parts)
            fitted = [name for name in models if (predictions["model"] == name).any()]
            canvas, grid = axes_for(len(fitted))
            _erase(canvas)
            legend = _draw_columns(grid, fitted, own, predictions, curves)
            _label(canvas, own, legend, _caveats(own, fits, predictions))
            save(canvas, Path(folder) / f"{system_id}.{suffix}", dpi)


def _by_system(
    table: pd.DataFrame, models: Sequence[str], columns: list[str], system_of: pd.Series
) -> Mapping[Hashable, pd.DataFrame]:
    rows = table.loc[table["model"].isin(models), ["model", "isotherm_id", *columns]]
    return defaultdict(lambda: rows[:0], list(rows.groupby(rows["isotherm_id"].map(system_of))))


def _new_axes(models: int) -> tuple[Figure, np.ndarray]:
    """A row of axes for the solubility and, if any model was fitted, a row for the deviations."""
    width = max(_LEAST_WIDTH, _LEFT + models * _COLUMN + _RIGHT)
    canvas, heights = Figure(figsize=(width, _HEIGHT)), [2.1, 1] if models else [1]
    canvas.subplots_adjust(_LEFT / width, 0.17, 1 - _RIGHT / width, 0.8, wspace=0, hspace=0.07)
    grid = canvas.subplots(
        len(heights), max(1, models), sharex=True, sharey="row", squeeze=False, height_ratios=heights
    )
    for (row, column), axes in np.ndenumerate(grid):
        # Ticks are slow to draw, so only the outer axes have them.
        axes.xaxis.set_visible(row == len(heights) - 1)
        axes.yaxis.set_visible(column == 0)
        axes.xaxis.set_label_coords((_LEFT + width - _RIGHT) / 2 / width, 0.12, canvas.transFigure)
    grid[-1, 0].locator_params("x", nbins=4, steps=[1, 2, 5, 10], min_n_ticks=3)
    return canvas, grid


def _erase(canvas: Figure) -> None:
    for artist in [*canvas.texts, *canvas.legends, *(line for axes in canvas.axes for line in axes.lines)]:
        artist.remove()


def _draw_columns(
    grid: np.ndarray, fitted: list[str], points: pd.DataFrame, predictions: pd.DataFrame, curves: pd.DataFrame
) -> isotherms.Legend:
    along = "temperature_K" if is_isobar(points) else "pressure_MPa"
    styles = isotherms.styles_by_temperature(points)
    # The points alone set the scales, so that a curve far from them cannot squeeze them together.
    margin = 0.11 * np.ptp(points[along]) or 0.05 * points[along].max()
    grid[0, 0].set_xlim(points[along].min() - margin, points[along].max() + margin)
    grid[-1, 0].set_xlabel(isotherms.AXIS_LABELS[along])
    isotherms.log_solubility_axis(grid[0, 0], points["mole_fraction"])
    for axes in grid[0]:
        doubts = isotherms.draw_points(axes, styles, points, along, "mole_fraction")
    if not fitted:
        return isotherms.series_legend(styles) + doubts

    deviations = _deviations(predictions)
    limit = next((step for step in _DEVIATION_LIMITS if step >= deviations.abs().max()), 100)
    grid[1, 0].set(ylim=(-1.15 * limit, 1.15 * limit), yticks=[-limit, 0, limit], ylabel="Model − data (%)")
    predictions = predictions.assign(error=deviations.abs(), deviation=deviations.clip(-limit, limit))
    for name, (upper, lower) in zip(fitted, grid.T, strict=True):
        own = lone = predictions[predictions["model"] == name]
        if along == "pressure_MPa":
            lines = curves[curves["model"] == name]
            isotherms.draw_curves(upper, styles, lines, along, "calculated")
            lone = own[~own["series"].isin(lines["series"].unique())]
        # An isotherm of one pressure has no curve, so bars show the model there.
        isotherms.draw_points(upper, styles, lone, along, "calculated", marker="_", ms=9, mew=1.2)
        isotherms.draw_points(lower, styles, own, along, "deviation", ms=2.8, clip_on=False)
        isotherms.draw_zero_line(lower)
        share = f" ({len(own)} of {len(points)} points)" if len(own) < len(points) else ""
        upper.set_title(f"{wrapped(name, 28, 2)}\nAARD {own['error'].mean():.3g} %{share}", size=7.5)
    return [*isotherms.series_legend(styles), *doubts, isotherms.entry("fitted model", ls="-")]


def _deviations(predictions: pd.DataFrame) -> pd.Series:
    return isotherms.deviation_percent(predictions["calculated"], predictions["mole_fraction"])


def _label(canvas: Figure, points: pd.DataFrame, legend: isotherms.Legend, caveats: str) -> None:
    first, width = points.iloc[0], canvas.get_figwidth()
    characters = int(11 * width)
    solvent = shortened(first["solvent"], characters // 2)
    name = f"{shortened(first['solute'], characters - len(solvent) - 4)} in {solvent}"
    source = shortened(f"{ORIGIN_LABELS[first['origin']]}: {first['source']}", characters)
    canvas.text(_LEFT / width, 0.98, f"{name}\n{source}", va="top", size=9.5)
    canvas.text(0.1 / width, 0.015, wrapped(caveats, int(17 * width), 2), size=7)
    canvas.legend(handles=legend, loc="upper left", bbox_to_anchor=(1 - _RIGHT / width, 0.81))


def _caveats(points: pd.DataFrame, fits: pd.DataFrame, predictions: pd.DataFrame) -> str:
    failed = fits[fits["status"] != "ok"].groupby("status")["model"]
    caveats = [f"Not fitted ({status}): {', '.join(models.unique())}." for status, models in failed]
    if len(flags := points.loc[points["flags"] != "", "flags"]):
        checks = sorted(set(",".join(flags).split(",")))
        caveats.append(f"Doubted points: {len(flags)} ({', '.join(checks)}).")
    if off_scale := (_deviations(predictions).abs() > 100).sum():
        caveats.append(f"Deviations above 100 % are drawn at 100 % ({off_scale} of them).")
    return " ".join(caveats)
