"""The thesis's chapter 5 and Appendix C: its models' errors, their curves, and the search for k12."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from scfsol.evaluate.summary import common_isotherms
from scfsol.papers.escobar2006.appendix_tables import PRINTED_AVERR
from scfsol.papers.escobar2006.reconstruction import thesis_isotherms
from scfsol.papers.escobar2006.scan import scan_k12
from scfsol.report.figures.isotherms import AXIS_LABELS, log_solubility_axis
from scfsol.report.figures.papers.examples import (
    Tables,
    by_origin,
    examples,
    isotherm_title,
    narrowed,
    why_none,
)
from scfsol.report.figures.style import COLOURS, GREY, ORIGIN_LABELS, legend_below, say_empty, signed

_MODELS = list(PRINTED_AVERR)
_STYLES: dict[str, dict[str, Any]] = {
    f"{eos}+{rule}": {"color": colour, "ls": line}
    for rule, colour in zip(("vdw", "nmr", "nmr-published"), COLOURS, strict=False)
    for eos, line in (("pr", "-"), ("pt", "--"))
}
CURVE_MODELS = list(_STYLES)
_SCANNED = [name for name in _STYLES if not name.endswith("+nmr")]  # these need no regression
_EXAMPLE = ("acridine", 318.15)
_SCAN_REACH = 0.15


def _compared(canvas: Figure, fits: pd.DataFrame, models: Sequence[str]) -> pd.DataFrame:
    """These models' fits to the isotherms that they all fit. If there are none, the figure says why."""
    attempts = fits[fits["model"].isin(models)]
    common = common_isotherms(attempts)
    if attempts.empty and len(fits):
        say_empty(canvas, f"The config's models include none of {', '.join(models)}.")
    elif common.empty:
        say_empty(canvas, why_none(attempts[attempts["status"] != "ok"], "a fit by all the thesis's models"))
    return common


def _label_models(axes: Axes, models: Sequence[str], origin: str, rows: pd.DataFrame, counts: str) -> None:
    axes.set_yticks(range(len(models)), models)
    axes.set(ylim=(len(models) - 0.5, -0.5), xlabel="AVERR (%)", title=f"{ORIGIN_LABELS[origin]}\n{counts}")
    axes.tick_params(axis="y", length=0)
    axes.margins(x=0.18)
    for place, model in enumerate(models):
        if not (rows["model"] == model).any():
            axes.text(0.01, place, "no fit", va="center", color=GREY, transform=axes.get_yaxis_transform())


def _configured(fits: pd.DataFrame) -> list[str]:
    return [name for name in _MODELS if (fits["model"] == name).any()]


def draw_mean_errors(canvas: Figure, tables: Tables) -> None:
    fits = tables["fits"]
    if (common := _compared(canvas, fits, _MODELS)).empty:
        return
    models, appendix = _configured(fits), thesis_isotherms()
    printed = [appendix[column].mean() if (column := PRINTED_AVERR[name]) else np.nan for name in models]
    places, totals = np.arange(len(models)), fits.groupby("origin")["isotherm_id"].nunique()
    for axes, origin, own in by_origin(canvas, common, 1.9 + 0.38 * len(models), sharey=True):
        errors = own.groupby("model")["averr"].agg(["mean", "median"]).reindex(models)
        axes.barh(places - 0.12, errors["mean"], 0.48, color=COLOURS[5], label="mean (the number)")
        axes.plot(errors["median"], places - 0.12, "|", color="black", ms=10, mew=1.3, label="median")
        for place, mean, end in zip(places, errors["mean"], errors.max(axis=1), strict=True):
            if np.isfinite(mean):
                axes.text(end, place - 0.12, f"  {mean:.1f}", va="center")
        label = f"the thesis's mean, on its own {len(appendix)} isotherms"
        bars = axes.barh(places + 0.25, printed, 0.18, color="0.7", label=label)
        axes.bar_label(bars, fmt="{:.1f}", padding=3, size=6.5, color=GREY)
        counts = f"{own['isotherm_id'].nunique()} of {totals[origin]} isotherms, which every model fits"
        _label_models(axes, models, origin, own, counts)
    legend_below(canvas, 3)


