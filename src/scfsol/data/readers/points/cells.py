"""Gather the cells of one series by role, with what its headers and the lines above its rows state."""

from collections.abc import Container, Iterable
from dataclasses import dataclass
from itertools import compress

from scfsol.data.readers.columns.roles import Series
from scfsol.data.readers.grids import Row
from scfsol.data.readers.headers import Column, Heading, parse_header, parse_header_as
from scfsol.data.readers.labels import AMOUNT, STATES, read_label
from scfsol.data.readers.layouts.statements import WORDS
from scfsol.data.readers.layouts.tables import Table
from scfsol.data.readers.log import Log, quoted
from scfsol.data.readers.numbers import ABSENT, StoredNumber, is_some_amount, rough_number
from scfsol.data.readers.units import plain
from scfsol.data.records import UNREAD_MARK

NAMES = {"solubility": ("solute", "solvent"), "vle": ("component_1", "component_2")}
_STATED = {
    "solubility": (*STATES, *NAMES["solubility"], "cosolvent", AMOUNT, *WORDS),
    "vle": (*STATES, *NAMES["vle"], *WORDS),
}
_MAX_UNREAD_COLUMNS = 5


@dataclass
class Cells:
    kind: str
    header: Row
    rows: list[int]
    columns: dict[str, Column]
    text: dict[str, list[str]]  # by role, one cell for each row

    def get(self, role: str) -> list[str]:
        return self.text.get(role) or [""] * len(self.rows)

    def put(self, role: str, values: list[str]) -> None:
        self.columns.setdefault(role, Column(-1, "", parse_header_as("", role)))
        self.text[role] = values

    def fill(self, role: str, values: list[str]) -> None:
        """Put these in the role's blank cells."""
        if any(values):
            self.put(role, [cell or value for cell, value in zip(self.get(role), values, strict=True)])

    def keep(self, wanted: list[bool]) -> None:
        self.rows = list(compress(self.rows, wanted))
        self.text = {role: list(compress(cells, wanted)) for role, cells in self.text.items()}


def fill_down(column: Iterable[str], blanks: Container[str] = ("",)) -> list[str]:
    """The column with each blank replaced by the cell above it."""
    filled: list[str] = []
    for cell in column:
        filled.append(filled[-1] if cell in blanks and filled and filled[-1] else cell)
    return filled


def aligned(table: Table, delimiter: str, log: Log) -> Table:
    """The table with every row as wide as its header, and without those whose cells have shifted."""
    headers = table.header.cells
    width = len(headers)
    if all(len(row.cells) == width for row in table.rows):
        return table
    named = max((index + 1 for index, header in enumerate(headers) if header), default=width)
    # Between spaces a blank cell leaves no trace, so a block layout's rows are merely shorter.
    blocks = delimiter == " " and parse_header(headers[0]).role in STATES
    result = Table(table.header)
    for (number, cells), stated in zip(table.rows, table.stated, strict=True):
        if blocks and len(cells) == width - 1:
            cells = ["", *cells]
        if delimiter and (any(cells[width:]) or len(cells) < named):
            shown = quoted(delimiter.join(cells))
            message = f"{shown} has {len(cells)} cells where the header has {width}"
            if len(cells) > width:
                advice = ". Put quotes round any name or number that has a comma" if delimiter == "," else ""
                log.note(number, "error", "ragged_row", message + advice)
                continue
            log.note(number, "warning", "ragged_row", f"{message}. The missing cells are taken as blank")
        result.rows.append(Row(number, cells + [""] * (width - len(cells))))
        result.stated.append(stated)
    return result


def gather(table: Table, series: Series, log: Log) -> Cells:
    text = {role: [row.cells[c.position] for row in table.rows] for role, c in series.columns.items()}
    cells = Cells(series.kind, table.header, [row.number for row in table.rows], dict(series.columns), text)
    if "solubility" in series.columns:
        _fill_from_header(cells, series.columns["solubility"], log)
    _fill_from_lines(cells, table, series, log)
    if series.kind == "solubility":
        cells.fill("unread", _unread(table, series))
    return cells


