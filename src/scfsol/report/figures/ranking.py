"""The models in order of their cross-validated error, with bootstrap intervals."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from scfsol.phrases import counted
from scfsol.report.figures import style
from scfsol.report.figures.style import COLOURS, GREY, ORIGIN_LABELS, figure

_SCHEMES = {
    "isotherm": ("ranking", "Predicting an isotherm that was left out"),
    "pressure": ("ranking_pressure", "Extrapolating to the highest pressures"),
}
_PANELS = {"broad": "Models that suit most systems", "all": "All models"}
_VERDICTS: dict[str, dict[str, Any]] = {
    "best": {"marker": "D", "color": COLOURS[1]},
    "not distinguishable from the best": {"marker": "o", "color": COLOURS[0]},
    "worse than the best": {"marker": "s", "color": GREY, "mfc": "white"},
    "too few systems to tell": {"marker": "o", "color": GREY},
}
_LONGEST_NAME = 34
_WIDEST_RATIO = 50  # to the best median; one model that is wildly wrong must not flatten the rest


def draw_rankings(
    ranking: pd.DataFrame, points: pd.DataFrame, folder: str | Path, *, suffix: str = "png", dpi: int = 200
) -> None:
    """Write `ranking` and `ranking_pressure` for measurements, and `..._reconstructed` if there are such."""
    for origin in sorted({"measured", *ranking["origin"]}):
        has_data = ((points["origin"] == origin) & (points["kind"] == "binary")).any()
        for scheme, (name, title) in _SCHEMES.items():
            rows = ranking[(ranking["origin"] == origin) & (ranking["scheme"] == scheme)]
            name += "" if origin == "measured" else f"_{origin}"
            with figure(Path(folder) / f"{name}.{suffix}", dpi=dpi, fixed_margins=True) as canvas:
                if rows.empty:
                    style.say_empty(canvas, _why_none(origin, scheme, has_data))
                else:
                    _draw_ranking(canvas, rows, title, origin)


def draw_cosolvent_rankings(ranking: pd.DataFrame, folder: str | Path, *, suffix: str, dpi: int) -> None:
    """Write `ranking_cosolvent_isotherm` and `..._concentration`, where measurements rank any models."""
    for scheme, left_out in (("isotherm", "an isotherm"), ("concentration", "a concentration")):
        rows = ranking[(ranking["origin"] == "measured") & (ranking["scheme"] == scheme)]
        if len(rows):
            with figure(
                Path(folder) / f"ranking_cosolvent_{scheme}.{suffix}", dpi=dpi, fixed_margins=True
            ) as canvas:
                title = f"With a cosolvent, predicting {left_out} that was left out"
                _draw_ranking(canvas, rows, title, "measured")


def _draw_ranking(canvas: Figure, rows: pd.DataFrame, title: str, origin: str) -> None:
    panels = {panel: own for panel in _PANELS if len(own := rows[rows["panel"] == panel])}
    if len({len(own) for own in panels.values()}) < len(panels):
        del panels["broad"]  # it holds every model, so the two are the same
    longest = max(map(len, panels.values()))
    lines = [f"{title}: {ORIGIN_LABELS[origin]}"]
    if origin == "reconstructed":
        lines.append("Curves made by a model favour that model, and say nothing of accuracy")
    if molten := int(rows["n_molten_left_out"].max()):
        lines.append(f"Left out because the solid was molten: {counted(molten, 'point')}")
    if rows["low"].notna().any():
        lines.append("Bars: 95 % bootstrap intervals over systems")
    # In inches. The room for the models' names is repeated before each panel.
    names = 0.25 + 0.06 * min(_LONGEST_NAME, rows["model"].str.len().max())
    top, bottom = 0.55 + 0.16 * len(lines), 0.7
    width, height = 8.5 if len(panels) > 1 else 6.5, top + 0.3 + 0.17 * longest + bottom
    gap = names / ((width - 0.2) / len(panels) - names)
    canvas.set_size_inches(width, height)
    canvas.subplots_adjust(names / width, bottom / height, 1 - 0.2 / width, 1 - top / height, wspace=gap)
    for axes, panel in zip(canvas.subplots(1, len(panels), squeeze=False)[0], panels, strict=True):
        _draw_panel(axes, panels[panel], _PANELS[panel], longest)
    canvas.suptitle("\n".join(lines), y=1 - 0.06 / height)
    style.legend_below(canvas, 4, _VERDICTS)


def _why_none(origin: str, scheme: str, has_data: bool) -> str:
    if not has_data:
        return style.NO_SOLUBILITY.replace("no solubility", f"no {origin} solubility")
    needs = "two isotherms" if scheme == "isotherm" else "several pressures"
    return f"Nothing was cross-validated. That needs cross_validate: true, and a system with {needs}."


def _draw_panel(axes: Axes, rows: pd.DataFrame, title: str, longest: int) -> None:
    rows = rows.sort_values("rank").reset_index(drop=True)
    values = rows[["low", "median_aard", "high"]].to_numpy().ravel()
    values = values[np.isfinite(values) & (values > 0)]
    left = values.min() / 1.2 if values.size else 1.0
    reach = _WIDEST_RATIO * max(left, rows["median_aard"].iloc[0])
    right = np.clip(1.2 * values.max(initial=0), 3 * left, reach)
    for verdict, look in _VERDICTS.items():
        own = rows[(rows["verdict"] == verdict) & (rows["median_aard"] <= right)]
        if len(own):
            axes.hlines(own.index, own["low"], own["high"].clip(upper=right), color=look["color"], lw=1.1)
            axes.plot(own["median_aard"].clip(lower=left), own.index, ls="", label=verdict, **look)
    for place, row in rows[rows["median_aard"] > right].iterrows():
        failed = f"failed on {row['n_failed']} of {row['n_systems']}"
        note = f"{row['median_aard']:.3g} % →" if np.isfinite(row["median_aard"]) else failed
        axes.text(right, place, f"{note}  ", ha="right", va="center", size=7, color=GREY)
    axes.set_xscale("log")
    style.round_log_ticks(axes.xaxis, left, right)
    names = [name if len(name) <= _LONGEST_NAME else f"{name[:20]}…{name[-13:]}" for name in rows["model"]]
    axes.tick_params(axis="y", length=0)
    axes.set_yticks(rows.index, names)
    axes.grid(color="0.92")
    axes.set_axisbelow(True)
    first = rows.iloc[0]
    axes.set(xlim=(left, right), ylim=(longest - 0.4, -0.6), xlabel="Median cross-validated AARD (%)")
    axes.set_title(f"{title}\non {first['n_systems']} of {first['n_total']} systems")
