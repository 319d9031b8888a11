"""A figure for each VLE binary: its envelopes and its residuals."""

import hashlib
import re
import textwrap
from collections.abc import Mapping
from itertools import compress, product
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from scfsol.data.records import Dataset, table
from scfsol.equilibrium.bubble import logit
from scfsol.equilibrium.envelope import Envelope
from scfsol.report.figures.sheet import Panel, Pen, Scale, Sheet, sheet
from scfsol.report.figures.style import GREY, colours_for
from scfsol.vle.envelopes import vle_envelopes
from scfsol.vle.options import VleOptions

VLE_FIGURE_COLUMNS = {"source": "str", "component_1": "str", "component_2": "str", "file_name": "str"}

_BINARY = ["source", "component_1", "component_2"]
_OBJECTIVE_MARKERS = {"f1": "v", "f2": "+", "f3": "o", "f4": "s", "f5": "D"}
_LINES = (Pen(width=1.3), Pen(dashes=(3.7, 1.6)), Pen(dashes=(1, 1.65)))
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
        with sheet(Path(folder) / name, (10.0, 5.0), dpi) as page:
            title = textwrap.shorten(f"{first} (1) + {second} (2), {source}", 125, placeholder=" …")
            page.text(0.6, 4.8, title, 10)
            colours = dict(zip(temperatures.index, colours_for(len(temperatures)), strict=True))
            points = measured.get_group(binary)
            _draw_envelopes(page, points, envelopes, curves, colours)
            _draw_residuals(page, predicted.get_group(binary), colours, model)
            _draw_legend(page, temperatures, colours, curves, own, points)
            _draw_caveats(page, own)
        index.append((source, first, second, name))
    return table(VLE_FIGURE_COLUMNS, pd.DataFrame(index, columns=list(VLE_FIGURE_COLUMNS)))


def _curves(fits: pd.DataFrame) -> list[Curve]:
    """The model under f3 and under the paper's choice, f2, and the first baseline, as far as were fitted."""
    objectives = [name for name in ("f3", "f2", "f5", "f1", "f4") if (fits["objective"] == name).any()]
    model, *baselines = fits["model"].unique()
    return [(model, name) for name in objectives[:2]] + [(name, objectives[0]) for name in baselines[:1]]


def _draw_envelopes(
    page: Sheet,
    points: pd.DataFrame,
    envelopes: Mapping[tuple[str, str, str], Envelope],
    curves: list[Curve],
    colours: dict[str, Any],
) -> None:
    x1, y1, pressure, isotherms = (
        points[name].to_numpy() for name in ("x1", "y1", "pressure_MPa", "isotherm_id")
    )
    drawn = [
        (envelope, pen._replace(colour=colour), 8 if curve == curves[0] else 5)
        for isotherm, colour in colours.items()
        for curve, pen in zip(curves, _LINES, strict=False)
        if (envelope := envelopes.get((*curve, isotherm))) is not None
    ]
    top = max(
        [
            pressure.max(),
            *(p / 1e6 for envelope, _, _ in drawn for p in envelope.pressure_Pa[envelope.critical]),
        ]
    )
    trace = np.minimum(x1, 1 - x1)
    dilute = 0 < trace.max() < _DILUTE  # a gas that hardly dissolves, whose points would all lie on the frame
    x = _logit_scale(trace[trace > 0].min()) if dilute else Scale.linear(0, 1, 5)
    panel = Panel(page, (0.6, 0.6, 4.0, 3.8), x, Scale.linear(0, 1.08 * top, 6))
    panel.frame("Mole fraction of 1, x₁ and y₁" + (" (logit scale)" if dilute else ""), "P (MPa)")
    for envelope, pen, star in drawn:
        along, critical = envelope.pressure_Pa / 1e6, envelope.critical
        panel.plot(np.r_[envelope.x1, np.nan, envelope.y1], np.r_[along, np.nan, along], pen)
        panel.plot(
            envelope.x1[critical], along[critical], Pen(pen.colour, marker="*", size=star, fill=pen.colour)
        )
    for isotherm in dict.fromkeys(isotherms):
        own, colour = isotherms == isotherm, colours.get(isotherm, GREY)
        for fraction, fill in ((x1, colour), (y1, "white")):
            panel.plot(
                fraction[own], pressure[own], Pen(colour, marker="o", size=4.2, fill=fill), clip=dilute
            )


