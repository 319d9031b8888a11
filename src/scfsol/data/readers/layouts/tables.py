"""Find the tables in a grid, among titles, notes, rows of units and lines such as `T = 308 K`."""

import re
from dataclasses import dataclass, field
from itertools import zip_longest

from scfsol.data.readers.grids import HEADER_SEARCH_ROWS, Grid, Row
from scfsol.data.readers.headers import corner_names, parse_header
from scfsol.data.readers.labels import STATES
from scfsol.data.readers.layouts.matrices import flattened
from scfsol.data.readers.layouts.remarks import Aside, is_plainly_data, is_remark
from scfsol.data.readers.layouts.stacked import is_unit, with_unit
from scfsol.data.readers.layouts.statements import (
    Stated,
    restated,
    statements,
    states_facts,
    states_key_and_value,
)
from scfsol.data.readers.log import Log, quoted
from scfsol.data.readers.numbers import ABSENT, StoredNumber, is_number, parse_number
from scfsol.data.readers.options import ReadOptions
from scfsol.data.readers.terms import TEXT
from scfsol.data.readers.units import plain

_MIN_THESIS_TEMPERATURE_K = 100  # tells `N T` from a first point `P y`


@dataclass
class Table:
    header: Row
    rows: list[Row] = field(default_factory=list)
    stated: list[Stated] = field(default_factory=list)  # one for each row: what the lines above say of it
    foreign: bool = False  # of other quantities, and so not read


def header_score(cells: list[str], options: ReadOptions) -> int:
    """How many roles this row names."""
    if not any(cell and not cell[0].isdigit() for cell in cells):
        return 0
    given = {plain(header): role for role, header in options.columns.items() if header}
    roles = {given.get(plain(cell)) or parse_header(cell).role for cell in one_based(cells)}
    return len(roles - {""}) + 2 * any(map(corner_names, cells[:2]))


def one_based(headers: list[str]) -> list[str]:
    """teqp counts from zero, so that its `x[0]` is x1."""
    if not any("[0]" in header for header in headers):
        return headers
    return [re.sub(r"\[(\d)\]", lambda index: str(int(index[1]) + 1), header) for header in headers]


def find_tables(grid: Grid, log: Log) -> tuple[list[Table], list[Aside]]:
    """Each header with the rows under it, and the lines that are neither."""
    options = log.options
    if not grid.rows:
        raise log.fatal("The table is empty")
    if thesis := _thesis_table(grid.rows, log):
        return [thesis], []
    if options.header_row and all(row.number != options.header_row for row in grid.rows):
        raise log.fatal(f"This row is empty. Correct {options.hint('header_row')}", options.header_row)
    rows = flattened(grid.rows, log)
    first = _first_header(rows, log)
    tables: list[Table] = [] if first.number else [Table(first)]
    stated: Stated = {}
    lines: dict[str, int] = {}
    last_point = 0
    asides: list[Aside] = []
    for row, below in zip_longest(rows, rows[1:]):
        cells = row.cells
        if tables and row is not first and is_plainly_data(cells):
            pass
        elif row is first or (tables and _is_header(cells, options)):
            if not tables or cells != tables[-1].header.cells:
                tables.append(Table(row))
            continue
        elif tables and not tables[-1].rows and (joined := with_units(tables[-1].header, row)):
            tables[-1].header = joined
            continue
        elif tables and _opens_block(row, below, tables[-1].header):
            pass
        elif tables and tables[-1].rows and below and _is_foreign_header(cells, below.cells):
            tables.append(Table(row, foreign=True))
            continue
        elif not tables and sum(map(is_number, cells)) > 1:
            log.note(
                row.number,
                "warning",
                "skipped_row",
                "These numbers are above the header, so they are skipped",
            )
            continue
        elif (said := _aside(row, below, bool(tables), stated, options)) is not None:
            stated = restated(stated, said, lines, row.number, last_point)
            asides.append(Aside(row, said, in_table=bool(tables)))
            continue
        tables[-1].rows.append(row)
        tables[-1].stated.append(stated)
        last_point = row.number
    if not (tables := [table for table in tables if table.rows]):
        raise log.fatal("There are no rows under the header", first.number)
    return tables, asides


def _aside(
    row: Row, below: Row | None, in_table: bool, before: Stated, options: ReadOptions
) -> Stated | None:
    """What a title, a statement or a remark says, or None if the row is to be read as a point."""
    said = statements(row.cells, in_table)
    named = options.cosolvent or "cosolvent" in said or "cosolvent" in before
    if not named and any(re.fullmatch(r"[\d.,]+ ?%", cell) for cell in row.cells):
        said = {}  # a percentage of who knows what
    if states_facts(said) or not in_table or (said and below and _is_header(below.cells, options)):
        return said
    if is_remark(row.cells):
        return said if sum(map(bool, row.cells)) == 1 else {}
    # Titles over the groups of a wide table have blanks between them.
    gaps = all(not (left and right) for left, right in zip(row.cells, row.cells[1:], strict=False))
    return said if gaps and all(text for _, text in said.get("title", [(0, "")])) else None


def with_units(header: Row, row: Row) -> Row | None:
    """The header joined with the row under it, if that holds its units."""
    if any(is_number(cell) and cell != "1" and not is_unit(cell) for cell in row.cells):
        return None
    has_unit = any(is_unit(cell) and not is_number(cell) for cell in row.cells)
    if not (has_unit or all(plain(cell).strip("()[]") in ABSENT for cell in row.cells)):
        return None
    return Row(
        header.number, [with_unit(*pair) for pair in zip_longest(header.cells, row.cells, fillvalue="")]
    )


