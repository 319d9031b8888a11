"""A study's figure of each VLE binary: its P-x-y envelopes beside its residuals."""

import hashlib
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from scfsol.data.records import Dataset
from scfsol.equilibrium.envelope import Envelope
from scfsol.report.figures import isotherms
from scfsol.report.figures.isotherms import Legend, Styles, entry
from scfsol.report.figures.style import GREY, figure, shortened, signed, wrapped
from scfsol.vle.envelopes import vle_envelopes
from scfsol.vle.options import VleOptions

Envelopes = Mapping[tuple[str, str, str], Envelope]  # by model, objective and isotherm

_BINARY = ["source", "component_1", "component_2"]
_RESIDUAL_STYLES: dict[str, dict[str, Any]] = {
    "f1": {"marker": "v", "mfc": "none"},
    "f2": {"marker": "+", "ms": 5},
    "f3": {"marker": "o"},
    "f4": {"marker": "s", "mfc": "none"},
    "f5": {"marker": "D", "mfc": "none"},
}
_NOT_FITTED = "other T, not fitted"
_DILUTE = 0.03  # a gas that dissolves less than this would have all its points on the frame
_DEFAULTS = VleOptions()


def draw_vle_systems(
    dataset: Dataset,
    tables: Mapping[str, pd.DataFrame],
    folder: str | Path,
    *,
    suffix: str = "png",
    dpi: int = 110,
    options: VleOptions = _DEFAULTS,
) -> None:
    """Write a figure for each source and binary that has a fit, from `fit_vle`'s tables and options."""
    fits = pd.concat([tables["vle_fits"], tables["vle_baseline_fits"]]).dropna(subset="k12")
    if fits.empty:
        return
    model, shown = fits["model"].iloc[0], _shown_fits(fits)
    drawn = fits[pd.MultiIndex.from_frame(fits[["model", "objective"]]).isin(shown)]
    envelopes = vle_envelopes(dataset, drawn, options)
    predictions = tables["vle_predictions"]
    predicted = predictions[(predictions["model"] == model) & ~predictions["end_point"]].groupby(_BINARY)
    measured = dataset.vle_points.groupby(_BINARY)
    for binary, own in fits[fits["model"] == model].groupby(_BINARY):
        source, first, second = map(str, binary)
        series = own.groupby("isotherm_id")["temperature_K"].first().sort_values().map("{:.5g} K".format)
        points, residuals = (
            rows.assign(series=rows["isotherm_id"].map(series).fillna(_NOT_FITTED))
            for rows in (measured.get_group(binary), predicted.get_group(binary))
        )
        styles = isotherms.styles_for(series, marker="o")
        if (points["series"] == _NOT_FITTED).any():
            styles[_NOT_FITTED] = {"color": GREY, "marker": "o"}
        path = Path(folder) / f"{_file_stem(source, first, second)}.{suffix}"
        with figure(path, (10.0, 5.0), dpi, fixed_margins=True) as canvas:
            axes = canvas.add_axes((0.06, 0.15, 0.4, 0.73))
            legend = isotherms.series_legend(styles, marker="", ls="-", lw=4, solid_capstyle="butt")
            legend += _draw_envelopes(axes, styles, points, series, envelopes, shown)
            legend += _draw_residuals(canvas, styles, residuals, model)
            canvas.legend(handles=legend, loc="upper left", bbox_to_anchor=(0.825, 0.895))
            canvas.text(0.06, 0.95, shortened(f"{first} (1) + {second} (2), {source}", 125), size=9.5)
            canvas.text(0.06, 0.015, wrapped(_caveats(own), 175, 2), size=7)


def _shown_fits(fits: pd.DataFrame) -> list[tuple[str, str]]:
    """The models and objectives to draw: the first model under f3 and the paper's f2, and one baseline.

    Other objectives stand in for those two if they were not fitted.
    """
    objectives = [name for name in ("f3", "f2", "f5", "f1", "f4") if (fits["objective"] == name).any()]
    model, *baselines = fits["model"].unique()
    return [(model, name) for name in objectives[:2]] + [(name, objectives[0]) for name in baselines[:1]]


