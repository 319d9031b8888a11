"""CSV that a spreadsheet can open without running anyone's text as a formula."""

import re

import numpy as np
import pandas as pd

_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")
_NEEDS_QUOTES = re.compile(r'[",\n\r]')


def as_csv(frame: pd.DataFrame, header: bool = True) -> str:
    """Text that starts like a formula gets a leading apostrophe. Numbers are left as they are.

    Results repeat their labels and conditions, so spelling each value once is far quicker than `to_csv`.
    """
    columns = []
    for name, column in frame.items():
        codes, values = pd.factorize(column)
        spell = repr if column.dtype == np.float64 else _cell
        cells = np.array([*map(spell, values.tolist()), ""], dtype=object)[codes].tolist()
        columns.append([_cell(name), *cells] if header else cells)
    return "".join(",".join(row) + "\n" for row in zip(*columns, strict=True))


def _cell(value: object) -> str:
    text = f"'{value}" if isinstance(value, str) and _FORMULA.match(value) else str(value)
    return '"{}"'.format(text.replace('"', '""')) if _NEEDS_QUOTES.search(text) else text