def _logit_scale(least: float) -> Scale:
    decades = int(np.clip(np.ceil(-np.log10(least)), 2, 8))
    small = 10.0 ** -np.arange(decades, 0, -2)
    ticks = {x: f"{x:.8g}" for x in (*small, 0.5, *(1 - small[::-1]))}
    return Scale(small[0] / 2, 1 - small[0] / 2, ticks, logit)


def _draw_residuals(page: Sheet, predictions: pd.DataFrame, colours: dict[str, Any], model: str) -> None:
    x1, objective, isotherms = (predictions[name].to_numpy() for name in ("x1", "objective", "isotherm_id"))
    pressure = 100 * (1 - predictions["calculated_pressure_MPa"] / predictions["pressure_MPa"])
    panels = [("P (% of measured)", pressure.to_numpy(), 1.0)]
    if predictions["y1"].notna().any():
        panels.append(("y₁", (predictions["y1"] - predictions["calculated_y1"]).to_numpy(), 0.001))
    x = Scale.linear(max(0.0, 1 - 1.05 * (1 - x1.min())), min(1.0, 1.05 * x1.max()), 4)
    height = 4.05 / len(panels)
    for number, (label, residuals, linear) in enumerate(panels, start=1):
        y = _residual_scale(np.fmax.reduce(np.abs(residuals)), linear)
        panel = Panel(page, (5.5, 4.65 - height * number, 2.7, height - 0.25), x, y)
        panel.frame("x₁" if number == len(panels) else "", label)
        panel.plot([x.low, x.high], [0, 0], Pen(GREY, 0.6))
        for name, isotherm in product(_OBJECTIVE_MARKERS, colours):
            if (own := (objective == name) & (isotherms == isotherm)).any():
                panel.plot(x1[own], residuals[own], _residual_pen(name, colours[isotherm]))
    page.text(6.85, 4.5, f"Measured − calculated, {model}", align=0.5)


def _residual_pen(objective: str, colour: Any) -> Pen:
    size, fill = 4.9 if objective == "f2" else 3.6, colour if objective == "f3" else None
    return Pen(colour, 0.7, marker=_OBJECTIVE_MARKERS[objective], size=size, fill=fill)


def _draw_caveats(page: Sheet, fits: pd.DataFrame) -> None:
    labels = [
        f"{name} at {kelvin:.5g} K"
        for name, kelvin in zip(fits["objective"], fits["temperature_K"], strict=True)
    ]

    def named(hit: pd.Series) -> list[str]:
        return list(compress(labels, hit))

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
    page.text(0.6, 0.09, textwrap.shorten(text, 180, placeholder=" …"), 7)


def _residual_scale(largest: float, linear: float) -> Scale:
    """Logarithmic beyond about ±`linear`, since f4's pressures can be a hundred times worse than f3's."""
    limit = 1.5 * np.fmax(largest, linear)
    decades = linear * 10.0 ** np.arange(int(np.log10(limit / linear)) + 1)
    ticks = {tick: f"{tick:g}".replace("-", "−") for tick in (*-decades, 0, *decades)}
    return Scale(-limit, limit, ticks, lambda values: np.arcsinh(2 * values / linear))


def _draw_legend(
    page: Sheet,
    temperatures: pd.Series,
    colours: dict[str, Any],
    curves: list[Curve],
    fits: pd.DataFrame,
    points: pd.DataFrame,
) -> None:
    named = np.unique(np.linspace(0, len(temperatures) - 1, _MAX_NAMED_TEMPERATURES).round().astype(int))
    entries = [
        (f"{kelvin:.5g} K", Pen(colours[str(isotherm)], 4))
        for isotherm, kelvin in temperatures.iloc[named].items()
    ]
    if not points["isotherm_id"].isin(temperatures.index).all():
        entries.append(("other T, not fitted", Pen(GREY, 4)))
    entries.append(("measured liquid", Pen(marker="o", fill="black")))
    if points["y1"].notna().any():
        entries.append(("measured vapour", Pen(marker="o")))
    objectives = sorted(fits["objective"].unique())
    entries += [(", ".join(c), line) for c, line in zip(curves, _LINES, strict=False) if c[1] in objectives]
    entries.append(("model's critical point", Pen(marker="*", size=7, fill="black")))
    entries += [(f"residual, {name}", _residual_pen(name, "black")) for name in objectives]
    page.legend(8.35, 4.5, entries)


def _file_stem(source: str, first: str, second: str) -> str:
    words = "-".join("_".join(re.findall("[a-z0-9]+", name.lower()))[:30] or "x" for name in (first, second))
    return f"{words}-{hashlib.sha256(repr((source, first, second)).encode()).hexdigest()[:8]}"
