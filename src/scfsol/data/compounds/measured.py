"""A solid's melting data and sublimation constants, from the values that several papers report."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from scfsol.arrays import Array
from scfsol.data.compounds.identity import Identity, name_key
from scfsol.data.compounds.naming import Compound
from scfsol.data.compounds.property_candidates import (
    FUSION,
    MELTING,
    SUBLIMATION,
    Candidate,
    Group,
    implausible,
)

WALDEN_ENTROPY_J_MOL_K = 56.5  # of fusion, for a rigid molecule
_AGREEING_SHARE: dict[Group, float] = {MELTING: 0.02, FUSION: 0.2}

# The middle of the range in which solubilities are usually measured.
TYPICAL_TEMPERATURE_K = 323.0
_LONG_EXTRAPOLATION_K = 50.0
_FEWEST_POINTS, _NARROWEST_RANGE_K = 3, 5.0
_AGREEING_FACTOR = 1.5
_MOST_POINTS_TO_PAIR = 200


def melting_rows(compound: Compound, melting: pd.DataFrame, stated: Mapping[str, Identity]) -> pd.DataFrame:
    """By InChIKey where both sides have one, since a racemate and its enantiomer melt differently."""
    if melting.empty or not compound.solid:
        return melting.iloc[:0]
    names = {name_key(text) for text in (compound.name, *compound.spellings)}
    identities = [compound.identity, *(stated[name] for name in names if name in stated)]
    inchikeys = {identity.inchikey for identity in identities} - {""}
    cas_numbers = {identity.cas for identity in identities} - {""}
    unkeyed = melting[melting["inchikey"] == ""] if inchikeys else melting
    alike = unkeyed["cas"].isin(cas_numbers) | unkeyed["compound"].map(name_key).isin(names)
    return pd.concat([melting[melting["inchikey"].isin(inchikeys)], unkeyed[alike]])


def reported_candidates(rows: pd.DataFrame, group: Group) -> Iterator[Candidate]:
    """The median of the papers' medians."""
    if rows.empty or (own := rows[rows["property"] == group[0]]).empty:
        return
    by_paper = own.groupby("source")["value"].median()
    value, lowest, highest = by_paper.median(), by_paper.min(), by_paper.max()
    note = ""
    if highest - lowest > _AGREEING_SHARE[group] * value:
        note = f"Papers give {group[0]} from {lowest:g} to {highest:g}. Their median, {value:g}, is used"
    yield Candidate({group[0]: float(value)}, f"ThermoML ({', '.join(by_paper.index)})", note=note)


def walden_candidates(known: Mapping[str, float]) -> Iterator[Candidate]:
    if "Tm_K" in known:
        yield Candidate({FUSION[0]: WALDEN_ENTROPY_J_MOL_K * known["Tm_K"] / 1000}, "Walden's rule", FUSION)


class Line(NamedTuple):
    """log10(Psub / Pa) = A - B / T."""

    A: float
    B_K: float

    def log10_pressure(self, temperature_K: Array | float) -> Array:
        return self.A - self.B_K / np.asarray(temperature_K)

    def as_values(self) -> dict[str, float]:
        return dict(zip(SUBLIMATION, self, strict=True))


def measured_candidates(rows: pd.DataFrame) -> Iterator[Candidate]:
    """One line through the papers that agree with the median paper.

    A line through all points would take its slope from the offset between two papers that disagree.
    """
    rows = rows[(rows["temperature_K"] > 0) & (rows["pressure_Pa"] > 0)]
    rows = rows.assign(log10_Pa=np.log10(rows["pressure_Pa"])).sort_values(["temperature_K", "log10_Pa"])
    papers = {str(source): paper for source, paper in rows.groupby("source")}
    anchor = _median_line(list(papers.values())) or _robust_line(rows)
    if anchor is None:
        return
    offsets = {
        source: abs(np.median(paper["log10_Pa"] - anchor.log10_pressure(paper["temperature_K"])))
        for source, paper in papers.items()
    }
    agreeing = [source for source in papers if offsets[source] <= np.log10(_AGREEING_FACTOR)] or [*papers]
    used = rows[rows["source"].isin(agreeing)]
    line = _robust_line(used) or anchor
    notes = [extrapolation_note(used["temperature_K"].min(), used["temperature_K"].max())]
    notes += [
        f"The sublimation pressures of {source} are 10^{offset:.1f} times off the others, and are left out"
        for source, offset in offsets.items()
        if source not in agreeing
    ]
    source = f"regression on {', '.join(agreeing)}"
    yield Candidate(line.as_values(), source, note=". ".join(filter(None, notes)))


def extrapolation_note(lowest_K: float, highest_K: float) -> str:
    if _distance_K(lowest_K, highest_K) <= _LONG_EXTRAPOLATION_K:
        return ""
    return (
        f"The sublimation pressure was measured from {lowest_K:.0f} to {highest_K:.0f} K, so its value at "
        f"{TYPICAL_TEMPERATURE_K:.0f} K is a long extrapolation. Use a +psub model, which fits it instead"
    )


def least_squares_line(temperature_K: Array, log10_Pa: Array) -> Line:
    slope, intercept = np.polyfit(-1 / temperature_K, log10_Pa, 1)
    return Line(float(intercept), float(slope))


def _distance_K(lowest_K: float, highest_K: float) -> float:
    return max(lowest_K - TYPICAL_TEMPERATURE_K, TYPICAL_TEMPERATURE_K - highest_K, 0)


def _median_line(papers: list[pd.DataFrame]) -> Line | None:
    """The papers' median at the typical temperature. One that has far to extrapolate counts for less."""
    weighted = []
    for paper in papers:
        line = _robust_line(paper)
        if line and not implausible(line.as_values(), {}, solid=True):
            lowest, highest = paper["temperature_K"].min(), paper["temperature_K"].max()
            weight = 1 / (1 + _distance_K(lowest, highest) / (highest - lowest))
            weighted.append((float(line.log10_pressure(TYPICAL_TEMPERATURE_K)), weight, line))
    if not weighted:
        return None
    weighted.sort()
    cumulative = np.cumsum([weight for _, weight, _ in weighted])
    return weighted[int(np.searchsorted(cumulative, cumulative[-1] / 2))][2]


def _robust_line(rows: pd.DataFrame) -> Line | None:
    """Least squares on the points within three robust deviations of the Theil-Sen line."""
    temperature, log10_Pa = rows["temperature_K"].to_numpy(), rows["log10_Pa"].to_numpy()
    if len(rows) < _FEWEST_POINTS or np.ptp(temperature) < _NARROWEST_RANGE_K:
        return None
    sample = np.unique(np.linspace(0, len(rows) - 1, _MOST_POINTS_TO_PAIR).astype(int))
    x, y = -1 / temperature[sample], log10_Pa[sample]
    run, rise = x[:, None] - x, y[:, None] - y
    slope = float(np.median(rise[run > 0] / run[run > 0]))
    intercepts = log10_Pa + slope / temperature
    distance = np.abs(intercepts - np.median(intercepts))
    kept = distance <= max(3 * 1.4826 * np.median(distance), 0.01)
    if np.ptp(temperature[kept]) < _NARROWEST_RANGE_K:
        return Line(float(np.median(intercepts)), slope)
    return least_squares_line(temperature[kept], log10_Pa[kept])
