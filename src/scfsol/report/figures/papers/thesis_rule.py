"""The thesis's chapter 4: the experimental a12, ξ against 1/Pr, and the Box-Cox profiles."""

from typing import Any

import matplotlib
import numpy as np
import pandas as pd
from matplotlib.collections import LineCollection
from matplotlib.colors import ListedColormap, LogNorm
from matplotlib.figure import Figure

from scfsol.phrases import counted
from scfsol.report.figures.isotherms import draw_zero_line
from scfsol.report.figures.papers.examples import Tables, by_origin, examples, isotherm_title, why_none
from scfsol.report.figures.style import (
    COLOURS,
    NO_SOLUBILITY,
    ORIGIN_LABELS,
    legend_below,
    round_log_ticks,
    say_empty,
    signed,
)
from scfsol.thermo.cubics import CUBICS

_EOS = "pr"
_A12_EXAMPLE = ("anthracene", 308.15)
_LEAST_REDUCED_PRESSURE = 0.5  # a few points in the dilute gas would squeeze all the others into a corner
_LIKELIHOOD_DEPTH = 12
_BOX_COX_FORMS = {"C0": "reciprocal", "C1": "shifted-reciprocal"}


def _isotherms(tables: Tables) -> pd.DataFrame:
    return tables["isotherm_coefficients"].query("eos == @_EOS")


def draw_a12(canvas: Figure, tables: Tables, place: int) -> None:
    """Draw the best example of each origin if `place` is 0, or the second best if it is 1."""
    attempts, a12 = _isotherms(tables), tables["a12"].query("eos == @_EOS")
    usable = attempts[attempts["status"] == "ok"]
    if usable.empty:
        return say_empty(canvas, why_none(attempts, "an experimental a₁₂"))
    chosen = examples(usable, tables["points"], *_A12_EXAMPLE).groupby("origin").nth(place)
    if chosen.empty:
        return say_empty(canvas, "No second isotherm has an experimental a₁₂.")
    for axes, _, own in by_origin(canvas, chosen):
        isotherm = own.iloc[0]
        rows = a12[a12["isotherm_id"] == isotherm["isotherm_id"]]
        for beyond, part in rows.groupby("beyond_dilute"):
            label = "back-calculated from the solubility" + (" (biased, since y > 0.01)" if beyond else "")
            face = "white" if beyond else COLOURS[0]
            axes.plot(part["reduced_pressure"], part["a12"], "o", color=COLOURS[0], mfc=face, label=label)
        label = "van der Waals rule, √(a₁₁a₂₂)"
        axes.axhline(rows["a12_geometric_mean"].mean(), ls="--", color=COLOURS[1], label=label)
        axes.set(
            title=isotherm_title(isotherm),
            xlabel="Reduced pressure, Pᵣ",
            ylabel=f"a₁₂, {CUBICS[_EOS].title} (Pa·m⁶/mol²)",
        )
    legend_below(canvas, 2)


