"""What each figure of a system shows. To add one, write its function and list it in `PANELS`."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from scfsol.evaluate.validation import INTERVAL_LEVEL
from scfsol.report.figures.concentration import against_concentration, marks
from scfsol.report.figures.papers.thesis_panels import power_of_ten, round_log_ticks
from scfsol.report.figures.style import GREY, MARKERS, colours_for, plain
from scfsol.report.one_file.system import System
from scfsol.report.series import Drawn

Key = list[Artist]  # what a panel adds to the legend
_LABELS = {
    "pressure_MPa": "Pressure (MPa)",
    "temperature_K": "Temperature (K)",
    "density_kg_m3": "Solvent density, ρ (kg/m³)",
    "x1": "Liquid mole fraction, x₁",
}
_WIDEST_LINEAR_RATIO = 10  # of the highest solubility to the lowest; beyond it the axis is logarithmic
_MOST_NAMED_SERIES = 12
_OTHERS_MARKERS = "x+1234"


class Panel(NamedTuple):
    name: str
    caption: str
    applies: Callable[[System], bool]
    draw: Callable[[Axes, System], Key]
    by_series: bool = True  # whether its colours are those of the system's series


def _styles(system: System) -> dict[str, dict[str, Any]]:
    labels = system.points.sort_values("temperature_K", kind="stable")["series"].unique()
    return {
        label: {"color": colour, "marker": MARKERS[number % len(MARKERS)], "ls": ""}
        for number, (label, colour) in enumerate(zip(labels, colours_for(len(labels)), strict=True))
    }


def series_key(system: System) -> Key:
    handles = [Line2D([], [], label=label, **style) for label, style in _styles(system).items()]
    named = np.unique(np.linspace(0, len(handles) - 1, _MOST_NAMED_SERIES).round().astype(int))
    return [handles[number] for number in named]


def _short(text: str, most: int) -> str:
    return plain(text if len(text) <= most else f"{text[: most - 1]}…", most)


def _entry(label: str, **style: Any) -> Line2D:
    return Line2D([], [], label=_short(label, 44), **{"color": "0.2", "ls": "", **style})


def _mark(axes: Axes, system: System, x: pd.Series, y: pd.Series, **changes: Any) -> Key:
    """The system's points at these places. Those that a check doubts are open."""
    series, xs, ys = system.points["series"].to_numpy(), x.to_numpy(), y.to_numpy()
    doubted = (system.points["flags"] != "").to_numpy()
    for label, style in _styles(system).items():
        for chosen, face in ((~doubted, style["color"]), (doubted, "white")):
            if (own := chosen & (series == label)).any():
                look: dict[str, Any] = style | {"mfc": face, "zorder": 3} | changes
                axes.plot(xs[own], ys[own], **look)
    return [_entry("open: doubted", marker="o", mfc="white")] if doubted.any() else []


def _curves(axes: Axes, system: System, drawn: Drawn | None, along: str) -> Key:
    if drawn is None:
        return []
    styles, banded = _styles(system), "lower" in drawn.curves and drawn.curves["lower"].notna().any()
    for label, curve in drawn.curves.groupby("series", sort=False):
        colour, x = styles[str(label)]["color"], curve[along].to_numpy()
        axes.plot(x, curve["calculated"].to_numpy(), "-" if len(x) > 1 else "_", color=colour)
        if banded:
            # A lone point's band has no area, so its edge shows it.
            edges = curve["lower"].to_numpy(), curve["upper"].to_numpy()
            axes.fill_between(x, *edges, color=colour, alpha=0.17, lw=0 if len(x) > 1 else 5)
    band = Patch(color="0.2", alpha=0.17, lw=0, label=f"{100 * INTERVAL_LEVEL:.0f} % interval")
    return [_entry(drawn.model, ls="-"), *([band] if banded else [])]


