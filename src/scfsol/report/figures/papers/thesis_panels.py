"""What the thesis's figures share: a panel for each origin, the choice of examples, reasons and log ticks."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator

from scfsol.report.figures.papers.cheng_panels import provenance
from scfsol.report.figures.style import plain

NO_SOLUBILITY = "This study has no solubility of a solid in a pure solvent."
_ENOUGH_PRESSURES = 5
_STEPS = {300: (1,), 40: (1, 3), 7: (1, 2, 5), 0: (1, 1.5, 2, 3, 4, 5, 7)}  # by the ratio of an axis's ends
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def by_origin(
    canvas: Figure, rows: pd.DataFrame, height: float = 4.0, sharey: bool = False
) -> Iterator[tuple[Axes, str, pd.DataFrame]]:
    """Measured and reconstructed rows, each with a panel of its own."""
    origins = rows.groupby("origin")
    canvas.set_size_inches(7.5 if len(origins) > 1 else 6.5, height)
    panels = canvas.subplots(1, len(origins), squeeze=False, sharey=sharey)[0]
    for axes, (origin, own) in zip(panels, origins, strict=True):
        yield axes, str(origin), own


def legend_below(canvas: Figure, columns: int, order: Iterable[str] = ()) -> None:
    entries: dict[str, Any] = dict.fromkeys(order)
    for axes in canvas.axes:
        handles, labels = axes.get_legend_handles_labels()
        entries |= dict(zip(labels, handles, strict=True))
    if entries := {label: handle for label, handle in entries.items() if handle is not None}:
        canvas.legend(entries.values(), entries.keys(), loc="outside lower center", ncols=columns)


def examples(
    isotherms: pd.DataFrame, points: pd.DataFrame, solute: str, temperature_K: float
) -> pd.DataFrame:
    """Best first: not doubted, with enough pressures, then most like the thesis's example in CO2.

    Without the thesis's system, that means the most pressures. How well a model fits plays no part.
    """
    own = points.assign(doubted=points["flags"] != "").groupby("isotherm_id")
    rows = isotherms.join(
        own.agg(pressures=("pressure_MPa", "nunique"), doubted=("doubted", "any")), on="isotherm_id"
    )
    same = (rows["solute"].str.casefold() == solute) & (rows["solvent"] == "carbon dioxide")
    rows = rows.assign(
        sparse=rows["pressures"] < _ENOUGH_PRESSURES,
        distance=(rows["temperature_K"] - temperature_K).abs().where(same),
        pressures=-rows["pressures"],
    )
    return rows.sort_values(["doubted", "sparse", "distance", "pressures", "isotherm_id"])


def title_of(isotherm: pd.Series, width: int = 42) -> str:
    name = f"{isotherm['solute']} in {isotherm['solvent']}, {isotherm['temperature_K']:.5g}\u00a0K"
    return f"{plain(name, width)}\n{provenance(isotherm, width)}"


def why_none(attempts: pd.DataFrame, what: str) -> str:
    """From the statuses of the isotherms that were tried."""
    if attempts.empty:
        return NO_SOLUBILITY
    return f"No isotherm has {what}: {', '.join(attempts['status'].value_counts().index)}."


def log_ticks(low: float, high: float) -> list[float]:
    steps = next(steps for ratio, steps in _STEPS.items() if high >= ratio * low)
    return [tick for tick in LogLocator(subs=steps, numticks=9).tick_values(low, high) if low <= tick <= high]


def round_log_ticks(
    axis: Axis, low: float, high: float, label: Callable[[float], str] = "{:g}".format
) -> None:
    """A few round values and no minor ticks, which are slow to draw and crowd a short axis with labels."""
    ticks = log_ticks(low, high)
    axis.set_ticks(ticks, [label(tick) for tick in ticks])
    axis.set_ticks([], minor=True)


def power_of_ten(value: float) -> str:
    mantissa, exponent = f"{value:.1e}".split("e")
    return f"{float(mantissa):g}×" * (mantissa != "1.0") + "10" + str(int(exponent)).translate(_SUPERSCRIPTS)
