"""`scfsol estimate`."""

import argparse
import math

import numpy as np

from scfsol.cli.output import say, show
from scfsol.cli.predict import brief_lines, on_the_interval, writing
from scfsol.data.readers import parse_quantities
from scfsol.errors import InputError
from scfsol.evaluate.curves import EstimatedCurve
from scfsol.evaluate.predictor import Predictor, distinct_warnings


def main(arguments: argparse.Namespace) -> None:
    temperature = np.array(parse_quantities(arguments.temperature, "temperature"))
    pressure = np.array(parse_quantities(arguments.pressure, "pressure"))
    melting_point_K = None if arguments.melting_point is None else _melting_point_K(arguments.melting_point)
    curve = EstimatedCurve(
        arguments.name or arguments.solute, arguments.smiles, melting_point_K, arguments.solvent
    )
    rows = Predictor(curve).predict(temperature, pressure, arguments.level)
    if arguments.plot:
        from scfsol.report.figures.prediction import draw_prediction

        titled = rows.assign(model=f"an estimate, typically {curve.typical_factor:.1f}-fold off")
        with writing("--plot", arguments.plot):
            draw_prediction(titled, curve.points, arguments.plot)
    say([f"warning: {doubt}" for doubt in distinct_warnings(rows)], aside=True)
    say(_introduction(curve, arguments.level), aside=arguments.format != "table")
    if arguments.format == "table":
        say(["", *brief_lines(rows), "", "If you can measure one point, `scfsol predict` does far better."])
    else:
        show(rows, arguments.format)


def _melting_point_K(text: str) -> float:
    try:
        (value,) = parse_quantities(text, "temperature")
    except ValueError:
        raise InputError(f"--melting-point {text!r}: give one temperature and its unit: 351K, 78C.") from None
    return value


def _introduction(curve: EstimatedCurve, level: float) -> list[str]:
    solute = curve.solute
    if math.isnan(solute.melting_point_K):
        melting = "No measured melting point is known. Give one with --melting-point to narrow the interval."
    else:
        melting = f"Melting point: {solute.melting_point_K:.1f} K, {solute.melting_point_source}."
    return [
        f"{solute.name} ({solute.structure.formula}) in carbon dioxide",
        f"This is {curve.label}.",
        "That factor is for the solutes that the method was built on. On new solutes it has been larger.",
        melting,
        on_the_interval(level),
    ]