def _draw_envelopes(
    axes: Axes,
    styles: Styles,
    points: pd.DataFrame,
    series: pd.Series,
    envelopes: Envelopes,
    shown: Sequence[tuple[str, str]],
) -> Legend:
    minor_fraction = np.minimum(points["x1"], 1 - points["x1"])
    dilute = bool(0 < minor_fraction.max() < _DILUTE)
    legend, top = isotherms.draw_phases(axes, styles, points, clip_on=dilute), points["pressure_MPa"].max()
    for fit, line, star in zip(shown, isotherms.LINES, (8, 5, 5), strict=False):
        traced = {label: envelopes[*fit, key] for key, label in series.items() if (*fit, key) in envelopes}
        for label, (x1, y1, pressure_Pa, critical) in traced.items():
            pressure, colour = pressure_Pa / 1e6, styles[label]["color"]
            axes.plot(x1, pressure, y1, pressure, color=colour, ls=line)
            axes.plot(x1[critical], pressure[critical], "*", color=colour, ms=star)
            top = pressure[critical].max(initial=top)
        if traced:
            legend.append(entry(", ".join(fit), ls=line))
    axes.set(xlim=(0, 1), xlabel="Mole fraction of component 1, x₁ and y₁" + " (logit scale)" * dilute)
    axes.set(ylim=(0, 1.08 * top), ylabel=isotherms.AXIS_LABELS["pressure_MPa"])
    if dilute:
        decades = np.clip(np.ceil(-np.log10(minor_fraction[minor_fraction > 0].min())), 2, 8)
        small = 10.0 ** -np.arange(decades, 0, -2)
        ticks = [*small, 0.5, *(1 - small)]
        axes.set(xlim=(small[0] / 2, 1 - small[0] / 2), xscale="logit")
        axes.set_xticks(ticks, [f"{tick:.8g}" for tick in ticks])
        axes.minorticks_off()
    return [*legend, entry("model's critical point", marker="*", ms=7)]


def _draw_residuals(canvas: Figure, styles: Styles, rows: pd.DataFrame, model: str) -> Legend:
    """The axes are logarithmic away from zero, since f4's pressures can be 100 times worse than f3's."""
    rows = rows.assign(
        pressure=-isotherms.deviation_percent(rows["calculated_pressure_MPa"], rows["pressure_MPa"]),
        vapour=rows["y1"] - rows["calculated_y1"],
    )
    panels = [("pressure", "Pressure (% of measured)", 1.0)]  # a column, its label, and its linear range
    if rows["y1"].notna().any():
        panels.append(("vapour", "Vapour mole fraction, y₁", 0.001))
    place = {"left": 0.55, "right": 0.82, "bottom": 0.15, "top": 0.88, "hspace": 0.06}
    column = canvas.subplots(len(panels), sharex=True, squeeze=False, gridspec_kw=place)[:, 0]
    objectives = {str(name): own for name, own in rows.groupby("objective")}
    for axes, (residual, label, linear) in zip(column, panels, strict=True):
        for name, own in objectives.items():
            isotherms.draw_points(axes, styles, own, "x1", residual, **_RESIDUAL_STYLES[name])
        isotherms.draw_zero_line(axes)
        limit = 1.5 * np.fmax(rows[residual].abs().max(), linear)
        decades = linear * 10.0 ** np.arange(int(np.log10(limit / linear)) + 1)
        ticks = [*-decades, 0, *decades]
        axes.set_yscale("asinh", linear_width=linear / 2)
        axes.set_yticks(ticks, map(signed, ticks))
        axes.set(ylim=(-limit, limit), ylabel=label)
        axes.minorticks_off()
    column[0].set_title(f"Measured − calculated by {model}")
    column[-1].set_xlabel(isotherms.AXIS_LABELS["x1"])
    column[-1].locator_params("x", nbins=5, steps=[1, 2, 5, 10])
    return [entry(f"residual under {name}", **_RESIDUAL_STYLES[name]) for name in objectives]


def _caveats(fits: pd.DataFrame) -> str:
    names = fits["objective"] + fits["temperature_K"].map(" at {:.5g} K".format)
    unsolved = fits.groupby("objective")["n_unsolved"].sum()
    caveats = {
        "Points with no bubble point, and so no residual": [
            f"{count} under {name}" for name, count in unsolved.items() if count
        ],
        "Failed fits": names[fits["status"] != "ok"],
        "A parameter is on its bound": names[fits["at_bound"] != ""],
        "The excess energy has a spike": names[fits["spike"]],
    }
    return " ".join(f"{caveat}: {', '.join(cases)}." for caveat, cases in caveats.items() if len(cases))


def _file_stem(source: str, first: str, second: str) -> str:
    words = "-".join("_".join(re.findall("[a-z0-9]+", name.lower()))[:30] or "x" for name in (first, second))
    return f"{words}-{hashlib.sha256(repr((source, first, second)).encode()).hexdigest()[:8]}"