def draw_halves(canvas: Figure, tables: Tables) -> None:
    """Draw each half's mean error, on the same isotherms as `draw_mean_errors`."""
    if (common := _compared(canvas, tables["fits"], _MODELS)).empty:
        return
    models = _configured(tables["fits"])
    halves = {"correlation": (-0.19, COLOURS[5], ""), "validation": (0.19, COLOURS[4], "////")}
    for axes, origin, own in by_origin(canvas, common, 1.9 + 0.38 * len(models), sharey=True):
        counts = []
        for half, (offset, colour, hatch) in halves.items():
            rows = own[own["half"] == half]
            means = rows.groupby("model")["averr"].mean().reindex(models)
            style: dict[str, Any] = {"color": colour, "hatch": hatch, "edgecolor": "white", "lw": 0}
            bars = axes.barh(
                np.arange(len(models)) + offset, means, 0.36, label=f"mean, {half} half", **style
            )
            axes.bar_label(bars, fmt="{:.1f}", padding=3)
            counts.append(f"{rows['isotherm_id'].nunique()} {half}")
        _label_models(axes, models, origin, own, f"isotherms: {', '.join(counts)}")
    legend_below(canvas, 2)


def _example(fits: pd.DataFrame, points: pd.DataFrame) -> pd.DataFrame:
    """The fits to one isotherm, from the half that the new rule's regression has not seen."""
    isotherms = fits.drop_duplicates("isotherm_id")
    ranked = examples(isotherms, points, *_EXAMPLE)
    ranked = narrowed(ranked, ~ranked["doubted"], ~ranked["sparse"], ranked["half"] == "validation")
    return fits[fits["isotherm_id"] == ranked["isotherm_id"].iloc[0]].set_index("model")


def draw_isotherm(canvas: Figure, tables: Tables) -> None:
    points, curves = tables["points"], tables["curves"]
    if (common := _compared(canvas, tables["fits"], list(_STYLES))).empty:
        return
    for axes, origin, own in by_origin(canvas, common, 4.9):
        fits = _example(own, points)
        isotherm = fits["isotherm_id"].iloc[0]
        rows, lines = points[points["isotherm_id"] == isotherm], curves[curves["isotherm_id"] == isotherm]
        axes.plot("pressure_MPa", "mole_fraction", "ko", data=rows, mfc="none", zorder=3, label=origin)
        for model in (name for name in _STYLES if name in fits.index):
            line, label = lines[lines["model"] == model], f"{model}, AVERR {fits.at[model, 'averr']:.1f} %"
            axes.plot(line["pressure_MPa"], line["calculated"], label=label, **_STYLES[model])
        axes.set(title=isotherm_title(fits.iloc[0]), xlabel=AXIS_LABELS["pressure_MPa"])
        log_solubility_axis(axes, *(line.get_ydata() for line in axes.lines))
        _legend_under(axes, "k₁₂ is fitted to this isotherm")


def draw_k12_scan(canvas: Figure, tables: Tables) -> None:
    points = tables["points"]
    if (common := _compared(canvas, tables["fits"], _SCANNED)).empty:
        return
    for axes, _, own in by_origin(canvas, common, 4.5):
        fits = _example(own, points).filter(_SCANNED, axis=0)
        rows = points[points["isotherm_id"] == fits["isotherm_id"].iloc[0]]
        around = np.linspace(fits["k12"].min() - _SCAN_REACH, fits["k12"].max() + _SCAN_REACH, 400)
        k12 = np.sort(np.r_[around, fits["k12"]])
        top, visible = max(150, 1.5 * fits["averr"].max()), np.zeros(len(k12), dtype=bool)
        for model, fit in fits.iterrows():
            style, label = _STYLES[str(model)], f"{model}, k₁₂ = {signed(fit['k12'], '.4f')}"
            errors = scan_k12(str(model), rows, tables["compounds"], k12)
            visible |= errors <= top
            axes.plot(k12, errors, label=label, **style)
            axes.plot(fit["k12"], fit["averr"], "o", color=style["color"], clip_on=False)
        axes.set_xlim(k12[visible].min(initial=k12[-1]) - _SCAN_REACH / 5, k12[-1])
        axes.set(title=isotherm_title(fits.iloc[0]), xlabel="k₁₂", ylabel="AVERR (%)", ylim=(0, top))
        _legend_under(axes, "A dot marks each fitted k₁₂")


def _legend_under(axes: Axes, title: str) -> None:
    columns = 2 if len(axes.figure.axes) == 1 else 1
    axes.legend(title=title, loc="upper center", bbox_to_anchor=(0.5, -0.15), ncols=columns, handlelength=3)
