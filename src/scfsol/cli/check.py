"""`scfsol check`."""

import argparse

import pandas as pd

from scfsol.cli.output import introduce, say, show
from scfsol.data.findings import describe, matches
from scfsol.data.loading import load_dataset
from scfsol.data.readers import ReadOptions
from scfsol.data.records import Dataset
from scfsol.phrases import span


def main(arguments: argparse.Namespace) -> int:
    """Returns 2 if a row is impossible or nothing can be fitted."""
    dataset = load_dataset(arguments.file, ReadOptions.from_arguments(arguments), arguments.compounds)
    if len(dataset.vle_points):
        from scfsol.vle.isotherms import select_isotherms
        from scfsol.vle.options import VleOptions

        before_fitting = select_isotherms(dataset, VleOptions(select="all")).findings
        dataset.findings = pd.concat([dataset.findings, before_fitting], ignore_index=True)
    findings = dataset.findings
    if arguments.table not in (None, "findings"):
        introduce(dataset)
    if arguments.table or arguments.format != "table":
        show(getattr(dataset, arguments.table or "findings"), arguments.format)
    else:
        counts = findings["severity"].value_counts()
        tally = ", ".join(
            f"{counts.get(severity, 0)} {severity}" for severity in ("error", "warning", "info")
        )
        lines = describe(findings)
        grouped = " --table findings lists each one." if len(lines) < len(findings) else ""
        say([*lines, *matches(dataset), *_contents(dataset), f"Findings: {tally}.{grouped}"])
    empty = dataset.points.empty and dataset.vle_points.empty
    return 2 if empty or (findings["severity"] == "error").any() else 0


def _contents(dataset: Dataset) -> list[str]:
    lines = []
    for kind, points, compounds, joint in (
        ("Solubility", dataset.points, ["solute", "solvent"], " in "),
        ("VLE", dataset.vle_points, ["component_1", "component_2"], " + "),
    ):
        for names, rows in points.groupby(compounds):
            temperature, pressure = span(rows["temperature_K"]), span(rows["pressure_MPa"])
            size = f"{len(rows)} points in {rows['isotherm_id'].nunique()} isotherms"
            lines.append(f"{kind} of {joint.join(names)}: {size}, {temperature} K, {pressure} MPa")
    return lines or ["No row can be used."]
