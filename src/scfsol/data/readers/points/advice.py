"""What to tell the user about a column's unit. Followed to the letter, the advice gives the right number."""

import re

from scfsol.data.readers.columns.overrides import UNIT_OPTIONS
from scfsol.data.readers.headers import VAGUE_SHARE, Column
from scfsol.data.readers.labels import AMOUNT
from scfsol.data.readers.log import Log, quoted
from scfsol.data.readers.numbers import is_number
from scfsol.data.readers.options import ReadOptions
from scfsol.data.readers.points.values import Floats, missing_unit
from scfsol.data.readers.units import EXAMPLES, plain

_PARTS = {"%": "wt% or mol%", "ppm": "ppmw (by mass) or umol/mol"}
_SMALLEST_USUAL_FRACTION = 1e-8


def unit_remedy(role: str, column: Column, cell: str, options: ReadOptions) -> str:
    """Why this cell of the column has no known unit, and what to do about it."""
    if role in ("x1", "x2", "y1", "y2"):
        return f"{missing_unit(column)}, or declare it a mole fraction with {options.hint('columns', role)}"
    if role not in UNIT_OPTIONS:
        return missing_unit(column)
    stated = column.heading.unit_text or ("" if is_number(cell) else re.sub(r"^[\d.,\s]+", "", plain(cell)))
    subject = column.label if column.header else f"{column.label}, {quoted(cell)},"
    option, examples = options.hint(UNIT_OPTIONS[role]), EXAMPLES[column.heading.quantity]
    if not stated:
        where = " in the header or" if column.header else ""
        return f"{subject} has no unit; state it ({examples}){where} with {option}"
    if stated in _PARTS and column.heading.quantity in ("solubility", "amount"):
        cause = f"{subject} is in {stated}, which may be by mass or by moles"
        return f"{cause}; give {_PARTS[stated]} with {option}"
    cause = f"has the unknown unit {quoted(stated)}. Convert its numbers to {examples}"
    if role == AMOUNT and VAGUE_SHARE.fullmatch(stated):
        cause = (
            "is by volume, which depends on the T and P at which the volumes were metered. Convert it to "
            f"mol% or wt%, in the file or as one amount with {options.hint('cosolvent_amount')}"
        )
    return f"{subject} {cause}. Only if they are in such a unit already, say which with {option}"


def explain_pressure(column: Column, row: int, log: Log) -> None:
    if column.heading.gauge or (column.heading.unit and column.heading.unit.offset):
        log.note(row, "info", "unit", f"{column.label} is a gauge pressure, so 1 atm is added")


def explain_solubility(column: Column, numbers: Floats, row: int, log: Log) -> None:
    if column.basis == "g_per_mol" and "mol" not in column.heading.unit_text:
        message = f"{column.label} is per volume of gas at 1 atm, and at 0 °C unless it says otherwise"
        log.note(row, "info", "unit", message)
    if column.heading.log_base in (10, 0.1) and not re.search("log[ _]?10", plain(column.header)):
        tiny = column.basis == "mole_fraction" and (numbers < _SMALLEST_USUAL_FRACTION).any()
        message = f"{column.label} is read as a logarithm to base 10; if it is the natural one, write ln"
        log.note(row, "warning" if tiny else "info", "unit", message)
