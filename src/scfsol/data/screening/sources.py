"""Checks across sources. They need the pooled points, so they flag and never exclude."""

import numpy as np
import pandas as pd

from scfsol.data.grouping import cluster
from scfsol.data.records import FINDING_COLUMNS, table
from scfsol.data.screening.checks import SEVERITY

SAME_TEMPERATURE_K = 1.0
DISAGREEMENT_FACTOR = 1.5
MIN_SHARED_POINTS = 3
_MIXTURE = ["solute", "solvent"]
_ORIGIN = ["file", "source"]


def compare_sources(points: pd.DataFrame) -> pd.DataFrame:
    """Findings on measured binary systems that repeat, or contradict, another source's."""
    points = points[(points["origin"] == "measured") & (points["kind"] == "binary")]
    points = points[points.groupby(_MIXTURE)["system_id"].transform("nunique") > 1]
    points = points.sort_values([*_ORIGIN, "system_id", "temperature_K", "pressure_MPa", "row"])
    points = points.reset_index(drop=True)
    if points.empty:
        return table(FINDING_COLUMNS)
    found = pd.concat([_repeats(points), _disagreements(points)])
    found = found.assign(severity=found["check"].map(SEVERITY), excluded=False)
    return table(FINDING_COLUMNS, found).sort_values([*_ORIGIN, "check", "message"], ignore_index=True)


def _repeats(points: pd.DataFrame) -> pd.DataFrame:
    """Systems that share points with an earlier one, to the digits that a change of units preserves."""
    rounded = points.assign(
        T=points["temperature_K"].round(0),
        P=points["pressure_MPa"].round(1),
        y=np.log(points["mole_fraction"]).round(4),
    )
    first = rounded.groupby([*_MIXTURE, "T", "P", "y"])[["system_id", *_ORIGIN]].transform("first")
    repeats = points.join(first.add_prefix("other_"))[first["system_id"] != points["system_id"]]
    pairs = repeats.groupby([*_ORIGIN, *_MIXTURE, "other_file", "other_source"]).size().reset_index(name="n")
    pairs = pairs[pairs["n"] >= MIN_SHARED_POINTS]
    messages = [
        f"{pair.n} points of {pair.solute} in {pair.solvent} are also in {pair.other_source} "
        f"({pair.other_file}), so the summaries count them twice. Remove one copy."
        for pair in pairs.itertuples()
    ]
    return pairs[_ORIGIN].assign(check="duplicate_source", message=messages)


def _disagreements(points: pd.DataFrame) -> pd.DataFrame:
    """Systems that lie far from the median of the other sources, where T and P overlap."""
    curves = _on_common_pressures(points)
    cell = curves.groupby([*_MIXTURE, "level_K", "step"], sort=False).ngroup()
    curves = curves.assign(cell=cell).sort_values(["cell", "log_y", "system_id"])
    cells = curves.groupby("cell")
    curves = curves.assign(rank=cells.cumcount(), others=cells["log_y"].transform("size") - 1)
    curves = curves[curves["others"] > 0].reset_index(drop=True)
    # Of the others' two middle values take the nearer, so that one bad source in three accuses nobody else.
    rank, others, log_y = (curves[name].to_numpy() for name in ("rank", "others", "log_y"))
    start = np.arange(len(curves)) - rank
    lower, upper = (start + middle + (middle >= rank) for middle in ((others - 1) // 2, others // 2))
    nearer = np.where(np.abs(log_y - log_y[lower]) <= np.abs(log_y - log_y[upper]), lower, upper)
    curves = curves.assign(gap=log_y - log_y[nearer], other=curves["source"].to_numpy()[nearer])
    curves = curves.assign(distance=curves["gap"].abs())
    systems = curves.groupby([*_ORIGIN, *_MIXTURE])
    curves = curves.assign(
        typical=systems["distance"].transform("median"), n=systems["gap"].transform("size")
    )
    far = curves[(curves["typical"] > np.log(DISAGREEMENT_FACTOR)) & (curves["n"] >= MIN_SHARED_POINTS)]
    found = [
        {
            "file": file,
            "source": source,
            "check": "sources_disagree",
            "message": f"The solubility of {solute} in {solvent} is typically "
            f"{np.exp(own['typical'].iloc[0]):.3g} times {'above' if own['gap'].median() > 0 else 'below'} "
            f"that in {own['other'].mode().iloc[0]}, at the same T and P. Compare the two sources.",
        }
        for (file, source, solute, solvent), own in far.groupby([*_ORIGIN, *_MIXTURE])
    ]
    return pd.DataFrame(found, columns=[*_ORIGIN, "check", "message"])


def _on_common_pressures(points: pd.DataFrame) -> pd.DataFrame:
    """Each isotherm interpolated, never extrapolated, to pressures 10 % apart that all sources share."""
    level = cluster(points[_MIXTURE], points["temperature_K"], SAME_TEMPERATURE_K)
    knots = (
        points.assign(
            level_K=level,
            position=np.log(points["pressure_MPa"]) / np.log(1.1),
            log_y=np.log(points["mole_fraction"]),
        )
        .groupby(["system_id", *_ORIGIN, *_MIXTURE, "level_K", "position"], as_index=False)["log_y"]
        .mean()
    )
    following = knots.groupby(["system_id", "level_K"])[["position", "log_y"]].shift(-1)
    slope = (following["log_y"] - knots["log_y"]) / (following["position"] - knots["position"])
    steps = (np.ceil(following["position"]) - np.ceil(knots["position"])).fillna(0).astype(int)
    grid = knots.assign(slope=slope).loc[knots.index.repeat(steps)]
    step = np.ceil(grid["position"]) + grid.groupby(level=0).cumcount()
    grid = grid.assign(step=step, log_y=grid["log_y"] + grid["slope"] * (step - grid["position"]))
    return grid.reset_index(drop=True)
