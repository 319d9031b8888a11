"""A figure for each binary solubility system: a column for each model, with its curves above its residuals.

A study has hundreds, and matplotlib's time goes into axes, ticks and layout. So the layout is fixed, and the
columns are stretches of one long pair of axes.
"""

import textwrap
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from scfsol.arrays import Array
from scfsol.models.batches import binary_points
from scfsol.progress import progress
from scfsol.report.figures.papers.thesis_panels import power_of_ten, round_log_ticks
from scfsol.report.figures.style import GREY, MARKERS, ORIGIN_LABELS, colours_for, figure, plain

_HEIGHT, _COLUMN, _LEFT, _RIGHT = 4.6, 1.75, 0.8, 1.15  # inches
_LEAST_WIDTH = 6.5
_MARGIN = 0.09  # of a column, on each side of its points
_FALLBACK_MODELS = 5
_MAX_NAMED_TEMPERATURES = 14
_MAX_RESIDUAL = 100.0

Place = Callable[[Any, Any], Array]  # from values along the axis, and a column, to x


def draw_systems(
    points: pd.DataFrame,
    tables: Mapping[str, pd.DataFrame],
    models: Sequence[str],
    folder: str | Path,
    *,
    suffix: str = "png",
    dpi: int = 110,
) -> None:
    """Write `SYSTEM_ID.suffix` from the tables `fits`, `predictions` and `curves`.

    Models that are not in the tables are passed over. If that leaves none, the tables' first few are drawn.
    """
    known = list(tables["fits"]["model"].unique())
    models = [name for name in models if name in known] or known[:_FALLBACK_MODELS]
    points = binary_points(points)
    system_of = points.groupby("isotherm_id")["system_id"].first()
    chosen = {
        name: tables[name][tables[name]["model"].isin(models)] for name in ("fits", "predictions", "curves")
    }
    rows = {
        name: frame.groupby(frame["isotherm_id"].map(system_of)).indices for name, frame in chosen.items()
    }
    for system, own in progress(list(points.groupby("system_id")), "drawing systems"):
        fits, predictions, curves = (frame.iloc[rows[name].get(system, [])] for name, frame in chosen.items())
        with figure(Path(folder) / f"{system}.{suffix}", dpi=dpi) as canvas:
            _draw_system(canvas, own, fits, _arrays(predictions), _arrays(curves), models)


def _arrays(frame: pd.DataFrame) -> dict[str, Array]:
    return {str(name): column.to_numpy() for name, column in frame.items()}


def _draw_system(
    canvas: Figure,
    points: pd.DataFrame,
    fits: pd.DataFrame,
    predictions: dict[str, Array],
    curves: dict[str, Array],
    models: Sequence[str],
) -> None:
    fitted = [name for name in models if name in predictions["model"]]
    columns = max(1, len(fitted))
    width = max(_LEAST_WIDTH, _LEFT + columns * _COLUMN + _RIGHT)
    canvas.set_layout_engine(None)
    canvas.set_size_inches(width, _HEIGHT)
    left, across = _LEFT / width, 1 - (_LEFT + _RIGHT) / width
    upper = canvas.add_axes((left, 0.39, across, 0.41) if fitted else (left, 0.17, across, 0.65))
    panels = [upper, canvas.add_axes((left, 0.17, across, 0.19))] if fitted else [upper]

    data, temperatures = _arrays(points), points.groupby("isotherm_id")["temperature_K"].mean().sort_values()
    isobaric = np.ptp(data["pressure_MPa"]) < 0.01 * data["pressure_MPa"].max() and len(temperatures) > 1
    along, label = ("temperature_K", "Temperature (K)") if isobaric else ("pressure_MPa", "Pressure (MPa)")
    place = _lay_columns(panels, data[along], columns, label)
    column_of = {name: column for column, name in enumerate(fitted)}
    x = place(predictions[along], np.array([column_of[name] for name in predictions["model"]]))
    with np.errstate(over="ignore"):
        residuals = 100 * (predictions["calculated"] / predictions["mole_fraction"] - 1)
    shown = np.clip(residuals, -_MAX_RESIDUAL, _MAX_RESIDUAL)

    handles, lines, line_colours = [], [], []
    for number, ((isotherm, kelvin), colour) in enumerate(
        zip(temperatures.items(), colours_for(len(temperatures)), strict=True)
    ):
        style: dict[str, Any] = {
            "marker": MARKERS[number % len(MARKERS)],
            "color": colour,
            "mfc": "none",
            "ls": "",
        }
        own, predicted = data["isotherm_id"] == isotherm, predictions["isotherm_id"] == isotherm
        everywhere = np.concatenate([place(data[along][own], column) for column in range(columns)])
        handles += upper.plot(
            everywhere, np.tile(data["mole_fraction"][own], columns), ms=4, label=f"{kelvin:.5g} K", **style
        )
        if not predicted.any():
            continue
        panels[1].plot(x[predicted], shown[predicted], ms=3.2, clip_on=False, **style)
        curved = curves["isotherm_id"] == isotherm
        if isobaric or not curved.any():  # a single pressure has no curve
            upper.plot(x[predicted], predictions["calculated"][predicted], "_", color=colour, ms=9)
            continue
        for name, column in column_of.items():
            line = curved & (curves["model"] == name)
            lines.append(np.c_[place(curves["pressure_MPa"][line], column), curves["calculated"][line]])
            line_colours.append(colour)
    upper.add_collection(LineCollection(lines, colors=line_colours, linewidths=1.1), autolim=False)
    _scale_solubility(upper, data["mole_fraction"])
    if fitted:
        _scale_residuals(panels[1], shown)
    for name, column in column_of.items():
        own = np.abs(residuals[predictions["model"] == name])
        part = f" ({len(own)}/{len(points)} points)" if len(own) < len(points) else ""
        label = textwrap.fill(name, 28, max_lines=2, placeholder=" …")  # a user's equation may be long
        heading = f"{label}\nAARD {own.mean():.3g} %{part}"
        canvas.text(left + across * (column + 0.5) / columns, 0.81, heading, ha="center", va="bottom", size=8)

    first = points.iloc[0]
    solvent = _one_line(first["solvent"], 4 * width)
    title = f"{_one_line(first['solute'], 11 * width - len(solvent) - 4)} in {solvent}"
    source = f"{ORIGIN_LABELS[first['origin']]}: {first['source']}"
    source += f"; at {first['pressure_MPa']:.4g} MPa" * bool(isobaric)
    canvas.text(left, 0.98, title, va="top", size=10.5)
    canvas.text(left, 0.935, _one_line(source, 13 * width), va="top", size=8.5, color="0.25")
    caveats = _caveats(fits, data["flags"], int((np.abs(residuals) > _MAX_RESIDUAL).sum()))
    caveats = textwrap.fill(caveats, int(17 * width), max_lines=2, placeholder=" …")
    canvas.text(0.1 / width, 0.008, caveats, va="bottom", size=7)
    _draw_legend(canvas, handles, bool(fitted), left + across)


