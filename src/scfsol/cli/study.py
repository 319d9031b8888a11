"""From a command's arguments to the dataset and the study that they describe."""

import argparse
from collections.abc import Iterable

from scfsol.cli.output import introduce
from scfsol.data.loading import load_dataset, require_points
from scfsol.data.readers import ReadOptions
from scfsol.data.records import Dataset
from scfsol.errors import InputError
from scfsol.fitting.model import Model
from scfsol.study.options import one_objective
from scfsol.study.study import Study


def dataset_of(
    arguments: argparse.Namespace, densities: bool = True, melting: bool = False, quiet: bool = False
) -> Dataset:
    """`quiet` is for a caller that prints the data's `introduction` itself."""
    dataset = load_dataset(
        arguments.file, ReadOptions.from_arguments(arguments), arguments.compounds, densities, melting
    )
    require_points(dataset, arguments.file)
    if not quiet:
        introduce(dataset)
    return dataset


def study_of(dataset: Dataset, models: Iterable[str | Model], arguments: argparse.Namespace) -> Study:
    """Of these models, or else the default ones, and of each --equation."""
    coefficients = None
    if arguments.rule_coefficients:
        from scfsol.data.parquet import read_table

        coefficients = read_table(arguments.rule_coefficients)
        if "left_out_solute" not in coefficients:
            raise InputError(
                f"{arguments.rule_coefficients}: is not a study's rule_coefficients.parquet or rule_variants."
            )
    weighted = arguments.weights == "uncertainty"
    return Study.of_one_file(
        dataset,
        models,
        one_objective(arguments.objective),
        weighted,
        rule_coefficients=coefficients,
        cosolvent=arguments.cosolvent,
        score_molten=arguments.score_molten,
        equations=arguments.equation,
    )
