"""Rows, series, names and conditions that appear twice in one source."""

import re
from collections import Counter, defaultdict
from itertools import combinations

import numpy as np
import pandas as pd

from scfsol.data.grouping import cluster
from scfsol.data.records import UNREAD_MARK
from scfsol.data.screening.checks import gather, hits

MIN_COPIED_POINTS = 4
MIN_FILLED_ROWS = 5
MIN_NAME_LENGTH = 7
SAME_PRESSURE = 0.005  # relative
# Replicates seldom differ by the first factor, and not by the second at most of a system's states.
FAR_APART = 1.5
STEADILY_APART = 1.2
MIN_STEADY_POINTS = 3


def duplicates(rows: pd.DataFrame, values: list[str]) -> pd.DataFrame:
    """Every repeat of a row after the first. The rows come sorted, so the choice ignores the file's order."""
    first = rows.groupby(["system_id", "temperature_K", "pressure_MPa", *values], dropna=False, sort=False)
    repeats = rows.assign(first=first["row"].transform("first"))[first.cumcount() > 0]
    message = "This repeats row {first}, so it counts twice in a fit. Delete it unless it was measured twice."
    return hits("duplicate", repeats, message)


def copied_series(points: pd.DataFrame) -> pd.DataFrame:
    """Isotherms with the same pressures and values as another of their source. Either may be the copy."""
    content = pd.util.hash_pandas_object(points[["pressure_MPa", "solubility"]], index=False)
    if content.is_unique:
        return gather([])
    isotherms = (
        points.assign(content=content)
        .groupby("isotherm_id")
        .agg(
            file=("file", "first"),
            source=("source", "first"),
            content=("content", "sum"),
            distinct=("solubility", "nunique"),
            solute=("solute", "first"),
            nominal_K=("nominal_K", "first"),
        )
    )
    isotherms = isotherms[isotherms["distinct"] >= MIN_COPIED_POINTS]
    twins = isotherms.groupby(["file", "source", "content"])
    is_first = twins.cumcount() == 0
    other = twins[["solute", "nominal_K"]].transform("first")
    other[is_first] = twins[["solute", "nominal_K"]].transform("last")[is_first]
    other = other[twins["solute"].transform("size") > 1].add_prefix("other_")
    return hits(
        "copied_series",
        points.join(other, on="isotherm_id", how="inner"),
        "This isotherm has the same pressures and solubilities as that of {other_solute} at "
        "{other_nominal_K:g} K. Check whether one was pasted over the other.",
    )


def filled_down(points: pd.DataFrame) -> pd.DataFrame:
    """Dragging a spreadsheet's cell down a block counts 308, 309, 310 where the temperature should repeat."""
    ordered = points.sort_values(["system_id", "temperature_K", "pressure_MPa"])
    step = ordered.groupby("system_id")[["temperature_K", "pressure_MPa"]].diff()
    counts_up = ((step["temperature_K"] - 1).abs() < 1e-6) & (step["pressure_MPa"] > 0)
    run_length = counts_up.groupby((~counts_up).cumsum()).transform("size")
    return hits(
        "filled_down",
        ordered[run_length >= MIN_FILLED_ROWS],
        "The temperature, here {temperature_K:g} K, rises by exactly 1 K with each pressure. "
        "Check whether its cell was dragged down a spreadsheet.",
    )


def similar_names(points: pd.DataFrame) -> pd.DataFrame:
    """Two solutes of one source whose names are one letter apart, and that are not both known compounds."""
    if points["solute"].nunique() < 2:
        return gather([])
    solutes = points.groupby(["file", "source", "stated_solute"]).agg(
        solute=("solute", "first"), known=("solute_known", "first"), count=("row", "size")
    )
    lookalikes = defaultdict(list)
    for entry in solutes.itertuples():
        file, source, name = entry.Index
        for pattern in _one_letter_less(name):
            lookalikes[file, source, pattern].append(entry)
    suspects: dict[tuple[str, str, str], str] = {}
    for entries in lookalikes.values():
        for pair in combinations(entries, 2):
            suspect, other = sorted(pair, key=lambda entry: (entry.known, entry.count, entry.Index))
            if not suspect.known and suspect.solute != other.solute:
                suspects.setdefault(suspect.Index, other.Index[-1])
    if not suspects:
        return gather([])
    rows = points.join(pd.Series(suspects, name="meant"), on=["file", "source", "stated_solute"], how="inner")
    message = (
        "{stated_solute!r} and {meant!r} are fitted as two solutes. If they are one, correct the spelling."
    )
    return hits("similar_name", rows, message)


def _one_letter_less(name: str) -> set[str]:
    """The name, and each way to drop a letter inside a long word. Digits and short words mark isomers."""
    name = name.casefold()
    words = re.finditer(rf"[^\W\d_]{{{MIN_NAME_LENGTH},}}", name)
    return {name} | {name[:i] + name[i + 1 :] for word in words for i in range(word.start() + 1, word.end())}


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
        "At {temperature_K:g} K and {pressure_MPa:g} MPa the solubility differs by a factor of {factor:.2g} "
        "from that in row {other}, yet both are fitted as one system. {cause}.",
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
        return f"Nothing in the file tells them apart. {remedy}"
    names = [name for name, count in differing.items() if count == max(differing.values())]
    return f"They differ in {' and '.join(names)}, which is not read. {remedy}"
