"""Cheng's Figures 3 to 5 on a study's data: mixed solids, a cosolvent, and k_eff against concentration."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from scfsol.models.mixtures.binaries import CLUSTER, EOS, SAME_TEMPERATURE_K
from scfsol.models.mixtures.cosolvents import FAMILY, PER_SERIES
from scfsol.models.mixtures.solids import SOLIDS
from scfsol.report.figures import isotherms
from scfsol.report.figures.papers.examples import Tables, narrowed, nearest_median, title_of
from scfsol.report.figures.style import COLOURS, legend_below, say_empty, shortened, signed, wrapped

_PREDICTORS = {CLUSTER: "cluster model", EOS: "Peng-Robinson"}
_MAX_LAWS = 6
MOST_ISOTHERMS = 6


def draw_isotherms(axes: Axes, points: pd.DataFrame, curves: Mapping[str, pd.DataFrame]) -> None:
    """Draw each series of points in its own colour, and each named model's curves in their own line style."""
    every_series = list(points["series"].unique())
    styles = isotherms.styles_for(isotherms.evenly_chosen(every_series, MOST_ISOTHERMS))
    points = points[points["series"].isin(styles)]
    legend = isotherms.series_legend(styles)
    legend += isotherms.draw_points(axes, styles, points, "pressure_MPa", "mole_fraction")
    for (name, rows), line in zip(curves.items(), isotherms.LINES, strict=False):
        rows = rows.merge(points[["isotherm_id", "series"]].drop_duplicates())
        isotherms.draw_curves(axes, styles, rows, "pressure_MPa", "calculated", ls=line)
        legend.append(isotherms.entry(name, ls=line))
    axes.set_xlabel(isotherms.AXIS_LABELS["pressure_MPa"])
    isotherms.log_solubility_axis(axes, *(line.get_ydata() for line in axes.lines))
    note = f"{len(styles)} of {len(every_series)} isotherms" if len(styles) < len(every_series) else None
    axes.legend(handles=legend, title=note, loc="center left", bbox_to_anchor=(1, 0.5))


def system_points(points: pd.DataFrame, system_id: str) -> pd.DataFrame:
    """One system's points, coldest first, with each isotherm as a series."""
    own = points[points["system_id"] == system_id].sort_values("temperature_K")
    kelvin = own.groupby("isotherm_id")["temperature_K"].transform("mean")
    return own.assign(series=kelvin.map("{:.5g} K".format))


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
            draw_isotherms(axes, system_points(points, system), lines)
            others = " and ".join(filter(None, solid[SOLIDS[1:]]))
            axes.set_title(title_of(solid, f", beside {others}"))


def draw_cosolvent(canvas: Figure, tables: Tables) -> None:
    """The solid, cosolvent and temperature with the most concentrations, and the binary beside them."""
    attempted, points, curves = tables["cosolvents"], tables["points"], tables["mixture_curves"]
    series = attempted[attempted["status"] == "ok"]
    if series.empty:
        return say_empty(canvas, _why_none(attempted, "with a cosolvent"))
    states = points.groupby(["system_id", "isotherm_id"], as_index=False).agg(
        temperature_K=("temperature_K", "mean"), pressures=("pressure_MPa", "nunique")
    )
    pool = series.merge(states, on="system_id")
    pool = narrowed(pool, pool["origin"] == "measured", pool["pressures"] > 3)
    groups = pool.groupby([*FAMILY, pool["temperature_K"].round()])
    chosen = max((rows for _, rows in groups), key=lambda rows: (len(rows), rows["pressures"].sum()))
    chosen = chosen.sort_values("cosolvent_mole_fraction", ascending=False)
    first = chosen.iloc[0]
    labels = {
        row.isotherm_id: f"{100 * row.cosolvent_mole_fraction:.3g} mol %, k_eff = {row.k_eff:.3f}"
        for row in chosen.itertuples()
    }
    near = (states["temperature_K"] - first["temperature_K"]).abs() <= SAME_TEMPERATURE_K
    binary = states[near & (states["system_id"] == first["binary_system_id"])]
    for isotherm in binary["isotherm_id"].head(1):
        note = "" if first["binary_from"] == "same_source" else f"\n({wrapped(first['binary_source'], 28)})"
        labels[isotherm] = f"no cosolvent, k = {first['binary_k']:.3f}{note}"
    alone = tables["curves"]
    lines = pd.concat([curves[curves["model"] == PER_SERIES], alone[alone["model"] == CLUSTER]])
    axes = canvas.subplots()
    named = pd.Series(labels, name="series").rename_axis("isotherm_id").reset_index()
    draw_isotherms(axes, named.merge(points), {"cluster model, fitted": lines})
    axes.set_title(title_of(first, f" with {first['cosolvent']}, {first['temperature_K']:.1f} K", 70))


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
    for panel, (family, own) in enumerate(chosen, start=1):
        axes, first, law = canvas.add_subplot(height, width, panel), own.iloc[0], laws.loc[family]
        percent = 100 * own["cosolvent_mole_fraction"]
        axes.plot(0, first["binary_k"], "ks", label="k without a cosolvent")
        label = "k_eff at one concentration, ± 1 standard error"
        axes.errorbar(percent, own["k_eff"], own["k_eff_std_error"], fmt="o", color=COLOURS[0], label=label)
        note = f"no law: {law['status']}"
        if law["status"] == "ok":
            ends = np.array([0, 100 * law["max_cosolvent_mole_fraction"]])
            slope, label = law["slope_per_mol_percent"], "linear law, fitted to the solubilities"
            axes.plot(ends, law["binary_k"] + slope * ends, color=COLOURS[1], label=label)
            note = f"slope {signed(slope, '.3g')} per mol %, AARD {law['aard']:.0f} %"
        axes.set_title(f"{title_of(first, characters=44)}\n{note}", size=8)
        axes.set(xlabel=f"{shortened(first['cosolvent'], 36)} (mol %)", ylabel="Association number")
    legend_below(canvas, 3)