def _opens_block(row: Row, below: Row | None, header: Row) -> bool:
    """Whether the row only names the solute or the cosolvent of the rows under it, in their own columns."""
    if below is None or not any(map(is_number, below.cells)):
        return False
    columns = zip_longest(header.cells, row.cells, below.cells, fillvalue="")
    return all(
        not under and parse_header(name).quantity == TEXT and not re.search("^#|[=:]", cell)
        for name, cell, under in columns
        if cell
    ) and set(STATES).isdisjoint(statements(row.cells))


def _is_header(cells: list[str], options: ReadOptions) -> bool:
    if any(map(is_number, cells)) or header_score(cells, options) < 2:
        return False
    headings = list(map(parse_header, cells))
    states = {heading.role for heading in headings} & set(STATES)
    # `Pressure | 120 bar` is a statement, and `T (K) | 120 bar` the header of an isobar.
    measured = [h for h in headings if h.quantity == "solubility" and states.isdisjoint(dict(h.said))]
    if len(states) == 1 and not measured and any(heading.label_only for heading in headings):
        return False
    return bool(options.columns or "pressure" in states or (states and measured))


def _is_foreign_header(cells: list[str], below: list[str]) -> bool:
    """Whether these are the names of the numbers under them, though not those of a table of points."""
    names = [cell for cell in cells if cell]
    if any(
        re.match(r"[#<>]|[\d.,]+ ?[^\d^\s]?$", cell) or is_number(cell) or plain(cell) in ABSENT
        for cell in names
    ):
        return False
    over_numbers = sum(bool(cell) and is_number(under) for cell, under in zip(cells, below, strict=False))
    has_units = any(re.search(r"[/(\[]", cell) or parse_header(cell).role for cell in names)
    if len(names) < 2 or not over_numbers:
        return False
    facts = sum(states_facts(statements([cell])) for cell in names)
    return (
        2 * facts < len(names)
        and not states_key_and_value(cells)
        and (len(names) >= sum(map(bool, below)) or (has_units and over_numbers > 1))
    )


def _first_header(rows: list[Row], log: Log) -> Row:
    """The first header; its number is 0 if the file has none and the options number the columns."""
    options = log.options
    if options.header_row:
        # A header of several rows goes by the last one's number.
        return next((row for row in rows if row.number >= options.header_row), rows[-1])
    head = rows[:HEADER_SEARCH_ROWS]
    for row in head:
        if _is_header(row.cells, options):
            return row
    # No name is recognised, so let the messages speak of the row above the first numbers.
    start = next((index for index, row in enumerate(head) if sum(map(is_number, row.cells)) > 1), 0)
    above = [
        row
        for row in head[:start]
        if sum(map(bool, row.cells)) > 1 and not states_facts(statements(row.cells))
    ]
    if above:
        return max(reversed(above), key=lambda row: header_score(row.cells, options))
    if any(header.isdigit() for header in options.columns.values()):
        return Row(0, [""] * len(head[start].cells))
    raise log.fatal(
        f"There is no header that names the columns, such as T (K), P (MPa), y. The first row is "
        f"{quoted(' | '.join(rows[0].cells))}. Add a header, or give the columns' numbers with "
        f"{options.hint('columns')}. See also {options.hint('delimiter')} and {options.hint('layout')}"
    )


def _thesis_table(rows: list[Row], log: Log) -> Table | None:
    """Escobar (2006), Appendix C: a first row of N and T in K, then N rows of P in Pa and y."""
    options = log.options
    if options.layout != "thesis" and (options.layout or options.columns or options.header_row):
        return None
    start = next((i for i, row in enumerate(rows) if any(map(is_number, row.cells))), 0)
    if options.layout != "thesis" and any(header_score(row.cells, options) > 1 for row in rows[:start]):
        return None
    left = next(index for index, cell in enumerate(rows[start].cells) if cell)
    first = rows[start]
    points = [Row(n, cells[left:]) for n, cells in rows[start + 1 :] if not cells[0].startswith("%")]
    try:
        count, temperature = (parse_number(cell.replace(",", "."), ".").value for cell in first.cells if cell)
    except ValueError:
        count = temperature = 0.0
    if not (count.is_integer() and count > 0 and temperature > _MIN_THESIS_TEMPERATURE_K and points):
        if options.layout != "thesis":
            return None
        raise log.fatal(
            f"{quoted(' '.join(first.cells))} does not fit the thesis's layout. That starts with "
            "the number of points and T in K, and goes on with rows of P in Pa and y",
            first.number,
        )
    points = [row for row in points if any(row.cells) and not is_remark(row.cells)]
    if count != len(points):
        message = f"the first row announces {count:g} points, but {len(points)} follow"
        if options.layout != "thesis":
            remedy = f"Correct the count, or read them all with {options.hint('layout')} set to thesis"
            raise log.fatal(f"This looks like the thesis's layout, but {message}. {remedy}", first.number)
        log.note(first.number, "warning", "layout", f"{message}. All are read")
    message = "The file is read in the thesis's layout: the count and T in K, then rows of P in Pa and y"
    log.note(first.number, "info", "layout", message)
    stated: Stated = {"temperature": [(0, StoredNumber(f"{temperature} K"))]}
    return Table(Row(first.number, ["P/Pa", "y"]), points, [stated] * len(points))
