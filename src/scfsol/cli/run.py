"""`scfsol run`."""

import argparse
import os
import runpy
import sys
from pathlib import Path

from scfsol.errors import InputError

_OWN_PLACE = ("-s", "--snakefile", "-h", "--help")
_OWN_CORES = ("-c", "--cores", "-j", "--jobs", "-e", "--executor", "--profile", "--workflow-profile")


def main(arguments: argparse.Namespace) -> None:
    words = arguments.snakemake
    if not Path("Snakefile").is_file() and not any(word.startswith(_OWN_PLACE) for word in words):
        raise InputError("This folder is not a study. Make one with `scfsol init DIR`, and run this in DIR.")
    if "SNAKEMAKE_PROFILE" not in os.environ and not any(word.startswith(_OWN_CORES) for word in words):
        words = ["--cores", "all", *words]
    # Snakemake runs in this very process, so that signals and the exit status are its own.
    sys.argv = ["snakemake", *words]
    runpy.run_module("snakemake", run_name="__main__")
