"""The sections of the page that describe each system in full, and the tables that their plots need."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from scfsol.models.mixtures.systems import is_in_a_cosolvent_system
from scfsol.phrases import counted
from scfsol.report.html.systems import Tables
from scfsol.report.systems.system import ALL_CONCENTRATIONS, System

if TYPE_CHECKING:
    from scfsol.report.figures.journal.files import Picture


def described_context(
    name: str, tables: Tables, systems: Sequence[System], pictures: Sequence["Picture"]
) -> dict[str, Any]:
    """What the templates of these sections show."""
    pictures_of = defaultdict(list)
    for picture in pictures:
        pictures_of[picture.system_id].append(picture)
    errors = [system.verdict.error_percent for system in systems if np.isfinite(system.verdict.error_percent)]
    return {
        "contents": [name if len(systems) == 1 else counted(len(systems), "system"), *_contents(tables)],
        "error_quartiles": np.quantile(errors, [0.25, 0.5, 0.75]) if len(errors) > 1 else None,
        "n_judged": len(errors),
        "pictures": pictures_of,
    }


def plotted_tables(tables: Tables, systems: Sequence[System]) -> Tables:
    """The tables, with what the page's scripts need to draw each system's verdict."""
    advice = [(system.id, system.advice.model, system.verdict.error_percent) for system in systems]
    data = tables["sources"][tables["sources"]["kind"] == "Data"]
    cited = {source: row.citation for row in data.itertuples() for source in row.used_for.split(", ")}
    parts: dict[str, list[pd.DataFrame]] = defaultdict(list)
    if any(system.kind == ALL_CONCENTRATIONS for system in systems):
        # Each cosolvent system takes the place of its series, which the tables keep apart.
        parts["points"].append(tables["points"][~is_in_a_cosolvent_system(tables["points"])])
        for name in ("fits", "predictions"):
            parts[name].append(tables[name])
        for name in ("parameters", "validation"):
            parts[name] += [tables[name], tables[f"cosolvent_{name}"]]
    for system in systems:
        if system.kind == ALL_CONCENTRATIONS:
            for name, rows in _cosolvent_rows(system, tables["cosolvent_fits"]):
                parts[name].append(rows)
        elif system.kind == "binary" and system.recommended:
            parts["bands"].append(_labelled(system, system.recommended.curves))
        if len(system.others):
            parts["others"].append(_labelled(system, system.others))
    return {
        **tables,
        **{name: pd.concat(frames, ignore_index=True) for name, frames in parts.items()},
        "advice": pd.DataFrame(advice, columns=["system_id", "recommended", "expected_aard"]),
        "citations": pd.DataFrame(cited.items(), columns=["source", "citation"]),
    }


def _contents(tables: Tables) -> list[str]:
    points = pd.concat([tables["points"], tables["vle_points"].assign(origin="measured")])
    parts = [f"{counted(len(points), 'point')} on {counted(points['isotherm_id'].nunique(), 'isotherm')}"]
    for column, unit in (("temperature_K", "K"), ("pressure_MPa", "MPa")):
        ends = dict.fromkeys(f"{end:.5g}" for end in points[column].agg(["min", "max"]))
        parts.append(f"{' to '.join(ends)} {unit}")
    if (points["origin"] != "measured").any():
        parts.append("includes reconstructed curves: model output, not measurements")
    return parts


def _labelled(system: System, rows: pd.DataFrame) -> pd.DataFrame:
    """The scripts know a series by the first isotherm in it."""
    isotherm = system.points.groupby("series")["isotherm_id"].first()
    return rows.assign(system_id=system.id, isotherm_id=rows["series"].map(isotherm).fillna(""))


def _cosolvent_rows(system: System, fits: pd.DataFrame) -> Iterator[tuple[str, pd.DataFrame]]:
    """The scripts draw a curve for each `isotherm_id`, so here it names one concentration of an isotherm."""
    points = system.points.assign(kind=system.kind, isotherm_id=system.id + " " + system.points["series"])
    yield "points", points
    fits = fits[fits["system_id"] == system.id]
    first_series = points["isotherm_id"].groupby(system.points["isotherm_id"]).first()
    yield "fits", fits.assign(isotherm_id=fits["isotherm_id"].map(first_series))
    for name, drawn in system.drawn.items():
        yield "predictions", points.assign(model=name, calculated=system.calculated[name])
        yield (
            "bands",
            drawn.curves.assign(isotherm_id=system.id + " " + drawn.curves["series"], system_id=system.id),
        )
    if len(curves := system.by_concentration):
        states = zip(curves["temperature_K"], curves["pressure_MPa"], strict=True)
        labels = [f"{temperature:g} K, {pressure:.4g} MPa" for temperature, pressure in states]
        yield "concentrations", curves.assign(system_id=system.id, state=labels)
