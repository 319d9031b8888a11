"""How the papers' figures choose their examples and name them. A good fit never favours an example."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from scfsol.report.figures.style import NO_SOLUBILITY, ORIGIN_LABELS, wrapped

Tables = Mapping[str, pd.DataFrame]
_ENOUGH_PRESSURES = 5


def narrowed(rows: pd.DataFrame, *preferences: pd.Series) -> pd.DataFrame:
    """Keep the rows that meet each preference in turn, unless that would leave none."""
    for preference in preferences:
        if preference[rows.index].any():
            rows = rows[preference[rows.index]]
    return rows


def nearest_median(rows: pd.DataFrame) -> pd.DataFrame:
    """Sort the rows from the median AARD outwards. Of two that are equally near, the worse comes first."""
    ranked = rows.sort_values("aard", ascending=False, kind="stable")
    return ranked.iloc[np.argsort(np.abs(np.arange(len(rows)) - (len(rows) - 1) / 2), kind="stable")]


def examples(
    isotherms: pd.DataFrame, points: pd.DataFrame, solute: str, temperature_K: float
) -> pd.DataFrame:
    """Sort the isotherms, best example first.

    A good example is not doubted, has enough pressures, and is like the thesis's own example in CO2.
    If the study lacks the thesis's system, the isotherm with the most pressures is best.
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


def by_origin(
    canvas: Figure, rows: pd.DataFrame, height: float = 4.0, sharey: bool = False
) -> Iterator[tuple[Axes, str, pd.DataFrame]]:
    """Give the measured rows and the reconstructed rows each a panel of their own."""
    origins = rows.groupby("origin")
    canvas.set_size_inches(7.5 if len(origins) > 1 else 6.5, height)
    panels = canvas.subplots(1, len(origins), squeeze=False, sharey=sharey)[0]
    for axes, (origin, own) in zip(panels, origins, strict=True):
        yield axes, str(origin), own


def title_of(row: pd.Series, detail: str = "", characters: int = 52) -> str:
    """Name the system, with any detail. Then say whether it was measured, and give its source."""
    name = f"{row['solute']} in {row['solvent']}{detail}"
    source = f"{ORIGIN_LABELS[row['origin']]}: {row['source']}"
    return f"{wrapped(name, characters)}\n{wrapped(source, characters)}"


def isotherm_title(isotherm: pd.Series) -> str:
    return title_of(isotherm, f", {isotherm['temperature_K']:.5g}\N{NO-BREAK SPACE}K")


def why_none(attempts: pd.DataFrame, what: str) -> str:
    """Say why a figure is empty, from the statuses of the isotherms that were tried."""
    if attempts.empty:
        return NO_SOLUBILITY
    return f"No isotherm has {what}: {', '.join(attempts['status'].value_counts().index)}."
