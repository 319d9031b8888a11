"""Rewrite transposed tables, and matrices of T against P, as tables with a header over their points."""

import re
from itertools import takewhile, zip_longest

from scfsol.data.readers.grids import MAX_COLUMNS, Row
from scfsol.data.readers.headers import corner_names, parse_header
from scfsol.data.readers.labels import AMOUNT, STATES
from scfsol.data.readers.layouts.remarks import is_plainly_data
from scfsol.data.readers.layouts.stacked import is_unit, joined, named
from scfsol.data.readers.layouts.statements import states_key_and_value
from scfsol.data.readers.log import Log, quoted
from scfsol.data.readers.numbers import is_number, rough_number
from scfsol.data.readers.terms import TEXT

_AXES = (*STATES, AMOUNT)
_MAX_HEADER_ROWS = 5
_SAMPLE_ROWS = 50
# Where nearly all measurements lie, in K and MPa. This only settles which of two axes is which.
_USUAL = {"temperature": (298, 480), "pressure": (6, 100)}
_SOLUBILITY_WITH_UNIT = re.compile(r"[\d.,]+ ?\w*(g|mol) ?/ ?\w+")


def flattened(rows: list[Row], log: Log) -> list[Row]:
    """The rows, with every table upright and under a header of one row."""
    rows = _untransposed(rows, log)
    result: list[Row] = []
    above: list[Row] = []  # the rows since the last point
    for index, row in enumerate(rows):
        position, first = _first(row.cells)
        may_be_axis = len(row.cells) > 2 and (
            (above and position) or (first[0].isalpha() and _opens_axis(first))
        )
        if may_be_axis and (labels := _axis_labels(row, above, rows[index + 1 : index + _SAMPLE_ROWS], log)):
            above.append(labels)
        elif _is_point(row.cells):
            if above:
                result += above[:-_MAX_HEADER_ROWS] + joined(above[-_MAX_HEADER_ROWS:], log.options)
                above = []
            result.append(row)
        else:
            above.append(row)
    return result + above


def _first(cells: list[str]) -> tuple[int, str]:
    return next((index, cell) for index, cell in enumerate(cells) if cell)


def _opens_axis(cell: str) -> bool:
    return named(cell).role in _AXES or bool(corner_names(cell))


def _is_point(cells: list[str]) -> bool:
    if is_plainly_data(cells) or any(map(_SOLUBILITY_WITH_UNIT.fullmatch, cells)):
        return True
    numbers = (cell for cell in cells if is_number(cell) and cell != "1" and not is_unit(cell))
    return any(numbers) and not states_key_and_value(cells)


def _untransposed(rows: list[Row], log: Log) -> list[Row]:
    """Turn each run of rows that begin with their quantity's name into columns."""
    result: list[Row] = []
    start = 0
    while start < len(rows):
        end = start
        while end < min(len(rows), start + MAX_COLUMNS) and _is_transposed(
            rows[end].cells, opens=end == start
        ):
            end += 1
        run = rows[start : max(end, start + 1)]
        start += len(run)
        headings = [parse_header(_first(row.cells)[1]) for row in run] if len(run) > 1 else []
        states = {heading.role for heading in headings} & set(STATES)
        measured = [
            row.number
            for row, heading in zip(run, headings, strict=False)
            if heading.quantity == "solubility" and states.isdisjoint(dict(heading.said))
        ]
        if states and measured:
            message = (
                "The table is transposed. Each column is a point, and messages give it this row's number"
            )
            log.note(measured[0], "info", "layout", message)
            columns = zip_longest(*(row.cells for row in run), fillvalue="")
            run = [Row(measured[0], list(cells)) for cells in columns if any(cells)]
        result += run
    return result


def _is_transposed(cells: list[str], opens: bool) -> bool:
    position, name = _first(cells)
    if len(cells) < 3 or (name[0].isdigit() and name[-1].isdigit() and "y" not in name):
        return False
    rest = cells[position + 1 :]
    if (opens and not named(name).role) or is_number(name) or any(named(cell).role for cell in rest):
        return False
    return sum(map(bool if named(name).quantity == TEXT else is_number, rest)) > 1


def _axis_labels(row: Row, above: list[Row], below: list[Row], log: Log) -> Row | None:
    """`P (bar) | 308 | 318` as `P (bar) | T (K) = 308 | T (K) = 318`, if it heads a matrix.

    The axis's name is taken out of `above`, where it stands there.
    """
    position, first = _first(row.cells)
    corner = corner_names(first)
    if not below or not (corner or named(first).role or (above and is_number(first))):
        return None
    columns = [i for i, cell in enumerate(row.cells) if cell and is_number(cell)]
    if len(columns) < 2 or not (corner or all(named(cell).role for cell in row.cells[: columns[0]] if cell)):
        return None
    cells, start = list(row.cells), columns[0]
    # What stands alone over the numbers names them, or names the values under them.
    over = [own[0] for upper in above[-3:] if len(own := list(filter(None, upper.cells[start:]))) == 1]
    axes = [cell for cell in over if named(cell).role in _AXES]
    left = [*cells[:start], *(cell for upper in above[-3:] for cell in upper.cells[:start])]
    states = {named(cell).role for cell in left} & set(STATES)
    if corner:
        points = takewhile(_is_point, (lower.cells for lower in below))
        down = [cell for point in points for cell in point[position : position + 1]]
        cells[position], axis = _rows_and_columns(corner, down, cells[start:], row, log)
    elif len(axes) == 1:
        axis = axes[0]
        rest = [Row(upper.number, [cell * (cell != axis) for cell in upper.cells]) for upper in above[-3:]]
        above[-3:] = [upper for upper in rest if any(upper.cells)]
    elif named(first).role in _AXES and not _is_point(below[0].cells):
        axis, cells[position] = first, ""  # the header proper follows
    elif len(states) == 1 and (position < start or any(named(c).quantity == "solubility" for c in over)):
        axis = "T" if "pressure" in states else "P"
    else:
        return None
    return Row(row.number, [f"{axis} = {cell}" if i in columns else cell for i, cell in enumerate(cells)])


def _rows_and_columns(
    names: tuple[str, str], down: list[str], across: list[str], row: Row, log: Log
) -> tuple[str, str]:
    """People write a corner cell's two names in either order."""
    orders = [names, (names[1], names[0])]
    usual = [order for order in orders if _is_usual(order[0], down) and _is_usual(order[1], across)]
    order = (usual or orders)[0]
    message = f"the rows are taken as {quoted(order[0])} and the columns as {quoted(order[1])}"
    if len(usual) == 1:
        log.note(row.number, "info", "layout", message)
    else:
        remedy = (
            "If that is wrong, keep only the rows' name in the corner, and put the other above the columns"
        )
        log.note(row.number, "warning", "layout", f"{message}. {remedy}")
    return order


def _is_usual(name: str, cells: list[str]) -> bool:
    heading = parse_header(name)
    low, high = _USUAL[heading.role]
    numbers = sorted(number for cell in cells if (number := rough_number(cell)) is not None)
    return bool(heading.unit and numbers and low <= heading.unit.convert(numbers[len(numbers) // 2]) <= high)