def _solubility(axes: Axes, system: System, drawn: Drawn | None, along: str, *more: pd.Series) -> Key:
    points = system.points
    y, error = points["mole_fraction"], points["uncertainty"]
    key = _curves(axes, system, drawn, along) + _mark(axes, system, points[along], y)
    if (error > 0).any():
        axes.vlines(points[along], y - error, y + error, color="0.2", lw=0.6, zorder=2)
        key.append(_entry("uncertainty", marker="|", ms=7, mew=0.6))
    # The points set the scale. A curve or its band may stretch it, but a wild one must not flatten them.
    shown = np.concatenate([y, *more])
    low, high = shown.min(), shown.max()
    curves = drawn.curves.filter(["calculated", "lower", "upper"]).to_numpy() if drawn else shown
    reach = np.r_[shown, np.clip(curves[np.isfinite(curves)], low / 3, high * 3)]
    axes.set(xlabel=_LABELS[along], ylabel="Solubility, y (mole fraction)")
    if high / low > _WIDEST_LINEAR_RATIO:
        margin = (reach.max() / reach.min()) ** 0.05
        axes.set(ylim=(reach.min() / margin, reach.max() * margin), yscale="log")
        round_log_ticks(axes.yaxis, *axes.get_ylim(), power_of_ten)
    else:
        margin, scale = 0.05 * (np.ptp(reach) or high), 10 ** -np.floor(np.log10(high))
        axes.set_ylim(max(0, reach.min() - margin), reach.max() + margin)
        axes.yaxis.set_major_formatter(lambda value, _: f"{value * scale:.4g}")
        axes.set_ylabel(f"Solubility, {power_of_ten(scale)} y (mole fraction)")
    return key


def _with_the_band(axes: Axes, system: System) -> Key:
    return _solubility(axes, system, system.recommended, system.along)


def _against_density(axes: Axes, system: System) -> Key:
    drawn = system.quoted or system.recommended
    has_density = drawn is not None and "density_kg_m3" in drawn.curves
    return _solubility(axes, system, drawn if has_density else None, "density_kg_m3")


def _beside_others(axes: Axes, system: System) -> Key:
    key = _solubility(axes, system, system.recommended, system.along, system.others["mole_fraction"])
    styles = _styles(system)
    for number, (source, theirs) in enumerate(system.others.groupby("source")):
        marker = _OTHERS_MARKERS[number % len(_OTHERS_MARKERS)]
        for label, rows in theirs.groupby("series"):
            colour = styles.get(str(label), {"color": GREY})["color"]
            axes.plot(rows[system.along], rows["mole_fraction"], marker, color=colour, ms=4.5)
        key.append(_entry(str(source), marker=marker, ms=4.5))
    if (system.others["series"] == "").any():
        key.append(Patch(color=GREY, lw=0, label="grey: other conditions"))
    return key


def _self_consistency(axes: Axes, system: System) -> Key:
    """Méndez-Santiago and Teja's test: sound isotherms fall on one line."""
    assert system.mst is not None
    points, (A, B, C) = system.points, (system.mst.constants[name] for name in "ABC")
    kelvin, density = points["temperature_K"], points["density_kg_m3"]
    ordinate = kelvin * (np.log(points["mole_fraction"] * points["pressure_MPa"]) - C)
    ends = np.array([density.min(), density.max()])
    axes.plot(ends, A + B * ends, color="0.2")
    axes.set(xlabel=_LABELS["density_kg_m3"], ylabel="T ln(y P/MPa) − C T (K)")
    return [
        _entry(f"A + B ρ, with C = {C:.4g}".replace("-", "−"), ls="-"),
        *_mark(axes, system, density, ordinate),
    ]


def _against_concentration(axes: Axes, system: System, as_factor: bool = False) -> Key:
    curves = system.by_concentration
    notes = [f"{curves['model'].iloc[0]}, {100 * INTERVAL_LEVEL:.0f} % interval", *marks(curves)]
    return [*against_concentration(axes, curves, system.points, as_factor), *map(_entry, notes)]


def _deviation(calculated: pd.Series, measured: pd.Series) -> pd.Series:
    return 100 * (calculated / measured - 1)


def _around_zero(axes: Axes, along: str, label: str) -> None:
    reach = max(1, *np.abs(axes.get_ylim()))
    axes.axhline(0, color=GREY, lw=0.6)
    axes.set(ylim=(-reach, reach), xlabel=_LABELS[along], ylabel=label)
    axes.yaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10], symmetric=True))


def _residuals(axes: Axes, system: System) -> Key:
    models = {drawn.model: drawn for drawn in (system.recommended, system.quoted) if drawn}
    key: Key = []
    doubts: Key = []
    for drawn, changes in zip(models.values(), ({}, {"marker": "x"}), strict=False):
        deviation = _deviation(drawn.points["calculated"], drawn.points["mole_fraction"])
        doubts = _mark(axes, system, system.points[system.along], deviation, **changes)
        key.append(_entry(drawn.model, **{"marker": "o", **changes}))
    _around_zero(axes, system.along, "(y calculated − y)/y (%)")
    return key + doubts


