"""Gather the cells of one series by role, with what block layouts and the options leave unwritten."""

from dataclasses import dataclass
from itertools import compress, pairwise

from scfsol.data.readers.columns import Column, Series
from scfsol.data.readers.grids import Row
from scfsol.data.readers.headers import parse_header, parse_header_as
from scfsol.data.readers.layouts import Stated, Table
from scfsol.data.readers.log import Log, quoted
from scfsol.data.readers.numbers import ABSENT, StoredNumber
from scfsol.data.readers.units import find_unit, parse_quantities, plain

NAMES = {"solubility": ("solute", "solvent"), "vle": ("component_1", "component_2")}
_MEASURED = ("pressure", "solubility", "x1", "x2")
_WRITTEN_ONCE = ("temperature", "solute", "solvent", "component_1", "component_2", "source")
_WRITTEN_WITH_TEMPERATURE = (
    *("cosolvent", "cosolvent_mole_fraction", "second_solute", "third_solute"),
    *("origin", "molar_mass", "second_temperature"),
)
_DITTO = frozenset(('"', "''", "”", "〃", "„", "ditto", "idem"))


@dataclass
class Cells:
    rows: list[int]
    columns: dict[str, Column]
    text: dict[str, list[str]]  # by role, one cell for each row

    def keep(self, wanted: list[bool]) -> None:
        self.rows = list(compress(self.rows, wanted))
        self.text = {role: list(compress(cells, wanted)) for role, cells in self.text.items()}


def aligned(table: Table, delimiter: str, log: Log) -> Table:
    """The table with every row as wide as its header, and without those whose cells have shifted."""
    headers = table.header.cells
    width = len(headers)
    if all(len(row.cells) == width for row in table.rows):
        return table
    named = max((index + 1 for index, header in enumerate(headers) if header), default=width)
    # Between spaces a blank cell leaves no trace, so a block layout's rows are merely shorter.
    blocks = delimiter == " " and parse_header(headers[0]).role == "temperature"
    result = Table(table.header)
    for (number, cells), stated in zip(table.rows, table.stated, strict=True):
        if blocks and len(cells) == width - 1:
            cells = ["", *cells]
        if delimiter and (any(cells[width:]) or len(cells) < named):
            shown = quoted(delimiter.join(cells))
            message = f"{shown} has {len(cells)} cells where the header has {width}"
            if len(cells) > width:
                advice = "; quote a name or number that holds a comma" if delimiter == "," else ""
                log.note(number, "error", "ragged_row", message + advice)
                continue
            log.note(number, "warning", "ragged_row", f"{message}; the last are taken as blank")
        result.rows.append(Row(number, cells + [""] * (width - len(cells))))
        result.stated.append(stated)
    return result


def gather(table: Table, series: Series, log: Log) -> Cells:
    text = {role: [row.cells[c.position] for row in table.rows] for role, c in series.columns.items()}
    cells = Cells([row.number for row in table.rows], dict(series.columns), text)
    _fill_stated(cells, table.stated, series, log)
    filled_down = _fill_blocks(cells, log)
    if series.one_of_several or filled_down:
        # Left over: the gaps beside a longer isotherm, and rows that only open a block.
        wide = "solubility" in text and series.columns["solubility"].heading.temperature
        measured = ["solubility"] if wide else [role for role in _MEASURED if role in text]
        if measured:
            by_row = zip(*(cells.text[role] for role in measured), strict=True)
            cells.keep([any(plain(cell) not in ABSENT for cell in row) for row in by_row])
    _fill_from_options(cells, series.kind, log)
    return cells


def _fill_blanks(cells: Cells, role: str, values: list[str], log: Log) -> None:
    if role not in cells.columns:
        unit = find_unit(log.options.temperature_unit or "", "temperature") if role == "temperature" else None
        cells.columns[role] = Column(-1, "", parse_header_as("", role)._replace(unit=unit))
        cells.text[role] = values
    else:
        cells.text[role] = [cell or value for cell, value in zip(cells.text[role], values, strict=True)]