def fill_from_labels(cells: Cells) -> None:
    """Read a column such as `System`, and name the cosolvent. The blocks must be filled in first."""
    said = list(map(read_label, cells.text.get("label", ())))
    for role in _STATED[cells.kind] if any(said) else ():
        if any(values := [own.get(role, "") for own in said]) and (role in WORDS or not any(cells.get(role))):
            cells.put(role, values)
    if (amount := cells.columns.get(AMOUNT)) and amount.position >= 0:
        # A name in the column's header or in a title is only of the rows that have an amount.
        cells.fill("cosolvent", [dict(amount.heading.said).get("cosolvent", "")] * len(cells.rows))
        if "cosolvent" in cells.columns and cells.columns["cosolvent"].position < 0:
            rows = zip(cells.text["cosolvent"], cells.text[AMOUNT], strict=True)
            cells.put("cosolvent", [name * is_some_amount(cell) for name, cell in rows])


def drop_rows_without_a_measurement(cells: Cells, series: Series, written: dict[str, list[str]]) -> None:
    """Drop the blank rows beside a longer isotherm, and the rows that only start a block.

    `written` holds the cells as they were before the blocks were filled in.
    """
    roles: list[str] = [role for role in ("solubility", "x1", "x2") if role in written]
    if "solubility" not in roles or not cells.columns["solubility"].heading.said:
        # A row that has the T or P which changes from point to point lacks its solubility, and is a fault.
        along = [
            role for role in ("pressure", "temperature") if written.get(role) == cells.text.get(role, ())
        ]
        roles += [role for role in along if cells.columns[role].position in series.span][:1]
    if roles:
        by_row = zip(*(written[role] for role in roles), strict=True)
        cells.keep([any(plain(cell) not in ABSENT for cell in row) for row in by_row])


def _fill_from_header(cells: Cells, column: Column, log: Log) -> None:
    for role, text in column.heading.said:
        written = {rough_number(cell) for cell in cells.text.get(role, ()) if cell}
        if role in STATES and written - {rough_number(text)}:
            message = f"{column.label} says {text}, but the {role}s are those of {cells.columns[role].label}"
            log.note(cells.header.number, "warning", "layout", message)
        if role == AMOUNT and text:  # `y (pure CO2)` beside a column of amounts
            cells.columns.pop(AMOUNT, None)
            cells.text.pop(AMOUNT, None)
        cells.fill(role, [text] * len(cells.rows))


def _fill_from_lines(cells: Cells, table: Table, series: Series, log: Log) -> None:
    distinct = {id(above): above for above in table.stated}
    for role in _STATED[series.kind]:
        # A column speaks for itself, unless it is left blank for such lines.
        if not table.stated or role not in table.stated[-1] or any(cells.text.get(role, ())):
            continue
        texts = {key: _statement_over(series, role, above.get(role, [])) for key, above in distinct.items()}
        cells.fill(role, [texts[id(above)] for above in table.stated])
        shown = [
            text for text in dict.fromkeys(texts.values()) if text and not isinstance(text, StoredNumber)
        ]
        if shown and role not in WORDS:
            subject = "the cosolvent's amount" if role == AMOUNT else role
            message = (
                f"{subject} is taken from the lines above the rows: {', '.join(map(quoted, shown[:10]))}"
            )
            log.note(None, "info", "layout", message)


def _statement_over(series: Series, role: str, statements: list[tuple[int, str]]) -> str:
    """Of a line's cells, what those that stand over this series say."""
    inside = [text for position, text in statements if position in series.span or not series.one_of_several]
    if series.one_of_several and (role in STATES or not inside):
        left = [text for position, text in statements if position < series.span.stop and text]
        inside = left[-1:] or [text for _, text in statements if text and role in STATES][:1]
    return " or ".join(dict.fromkeys(filter(None, inside)))  # which no cell reader accepts


def _unread(table: Table, series: Series) -> list[str]:
    """For each row, its cells in the unread columns that vary least, which may tell systems apart."""
    counts = {position: len({row.cells[position] for row in table.rows}) for position in series.unread}
    varying = sorted((position for position in counts if counts[position] > 1), key=counts.__getitem__)
    columns = []
    for position in varying[:_MAX_UNREAD_COLUMNS]:
        column = [row.cells[position] for row in table.rows]
        if 3 * column.count("") >= len(column) and column[0]:  # written once per block
            column = fill_down(column)
        name = Column(position, table.header.cells[position], Heading()).label
        entries = {cell: f"{name}{UNREAD_MARK}{quoted(cell)}" for cell in set(column)}
        columns.append([entries[cell] for cell in column])
    return list(map("\n".join, zip(*columns, strict=True)))
