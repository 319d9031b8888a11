"""Figures of the VLE fits: each binary's envelopes and residuals, and the comparison of the objectives."""

import hashlib
import re
import textwrap
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from scfsol.data.records import Dataset, table
from scfsol.equilibrium.envelope import Envelope
from scfsol.report.figures.papers.lopez import draw_vle_summary
from scfsol.report.figures.style import GREY, colours_for, figure, plain
from scfsol.vle.envelopes import vle_envelopes
from scfsol.vle.options import VleOptions

__all__ = ["VLE_FIGURE_COLUMNS", "draw_vle_summary", "draw_vle_systems"]

VLE_FIGURE_COLUMNS = {"source": "str", "component_1": "str", "component_2": "str", "file_name": "str"}

_BINARY = ["source", "component_1", "component_2"]
_OBJECTIVE_MARKERS = {"f1": "v", "f2": "+", "f3": "o", "f4": "s", "f5": "D"}
_LINES: tuple[dict[str, Any], ...] = ({"ls": "-", "lw": 1.3}, {"ls": "--", "lw": 1.0}, {"ls": ":", "lw": 1.0})
_MAX_NAMED_TEMPERATURES = 14
_DILUTE = 0.03
_DEFAULTS = VleOptions()

Curve = tuple[str, str]  # a model and an objective


def draw_vle_systems(
    dataset: Dataset,
    tables: Mapping[str, pd.DataFrame],
    folder: str | Path,
    *,
    suffix: str = "png",
    dpi: int = 110,
    options: VleOptions = _DEFAULTS,
) -> pd.DataFrame:
    """One figure for each source and binary with a fit, from `fit_vle`'s tables and options.

    Returns the index of the figures, with `VLE_FIGURE_COLUMNS`.
    """
    Path(folder).mkdir(parents=True, exist_ok=True)
    fits = pd.concat([tables["vle_fits"], tables["vle_baseline_fits"]]).dropna(subset="k12")
    if fits.empty:
        return table(VLE_FIGURE_COLUMNS)
    model, curves = fits["model"].iloc[0], _curves(fits)
    drawn = fits[pd.MultiIndex.from_frame(fits[["model", "objective"]]).isin(curves)]
    envelopes = vle_envelopes(dataset, drawn, options)
    predictions = tables["vle_predictions"]
    predicted = predictions[(predictions["model"] == model) & ~predictions["end_point"]].groupby(_BINARY)
    measured = dataset.vle_points.groupby(_BINARY)
    index = []
    for binary, own in fits[fits["model"] == model].groupby(_BINARY):
        source, first, second = map(str, binary)
        name = f"{_file_stem(source, first, second)}.{suffix.lstrip('.')}"
        temperatures = own.groupby("isotherm_id")["temperature_K"].first().sort_values()
        with figure(Path(folder) / name, (10.0, 5.0), dpi) as canvas:
            # A fixed layout, since measuring the labels would double the time that hundreds of figures take.
            canvas.set_layout_engine(None)
            title = plain(f"{first} (1) + {second} (2), {source}", 125)
            canvas.text(0.06, 0.98, title, va="top", size=10)
            colours = dict(zip(temperatures.index, colours_for(len(temperatures)), strict=True))
            points = measured.get_group(binary)
            _draw_envelopes(canvas.add_axes((0.06, 0.12, 0.4, 0.76)), points, envelopes, curves, colours)
            _draw_residuals(canvas, predicted.get_group(binary), colours, model)
            _draw_legend(canvas, temperatures, colours, curves, own, points)
            _draw_caveats(canvas, own)
        index.append((source, first, second, name))
    return table(VLE_FIGURE_COLUMNS, pd.DataFrame(index, columns=list(VLE_FIGURE_COLUMNS)))


