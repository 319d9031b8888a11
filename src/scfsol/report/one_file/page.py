"""The page of one file's report. It fills the same frame as a study's, and shares its scripts."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
import pandas as pd

from scfsol.evaluate.enthalpies import CAVEAT
from scfsol.evaluate.statuses import explain
from scfsol.evaluate.validation import INTERVAL_LEVEL
from scfsol.models.mixtures.systems import is_in_a_cosolvent_system
from scfsol.phrases import counted
from scfsol.report.figures.journal.files import Picture
from scfsol.report.html.frame import page_pieces
from scfsol.report.one_file.analysis import Analysis
from scfsol.report.one_file.sheets import names_of
from scfsol.report.one_file.system import ALL_CONCENTRATIONS, System
from scfsol.study.study import Tables


def render_file_report(analysis: Analysis, pictures: Sequence[Picture]) -> str:
    systems, dataset = analysis.systems, analysis.dataset
    pictures_of = defaultdict(list)
    for picture in pictures:
        pictures_of[picture.system_id].append(picture)
    errors = [system.expected_error for system in systems if np.isfinite(system.expected_error)]
    pieces = page_pieces(
        "file.html",
        analysis.tables | _for_the_scripts(analysis),
        {"level": INTERVAL_LEVEL, "oneFile": True},
        name=analysis.name,
        systems=systems,
        contents=_contents(analysis),
        error_quartiles=np.quantile(errors, [0.25, 0.5, 0.75]) if len(errors) > 1 else None,
        n_judged=len(errors),
        names=names_of(dataset),
        sources=analysis.sources,
        pictures=pictures_of,
        explain=explain,
        enthalpy_caveat=CAVEAT,
    )
    return "".join(pieces)


def _contents(analysis: Analysis) -> list[str]:
    # From the dataset, since a cosolvent system repeats the points in the pure solvent.
    points = pd.concat([analysis.dataset.points, analysis.dataset.vle_points.assign(origin="measured")])
    parts = [f"{counted(len(points), 'point')} on {counted(points['isotherm_id'].nunique(), 'isotherm')}"]
    for column, unit in (("temperature_K", "K"), ("pressure_MPa", "MPa")):
        ends = dict.fromkeys(f"{end:.5g}" for end in points[column].agg(["min", "max"]))
        parts.append(f"{' to '.join(ends)} {unit}")
    if (points["origin"] != "measured").any():
        parts.append("includes reconstructed curves: model output, not measurements")
    return [analysis.name if len(analysis.systems) == 1 else counted(len(analysis.systems), "system"), *parts]


def _for_the_scripts(analysis: Analysis) -> dict[str, pd.DataFrame]:
    systems = analysis.systems
    advice = [(system.id, system.advice.model, system.expected_error) for system in systems]
    data = analysis.sources[analysis.sources["kind"] == "Data"]
    cited = {source: row.citation for row in data.itertuples() for source in row.used_for.split(", ")}
    tables = {
        "advice": pd.DataFrame(advice, columns=["system_id", "recommended", "expected_aard"]),
        "citations": pd.DataFrame(cited.items(), columns=["source", "citation"]),
    }
    joined = _with_cosolvent_systems(systems, analysis.tables)
    bands = [_band(system) for system in systems if system.kind == "binary" and system.recommended]
    bands += [joined.pop("bands")] if "bands" in joined else []
    others = [_labelled(system, system.others) for system in systems if len(system.others)]
    return (
        tables
        | joined
        | {name: pd.concat(parts) for name, parts in (("bands", bands), ("others", others)) if parts}
    )


def _band(system: System) -> pd.DataFrame:
    assert system.recommended is not None
    return _labelled(system, system.recommended.curves)


def _labelled(system: System, rows: pd.DataFrame) -> pd.DataFrame:
    """The scripts know a series by the first isotherm in it."""
    isotherm = system.points.groupby("series")["isotherm_id"].first()
    return rows.assign(system_id=system.id, isotherm_id=rows["series"].map(isotherm).fillna(""))


def _with_cosolvent_systems(systems: list[System], tables: Tables) -> Tables:
    """The page's tables, with each cosolvent system in place of its series.

    The scripts draw a curve for each `isotherm_id`, so there it names a series.
    """
    systems = [system for system in systems if system.kind == ALL_CONCENTRATIONS]
    if not systems:
        return {}
    points = tables["points"]
    parts: dict[str, list[pd.DataFrame]] = {"bands": [], "concentrations": []}
    parts |= {name: [tables[name]] for name in ("fits", "predictions")}
    parts |= {name: [tables[name], tables[f"cosolvent_{name}"]] for name in ("parameters", "validation")}
    parts["points"] = [points[~is_in_a_cosolvent_system(points)]]
    for system in systems:
        own = system.points.assign(kind=system.kind, isotherm_id=system.id + " " + system.points["series"])
        parts["points"].append(own)
        fits = tables["cosolvent_fits"][tables["cosolvent_fits"]["system_id"] == system.id]
        first_series = own["isotherm_id"].groupby(system.points["isotherm_id"]).first()
        parts["fits"].append(fits.assign(isotherm_id=fits["isotherm_id"].map(first_series)))
        for name, drawn in system.drawn.items():
            parts["predictions"].append(own.assign(model=name, calculated=system.calculated[name]))
            curves = drawn.curves.assign(
                system_id=system.id, isotherm_id=system.id + " " + drawn.curves["series"]
            )
            parts["bands"].append(curves)
        if len(curves := system.by_concentration):
            state = curves[["temperature_K", "pressure_MPa"]].apply(
                lambda s: "{:g} K, {:.4g} MPa".format(*s), axis=1
            )
            parts["concentrations"].append(curves.assign(system_id=system.id, state=state))
    return {name: pd.concat(frames, ignore_index=True) for name, frames in parts.items() if frames}
