"""Cheng's Figures 3 to 5 on a study's data: mixed solids, a cosolvent, and k_eff against concentration."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from scfsol.models.mixtures.binaries import CLUSTER, EOS, SAME_TEMPERATURE_K
from scfsol.models.mixtures.cosolvents import FAMILY, PER_SERIES
from scfsol.models.mixtures.solids import SOLIDS
from scfsol.report.figures.papers.cheng_panels import (
    Tables,
    draw_isotherms,
    narrowed,
    nearest_median,
    provenance,
)
from scfsol.report.figures.style import COLOURS, plain, say_empty

_PREDICTORS = {CLUSTER: "cluster model", EOS: "Peng-Robinson"}
_MAX_LAWS = 6
_K_EFF = r"$k_\mathrm{eff}$"


def _why_none(rows: pd.DataFrame, what: str) -> str:
    if rows.empty:
        return f"This study has no measurements {what}."
    return f"No series {what} could be modelled: {', '.join(sorted(set(rows['status'])))}."


def draw_mixed_solids(canvas: Figure, tables: Tables) -> None:
    """The two mixtures of the most typical error: a column each, with a panel for each measured solid."""
    everything = tables["mixed_solids"]
    attempted = everything[everything["model"] == CLUSTER]
    series = attempted[attempted["status"] == "ok"]
    if series.empty:
        return say_empty(canvas, _why_none(attempted, "of mixed solids"))
    series = narrowed(series, series["origin"] == "measured")
    solids = series[SOLIDS].apply(lambda names: "\x1f".join(sorted(names)), axis=1)
    series = series.assign(mixture=series.groupby(["source", "solvent", solids]).ngroup())
    errors = everything.set_index(["model", "system_id"])["aard"]
    groups = series.assign(compared=series["system_id"].map(errors[EOS]).notna()).groupby("mixture")
    mixtures = groups.agg(aard=("aard", "mean"), measured=("aard", "size"), compared=("compared", "all"))
    chosen = nearest_median(narrowed(mixtures, mixtures["measured"] > 1, mixtures["compared"])).head(2)
    height = min(chosen["measured"].max(), len(SOLIDS))
    canvas.set_size_inches(max(6.5, 5.2 * len(chosen)), 3.1 * height + 0.3)
    canvas.suptitle("Mixed solids, predicted from binary parameters alone")
    grid = canvas.add_gridspec(height, len(chosen))
    points, curves = tables["points"], tables["mixture_curves"]
    for column, mixture in enumerate(chosen.index):
        for row, (_, solid) in enumerate(series[series["mixture"] == mixture].head(height).iterrows()):
            axes, system = canvas.add_subplot(grid[row, column]), solid["system_id"]
            lines = {
                f"{name}\n(AARD {errors[model, system]:.0f} %)": curves[curves["model"] == model]
                for model, name in _PREDICTORS.items()
                if np.isfinite(errors[model, system])
            }
            draw_isotherms(axes, points[points["system_id"] == system], lines)
            others = " and ".join(filter(None, solid[SOLIDS[1:]]))
            title = plain(f"{solid['solute']} beside {others}, in {solid['solvent']}", 48)
            axes.set_title(f"{title}\n{provenance(solid, 48)}")


def draw_cosolvent(canvas: Figure, tables: Tables) -> None:
    """The solid, cosolvent and temperature with the most concentrations, and the binary beside them."""
    attempted, points, curves = tables["cosolvents"], tables["points"], tables["mixture_curves"]
    series = attempted[attempted["status"] == "ok"]
    if series.empty:
        return say_empty(canvas, _why_none(attempted, "with a cosolvent"))
    isotherms = points.groupby(["system_id", "isotherm_id"]).agg(
        temperature_K=("temperature_K", "mean"), pressures=("pressure_MPa", "nunique")
    )
    isotherms = isotherms.reset_index()
    pool = series.merge(isotherms, on="system_id")
    pool = narrowed(pool, pool["origin"] == "measured", pool["pressures"] > 3)
    groups = pool.groupby([*FAMILY, pool["temperature_K"].round()])
    chosen = max((rows for _, rows in groups), key=lambda rows: (len(rows), rows["pressures"].sum()))
    chosen = chosen.sort_values("cosolvent_mole_fraction", ascending=False)
    first = chosen.iloc[0]
    labels = {
        row.isotherm_id: f"{100 * row.cosolvent_mole_fraction:.3g} mol %, {_K_EFF} = {row.k_eff:.3f}"
        for row in chosen.itertuples()
    }
    near = (isotherms["temperature_K"] - first["temperature_K"]).abs() <= SAME_TEMPERATURE_K
    binary = isotherms[near & (isotherms["system_id"] == first["binary_system_id"])]
    for isotherm in binary["isotherm_id"].head(1):
        note = "" if first["binary_from"] == "same_source" else f"\n({plain(first['binary_source'], 28)})"
        labels[isotherm] = f"none, $k$ = {first['binary_k']:.3f}{note}"
    alone = tables["curves"]
    lines = pd.concat([curves[curves["model"] == PER_SERIES], alone[alone["model"] == CLUSTER]])
    axes = canvas.subplots()
    draw_isotherms(axes, points, {"cluster model, fitted": lines}, pd.Series(labels))
    title = (
        f"{first['solute']} in {first['solvent']} with {first['cosolvent']}, {first['temperature_K']:.1f} K"
    )
    axes.set_title(f"{plain(title)}\n{provenance(first, 60)}")


def draw_association_numbers(canvas: Figure, tables: Tables) -> None:
    """A panel for each of the pairs of solid and cosolvent with the most concentrations."""
    attempted, laws = tables["cosolvents"], tables["cosolvent_laws"].set_index(FAMILY)
    series = attempted[attempted["status"] == "ok"]
    if series.empty:
        return say_empty(canvas, _why_none(attempted, "with a cosolvent"))
    families = narrowed(series, series["origin"] == "measured").groupby(FAMILY)
    chosen = sorted(families, key=lambda family: (-len(family[1]), -family[1]["n_points"].sum()))[:_MAX_LAWS]
    width = min(len(chosen), 3)
    height = -(-len(chosen) // width)
    canvas.set_size_inches(max(6.5, 3.2 * width), 3.0 * height + 0.6)
    legend: dict[str, Any] = {}
    for panel, (family, own) in enumerate(chosen, start=1):
        axes, first, law = canvas.add_subplot(height, width, panel), own.iloc[0], laws.loc[family]
        percent = 100 * own["cosolvent_mole_fraction"]
        legend["$k$ of the binary"] = axes.plot(0, first["binary_k"], "s", color="black")[0]
        legend[f"{_K_EFF} of one concentration, ± 1 standard error"] = axes.errorbar(
            percent, own["k_eff"], own["k_eff_std_error"], fmt="o", mfc="none", lw=0.8, color=COLOURS[0]
        )
        note = f"no law: {law['status']}"
        if law["status"] == "ok":
            ends = np.array([0, 100 * law["max_cosolvent_mole_fraction"]])
            line = axes.plot(ends, law["binary_k"] + law["slope_per_mol_percent"] * ends, color=COLOURS[1])
            legend["linear law, fitted to the solubilities"] = line[0]
            note = f"{law['slope_per_mol_percent']:.3g} per mol %, AARD {law['aard']:.0f} %".replace("-", "−")
        name = plain(f"{first['solute']} in {first['solvent']}", 40)
        axes.set_title(f"{name}\n{provenance(first, 40)}\n{note}", fontsize=8.5)
        axes.set(xlabel=plain(f"{first['cosolvent']} (mol %)", 40), ylabel="Association number")
    canvas.legend(legend.values(), legend.keys(), loc="outside lower center", ncols=3)
