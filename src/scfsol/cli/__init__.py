"""The `scfsol` command."""

import argparse
import atexit
import gc
import io
import os
import sys
import warnings
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path

from scfsol.data.readers import add_read_arguments
from scfsol.errors import InputError

SOLUBILITY_TABLES = ("fits", "parameters", "parameter_correlations", "predictions", "validation")
COSOLVENT_TABLES = tuple(f"cosolvent_{name}" for name in SOLUBILITY_TABLES)
MIXTURE_TABLES = ("mixed_solids", "cosolvents", "cosolvent_laws", "mixture_predictions")
VLE_TABLES = ("vle_fits", "vle_baseline_fits", "vle_predictions")


def main(argv: Sequence[str] | None = None) -> int:
    """Returns 0, or 2 for bad input."""
    if argv is None:
        # The process is this command's alone. Its imports leave many objects and little garbage, so searching
        # them for some, as it runs and again at exit, would take a tenth of its time.
        gc.set_threshold(200_000)
        atexit.register(gc.freeze)
    argv = list(sys.argv[1:] if argv is None else argv)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(
                encoding=stream.encoding if stream.isatty() else "utf-8", errors="backslashreplace"
            )
    # Whatever follows `run` belongs to Snakemake, --help included.
    arguments = (
        argparse.Namespace(command="run", snakemake=argv[1:])
        if argv[:1] == ["run"]
        else _parser().parse_args(argv)
    )
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: print(f"warning: {message}", file=sys.stderr)
            return import_module(f"scfsol.cli.{arguments.command}").main(arguments) or 0
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or Python complains again at exit
        return 0
    except (InputError, OSError) as error:
        print(f"scfsol: {error}", file=sys.stderr)
        return 2


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: object) -> None:
        from importlib.metadata import version

        print("scfsol", version("scfsol"))
        parser.exit()


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="scfsol",
        description="Model the solubility of solids in supercritical fluids.",
        epilog="To start: scfsol report mine.csv --solute naphthalene --solvent CO2",
    )
    parser.add_argument("--version", action=_Version, nargs=0, help="print the version")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, summary: str, file: str | None = None) -> argparse.ArgumentParser:
        added = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        if file:
            added.usage = "%(prog)s FILE [options]"
            added.add_argument("file", type=Path, metavar="FILE", help=file)
            added.add_argument(
                "--compounds", type=Path, metavar="FILE", help="your table of compound properties"
            )
            add_read_arguments(added)
        if name not in ("init", "run"):
            added.add_argument("--format", choices=("table", "csv", "json"), default="table")
        return added

    measurements = (
        "measurements of solubility, or of vapour-liquid equilibrium (VLE): CSV, TSV, xlsx, xls or ThermoML"
    )
    command("models", "List the models.")

    check = command("check", "Read and screen a file, and report its problems.", measurements)
    check.add_argument(
        "--table",
        choices=("findings", "points", "vle_points", "properties", "names"),
        help="print this table",
    )

    fit = command("fit", "Fit models to a file.", measurements)
    _add_fit_arguments(fit, "about 35 common ones", with_vle=True)
    fit.add_argument(
        "--table",
        choices=SOLUBILITY_TABLES + COSOLVENT_TABLES + MIXTURE_TABLES + VLE_TABLES,
        metavar="NAME",
        help="print this table: %(choices)s",
    )

    report = command("report", "Write a report on a file: a page, a workbook and figures.", measurements)
    report.add_argument(
        "--out", type=Path, metavar="DIR", help="the folder to write to (default: FILE's name, with -report)"
    )
    _add_fit_arguments(report, "about 35 common ones", with_vle=True)

    predict = command(
        "predict", "Predict solubility, with intervals.", "measurements, or a model saved as .json"
    )
    _add_grid_arguments(predict)
    predict.add_argument(
        "--cosolvent-fraction",
        metavar="AMOUNT",
        help="its share of the solute-free fluid: 0.03, 3mol%%, 4wt%%, 1,3,5mol%% or 0:6:13mol%%",
    )
    _add_fit_arguments(predict, "auto", with_vle=False)
    predict.add_argument("--from-source", metavar="NAME", help="the source to use, if the file has several")
    predict.add_argument("--save", type=Path, metavar="FILE", help="save the fitted model as .json")

    lookup = command("lookup", "Find a solute's published solubilities in NIST's ThermoML Archive.")
    lookup.add_argument("name", metavar="NAME", help="a name, synonym, CAS number, SMILES or InChIKey")
    lookup.add_argument(
        "--archive", type=Path, metavar="PATH", help="index this .tgz, .tar or folder; needed only once"
    )
    lookup.add_argument("--download", action="store_true", help="fetch the archive (189 MB) and index it")

    estimate = command("estimate", "Estimate solubility in CO2 from a molecule, with no measurement of it.")
    estimate.add_argument("name", nargs="?", metavar="NAME", help="the solute's name, CAS number or InChIKey")
    estimate.add_argument("--solute", metavar="NAME", help="another way to give NAME")
    estimate.add_argument("--smiles", help="its structure, in quotes; NAME is then only a label")
    estimate.add_argument(
        "--melting-point",
        metavar="T",
        help="a measured melting point, such as 351K or 78C (default: looked up)",
    )
    estimate.add_argument("--solvent", default="CO2", metavar="NAME", help="only CO2 can be estimated")
    _add_grid_arguments(estimate)

    init = command("init", "Make a study folder, with the config and the bundled data.")
    init.add_argument("folder", type=Path, metavar="DIR")
    init.add_argument(
        "--data", type=Path, metavar="FOLDER", help="study the files in this folder, and not the bundled data"
    )
    command("run", "Run the workflow in this folder. Takes Snakemake's arguments, such as --cores 8.")
    return parser


def _add_grid_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--temperature", required=True, help="such as 318K, 45C or 308,318,328K")
    parser.add_argument(
        "--pressure", required=True, help="such as 20MPa, or start:stop:count as in 100:300:21bar"
    )
    parser.add_argument(
        "--level",
        type=float,
        default=0.9,
        help="the share of new measurements that an interval should hold (default: 0.9)",
    )
    parser.add_argument("--plot", type=Path, metavar="FILE", help="draw the prediction: .png, .pdf or .svg")


def _add_fit_arguments(parser: argparse.ArgumentParser, default: str, with_vle: bool) -> None:
    objectives = "the error to minimise: aard (relative), averr (root-mean-square) or log (in ln y)"
    objectives += "; by default each model has its own"
    objectives += "; for VLE, f1 to f5 (see the guide to VLE)" if with_vle else ""
    parser.add_argument(
        "--model",
        action="append",
        default=[],
        metavar="NAME",
        help=f"a model to fit; repeat it for several (default: {default})",
    )
    parser.add_argument(
        "--equation",
        action="append",
        default=[],
        metavar="TEXT",
        help='your own, such as "ln(y) = a + b*ln(rho) + c/T" (T in K, P in bar, rho in kg/m3); repeatable',
    )
    parser.add_argument("--objective", action="append", type=str.lower, metavar="NAME", help=objectives)
    parser.add_argument(
        "--weights",
        choices=("none", "uncertainty"),
        default="none",
        help="whether points with a smaller stated uncertainty count for more",
    )
    parser.add_argument(
        "--rule-coefficients",
        type=Path,
        metavar="FILE",
        help="a study's rule_variants.parquet, which the +nmr models need",
    )
    parser.add_argument(
        "--score-molten",
        action="store_true",
        help="also test the models on points where the solid may have melted",
    )
