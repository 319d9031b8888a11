"""What is read as one system must look like one: at one T and P, it has one solubility."""

from collections import Counter

import numpy as np
import pandas as pd

from scfsol.data.grouping import cluster
from scfsol.data.records import UNREAD_MARK
from scfsol.data.screening.checks import gather, hits

SAME_PRESSURE = 0.005  # relative
# Replicates seldom differ by the first factor, and not by the second at most of a system's states.
FAR_APART = 1.5
STEADILY_APART = 1.2
MIN_STEADY_POINTS = 3


def conflicting_repeats(points: pd.DataFrame) -> pd.DataFrame:
    """Points that an earlier row of their isotherm contradicts, with what else the file says of the two."""
    ordered = points.sort_values("row", kind="stable")
    steps = np.log(ordered["pressure_MPa"]).groupby(ordered["isotherm_id"]).diff()
    if not (steps <= SAME_PRESSURE).any():  # each isotherm is one rising sweep
        return gather([])
    other = _first_at_same_state(ordered).combine_first(_bracketing_in_first_sweep(ordered))
    later = ordered.loc[other.index]
    earlier = ordered.loc[other.astype(int)].set_axis(other.index)
    factor = np.exp(np.log(later["mole_fraction"] / earlier["mole_fraction"]).abs())
    by_system = factor.groupby(later["system_id"])
    steady = (by_system.transform("median") > STEADILY_APART) & (
        by_system.transform("size") >= MIN_STEADY_POINTS
    )
    far = factor > np.where(steady, STEADILY_APART, FAR_APART)
    later, earlier = later[far], earlier[far]
    causes = {
        system: _cause(own["unread"], earlier.loc[own.index, "unread"])
        for system, own in later.groupby("system_id")
    }
    return hits(
        "conflicting_repeats",
        later.assign(factor=factor[far], other=earlier["row"], cause=later["system_id"].map(causes)),
        "at {temperature_K:g} K and {pressure_MPa:g} MPa the solubility is {factor:.2g} times apart from "
        "row {other}'s, yet both are fitted as one system; {cause}",
    )


def _first_at_same_state(points: pd.DataFrame) -> pd.Series:
    """For each repeat of a T and P, the index of the first point there."""
    state = cluster(points[["isotherm_id"]], np.log(points["pressure_MPa"]), SAME_PRESSURE)
    index = points.index.to_series()
    first = index.groupby([points["isotherm_id"], state]).transform("first")
    return first[first != index]


def _bracketing_in_first_sweep(points: pd.DataFrame) -> pd.Series:
    """Where an isotherm's pressures start again at other values, the neighbour nearer in solubility."""
    isotherm = points["isotherm_id"]
    step = np.sign(points["pressure_MPa"].groupby(isotherm).diff())
    turns = (step * step.groupby(isotherm).transform("first") < 0).groupby(isotherm).cumsum()
    first = (turns == 0) & ((turns == 0).groupby(isotherm).transform("sum") >= MIN_STEADY_POINTS)
    frame = pd.DataFrame({"at": points.index, "y": points["mole_fraction"]}).where(first)
    by_pressure = frame.loc[points.sort_values("pressure_MPa").index].groupby(isotherm)
    below, above = by_pressure.ffill().loc[points.index], by_pressure.bfill().loc[points.index]
    y = points["mole_fraction"]
    # Only where the solubility rises with P: it has a minimum at low pressures.
    between = ~first & (below["y"] < above["y"]) & (below["y"] > 0)
    return pd.concat([below["at"][between & (y < below["y"])], above["at"][between & (y > above["y"])]])


def _cause(own: pd.Series, other: pd.Series) -> str:
    """The unread column or title that most often differs between the rows."""
    differing: Counter[str] = Counter()
    for mine, theirs in zip(own, other, strict=True):
        lines = (line for line in mine.split("\n") if line not in theirs.split("\n"))
        differing.update(line.partition(UNREAD_MARK)[0] for line in lines)
    remedy = "If they are different systems, give each row its solute, or its cosolvent and amount"
    if not differing:
        return f"nothing in the file tells them apart. {remedy}"
    names = [name for name, count in differing.items() if count == max(differing.values())]
    return f"they differ in {' and '.join(names)}, which is not read. {remedy}"
