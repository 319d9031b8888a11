"""The counterparts of Figures 1 to 5 of Cheng, Tang and Chen (2003), and a plot of equation 30.

Examples are chosen by rule, never for how well they fit. docs/methods/mixtures.md states the rules.
"""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from scfsol.models.cluster import reduced_entropy
from scfsol.papers.cheng2003 import TERMS, equation_30_terms
from scfsol.phrases import counted
from scfsol.report.figures.papers import cheng_mixtures
from scfsol.report.figures.papers.cheng_mixtures import MOST_ISOTHERMS, draw_isotherms, system_points
from scfsol.report.figures.papers.examples import Tables, by_origin, narrowed, nearest_median, title_of
from scfsol.report.figures.style import COLOURS, GREY, ORIGIN_LABELS, figure, say_empty

_BINARY_MODELS = {"F": ("cluster2", "two"), "E": ("cluster3", "three")}
CURVE_MODELS = [model for model, _ in _BINARY_MODELS.values()]


def draw_cheng_figures(tables: Tables, folder: str | Path, *, suffix: str = "png", dpi: int = 200) -> None:
    """Write `figure_1` to `figure_5` and `equation_30`. A figure with nothing to show says why."""
    first, second = _binary_examples(tables)
    drawings: dict[str, Callable[[Figure, Tables], None]] = {
        "figure_1": partial(_draw_binary, system=first, which="binary system"),
        "figure_2": partial(_draw_binary, system=second, which="second binary system"),
        "figure_3": cheng_mixtures.draw_mixed_solids,
        "figure_4": cheng_mixtures.draw_cosolvent,
        "figure_5": cheng_mixtures.draw_association_numbers,
        "equation_30": _draw_equation_30,
    }
    for name, draw in drawings.items():
        with figure(Path(folder) / f"{name}.{suffix}", dpi=dpi) as canvas:
            draw(canvas, tables)


def _binary_examples(tables: Tables) -> list[pd.Series | None]:
    """A typical system in the commonest solvent, then one in another solvent."""
    table_3 = tables["cheng_table3"]
    letter = "F" if table_3["aard_F"].notna().any() else "E"
    systems = table_3.assign(aard=table_3[f"aard_{letter}"], letter=letter).dropna(subset="aard")
    isotherms = tables["points"].groupby("system_id")["isotherm_id"].nunique()
    systems = systems.join(isotherms.rename("isotherms"), on="system_id").sort_values("system_id")
    examples: list[pd.Series | None] = [None, None]
    for i in range(min(2, len(systems))):
        pool = narrowed(systems, systems["origin"] == "measured")
        first = examples[0]
        solvent = (
            pool["solvent"] == pool["solvent"].mode()[0]
            if first is None
            else pool["solvent"] != first["solvent"]
        )
        legible = pool["isotherms"].between(2, MOST_ISOTHERMS) & (pool["n_points"] >= 4 * pool["isotherms"])
        chosen = nearest_median(narrowed(pool, solvent, legible)).iloc[0]
        examples[i], systems = chosen, systems.drop(chosen.name)
    return examples


def _draw_binary(canvas: Figure, tables: Tables, system: pd.Series | None, which: str) -> None:
    if system is None:
        return say_empty(canvas, f"No {which} has a cluster fit.")
    model, count = _BINARY_MODELS[system["letter"]]
    label = f"cluster model, {count} parameters\n(AARD {system['aard']:.1f} %)"
    axes, curves = canvas.subplots(), tables["curves"][tables["curves"]["model"] == model]
    draw_isotherms(axes, system_points(tables["points"], system["system_id"]), {label: curves})
    axes.set_title(title_of(system, characters=70))


def _draw_equation_30(canvas: Figure, tables: Tables) -> None:
    everything = tables["cheng_table2"].dropna(subset="reduced_A")
    systems = everything[everything["reduced_A"] > 0]
    if systems.empty:
        return say_empty(
            canvas, "No system has a cluster3 fit with A, B and k above zero at several temperatures."
        )
    for axes, origin, own in by_origin(canvas, systems, 4.6):
        fit = tables["equation30"].query("scope == 'paper_range'")
        fit = fit[(fit["origin"] == origin) & (fit["status"] == "ok")].set_index("term")
        shown = own[own["reduced_A"].between(fit["x_min"].min(), fit["x_max"].max())] if len(fit) else own
        label = counted(len(shown), "system")
        if hidden := (everything["origin"] == origin).sum() - len(shown):
            label += f" ({hidden} more lie outside the paper's range)"
        axes.plot(shown["reduced_A"], shown["reduced_B"], "o", mfc="none", color=GREY, label=label)
        x = np.geomspace(0.95 * shown["reduced_A"].min(), 1.05 * shown["reduced_A"].max(), 200)
        axes.plot(x, reduced_entropy(x), "--", color=COLOURS[1], label="equation 30 as printed")
        if len(fit):
            regressed = equation_30_terms(x) @ fit.loc[list(TERMS), "estimate"].to_numpy()
            label = f"regressed here, R² = {fit['r_squared'].iloc[0]:.3f}"
            axes.plot(x, regressed, color=COLOURS[0], label=label)
        title = f"Cluster parameters: {ORIGIN_LABELS[origin]}"
        axes.set_title(title if len(fit) else f"{title}\n(too few to regress)")
        axes.set(xlabel="x = A / (R k Tc), with the solvent's Tc", ylabel="B / (R k)")
        axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.13))
