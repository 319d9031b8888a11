"""Read a column of cells as numbers in scfsol's units, and say what to do if its unit is unknown."""

import math
import re
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from scfsol.data.conversion import Floats
from scfsol.data.readers.columns.overrides import UNIT_OPTIONS
from scfsol.data.readers.headers import VAGUE_SHARE, Column
from scfsol.data.readers.labels import AMOUNT
from scfsol.data.readers.log import Log, quoted
from scfsol.data.readers.numbers import (
    ABSENT,
    FOOTNOTE,
    UNSAVED,
    UNSAVED_CAUSE,
    AmbiguousMarkError,
    decimal_marks,
    is_number,
    parse_number,
)
from scfsol.data.readers.options import DECIMAL_MARKS, ReadOptions
from scfsol.data.readers.units import ATM_MPA, EXAMPLES, Unit, find_unit, plain

_OWN_POWER = re.compile(r"(e|10\^?\(?)-\d")
_PARTS = {"%": "wt% or mol%", "ppm": "ppmw (by mass) or umol/mol"}
_SMALLEST_USUAL_FRACTION = 1e-8


class Values(NamedTuple):
    numbers: Floats  # NaN where a cell is blank or faulty
    uncertainties: Floats  # from `1.2 ± 0.1`
    faults: dict[int, str]  # by the cell's position
    unit: Unit | None  # the column's, or else that of its first cell
    unitless: int | None = None  # the position of the first number whose unit nothing states
    scaled_already: bool = False  # the header's power of ten was not applied, since the cells hold it


def file_decimal_mark(cells: Iterable[str], delimiter: str, log: Log) -> str | None:
    """The decimal mark of these numeric cells, or None if they leave it open."""
    if log.options.decimal:
        return DECIMAL_MARKS.get(log.options.decimal, log.options.decimal)
    cells = list(cells)
    if delimiter != ";" and "," not in "".join(cells):
        return "."
    marks = decimal_marks(cells)
    return marks.pop() if len(marks) == 1 else None


def read_values(column: Column, cells: list[str], rows: list[int], mark: str | None, log: Log) -> Values:
    heading = column.heading
    fast = _plain_numbers(cells) if heading.unit and mark == "." else None
    if fast is None:
        values, units = _parse(column, cells, rows, mark, log)
    else:
        values, units = Values(fast, np.full(len(cells), np.nan), {}, heading.unit), {}
    numbers, uncertainties = values.numbers, values.uncertainties
    if heading.log_base:
        with np.errstate(over="ignore"):
            numbers = heading.log_base**numbers
        uncertainties = uncertainties * abs(math.log(heading.log_base)) * numbers
    once = _scaled_already(column, cells, numbers, rows, log)
    scales = np.where(once, 1.0, 10.0**heading.exponent / heading.divisor)
    if units or heading.gauge or (scales != 1).any() or (heading.unit and heading.unit[:2] != (1, 0)):
        for index, (number, scale) in enumerate(zip(numbers.tolist(), scales.tolist(), strict=True)):
            factor, offset, _ = units.get(index) or heading.unit or Unit()
            numbers[index] = Unit(factor * scale, ATM_MPA if heading.gauge else offset).convert(number)
            if not math.isnan(uncertainties[index]):
                uncertainties[index] = Unit(factor * scale).convert(uncertainties[index])
    return values._replace(numbers=numbers, uncertainties=uncertainties, scaled_already=bool(once.any()))


def _parse(
    column: Column, cells: list[str], rows: list[int], mark: str | None, log: Log
) -> tuple[Values, dict[int, Unit]]:
    """The numbers as they are written, and the units of the cells that have their own."""
    if not log.options.decimal and len(own_marks := decimal_marks(cells)) == 1:
        mark = own_marks.pop()
    numbers, uncertainties = np.full((2, len(cells)), np.nan)
    faults: dict[int, str] = {}
    units: dict[int, Unit] = {}
    unit = first_unit = column.heading.unit
    unitless = ambiguous = None
    for index, cell in enumerate(cells):
        if not cell or (not cell[0].isdigit() and plain(cell) in ABSENT):
            continue
        try:
            number = parse_number(cell, mark)
            marked = bool(unit and number.unit in ("c", "f") and cell[-1].islower())
            own = _cell_unit(number.unit, column, first_unit) if number.unit and not marked else unit
        except AmbiguousMarkError:
            ambiguous = index if ambiguous is None else ambiguous
            continue
        except ValueError as cause:
            faults[index] = (
                f"In {column.label}, {UNSAVED_CAUSE if cell == UNSAVED else f'{quoted(cell)} {cause}'}"
            )
            continue
        if marked or FOOTNOTE.search(cell):
            message = f"In {column.label}, {quoted(cell)} is read as {number.value:g}, without its footnote"
            log.note(rows[index], "info", "footnote", message)
        elif plain(cell) in ("10^2", "10^3"):
            message = (
                f"In {column.label}, {quoted(cell)} is read as a power. If it means 10, delete its footnote"
            )
            log.note(rows[index], "warning", "footnote", message)
        if own is None and not (number.value == 0 and column.heading.quantity == "amount"):
            unitless = index if unitless is None else unitless
            continue
        first_unit = first_unit or own
        numbers[index], uncertainties[index] = number[:2]
        if own and own != unit:
            units[index] = own
    if ambiguous is not None:
        log.refuse(
            rows[ambiguous],
            f"In {column.label}, {quoted(cells[ambiguous])} could have a decimal mark or a thousands "
            f"separator. Give the decimal mark with {log.options.hint('decimal')}",
        )
    return Values(numbers, uncertainties, faults, first_unit, unitless), units


