"""What `scfsol fit` shows a person of cosolvent systems and mixed solids."""

from collections.abc import Sequence

import pandas as pd

from scfsol.cli import terminal_summary as screen
from scfsol.cli.output import heading
from scfsol.evaluate.cosolvent import FRACTION
from scfsol.models.mixtures.systems import is_in_a_cosolvent_system
from scfsol.phrases import counted, span
from scfsol.study.cosolvent_verdict import CosolventVerdict, cosolvent_verdicts
from scfsol.study.study import Study

_MOST_SYSTEMS_IN_FULL = 3
_ERRORS = {
    "concentration_aard": "concentration left out",
    "cv_aard": "isotherm left out",
    "extrapolation_aard": "high P left out",
    "aard": "fitted points",
}


def mixture_lines(study: Study) -> list[str]:
    """Each block opens with a blank line."""
    found, points, lines = cosolvent_verdicts(study.cosolvents), study.dataset.points, []
    if len(found) > _MOST_SYSTEMS_IN_FULL:
        lines += ["", *_many_systems(found)]
    else:
        parameters = study.cosolvents.fit_tables()["parameters"].query("role != 'dropped'")
        named = parameters[parameters["model"].isin([model.name for model in study.named])]
        lines += [line for one in found for line in ("", *_one_system(one, named))]
    if found:
        lines.append(
            "--table cosolvent_parameters shows every parameter, and --table cosolvents Cheng's k_eff."
        )
    if unused := ((points["kind"] == "cosolvent") & ~is_in_a_cosolvent_system(points)).sum():
        lack = "lack the cosolvent's amount, or have a second solid too, so no model takes them"
        lines += ["", f"{unused} points {lack}: see --table cosolvents."]
    if (points["kind"] == "mixed_solids").any():
        lines += ["", *_mixed_solids(study.mixture_tables()["mixed_solids"])]
    return lines


def _one_system(found: CosolventVerdict, parameters: pd.DataFrame) -> list[str]:
    rows, percent, labels = (
        found.statistics,
        100 * found.points[FRACTION],
        screen.labels_of(found.statistics["model"]),
    )
    fitted, failed = rows[rows["status"] == "ok"], rows[rows["status"] != "ok"]
    size = f"{counted(len(percent), 'point')} at {span(percent, 3)} mol %"
    lines = [f"{heading(rows.iloc[0])}: {size}", *screen.advice(found.verdict, labels)]
    if len(fitted):
        columns = {"model": fitted["model"].map(labels), "points": fitted["n_points"]}
        for i, column in enumerate(column for column in _ERRORS if fitted[column].notna().any()):
            columns[_ERRORS[column] if i else f"AARD / %: {_ERRORS[column]}"] = screen.figures(
                fitted[column], 1
            )
        lines += ["", *screen.in_columns(columns, right=list(columns)[1:])]
    lines += screen.by_cause(zip(failed["status"], failed["model"].map(labels), strict=True))
    remarks = [f"{label} is {name}" for name, label in labels.items() if label != name]
    for name, own in parameters[parameters["system_id"] == found.verdict.system_id].groupby(
        "model", sort=False
    ):
        remarks.append(f"{labels[str(name)]}: {', '.join(map(screen.with_error, own.itertuples()))}")
    return lines + [line for remark in (*remarks, *found.remarks) for line in screen.wrapped(remark)]


def _many_systems(found: Sequence[CosolventVerdict]) -> list[str]:
    systems, verdicts = pd.DataFrame([one.points.iloc[0] for one in found]), [one.verdict for one in found]
    labels = screen.labels_of(found[0].statistics["model"])
    varying = [name for name in ("solvent", "source", "origin") if systems[name].nunique() > 1]
    columns = {
        **{name: systems[name].map(screen.shortened).tolist() for name in ("solute", "cosolvent", *varying)},
        "points": [len(one.points) for one in found],
        "predict with": [labels.get(verdict.model or "", "nothing fits") for verdict in verdicts],
        "error to expect / %": [screen.percent(verdict.error_percent) for verdict in verdicts],
        "equation to quote": [labels[one.equation.model.name] if one.equation else "" for one in verdicts],
    }
    return [
        f"{len(found)} systems with a cosolvent. Each density is the pure solvent's, not the mixture's.",
        "",
        *screen.in_columns(columns, right=["error to expect / %"]),
        "--solute NAME and --cosolvent NAME show one system's models.",
    ]


def _mixed_solids(rows: pd.DataFrame) -> list[str]:
    ok = rows["status"] == "ok"
    errors = rows.assign(aard=rows["aard"].where(ok)).pivot(index="system_id", columns="model", values="aard")
    series = rows.drop_duplicates("system_id").set_index("system_id")
    varying = [name for name in ("solvent", "source", "origin") if series[name].nunique() > 1]
    beside = (series["second_solute"] + " and " + series["third_solute"]).str.removesuffix(" and ")
    figures = {model: screen.figures(errors.loc[series.index, model], 1) for model in errors}
    columns = {
        "solid": series["solute"].map(screen.shortened),
        "beside": beside.map(screen.shortened),
        **{name: series[name].map(screen.shortened) for name in varying},
        "points": series["n_points"],
        **figures,
    }
    failed = rows[~ok].groupby(["status", "model"]).size()
    return [
        "Mixed solids: the AARD / % of each model. Only cluster3-refit is fitted to these points; the others",
        "predict them from each solid alone. --table mixed_solids has the details.",
        "",
        *screen.in_columns(columns, right=list(figures)),
        *screen.by_cause((status, f"{model} ({count} series)") for (status, model), count in failed.items()),
    ]