def _one_line(text: str, characters: float) -> str:
    return plain(text if len(text) <= characters else text[: int(characters) - 1] + "…", int(characters))


def _lay_columns(panels: list[Axes], values: Array, columns: int, label: str) -> Place:
    low, high = values.min(), values.max()
    if low == high:
        low, high = 0.95 * low, 1.05 * high

    def place(value: Any, column: Any) -> Array:
        return column + _MARGIN + (1 - 2 * _MARGIN) * (value - low) / (high - low)

    ticks = np.asarray(MaxNLocator(4, steps=[1, 2, 5, 10], min_n_ticks=3).tick_values(low, high))
    ticks = ticks[np.abs(place(ticks, 0) - 0.5) < 0.5 - _MARGIN / 2]
    for axes in panels:
        axes.set_xlim(0, columns)
        axes.tick_params(labelsize=8)
        walls = [[(x, 0), (x, 1)] for x in range(1, columns)]
        lines = LineCollection(walls, colors="black", linewidths=0.8, transform=axes.get_xaxis_transform())
        axes.add_collection(lines, autolim=False)
        axes.set_xticks([])
        axes.set_title("", y=1)  # or matplotlib measures the axes to place it
    places = np.concatenate([place(ticks, column) for column in range(columns)])
    panels[-1].set_xticks(places, [f"{tick:g}" for tick in ticks] * columns)
    _label(panels[-1], panels[-1].xaxis, label)
    return place


def _label(axes: Axes, axis: Any, text: str) -> None:
    """At a fixed distance, which spares matplotlib measuring every tick label."""
    width, height = np.divide(axes.bbox.size, axes.figure.dpi)
    axis.set_label_text(text)
    axis.set_label_coords(*((0.5, -0.24 / height) if axis is axes.xaxis else (-0.56 / width, 0.5)))


def _scale_solubility(axes: Axes, values: Array) -> None:
    """Set by the points, so that a curve far from them cannot shrink them."""
    margin = max(1.3, (values.max() / values.min()) ** 0.08)
    low, high = values.min() / margin, values.max() * margin
    axes.set_ylim(low, high)
    axes.set_yscale("log")
    round_log_ticks(axes.yaxis, low, high, power_of_ten)
    _label(axes, axes.yaxis, "Solubility (mole fraction)")


def _scale_residuals(axes: Axes, residuals: Array) -> None:
    largest = np.nanmax(np.abs(residuals), initial=0)
    limit = next(step for step in (1, 2, 5, 10, 20, 30, 50, 75, _MAX_RESIDUAL) if step >= largest)
    axes.set_ylim(-1.1 * limit, 1.1 * limit)
    axes.set_yticks([-limit, 0, limit], [f"−{limit:g}", "0", f"{limit:g}"])
    axes.axhline(0, color=GREY, lw=0.6, zorder=0)
    _label(axes, axes.yaxis, "Model − data (%)")


def _caveats(fits: pd.DataFrame, flags: Array, off_scale: int) -> str:
    failed: dict[str, dict[str, None]] = {}
    for model, status in zip(fits["model"], fits["status"], strict=True):
        if status != "ok":
            failed.setdefault(status, {})[model] = None
    caveats = [f"Not fitted, {status}: {', '.join(models)}." for status, models in failed.items()]
    if checks := sorted({check for text in flags for check in text.split(",") if check}):
        caveats.append(f"Doubted points: {(flags != '').sum()} ({', '.join(checks)}).")
    if off_scale:
        caveats.append(f"Errors above {_MAX_RESIDUAL:g} %, drawn at {_MAX_RESIDUAL:g}: {off_scale}.")
    return " ".join(caveats)


def _draw_legend(canvas: Figure, handles: list[Line2D], fitted: bool, left: float) -> None:
    named = np.unique(np.linspace(0, len(handles) - 1, _MAX_NAMED_TEMPERATURES).round().astype(int))
    title = f"{len(named)} of {len(handles)}" if len(named) < len(handles) else None
    model = [Line2D([], [], color=GREY, lw=1.1, label="fitted model")] * fitted
    canvas.legend(
        handles=[handles[i] for i in named] + model,
        title=title,
        loc="upper left",
        bbox_to_anchor=(left, 0.82),
        handlelength=1.2,
        handletextpad=0.5,
    )