def _curves(fits: pd.DataFrame) -> list[Curve]:
    """The model under f3 and under the paper's choice, f2, and the first baseline, as far as were fitted."""
    objectives = [name for name in ("f3", "f2", "f5", "f1", "f4") if (fits["objective"] == name).any()]
    model, *baselines = fits["model"].unique()
    return [(model, name) for name in objectives[:2]] + [(name, objectives[0]) for name in baselines[:1]]


def _draw_envelopes(
    axes: Axes,
    points: pd.DataFrame,
    envelopes: Mapping[tuple[str, str, str], Envelope],
    curves: list[Curve],
    colours: dict[str, Any],
) -> None:
    top, trace = points["pressure_MPa"].max(), np.minimum(points["x1"], 1 - points["x1"])
    dilute = trace.max() < _DILUTE  # a gas that hardly dissolves, whose points would all lie on the frame
    for isotherm, colour in colours.items():
        for curve, line in zip(curves, _LINES, strict=False):
            if (envelope := envelopes.get((*curve, isotherm))) is None:
                continue
            x1, y1, pressure, critical = envelope._replace(pressure_Pa=envelope.pressure_Pa / 1e6)
            axes.plot(np.r_[x1, np.nan, y1], np.r_[pressure, np.nan, pressure], color=colour, **line)
            if critical.any():
                axes.plot(
                    x1[critical], pressure[critical], "*", color=colour, ms=8 if curve == curves[0] else 5
                )
                top = max(top, pressure[critical].max())
    edges = [colours.get(isotherm, GREY) for isotherm in points["isotherm_id"]]
    style: dict[str, Any] = {"s": 18, "edgecolors": edges, "zorder": 3, "clip_on": dilute}
    axes.scatter(points["x1"], points["pressure_MPa"], facecolors=edges, **style)
    axes.scatter(points["y1"], points["pressure_MPa"], facecolors="white", **style)
    axes.set(xlim=(0, 1), ylim=(0, 1.08 * top), xlabel="Mole fraction of 1, x₁ and y₁", ylabel="P (MPa)")
    axes.yaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
    if dilute:
        decades = int(np.clip(np.ceil(-np.log10(trace[trace > 0].min())), 2, 8))
        small = 10.0 ** -np.arange(decades, 0, -2)
        axes.set_xscale("logit")
        axes.set_xlim(small[0] / 2, 1 - small[0] / 2)
        labels = [*(f"{x:g}" for x in small), "0.5", *(f"{1 - x:.8g}" for x in small[::-1])]
        axes.set_xticks([*small, 0.5, *(1 - small[::-1])], labels)
        axes.set_xticks([], minor=True)
        axes.set_xlabel(f"{axes.get_xlabel()} (logit scale)")


def _draw_residuals(canvas: Figure, predictions: pd.DataFrame, colours: dict[str, Any], model: str) -> None:
    x1, objective = predictions["x1"].to_numpy(), predictions["objective"].to_numpy()
    edges = matplotlib.colors.to_rgba_array([colours[isotherm] for isotherm in predictions["isotherm_id"]])
    pressure = 100 * (1 - predictions["calculated_pressure_MPa"] / predictions["pressure_MPa"])
    panels = [("P (% of measured)", pressure, 1.0)]
    if predictions["y1"].notna().any():
        panels.append(("y₁", predictions["y1"] - predictions["calculated_y1"], 0.001))
    height = 0.81 / len(panels)
    for number, (label, residuals, linear) in enumerate(panels):
        axes = canvas.add_axes((0.55, 0.93 - height * (number + 1), 0.27, height - 0.05))
        for name, marker in _OBJECTIVE_MARKERS.items():
            if (own := objective == name).any():
                face = edges[own] if name in ("f2", "f3") else "none"
                edge = None if name == "f2" else edges[own]
                style: dict[str, Any] = {
                    "facecolors": face,
                    "edgecolors": edge,
                    "linewidths": 0.7,
                    "marker": marker,
                }
                axes.scatter(x1[own], residuals.to_numpy()[own], s=24 if name == "f2" else 13, **style)
        _scale_residuals(axes, residuals.abs().max(), linear)
        axes.set(xlim=(max(0.0, 1 - 1.05 * (1 - x1.min())), min(1.0, 1.05 * x1.max())), ylabel=label)
        axes.xaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))
    axes.set_xlabel("x₁")
    canvas.text(0.685, 0.89, f"Measured − calculated, {model}", ha="center")