def _scaled_already(
    column: Column, cells: list[str], numbers: Floats, rows: list[int], log: Log
) -> NDArray[np.bool_]:
    """The cells, such as 6e-05 under `y × 10^5`, that hold the power of ten which their header announces."""
    power, once = -column.heading.exponent, np.zeros(len(cells), dtype=bool)
    given = numbers[numbers > 0]
    if power < 2 or not column.heading.role.endswith("solubility") or not len(given):
        return once
    small = np.flatnonzero((numbers > 0) & (numbers < 0.01)).tolist()
    written = [index for index in small if _OWN_POWER.search(plain(cells[index]))]
    remedy = log.options.hint("scale") if column.heading.role == "solubility" else "its header"
    if len(small) == len(given) and power > 2 and (written or given.max() < 1e-3):
        once[:] = True
        message = f"the cells of {column.label} hold its power of ten already, so it is not applied again"
        log.note(rows[small[0]], "warning", "scale", f"{message}. To apply it, give 1e{power} with {remedy}")
    elif np.median(given) < 0.01:
        message = f"the cells of {column.label} are small, yet are divided by 1e{power}, as its header says"
        log.note(
            rows[small[0]], "warning", "scale", f"{message}. To leave them undivided, give 1 with {remedy}"
        )
    else:
        for index in written:
            once[index] = power > 2 and numbers[index] < 10.0 ** (2 - power)
            if once[index]:
                message = f"In {column.label}, {quoted(cells[index])} is read with its own power of ten alone"
                log.note(rows[index], "warning", "scale", message)
    return once


def missing_unit(column: Column) -> str:
    """Why a column's numbers have no unit, and which would do."""
    stated = column.heading.unit_text
    cause = f"has the unknown unit {quoted(stated)}" if stated else "has no unit"
    return f"{column.label} {cause}. State it ({EXAMPLES[column.heading.quantity]}) in the header"


def _plain_numbers(cells: list[str]) -> Floats | None:
    """The fast path, for a column that a program wrote."""
    try:
        numbers = np.array([float(cell or "nan") for cell in cells])
    except ValueError:
        return None
    return None if np.isinf(numbers).any() or "_" in "".join(cells) else numbers


def _cell_unit(text: str, column: Column, column_unit: Unit | None) -> Unit | None:
    if column.heading.quantity == "amount" and VAGUE_SHARE.fullmatch(text):
        return column.heading.unit and column.heading.unit._replace(
            factor=10.0 if column.basis == "g_per_kg" else 1e-2
        )
    if text == "%" and column_unit and column_unit.basis.endswith("fraction"):
        return column_unit._replace(factor=1e-2)
    unit = find_unit(text, column.heading.quantity)
    if unit is None:
        raise ValueError("is not a number")
    if column_unit and unit.basis != column_unit.basis:
        raise ValueError("is not on the same basis as the rest of its column")
    return unit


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
        return f"{subject} has no unit. State it ({examples}){where} with {option}"
    if stated in _PARTS and column.heading.quantity in ("solubility", "amount"):
        cause = f"{subject} is in {stated}, which may be by mass or by moles"
        return f"{cause}. Give {_PARTS[stated]} with {option}"
    cause = f"has the unknown unit {quoted(stated)}. Convert its numbers to {examples}"
    if role == AMOUNT and VAGUE_SHARE.fullmatch(stated):
        cause = (
            "is by volume, which depends on the T and P at which the volumes were metered. Convert it to "
            f"mol% or wt%, in the file or as one amount with {options.hint('cosolvent_amount')}"
        )
    return f"{subject} {cause}. If they are already in such a unit, say which with {option}"


def explain_pressure(column: Column, row: int, log: Log) -> None:
    if column.heading.gauge or (column.heading.unit and column.heading.unit.offset):
        log.note(row, "info", "unit", f"{column.label} is a gauge pressure, so 1 atm is added")


def explain_solubility(column: Column, numbers: Floats, row: int, log: Log) -> None:
    if column.basis == "g_per_mol" and "mol" not in column.heading.unit_text:
        message = f"{column.label} is per volume of gas at 1 atm, and at 0 °C unless it says otherwise"
        log.note(row, "info", "unit", message)
    if column.heading.log_base in (10, 0.1) and not re.search("log[ _]?10", plain(column.header)):
        tiny = column.basis == "mole_fraction" and (numbers < _SMALLEST_USUAL_FRACTION).any()
        message = f"{column.label} is read as a logarithm to base 10. If it is the natural one, write ln"
        log.note(row, "warning" if tiny else "info", "unit", message)
