"""What each figure of a system shows. To add one, write its function and yield it as a `Panel`."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import cycle
from typing import NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from scfsol.evaluate.validation import INTERVAL_LEVEL
from scfsol.report.figures import isotherms
from scfsol.report.figures.concentration import against_concentration
from scfsol.report.figures.isotherms import AXIS_LABELS, INK, Legend, deviation_percent, entry
from scfsol.report.figures.style import GREY, power_of_ten, shortened, signed
from scfsol.report.series import Drawn
from scfsol.report.systems.system import System

_WIDEST_LINEAR_RATIO = 10  # of the highest solubility to the lowest; beyond it the axis is logarithmic


class Panel(NamedTuple):
    name: str  # of its file
    caption: str
    draw: Callable[[Axes, System], Legend]
    by_series: bool = True  # whether its colours are those of the system's series


def panels_of(system: System) -> list[Panel]:
    """The panels that have something to show for this system."""
    return list(_vle_panels(system) if "x1" in system.points else _solubility_panels(system))


def _solubility_panels(system: System) -> Iterator[Panel]:
    quantity = system.along.split("_")[0]
    draw = partial(_solubility, model=system.recommended, along=system.along)
    yield Panel(f"solubility-{quantity}", f"Solubility against {quantity}", draw)
    if system.points["density_kg_m3"].notna().any():
        model = system.quoted or system.recommended
        model = model if model and "density_kg_m3" in model.curves else None
        draw = partial(_solubility, model=model, along="density_kg_m3")
        yield Panel("solubility-density", "Solubility against the solvent's density", draw)
    if len(system.by_concentration):
        caption = "Solubility against the cosolvent's concentration"
        yield Panel("solubility-concentration", caption, _concentration, by_series=False)
        if system.by_concentration["enhancement_factor"].notna().any():
            caption = "The enhancement factor: the solubility divided by that in the pure solvent"
            draw = partial(_concentration, as_factor=True)
            yield Panel("enhancement-concentration", caption, draw, by_series=False)
    if system.mst_constants:
        caption = "Méndez-Santiago and Teja's test: consistent isotherms fall on one line"
        yield Panel("mst-consistency", caption, _self_consistency)
    if system.recommended:
        yield Panel("residuals", "How far the fit is from each measurement", _residuals)
    if len(system.others):
        yield Panel("other-laboratories", "Other laboratories' points beside yours", _beside_others)


def _vle_panels(system: System) -> Iterator[Panel]:
    yield Panel("pressure-composition", "The P-x-y diagram", _envelope)
    if system.recommended:
        yield Panel("residuals-pressure", "The deviations in bubble pressure", _vle_residuals)
        if system.points["y1"].notna().any():
            draw = partial(_vle_residuals, of_vapour=True)
            yield Panel("residuals-vapour", "The deviations in the vapour's composition", draw)


def _solubility(axes: Axes, system: System, model: Drawn | None, along: str) -> Legend:
    legend = _points_and_curves(axes, system, model, along)
    _scale_solubility(axes, system.points["mole_fraction"], model)
    return legend


def _points_and_curves(axes: Axes, system: System, model: Drawn | None, along: str) -> Legend:
    points, styles = system.points, isotherms.styles_by_temperature(system.points)
    legend: Legend = []
    if model:
        isotherms.draw_curves(axes, styles, model.curves, along, "calculated")
        legend.append(entry(model.model, ls="-"))
        legend += isotherms.draw_bands(axes, styles, model.curves, along, INTERVAL_LEVEL)
    legend += isotherms.draw_points(axes, styles, points, along, "mole_fraction")
    y, error = points["mole_fraction"], points["uncertainty"]
    if (error > 0).any():
        axes.vlines(points[along], y - error, y + error, color=INK, lw=0.6)
        legend.append(entry("uncertainty", marker="|", ms=7, mew=0.6))
    axes.set_xlabel(AXIS_LABELS[along])
    return legend


def _scale_solubility(axes: Axes, measured: pd.Series, model: Drawn | None) -> None:
    """The points set the scale. A curve or its band may stretch it, but a wild one cannot flatten them."""
    low, high = measured.min(), measured.max()
    curves = np.ravel(model.curves.filter(["calculated", "lower", "upper"]) if model else measured)
    shown = np.r_[low, high, curves[np.isfinite(curves)].clip(low / 3, high * 3)]
    if high / low > _WIDEST_LINEAR_RATIO:
        return isotherms.log_solubility_axis(axes, shown)
    margin, scale = 0.05 * (np.ptp(shown) or high), 10 ** -np.floor(np.log10(high))
    axes.set_ylim(max(0, shown.min() - margin), shown.max() + margin)
    axes.yaxis.set_major_formatter(lambda value, _: f"{value * scale:.4g}")
    axes.set_ylabel(f"Solubility, {power_of_ten(scale)} y (mole fraction)")


def _beside_others(axes: Axes, system: System) -> Legend:
    others, styles = system.others, isotherms.styles_by_temperature(system.points) | {"": {"color": GREY}}
    legend = _points_and_curves(axes, system, system.recommended, system.along)
    for (source, theirs), marker in zip(others.groupby("source"), cycle("x+1234")):
        isotherms.draw_points(axes, styles, theirs, system.along, "mole_fraction", marker=marker, ms=4.5)
        legend.append(entry(str(source), marker=marker, ms=4.5))
    if (others["series"] == "").any():
        legend.append(Patch(color=GREY, lw=0, label="grey: other conditions"))
    _scale_solubility(axes, pd.concat([system.points, others])["mole_fraction"], system.recommended)
    return legend


def _self_consistency(axes: Axes, system: System) -> Legend:
    assert system.mst_constants is not None
    points, (A, B, C) = system.points, (system.mst_constants[name] for name in "ABC")
    ordinate = points["temperature_K"] * (np.log(points["mole_fraction"] * points["pressure_MPa"]) - C)
    ends = points["density_kg_m3"].agg(["min", "max"])
    axes.plot(ends, A + B * ends, color=INK)
    axes.set(xlabel=AXIS_LABELS["density_kg_m3"], ylabel="T ln(y P/MPa) − C T (K)")
    legend = isotherms.draw_points(
        axes, isotherms.styles_by_temperature(system.points), points.assign(y=ordinate), "density_kg_m3", "y"
    )
    return [entry(f"A + B ρ, with C = {signed(C, '.4g')}", ls="-"), *legend]


def _concentration(axes: Axes, system: System, as_factor: bool = False) -> Legend:
    curves = system.by_concentration
    legend = against_concentration(axes, curves, system.points, as_factor)
    return [*legend, entry(curves["model"].iloc[0], ls="-")]


def _residuals(axes: Axes, system: System) -> Legend:
    models = {model.model: model.points for model in (system.recommended, system.quoted) if model}
    legend: Legend = []
    for (name, points), symbol in zip(models.items(), ({}, {"marker": "x"}), strict=False):
        points = points.assign(deviation=deviation_percent(points["calculated"], points["mole_fraction"]))
        doubts = isotherms.draw_points(
            axes, isotherms.styles_by_temperature(system.points), points, system.along, "deviation", **symbol
        )
        legend.append(entry(name, **{"marker": "o"} | symbol))
    _centre_on_zero(axes, system.along, "(y calculated − y)/y (%)")
    return legend + doubts


def _vle_residuals(axes: Axes, system: System, of_vapour: bool = False) -> Legend:
    assert system.recommended is not None
    name, points, _ = system.recommended
    if of_vapour:
        deviation, label = 100 * (points["calculated_y1"] - points["y1"]), "y₁ calculated − y₁ (mol %)"
    else:
        deviation = deviation_percent(points["calculated_pressure_MPa"], points["pressure_MPa"])
        label = "(P calculated − P)/P (%)"
    doubts = isotherms.draw_points(
        axes,
        isotherms.styles_by_temperature(system.points),
        points.assign(deviation=deviation),
        "x1",
        "deviation",
    )
    _centre_on_zero(axes, "x1", label)
    return [entry(name, marker="o"), *doubts]


def _centre_on_zero(axes: Axes, along: str, label: str) -> None:
    limit = max(1, *np.abs(axes.get_ylim()))
    isotherms.draw_zero_line(axes)
    axes.set(ylim=(-limit, limit), xlabel=AXIS_LABELS[along], ylabel=label)


def _envelope(axes: Axes, system: System) -> Legend:
    points, top = system.points, system.points["pressure_MPa"].max()
    legend = isotherms.draw_phases(
        axes, isotherms.styles_by_temperature(system.points), points, clip_on=False
    )
    if model := system.recommended:
        for phase in ("x1", "y1"):
            isotherms.draw_curves(
                axes, isotherms.styles_by_temperature(system.points), model.curves, phase, "pressure_MPa"
            )
        legend.append(entry(model.model, ls="-"))
        top = np.clip(np.nan_to_num(model.curves["pressure_MPa"].max()), top, 1.3 * top)
    axes.set(xlim=(0, 1), ylim=(0, 1.06 * top), ylabel=AXIS_LABELS["pressure_MPa"])
    axes.set_xlabel(f"Mole fraction of {shortened(points['component_1'].iloc[0], 28)}, x₁ and y₁")
    return legend