def _draw_caveats(canvas: Figure, fits: pd.DataFrame) -> None:
    def named(hit: pd.Series) -> list[str]:
        return [f"{fit.objective} at {fit.temperature_K:.5g} K" for fit in fits[hit].itertuples()]

    unsolved = fits.groupby("objective")["n_unsolved"].sum()
    caveats = {
        "Points with no bubble point, and so no residual": [
            f"{n} under {name}" for name, n in unsolved.items() if n
        ],
        "Failed fits": named(fits["status"] != "ok"),
        "A parameter on its bound": named(fits["at_bound"] != ""),
        "A spike in the excess energy": named(fits["spike"]),
    }
    text = " ".join(f"{name}: {', '.join(items)}." for name, items in caveats.items() if items)
    canvas.text(0.06, 0.005, textwrap.shorten(text, 180, placeholder=" …"), size=7, va="bottom")


def _scale_residuals(axes: Axes, largest: float, linear: float) -> None:
    """Logarithmic beyond ±`linear`, since f4's pressures can be a hundred times worse than f3's."""
    limit = 1.5 * np.fmax(largest, linear)
    decades = linear * 10.0 ** np.arange(int(np.log10(limit / linear)) + 1)
    axes.set_yscale("symlog", linthresh=linear, linscale=0.6)
    ticks = [*-decades[::-1], 0, *decades]
    axes.set_yticks(ticks, [f"{tick:g}".replace("-", "−") for tick in ticks])
    axes.set_yticks([], minor=True)
    axes.set_ylim(-limit, limit)
    axes.axhline(0, color=GREY, lw=0.6, zorder=0)


def _draw_legend(
    canvas: Figure,
    temperatures: pd.Series,
    colours: dict[str, Any],
    curves: list[Curve],
    fits: pd.DataFrame,
    points: pd.DataFrame,
) -> None:
    entries: list[tuple[str, dict[str, Any]]] = []
    named = np.unique(np.linspace(0, len(temperatures) - 1, _MAX_NAMED_TEMPERATURES).round().astype(int))
    for isotherm, temperature in temperatures.iloc[named].items():
        entries.append((f"{temperature:.5g} K", {"color": colours[str(isotherm)], "ls": "-", "lw": 4}))
    if not points["isotherm_id"].isin(temperatures.index).all():
        entries.append(("other T, not fitted", {"color": GREY, "ls": "-", "lw": 4}))
    entries.append(("measured liquid", {"marker": "o"}))
    if points["y1"].notna().any():
        entries.append(("measured vapour", {"marker": "o", "mfc": "white"}))
    objectives = sorted(fits["objective"].unique())
    entries += [(", ".join(c), line) for c, line in zip(curves, _LINES, strict=False) if c[1] in objectives]
    entries.append(("model's critical point", {"marker": "*", "ms": 7}))
    for name in objectives:
        face = "black" if name == "f3" else "none"
        entries.append((f"residual, {name}", {"marker": _OBJECTIVE_MARKERS[name], "mfc": face, "mew": 0.7}))
    handles = [
        Line2D([], [], label=label, **{"color": "black", "ls": "", **style}) for label, style in entries
    ]
    canvas.legend(handles=handles, loc="upper left", bbox_to_anchor=(0.83, 0.92), labelspacing=0.35)


def _file_stem(source: str, first: str, second: str) -> str:
    words = "-".join("_".join(re.findall("[a-z0-9]+", name.lower()))[:30] or "x" for name in (first, second))
    return f"{words}-{hashlib.sha256(repr((source, first, second)).encode()).hexdigest()[:8]}"