def _envelope(axes: Axes, system: System) -> Key:
    points, styles = system.points, _styles(system)
    # An open symbol means the vapour here, so a doubted point is crossed instead.
    sound, doubted = points["flags"] == "", points[points["flags"] != ""]
    _mark(axes, system, points["x1"].where(sound), points["pressure_MPa"], clip_on=False)
    key: Key = []
    if len(doubted):
        axes.plot(doubted["x1"], doubted["pressure_MPa"], "x", color="black", zorder=4, clip_on=False)
        key.append(_entry("doubted", marker="x"))
    if points["y1"].notna().any():
        _mark(axes, system, points["y1"], points["pressure_MPa"], clip_on=False, mfc="white")
        key += [_entry("liquid", marker="o"), _entry("vapour", marker="o", mfc="white")]
    top = points["pressure_MPa"].max()
    if drawn := system.recommended:
        for label, curve in drawn.curves.groupby("series", sort=False):
            for phase in ("x1", "y1"):
                axes.plot(curve[phase], curve["pressure_MPa"], color=styles[str(label)]["color"])
        key.append(_entry(drawn.model, ls="-"))
        top = np.clip(np.nan_to_num(drawn.curves["pressure_MPa"].max()), top, 1.3 * top)
    first = _short(points["component_1"].iloc[0], 28)
    axes.set(xlim=(0, 1), ylim=(0, 1.06 * top), ylabel=_LABELS["pressure_MPa"])
    axes.set_xlabel(f"Mole fraction of {first}, x₁ and y₁")
    return key


def _pressure_residuals(axes: Axes, system: System) -> Key:
    assert system.recommended is not None
    points = system.recommended.points
    _mark(axes, system, points["x1"], _deviation(points["calculated_pressure_MPa"], points["pressure_MPa"]))
    _around_zero(axes, "x1", "(P calculated − P)/P (%)")
    return [_entry(system.recommended.model, marker="o")]


def _vapour_residuals(axes: Axes, system: System) -> Key:
    assert system.recommended is not None
    points = system.recommended.points
    _mark(axes, system, points["x1"], 100 * (points["calculated_y1"] - points["y1"]))
    _around_zero(axes, "x1", "y₁ calculated − y₁ (mol %)")
    return [_entry(system.recommended.model, marker="o")]


def _of_a_solid(system: System) -> bool:
    return system.kind != "vle"


def _along(column: str) -> Callable[[System], bool]:
    return lambda system: _of_a_solid(system) and system.along == column


def _fitted_vle(system: System) -> bool:
    return system.kind == "vle" and system.recommended is not None


PANELS = (
    Panel("solubility-pressure", "Solubility against pressure", _along("pressure_MPa"), _with_the_band),
    Panel("solubility-temperature", "Solubility against T", _along("temperature_K"), _with_the_band),
    Panel(
        "solubility-density",
        "Solubility against the solvent's density",
        lambda system: _of_a_solid(system) and system.points["density_kg_m3"].notna().any(),
        _against_density,
    ),
    Panel(
        "solubility-concentration",
        "Solubility against the cosolvent's concentration",
        lambda system: len(system.by_concentration) > 0,
        _against_concentration,
        by_series=False,
    ),
    Panel(
        "enhancement-concentration",
        "The enhancement factor: solubility over that in the pure solvent",
        lambda system: (
            len(curves := system.by_concentration) > 0 and curves["enhancement_factor"].notna().any()
        ),
        partial(_against_concentration, as_factor=True),
        by_series=False,
    ),
    Panel(
        "mst-consistency",
        "The self-consistency test of Méndez-Santiago and Teja: sound isotherms fall on one line",
        lambda system: system.mst is not None,
        _self_consistency,
    ),
    Panel(
        "residuals",
        "The deviations of the fit from the measurements",
        lambda system: _of_a_solid(system) and system.recommended is not None,
        _residuals,
    ),
    Panel(
        "other-laboratories",
        "Other laboratories' points beside these",
        lambda system: len(system.others) > 0,
        _beside_others,
    ),
    Panel("pressure-composition", "The P-x-y diagram", lambda system: system.kind == "vle", _envelope),
    Panel("residuals-pressure", "The deviations in bubble pressure", _fitted_vle, _pressure_residuals),
    Panel(
        "residuals-vapour",
        "The deviations in the vapour's composition",
        lambda system: _fitted_vle(system) and system.points["y1"].notna().any(),
        _vapour_residuals,
    ),
)
