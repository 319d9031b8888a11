"""Binary vapour-liquid equilibrium.

The archive holds one measured property per series, so a P-x-y table arrives as two series, such as
P(T, x) and y(T, x). They are joined on the two values that they share.
"""

import math
from collections import Counter, defaultdict
from dataclasses import dataclass

import numpy as np

from scfsol.data.thermoml.composition import UnconvertibleError, mole_fractions
from scfsol.data.thermoml.compounds import Compound
from scfsol.data.thermoml.document import Series
from scfsol.data.thermoml.extract import Extract
from scfsol.phrases import counted

_HIGH_PRESSURE_KPA = 1000

# Which kind of point is completed by which, in order of preference.
_JOINS = (("TPx", "Txy"), ("TPx", "Pxy"), ("TPx", "TPy"), ("TPy", "Txy"), ("TPy", "Pxy"))


@dataclass(slots=True, eq=False)
class _Point:
    series: Series
    row: int
    values: dict[str, float]  # those of T, P, x and y that are known, in this order
    uncertainty_kPa: float


def extract_vle(all_series: list[Series], extract: Extract) -> None:
    systems = defaultdict(list)
    for series in all_series:
        if _is_binary_vle(series):
            systems[frozenset(series.components)].append(series)
    for pair, members in systems.items():
        if any(s.pressure and (s.pressure.values >= _HIGH_PRESSURE_KPA).any() for s in members):
            extract.recognised.update(series.number for series in members)
            _extract_system(sorted(pair, key=_volatility), members, extract)


def _is_binary_vle(series: Series) -> bool:
    return (
        len(series.components) == len(series.phases) == 2
        and any(phase.is_liquid for phase in series.phases)
        and any(phase.is_vapour for phase in series.phases)
        and series.measures_equilibrium
        and bool(series.compositions)
    )


def _volatility(compound: Compound) -> tuple[float, float, Compound]:
    """Gases first, by boiling point, and then the lighter compound."""
    if compound.gas:
        return compound.gas.boiling_K, 0, compound
    return math.inf, np.nan_to_num(compound.molar_mass_g_mol, nan=math.inf), compound


def _extract_system(pair: list[Compound], members: list[Series], extract: Extract) -> None:
    points = []
    for series in members:
        try:
            points += _points(series, pair)
        except UnconvertibleError as error:
            extract.note(series, "unconvertible_composition", str(error), "warning")
    ambiguous: set[_Point] = set()
    for kind, partner_kind in _JOINS:
        points = _join(points, kind, partner_kind, ambiguous)

    usable = [point for point in points if point.values.keys() >= set("TPx")]
    _report_unused([point for point in points if not point.values.keys() >= set("TPx")], ambiguous, extract)
    column = {key: np.array([point.values.get(key, np.nan) for point in usable]) for key in "TPxy"}
    extract.vle.append(
        {
            "row": np.array([point.row for point in usable], dtype=int),
            "component_1": pair[0],
            "component_2": pair[1],
            "temperature_K": column["T"],
            "pressure_MPa": column["P"] / 1000,
            "x1": column["x"],
            "y1": column["y"],
            "uncertainty": np.array([point.uncertainty_kPa for point in usable]) / 1000,
        }
    )


def _points(series: Series, pair: list[Compound]) -> list[_Point]:
    columns = {key: q.values for key, q in (("T", series.temperature), ("P", series.pressure)) if q}
    liquid = [q for q in series.compositions if q.phase.is_liquid]
    vapour = [q for q in series.compositions if q.phase.is_vapour]
    for key, statements in (("x", liquid), ("y", vapour)):
        if statements:
            columns[key] = mole_fractions(statements, pair)[pair[0]].round(12)
    uncertainties = series.pressure.uncertainties if series.pressure else np.full(len(series.rows), np.nan)
    return [
        _Point(series, row, {k: v for k, v in zip(columns, values, strict=True) if not math.isnan(v)}, error)
        for row, error, *values in zip(
            series.rows.tolist(), uncertainties.tolist(), *(c.tolist() for c in columns.values()), strict=True
        )
    ]


def _join(points: list[_Point], kind: str, partner_kind: str, ambiguous: set[_Point]) -> list[_Point]:
    """Complete each point that matches exactly one partner, which matches no other. Used partners go."""
    shared = [key for key in kind if key in partner_kind]
    groups: dict[tuple, tuple[list[_Point], list[_Point]]] = defaultdict(lambda: ([], []))
    for point in points:
        if (known := "".join(point.values)) in (kind, partner_kind):
            groups[tuple(point.values[key] for key in shared)][known == partner_kind].append(point)
    used = set()
    for candidates, partners in groups.values():
        if len(candidates) == len(partners) == 1:
            candidates[0].values |= partners[0].values
            used.add(partners[0])
        elif candidates:
            ambiguous.update(partners)
    return [point for point in points if point not in used]


def _report_unused(points: list[_Point], ambiguous: set[_Point], extract: Extract) -> None:
    for (series, repeated), count in Counter((point.series, point in ambiguous) for point in points).items():
        if repeated:
            reason = f"No single pressure can be matched to {counted(count, 'vapour composition')}"
            extract.note(series, "vle_ambiguous_match", reason)
        else:
            reason = f"T, P or the liquid composition is missing from {counted(count, 'point')}"
            extract.note(series, "vle_incomplete", reason)
