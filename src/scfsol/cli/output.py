"""Tables on standard output, and remarks on standard error."""

import json
import re
import sys
import textwrap
from collections.abc import Iterable

import numpy as np
import pandas as pd

from scfsol.data.findings import doubts, matches
from scfsol.data.records import Dataset
from scfsol.spreadsheet import as_csv


def say(lines: Iterable[str], *, aside: bool = False) -> None:
    """Print lines that may hold users' text, with no control character for a terminal to obey."""
    for line in lines:
        print(re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", line), file=sys.stderr if aside else sys.stdout)


def wrapped(*paragraphs: str, indent: str = "") -> list[str]:
    """Break the lines only at spaces, so that an option or a number stays whole."""
    wrapper = textwrap.TextWrapper(110, indent, indent + "  ", break_on_hyphens=False, break_long_words=False)
    return [line for paragraph in paragraphs for line in wrapper.wrap(paragraph)]


def show(frame: pd.DataFrame, form: str) -> None:
    if form == "csv":
        sys.stdout.write(as_csv(frame))
    elif form == "json":
        known = frame.replace([np.inf, -np.inf], np.nan)
        print(json.dumps(known.astype(object).where(known.notna(), None).to_dict("records"), indent=1))
    else:
        say(aligned(frame))


def aligned(frame: pd.DataFrame) -> list[str]:
    """Columns of text to the left, and of numbers to the right, with five significant digits."""
    columns = []
    for name, values in frame.items():
        cells = [
            str(name),
            *("" if pd.isna(v) else f"{v:.5g}" if isinstance(v, float) else str(v) for v in values),
        ]
        pad = str.rjust if pd.api.types.is_numeric_dtype(values) else str.ljust
        width = max(map(len, cells))
        columns.append([pad(cell, width) for cell in cells])
    return ["  ".join(row).rstrip() for row in zip(*columns, strict=True)]


def introduce(dataset: Dataset) -> None:
    say(introduction(dataset), aside=True)


def introduction(dataset: Dataset) -> list[str]:
    """What bears on any answer from this data: the compounds that its names mean, and its doubts."""
    return matches(dataset) + _in_brief(dataset.findings)


def mention(findings: pd.DataFrame) -> None:
    """The errors and warnings in brief, for a command whose output is something else."""
    say(_in_brief(findings), aside=True)


def _in_brief(findings: pd.DataFrame) -> list[str]:
    lines = doubts(findings)
    if ((findings["severity"] != "info") | findings["excluded"]).sum() > len(lines):
        lines.append("Run `scfsol check` on the file to see every finding.")
    if findings["excluded"].any():
        lines[-1] += " The remaining rows are used."
    return lines


def heading(row: pd.Series) -> str:
    origin = (
        "reconstructed: model output, not measurements" if row["origin"] == "reconstructed" else row["origin"]
    )
    fluid = " with ".join(filter(None, (row["solvent"], row.get("cosolvent"))))
    return f"{row['solute']} in {fluid} ({row['source']}, {origin})"
