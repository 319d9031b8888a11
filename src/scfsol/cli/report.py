"""`scfsol report`."""

import argparse
from pathlib import Path

from scfsol.cli.output import mention, say, show, wrapped
from scfsol.cli.study import dataset_of, study_of
from scfsol.report.folder import FIGURES, PAGE, WORKBOOK, check_folder
from scfsol.report.report import Report
from scfsol.report.sheets import summary_of
from scfsol.report.systems.system import System
from scfsol.study.options import split_choices

_MOST_SYSTEMS_SHOWN = 4


def main(arguments: argparse.Namespace) -> None:
    folder = arguments.out or Path(f"{arguments.file.stem}-report")
    check_folder(folder, filter(None, (arguments.file, arguments.compounds)))
    dataset = dataset_of(arguments)
    arguments.objective, vle_options = split_choices(
        dataset, arguments.model, arguments.equation, arguments.objective
    )
    report = Report.of_study(arguments.file.name, study_of(dataset, arguments.model, arguments), vle_options)
    mention(report.tables["findings"][len(dataset.findings) :])
    report.write(folder)

    if arguments.format != "table":
        show(summary_of(report.systems), arguments.format)
    elif len(report.systems) > _MOST_SYSTEMS_SHOWN:
        say([f"{len(report.systems)} systems. The page and the workbook have the verdict on each.", ""])
    else:
        say(line for system in report.systems for line in _verdict(system))
    written = f"Open {folder / PAGE}. Beside it are {WORKBOOK} and the folder {FIGURES}."
    say([written], aside=arguments.format != "table")


def _verdict(system: System) -> list[str]:
    lines = [f"{system.advice.headline}.", *system.advice.reasons]
    if equation := system.verdict.equation:
        lines += [f"Quote {equation.model.name}: {equation.text}", f"  with {equation.units}."]
    if len(system.laboratories):
        lines.append(system.on_other_laboratories)
    plain = [line.replace("`", "") for line in lines]
    return [f"{system.title} ({system.source})", *wrapped(*plain, indent="  "), ""]
