"""Points into systems and isotherms, with identifiers that depend on their own content alone."""

import hashlib
import re
import unicodedata
from functools import cache

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from scfsol.data.records import DATAFRAME

SYSTEM_KEY = ["file", "source", "origin", "solute", "solvent", "cosolvent", "second_solute", "third_solute"]
# One nominal concentration scatters a little once it is put on a solute-free basis.
COSOLVENT_RELATIVE_TOLERANCE = 0.03
_ROUNDING = 1e-9


def stable_hash(*parts: object) -> str:
    """Eight hexadecimal digits, the same in every process."""
    return hashlib.sha256("\x1f".join(map(str, parts)).encode()).hexdigest()[:8]


def group_points(points: pd.DataFrame, tolerance_K: float) -> pd.DataFrame:
    """The points with `system_id` and `isotherm_id`, sorted by system, isotherm and pressure."""
    log_fraction = np.log(points["cosolvent_mole_fraction"].fillna(1.0))
    level = cluster(points[SYSTEM_KEY], log_fraction, COSOLVENT_RELATIVE_TOLERANCE)
    keys = points[SYSTEM_KEY].assign(level=level.round(6))
    points = _identify(points, keys, ("solute", "solvent"), tolerance_K)
    order = ["system_id", "nominal_K", "pressure_MPa", "temperature_K", "mole_fraction", "uncertainty", "row"]
    return points.sort_values(order)


def align_components(vle: pd.DataFrame) -> tuple[pd.DataFrame, pd.Series]:
    """Each pair of a source in the order that most of its rows use, and which rows were turned round."""
    alphabetical = vle["component_1"] <= vle["component_2"]
    first, second = _sorted_pair(vle)
    share = alphabetical.astype(float).groupby([vle["file"], vle["source"], first, second]).transform("mean")
    turned = alphabetical != (share >= 0.5)
    aligned = vle.assign(
        component_1=vle["component_1"].mask(turned, vle["component_2"]),
        component_2=vle["component_2"].mask(turned, vle["component_1"]),
        x1=vle["x1"].mask(turned, 1 - vle["x1"]),
        y1=vle["y1"].mask(turned, 1 - vle["y1"]),
    )
    return aligned, turned


def group_vle(vle: pd.DataFrame, tolerance_K: float) -> pd.DataFrame:
    """The VLE points with `system_id` and `isotherm_id`, sorted by system, isotherm and pressure."""
    first, second = _sorted_pair(vle)
    keys = vle[["file", "source"]].assign(first=first, second=second)
    vle = _identify(vle, keys, ("first", "second"), tolerance_K)
    return vle.sort_values(["system_id", "nominal_K", "pressure_MPa", "x1", "y1", "temperature_K", "row"])


def cluster(keys: pd.DataFrame, values: pd.Series, tolerance: float) -> pd.Series:
    """For each value, the middle one of its cluster among the rows with the same keys.

    No cluster is wider than the tolerance. A wider run, such as a temperature scan in small steps, is cut
    at its largest gap until none is.
    """
    group = keys.groupby(list(keys.columns), sort=False).ngroup().to_numpy()
    order = np.lexsort((values.to_numpy(), group))
    group, ordered = group[order], values.to_numpy(dtype=float)[order]
    limit = tolerance + _ROUNDING
    opens = (np.diff(group, prepend=-1) != 0) | (np.diff(ordered, prepend=-np.inf) > limit)
    starts, ends = _runs(opens)
    wide = ordered[ends - 1] - ordered[starts] > limit
    pending = list(zip(starts[wide], ends[wide], strict=True))
    while pending:
        start, end = pending.pop()
        if ordered[end - 1] - ordered[start] > limit:
            gaps = np.diff(ordered[start:end])
            largest = np.flatnonzero(gaps >= gaps.max() - _ROUNDING / 2)
            cut = start + 1 + largest[len(largest) // 2]
            opens[cut] = True
            pending += [(start, cut), (cut, end)]
    starts, ends = _runs(opens)
    middle = np.empty_like(ordered)
    middle[order] = np.repeat(ordered[(starts + ends - 1) // 2], ends - starts)
    return pd.Series(middle, index=values.index)


def _runs(opens: NDArray[np.bool_]) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    edges = np.append(np.flatnonzero(opens), len(opens))
    return edges[:-1], edges[1:]


def _sorted_pair(vle: pd.DataFrame) -> tuple[pd.Series, pd.Series]:
    one, two = vle["component_1"], vle["component_2"]
    return one.where(one <= two, two), two.where(one <= two, one)


def _identify(
    rows: pd.DataFrame, keys: pd.DataFrame, named_by: tuple[str, str], tolerance_K: float
) -> pd.DataFrame:
    nominal = cluster(keys, rows["temperature_K"], tolerance_K)
    keys = keys.assign(nominal_K=nominal)
    isotherm = keys.groupby(list(keys.columns), sort=False).ngroup().to_numpy()
    names, system_ids, isotherm_ids = list(keys), [], []
    # Identifiers also order the systems, so a DataFrame's stay those of the same table saved as data.csv.
    distinct = keys.drop_duplicates().replace({"file": {DATAFRAME: "data.csv"}})
    for values in zip(*(column.tolist() for _, column in distinct.items()), strict=True):
        key = dict(zip(names, values, strict=True))
        temperature = key.pop("nominal_K")
        slug = f"{_slug(key[named_by[0]], 28)}-{_slug(key[named_by[1]], 16)}"
        system_ids.append(f"{slug}-{stable_hash(*key.values())}")
        isotherm_ids.append(f"{slug}-{temperature:.0f}K-{stable_hash(*key.values(), round(temperature, 9))}")
    return rows.assign(
        system_id=pd.array(system_ids, dtype="str")[isotherm],
        isotherm_id=pd.array(isotherm_ids, dtype="str")[isotherm],
        nominal_K=nominal,
    )


@cache
def _slug(name: str, length: int) -> str:
    plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode().lower()
    return "_".join(re.findall("[a-z0-9]+", plain))[:length].rstrip("_") or "compound"
