"""`scfsol lookup`."""

import argparse
from collections.abc import Iterator

import pandas as pd

from scfsol.cli.output import say, show
from scfsol.data.findings import describe, doubts
from scfsol.data.lookup import Found, find, open_index
from scfsol.phrases import span


def main(arguments: argparse.Namespace) -> None:
    found = find(arguments.name, open_index(arguments.archive, arguments.download))
    if arguments.format == "table":
        say([*_identities(found), *_sources(found), "", *_advice(found)])
    else:
        table = found.measurements()
        cited = [f"{source}: {found.citations[source]}" for source in table["source"].unique()]
        say([*_identities(found), *cited, *doubts(found.findings)], aside=True)
        show(table, arguments.format)


def _identities(found: Found) -> Iterator[str]:
    for solute in found.solutes.itertuples():
        points = found.points[found.points["solute"] == solute.name]
        mass = "" if pd.isna(solute.molar_mass_g_mol) else f"{solute.molar_mass_g_mol:.5g} g/mol"
        facts = ", ".join(filter(None, [solute.formula, mass, solute.inchikey]))
        yield f"{solute.name} ({facts}): {len(points)} points from {points['source'].nunique()} source(s)"


def _sources(found: Found) -> Iterator[str]:
    mixture = ["solute", "solvent", "cosolvent", "second_solute", "third_solute"]
    for source, citation in found.citations.items():
        yield from ("", source, f"  {citation or 'No citation is given.'}")
        for (solute, solvent, cosolvent, *solids), rows in found.points[
            found.points["source"] == source
        ].groupby(mixture):
            subject = " + ".join(filter(None, [solute, *solids])) + f" in {solvent}"
            if cosolvent:
                subject += f" with {span(100 * rows['cosolvent_mole_fraction'], 3)} mol % {cosolvent}"
            ranges = f"{span(rows['temperature_K'])} K, {span(rows['pressure_MPa'])} MPa"
            yield f"  {subject}: {len(rows)} points, {ranges}, y = {span(rows['mole_fraction'], 3)}"
        yield from (f"  {line}" for line in describe(found.findings[found.findings["source"] == source], 1))


def _advice(found: Found) -> Iterator[str]:
    if len(found.points):
        yield "Add `--format csv > points.csv` for a file that fit, predict and report read."
    yield "If you publish these data, cite their papers and the archive, doi:10.18434/mds2-2422."
