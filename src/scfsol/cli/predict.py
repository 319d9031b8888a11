"""`scfsol predict`."""

import argparse
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pandas as pd

from scfsol.cli.output import aligned, heading, say, show
from scfsol.cli.study import dataset_of, study_of
from scfsol.data.readers import ReadOptions, parse_quantities
from scfsol.errors import InputError
from scfsol.evaluate import saved_model
from scfsol.evaluate.next_measurement import next_measurement
from scfsol.evaluate.prediction import Predictor, distinct_warnings
from scfsol.models.registry import DEFAULT_MODEL
from scfsol.study.predictors import only, predictors

_BRIEF = {
    "temperature_K": "T / K",
    "pressure_MPa": "P / MPa",
    "mole_fraction": "mole fraction",
    "lower": "lower",
    "upper": "upper",
    "g_per_L": "g/L",
    "g_per_kg": "g/kg",
    "remark": "",
}


def main(arguments: argparse.Namespace) -> None:
    temperature = np.array(parse_quantities(arguments.temperature, "temperature"))
    pressure = np.array(parse_quantities(arguments.pressure, "pressure"))
    if arguments.save and arguments.save.suffix.lower() != ".json":
        raise InputError(f"--save {arguments.save}: the name must end in .json.")
    if (arguments.plot or arguments.save) and len(set(arguments.model)) > 1:
        raise InputError("--plot and --save take one model; give --model once.")
    found = _predictors(arguments)
    tables = [predictor.predict(temperature, pressure, arguments.level) for predictor in found]
    if arguments.plot:
        from scfsol.report.figures.prediction import draw_prediction

        with writing("--plot", arguments.plot):
            draw_prediction(tables[0], only(found).points, arguments.plot)
    if arguments.save:
        with writing("--save", arguments.save):
            saved_model.save(only(found), arguments.save)
    for predictor, rows in zip(found, tables, strict=True):
        subject = f"{rows['solute'][0]} ({rows['source'][0]}), {rows['model'][0]}"
        say([f"warning: {subject}: {doubt}" for doubt in distinct_warnings(rows)], aside=True)
        if arguments.format == "table":
            _show(rows)
        if predictor.rests_on_few_points and (advice := next_measurement(predictor, rows)):
            say([str(advice), ""], aside=arguments.format != "table")
    if arguments.format != "table":
        show(pd.concat(tables, ignore_index=True), arguments.format)


@contextmanager
def writing(option: str, path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        # Making a folder where a file stands fails with "File exists", which would mislead.
        cause = (
            "a file stands in place of its folder" if isinstance(error, FileExistsError) else error.strerror
        )
        raise InputError(f"{option} {path}: cannot be written ({cause}). Choose another place.") from None


def _predictors(arguments: argparse.Namespace) -> list[Predictor]:
    reading, weighted = ReadOptions.from_arguments(arguments), arguments.weights == "uncertainty"
    if arguments.file.suffix.lower() == ".json":
        if (
            arguments.model
            or arguments.objective
            or arguments.compounds
            or weighted
            or reading != ReadOptions()
        ):
            raise InputError(
                f"{arguments.file}: is fitted already, so it takes no options for reading or fitting."
            )
        return [saved_model.load(arguments.file)]
    study = study_of(dataset_of(arguments), arguments.model or [DEFAULT_MODEL], arguments)
    return predictors(study, arguments.from_source)


def brief_lines(rows: pd.DataFrame) -> list[str]:
    remark = rows["status"].where(rows["status"] != "ok", np.where(rows["extrapolated"], "extrapolated", ""))
    brief = rows.assign(remark=remark)[list(_BRIEF)]
    # Three digits are more than the intervals support.
    solubilities = list(_BRIEF)[2:-1]
    brief[solubilities] = brief[solubilities].map(lambda value: float(f"{value:.3g}"))
    return aligned(brief.rename(columns=_BRIEF))


def _show(rows: pd.DataFrame) -> None:
    first = rows.iloc[0]
    crossover = first["crossover_pressure_MPa"]
    say(
        [
            heading(first),
            f"Model: {first['model']}. Lower and upper hold {100 * first['level']:g} % of new measurements.",
            "Crossover pressure: "
            + ("none in the measured range" if np.isnan(crossover) else f"{crossover:.3g} MPa"),
            "",
            *brief_lines(rows),
            "",
        ]
    )
