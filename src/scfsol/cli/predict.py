"""`scfsol predict`."""

import argparse
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pandas as pd

from scfsol.arrays import Array
from scfsol.cli.output import aligned, heading, say, show, wrapped
from scfsol.cli.study import dataset_of, study_of
from scfsol.data.conversion import cosolvent_mole_fraction
from scfsol.data.readers import ReadOptions, parse_quantities
from scfsol.data.readers.quantities import parse_fractions
from scfsol.errors import InputError
from scfsol.evaluate.curves import few_points_warning
from scfsol.evaluate.kinds import COSOLVENT, FRACTION
from scfsol.evaluate.predictor import distinct_warnings
from scfsol.fitting.model import Model
from scfsol.models.empirical.own import own_equation
from scfsol.models.registry import DEFAULT_MODEL
from scfsol.phrases import span
from scfsol.study import saved_model
from scfsol.study.next_measurement import next_measurement
from scfsol.study.selection import for_cosolvent, only, single_fits
from scfsol.study.study import Study

_BRIEF = {
    "temperature_K": "T / K",
    "pressure_MPa": "P / MPa",
    "mol_percent": "cosolvent / mol %",
    "mole_fraction": "mole fraction",
    "lower": "lower",
    "upper": "upper",
    "g_per_L": "g/L",
    "g_per_kg": "g/kg",
    "enhancement_factor": "enhancement",
    "remark": "",
}


def main(arguments: argparse.Namespace) -> None:
    temperature = np.array(parse_quantities(arguments.temperature, "temperature"))
    pressure = np.array(parse_quantities(arguments.pressure, "pressure"))
    if arguments.save and arguments.save.suffix.lower() != ".json":
        raise InputError(f"--save {arguments.save}: the name must end in .json.")
    if (arguments.plot or arguments.save) and len({*arguments.model, *arguments.equation}) > 1:
        raise InputError("--plot and --save take one model; give --model or --equation once.")
    amounts = None if arguments.cosolvent_fraction is None else parse_fractions(arguments.cosolvent_fraction)
    found = _single_fits(arguments, with_cosolvent=amounts is not None)
    tables = [
        study.predictor(study.models[0]).predict(
            temperature, pressure, arguments.level, _by_mole(amounts, study)
        )
        for study in found
    ]
    if arguments.plot:
        from scfsol.report.figures.prediction import draw_prediction

        with writing("--plot", arguments.plot):
            draw_prediction(tables[0], only(found).points, arguments.plot)
    if arguments.save:
        with writing("--save", arguments.save):
            saved_model.save(only(found), arguments.save)
    for study, rows in zip(found, tables, strict=True):
        (model,) = study.models
        solute = " with ".join(rows.iloc[0].filter(["solute", "cosolvent"]))
        subject = f"{solute} ({rows['source'][0]}), {rows['model'][0]}"
        say([f"warning: {subject}: {doubt}" for doubt in distinct_warnings(rows)], aside=True)
        if arguments.format == "table":
            _show(rows, model)
        wants_more_points = study.kind is not COSOLVENT and few_points_warning(model, study.points)
        if wants_more_points and (advice := next_measurement(study, rows)):
            say([*wrapped(str(advice)), ""], aside=arguments.format != "table")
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


def _by_mole(amounts: list[tuple[float, str]] | None, study: Study) -> Array | None:
    if amounts is None:
        return None
    values, fluids = np.array([value for value, _ in amounts]), study.fitter.batch.conditions.cosolvent
    by_mass = np.array([basis == "mass_fraction" for _, basis in amounts])
    if fluids is None or not by_mass.any():
        return values
    solvent, cosolvent = fluids.molar_mass_g_mol[:, 0]
    if np.isnan(solvent + cosolvent):
        raise InputError("wt% needs both fluids' molar masses. Give them with --compounds, or use mol%.")
    return np.where(by_mass, cosolvent_mole_fraction(values, cosolvent, solvent), values)


def _single_fits(arguments: argparse.Namespace, with_cosolvent: bool) -> list[Study]:
    reading, weighted = ReadOptions.from_arguments(arguments), arguments.weights == "uncertainty"
    if arguments.file.suffix.lower() == ".json":
        if (
            arguments.model
            or arguments.equation
            or arguments.objective
            or arguments.compounds
            or weighted
            or reading != ReadOptions(cosolvent=reading.cosolvent)
        ):
            raise InputError(
                f"{arguments.file}: is fitted already, so it takes no options for reading or fitting."
            )
        saved = saved_model.load(arguments.file)
        return [for_cosolvent(saved, reading.cosolvent) if reading.cosolvent else saved]
    models = [*arguments.model, *map(own_equation, arguments.equation)] or [DEFAULT_MODEL]
    study = study_of(dataset_of(arguments), models, arguments)
    if with_cosolvent and len(study.cosolvents.points):
        study = study.cosolvents
    return single_fits(study, arguments.from_source)


def on_the_interval(level: float) -> str:
    return f"{100 * level:g} % of new measurements should fall between lower and upper."


def brief_lines(rows: pd.DataFrame) -> list[str]:
    remark = rows["status"].where(rows["status"] != "ok", np.where(rows["extrapolated"], "extrapolated", ""))
    brief = rows.assign(remark=remark)
    if FRACTION in rows:
        remark = remark.mask(rows["estimated"] & (rows["status"] == "ok"), "estimate")
        split = rows["warning"].str.contains("two phases")
        remark = remark.mask(split, (remark + ", two phases?").str.lstrip(", "))
        brief = rows.assign(remark=remark, mol_percent=100 * rows[FRACTION])
    brief = brief.filter(_BRIEF)
    # Three digits are more than the intervals support.
    solubilities = brief.columns[2:-1]
    brief[solubilities] = brief[solubilities].map(lambda value: float(f"{value:.3g}"))
    return aligned(brief.rename(columns=_BRIEF))


def _show(rows: pd.DataFrame, model: Model) -> None:
    first, crossovers = rows.iloc[0], rows["crossover_pressure_MPa"].dropna()
    crossover = f"{span(crossovers, 3)} MPa" if len(crossovers) else "none in the measured range"
    remarks = [f"Crossover pressure: {crossover}"]
    if FRACTION in rows:
        remarks.append(f"Density: {model.density_used}.")
        if rows["estimated"].any():
            remarks.append(
                f"This is an estimate: nothing was measured with {first['cosolvent']}, so its effect is that "
                "of cosolvents on other solutes."
            )
    say(
        [
            heading(first),
            f"Model: {model.name}. {on_the_interval(first['level'])}",
            *remarks,
            "",
            *brief_lines(rows),
            "",
        ]
    )