def draw_xi(canvas: Figure, tables: Tables) -> None:
    attempts = _isotherms(tables)
    usable = attempts[attempts["status"] == "ok"]
    if usable.empty:
        return say_empty(canvas, why_none(attempts, "an experimental ξ"))
    usable = usable[usable["half"] == "correlation"]
    if usable.empty:
        return say_empty(canvas, "No isotherm of the correlation half has an experimental ξ.")
    a12 = tables["a12"].query("eos == @_EOS").assign(x=lambda rows: 1 / rows["reduced_pressure"])
    shades: dict[str, Any] = {
        "cmap": ListedColormap(matplotlib.colormaps["viridis"](np.linspace(0, 0.9, 64))),
        "norm": LogNorm(usable["psi"].min() / 1.1, usable["psi"].max() * 1.1),
    }
    for axes, origin, own in by_origin(canvas, usable, 4.3, sharey=True):
        everything = a12[a12["isotherm_id"].isin(own["isotherm_id"])]
        dense = everything["reduced_pressure"] >= _LEAST_REDUCED_PRESSURE
        rows = everything[dense] if dense.any() else everything
        dots = axes.scatter(rows["x"], rows["xi"], c=rows["psi"], s=9, linewidths=0, **shades)
        spans = own.join(rows.groupby("isotherm_id")["x"].agg(["min", "max"]), on="isotherm_id", how="inner")
        x = spans[["min", "max"]].to_numpy()
        lines = np.dstack([x, spans[["C0"]].to_numpy() + spans[["C1"]].to_numpy() * x])
        axes.add_collection(LineCollection(list(lines), array=spans["psi"], linewidths=0.6, **shades))
        title = f"{ORIGIN_LABELS[origin]}, {counted(len(own), 'isotherm')}"
        if hidden := len(everything) - len(rows):
            title += f"\nnot shown: {hidden} of {len(everything)} points, with Pᵣ < {_LEAST_REDUCED_PRESSURE}"
        axes.set(title=title, xlabel="1 / Pᵣ")
    canvas.axes[0].set_ylabel("ξ = (a₁₂ − a₁₁) / (a₂₂ − a₁₁)")
    canvas.suptitle(f"{CUBICS[_EOS].title}, correlation half. Lines: ξ = C₀ + C₁ / Pᵣ")
    scale = canvas.colorbar(dots, ax=canvas.axes, label="ψ = a₂₂ / a₁₁", aspect=30).ax.yaxis
    round_log_ticks(scale, *dots.get_clim())


def draw_box_cox(canvas: Figure, tables: Tables, response: str) -> None:
    """Draw a panel for each cubic. One regression takes both origins, so the title counts each."""
    profiles = tables["box_cox"].query("response == @response").groupby("eos")
    name = response.translate(str.maketrans("01", "₀₁"))
    if not len(profiles):
        statuses = ", ".join(sorted(set(tables["regressions"]["status"]) - {"ok"}))
        reason = f"{name} could not be regressed on the correlation half: {statuses}."
        return say_empty(canvas, reason if len(tables["isotherm_coefficients"]) else NO_SOLUBILITY)
    canvas.set_size_inches(max(6.5, 3.75 * len(profiles)), 3.8)
    panels = canvas.subplots(1, len(profiles), sharey=True, squeeze=False)[0]
    depth = _LIKELIHOOD_DEPTH
    untransformable = tables["regressions"].set_index(["eos", "response", "form"])["n_untransformable"]
    for axes, (eos, rows) in zip(panels, profiles, strict=True):
        best, power = rows[rows["best"]].iloc[0], rows["power"]
        likelihood = rows["log_likelihood"] - best["log_likelihood"]
        plausible = power[rows["within_95_percent"]]
        axes.plot(power, likelihood, color=COLOURS[0])
        axes.axvspan(
            plausible.min(), plausible.max(), color=COLOURS[0], alpha=0.15, lw=0, label="95 % interval"
        )
        axes.plot(best["power"], 0, "o", color=COLOURS[0], clip_on=False, label="best λ")
        if np.isfinite(printed := best["printed_power"]):
            axes.axvline(printed, ls="--", color=COLOURS[1], label=f"the thesis's λ = {signed(printed)}")
            depth = max(depth, -1.3 * np.interp(printed, power, likelihood))
        edge = " (end of the scan)" if abs(best["power"]) == power.max() else ""
        counts = f"{best['n_measured']} measured isotherms"
        if best["n_reconstructed"]:
            counts = f"isotherms: {best['n_measured']} measured, {best['n_reconstructed']} reconstructed"
        if lost := untransformable[eos, response, _BOX_COX_FORMS[response]]:
            counts += f"\n{lost} more left out, as not positive"
        axes.set(
            title=f"{CUBICS[str(eos)].title}: best λ = {signed(best['power'])}{edge}\n{counts}",
            xlabel=f"Power λ of {name}" + (f" + {best['shift']:g}" if best["shift"] else ""),
        )
        draw_zero_line(axes)
    panels[0].set(ylabel="Log-likelihood minus its maximum", ylim=(-depth, 0.05 * depth))
    legend_below(canvas, 3)