def _fill_stated(cells: Cells, stated: list[Stated], series: Series, log: Log) -> None:
    solubility = series.columns.get("solubility")
    if solubility and solubility.heading.temperature:
        _fill_blanks(cells, "temperature", [solubility.heading.temperature] * len(stated), log)
    last = max((c.position for role, c in series.columns.items() if role in _MEASURED), default=0)

    def nearest(statements: list[tuple[int, str]]) -> str:
        if len(statements) > 1 and not series.one_of_several:
            return " or ".join(text for _, text in statements)  # which no cell reader accepts
        return next((text for position, text in reversed(statements) if position <= last), statements[0][1])

    for role in stated[-1] if stated else ():
        # A column speaks for itself, unless it is left blank for such lines.
        if role in ("temperature", *NAMES[series.kind]) and not any(cells.text.get(role, ())):
            values = [nearest(above[role]) if role in above else "" for above in stated]
            _fill_blanks(cells, role, values, log)
            shown = ", ".join(map(quoted, list(dict.fromkeys(filter(None, values)))[:10]))
            if not isinstance(values[-1], StoredNumber):
                log.note(None, "info", "layout", f"{role} is taken from the lines above the rows: {shown}")


def _written_once_per_block(cells: list[str]) -> bool:
    """Tells a block layout from a forgotten cell: many blanks, and no value written twice in a row."""
    if 3 * cells.count("") < len(cells):
        return False
    return not any(above and above == below for above, below in pairwise(cells))


def _fill_blocks(cells: Cells, log: Log) -> bool:
    layout = log.options.layout
    filled_down = False
    continued: list[bool] = []  # the rows that take their temperature from above
    for role in (*_WRITTEN_ONCE, *_WRITTEN_WITH_TEMPERATURE):
        column = cells.text.get(role)
        if not column or not any(column) or (all(column) and _DITTO.isdisjoint(column)):
            continue
        blocks = role in _WRITTEN_ONCE and layout != "table" and cells.columns[role].position >= 0
        blocks = blocks and (layout == "blocks" or _written_once_per_block(column))
        # One cited row does not make the rest its own, unless the whole table is in blocks.
        blocks = blocks and (role != "source" or any(continued))
        with_temperature = role in _WRITTEN_WITH_TEMPERATURE and any(continued)
        if with_temperature:  # unless the column is written out, so that a blank means none
            with_temperature = not any(compress(column, continued))
        if role == "temperature" and blocks:
            continued = [not cell for cell in column]
        filled = 0
        for index in range(1, len(column)):
            inherits = blocks or (with_temperature and continued[index])
            if column[index - 1] and (column[index] in _DITTO or (inherits and not column[index])):
                column[index] = column[index - 1]
                filled += 1
        filled_down |= filled > 0
        if filled and layout != "blocks":
            message = (
                f"{cells.columns[role].label} is written once per block: {filled} rows take the value above"
            )
            log.note(
                None, "info", "layout", f"{message}; {log.options.hint('layout')} set to table stops that"
            )
    return filled_down


def _fill_from_options(cells: Cells, kind: str, log: Log) -> None:
    options = log.options
    if options.isotherm:
        if all(cells.text.get("temperature", [""])):
            message = f"{options.hint('isotherm')} is not used, since the file states its temperatures"
            log.note(None, "warning", "option", message)
        (kelvin,) = parse_quantities(options.isotherm, "temperature")
        _fill_blanks(cells, "temperature", [StoredNumber(f"{kelvin} K")] * len(cells.rows), log)
    for role in NAMES[kind]:
        if (name := getattr(options, role)) is None:
            continue
        name = name.strip()
        written = {plain(cell): cell for cell in dict.fromkeys(cells.text.get(role, ())) if cell}
        if len(written) > 1:
            if plain(name) not in written:
                names = ", ".join(map(quoted, list(written.values())[:20]))
                log.refuse(None, f"{options.hint(role)}: no row has {quoted(name)}; the file has {names}")
            total = len(cells.rows)
            cells.keep([plain(cell) == plain(name) for cell in cells.text[role]])
            message = (
                f"{options.hint(role)} selects the {len(cells.rows)} of {total} rows with {quoted(name)}"
            )
            log.note(None, "info", "option", message)
            continue
        if written and plain(name) not in written:
            message = (
                f"{options.hint(role)} replaces the file's {quoted(*written.values())} with {quoted(name)}"
            )
            log.note(None, "warning", "option", message)
        cells.columns.setdefault(role, Column(-1, "", parse_header_as("", role)))
        cells.text[role] = [name] * len(cells.rows)
    # The choice among named cosolvents waits until synonyms are known: see `data.cosolvent`.
    amounts, named = cells.text.get("cosolvent_mole_fraction"), any(cells.text.get("cosolvent", ()))
    if kind == "solubility" and (name := options.cosolvent) and amounts and not named:
        _fill_blanks(cells, "cosolvent", [name if amount else "" for amount in amounts], log)
