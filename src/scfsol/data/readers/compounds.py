"""Read a user's table of compound constants."""

import difflib
import logging
import re
from pathlib import Path

import numpy as np
import pandas as pd

from scfsol.data.readers.columns.roles import list_headers
from scfsol.data.readers.frames import Frame
from scfsol.data.readers.grids import HEADER_SEARCH_ROWS, Row, load_grid
from scfsol.data.readers.headers import Column, parse_header
from scfsol.data.readers.layouts.remarks import is_remark
from scfsol.data.readers.layouts.tables import Table, with_units
from scfsol.data.readers.log import Log, quoted
from scfsol.data.readers.numbers import is_number
from scfsol.data.readers.options import ReadOptions
from scfsol.data.readers.points.cells import aligned
from scfsol.data.readers.points.series import clean_name
from scfsol.data.readers.points.values import Floats, file_decimal_mark, missing_unit, read_values
from scfsol.data.readers.terms import COMPOUND_TERMS, TEXT
from scfsol.data.readers.units import Unit, plain
from scfsol.data.records import COMPOUND_COLUMNS, USER_COMPOUND_COLUMNS, table

_POSITIVE = (
    "Tc_K",
    "Pc_MPa",
    "molar_mass_g_mol",
    "solid_volume_cm3_mol",
    "sublimation_B_K",
    "Tm_K",
    "fusion_enthalpy_kJ_mol",
)


class _WithoutOptions(ReadOptions):
    """The flags describe the measurements' file, so they are no remedy here."""

    def hint(self, key: str, role: str = "ROLE") -> str:
        return "a copy of this table alone, saved as UTF-8 CSV with decimal points"


def read_compounds(path: str | Path | Frame) -> pd.DataFrame:
    """One row per compound, with NaN or "" for what is not given. Raises InputError with every fault."""
    path = path if isinstance(path, Frame) else Path(path)
    log = Log.of(path, _WithoutOptions())
    grid = load_grid(path, lambda cells: len(_roles(cells)), log)
    found = aligned(_find_table(grid.rows, log), grid.delimiter, log)
    for finding in log.findings:
        if finding.excluded:
            log.refuse(finding.row, finding.message)
        else:
            logging.getLogger(__name__).warning("%s: %s", path.name, finding.message)
    columns = _columns(found.header, log)
    rows = [row.number for row in found.rows]
    cells = {role: [row.cells[column.position] for row in found.rows] for role, column in columns.items()}
    numeric = [role for role, column in columns.items() if column.heading.quantity != TEXT]
    mark = file_decimal_mark((cell for role in numeric for cell in cells[role]), grid.delimiter, log)
    numbers = {role: _numbers(columns[role], cells[role], rows, mark, log) for role in numeric}
    text = {role: list(map(clean_name, cells[role])) for role in columns if role not in numeric}
    _check_names(text["name"], rows, log)
    _check_cas_numbers(text.get("cas", []), rows, log)
    log.raise_refusals()
    _mention_unread_numbers(found, columns, log)
    return table(USER_COMPOUND_COLUMNS, {**text, **numbers, "row": rows, "file": [path.name] * len(rows)})


def _roles(cells: list[str]) -> set[str]:
    return {parse_header(cell, COMPOUND_TERMS).role for cell in cells} - {""}


def _find_table(rows: list[Row], log: Log) -> Table:
    if not rows:
        raise log.fatal("The table is empty")
    named = [row for row in rows[:HEADER_SEARCH_ROWS] if "name" in _roles(row.cells)]
    if not named:
        raise log.fatal(f"The table needs a column headed 'name'. Its first row is {list_headers(rows[0])}")
    header = max(named, key=lambda row: len(_roles(row.cells)))
    below = [row for row in rows if row.number > header.number and row.cells != header.cells]
    if below and (joined := with_units(header, below[0])) and "name" in _roles(joined.cells):
        header, below = joined, below[1:]
    below = [row for row in below if not is_remark(row.cells)]  # a name alone gives no constant
    return Table(header, below, [{}] * len(below))


def _columns(header: Row, log: Log) -> dict[str, Column]:
    columns: dict[str, Column] = {}
    unknown = []
    for position, text in enumerate(header.cells):
        column = Column(position, text, parse_header(text, COMPOUND_TERMS))
        role = column.heading.role
        if not role:
            unknown.append(text)
        elif role in columns:
            log.refuse(
                header.number, f"{columns[role].label} and {column.label} both give {role}. Remove one"
            )
        elif not column.heading.quantity and column.heading.unit_text in ("", "k"):
            columns[role] = column.with_heading(unit=Unit())
        elif column.heading.quantity == "molar_mass" and not column.heading.unit_text:
            columns[role] = column.with_heading(unit=Unit())  # g/mol, as in a file of measurements
        else:
            columns[role] = column
    # Other columns are harmless, but a misspelt one would let a looked-up constant replace the user's.
    absent = {role.lower(): role for role in COMPOUND_COLUMNS if role not in columns}
    for text in unknown:
        matches = [name for name in absent if sorted(name) == sorted(text.lower())]
        for match in matches or difflib.get_close_matches(text.lower(), absent, 1, 0.9):
            log.refuse(
                header.number, f"column {quoted(text)} looks like a misspelt {absent[match]}. Rename it"
            )
    return columns


def _numbers(column: Column, cells: list[str], rows: list[int], mark: str | None, log: Log) -> Floats:
    values = read_values(column, cells, rows, mark, log)
    if values.unitless is not None:
        has_units = bool(column.heading.quantity)
        log.refuse(
            None, missing_unit(column) if has_units else f"Rename {column.label} to {column.heading.role}"
        )
    for index, fault in values.faults.items():
        log.refuse(rows[index], fault)
    if column.heading.role in _POSITIVE:
        for index in np.flatnonzero(values.numbers <= 0).tolist():
            message = (
                f"In {column.label}, {quoted(cells[index])} is not positive. If it is unknown, leave it blank"
            )
            log.refuse(rows[index], message)
    return values.numbers


def _check_names(names: list[str], rows: list[int], log: Log) -> None:
    first_rows: dict[str, int] = {}
    for name, row in zip(names, rows, strict=True):
        if not name:
            log.refuse(row, "The name is blank. Fill it in")
        elif (first := first_rows.setdefault(plain(name), row)) != row:
            log.refuse(row, f"{quoted(name)} is already in row {first}. Keep one of the two rows")


def _check_cas_numbers(numbers: list[str], rows: list[int], log: Log) -> None:
    """The last digit is a checksum. A spreadsheet also turns some CAS numbers into dates."""
    for number, row in zip(numbers, rows, strict=False):
        digits = number.replace("-", "")
        if number and not (
            re.fullmatch(r"[1-9]\d{1,6}-\d\d-\d", number)
            and sum(place * int(digit) for place, digit in enumerate(reversed(digits))) % 10
            == int(digits[-1])
        ):
            log.refuse(row, f"{quoted(number)} is not a valid CAS number. Correct it, or leave it blank")


def _mention_unread_numbers(found: Table, columns: dict[str, Column], log: Log) -> None:
    """Without this warning, the user would think that a looked-up constant was their own."""
    read = {column.position for column in columns.values()}
    unread = [
        header
        for position, header in enumerate(found.header.cells)
        if header and position not in read and any(is_number(row.cells[position]) for row in found.rows)
    ]
    if unread:
        known = ", ".join(name for name, dtype in COMPOUND_COLUMNS.items() if dtype != "str")
        message = (
            f"These columns are not read: {list_headers(Row(0, unread))}. Name constants as one of {known}."
        )
        logging.getLogger(__name__).warning("%s: %s", log.file, message)
