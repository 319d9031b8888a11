"""The command that learns the shipped coefficients again."""

import argparse
import sys
from importlib.util import find_spec
from pathlib import Path

from scfsol.errors import InputError
from scfsol.models.estimate.coefficients import FOLDER, Coefficients
from scfsol.models.estimate.examples import read_examples
from scfsol.models.estimate.learning import Effort, learn_properties, learn_solubility


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        prog="python -m scfsol.models.estimate", description="Learn the coefficients of `scfsol estimate`."
    )
    parser.add_argument("archive", type=Path, help="the ThermoML Archive, or a sample: a .tgz or a folder")
    parser.add_argument("constants", type=Path, help="a CSV file of Chrastil constants")
    parser.add_argument("--out", type=Path, default=FOLDER, help="a folder; by default the package's own")
    given = parser.parse_args(arguments)
    try:
        if find_spec("sklearn") is None:
            raise InputError("Learning needs scikit-learn: pip install scikit-learn")
        examples = read_examples(given.archive, given.constants)
        curves = examples.curves
        print(f"{len(curves)} curves of {curves['skeleton'].nunique()} solutes", file=sys.stderr)
        properties = learn_properties(examples.properties, Effort())
        Coefficients(properties, learn_solubility(curves, properties, Effort())).write(given.out)
    except InputError as error:
        print(error, file=sys.stderr)
        return 2
    print(f"Wrote properties.json and solubility.json in {given.out}", file=sys.stderr)
    return 0


if __name__ == "__main__":
    sys.exit(main())
