"""How often the thesis's rule beats van der Waals's, with a row of panels for each route to the solid."""

from pathlib import Path

import pandas as pd
from matplotlib.axes import Axes

from scfsol.report.figures.style import COLOURS, GREY, figure, legend_below

_SOLIDS = {"sublimation": "Solid from its sublimation pressure", "fusion": "Solid from its melting data"}
_SETTINGS = {
    "fitted": "k₁₂ fitted",
    "zero": "k₁₂ = 0",
    "carried from other isotherms": "k₁₂ from other isotherms",
}
_REGRESSIONS = {
    "printed": ("s", GREY, "C₀ and C₁ as printed"),
    "least-squares": ("o", COLOURS[0], "by least squares"),
    "robust": ("D", COLOURS[1], "by the robust regression"),
}


def draw_rule_test(rule_test: pd.DataFrame, path: str | Path, dpi: int) -> None:
    """Nothing is drawn unless measurements give a verdict."""
    judged = rule_test[(rule_test["origin"] == "measured") & rule_test["wins_low"].notna()]
    solids = [solid for solid in _SOLIDS if (judged["solid"] == solid).any()]
    if not solids:
        return
    with figure(path, (8.5, 1.3 + 0.7 * len(solids) + 0.24 * judged["model"].nunique()), dpi) as canvas:
        grid = canvas.subplots(len(solids), len(_SETTINGS), sharex=True, sharey="row", squeeze=False)
        for row, solid in zip(grid, solids, strict=True):
            own = judged[judged["solid"] == solid]
            models = pd.Index(own["model"].unique())
            for axes, (setting, title) in zip(row, _SETTINGS.items(), strict=True):
                _draw_panel(axes, own[own["k12"] == setting], models, title)
            row[0].set_ylabel(_SOLIDS[solid].replace(" its ", " its\n"))
        for axes in grid[-1]:
            axes.set_xlabel("Cases that the rule wins (%)")
        title = "The new combination rule against van der Waals's, on measured solutes that it has not seen"
        canvas.suptitle(f"{title}\nBars: 95 % bootstrap intervals over solutes. At 50 % the two rules tie")
        legend_below(canvas, len(_REGRESSIONS))


def _draw_panel(axes: Axes, rows: pd.DataFrame, models: pd.Index, title: str) -> None:
    for regression, (marker, colour, label) in _REGRESSIONS.items():
        if len(own := rows[rows["regression"] == regression]):
            places = models.get_indexer(own["model"])
            axes.hlines(places, own["wins_low"], own["wins_high"], color=colour, lw=1.1)
            axes.plot(own["rule_wins"], places, marker, color=colour, label=label)
    axes.axvline(50, color=GREY, lw=0.6, zorder=0)
    axes.set_yticks(range(len(models)), models)
    if len(rows):
        title += f"\nlowest median error: {rows[['median_rule', 'median_baseline']].min(axis=None):.0f} %"
    axes.set(xlim=(0, 100), ylim=(len(models) - 0.5, -0.5), title=title)
