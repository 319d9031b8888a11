"""Give each column of a table its role and unit, from the headers and the options."""

import re
from typing import NamedTuple

from scfsol.data.readers.columns.components import (
    with_named_solubilities,
    with_standard_symbols,
    with_third_components,
)
from scfsol.data.readers.columns.groups import side_by_side, with_matched_uncertainties
from scfsol.data.readers.columns.overrides import apply_options
from scfsol.data.readers.grids import Row
from scfsol.data.readers.headers import LABEL_MARK, Column, parse_header, parse_header_as
from scfsol.data.readers.labels import (
    AMOUNT,
    CALCULATED,
    COSOLVENT,
    COSOLVENT_WORD,
    mentions_cosolvent,
)
from scfsol.data.readers.layouts.tables import Table, one_based
from scfsol.data.readers.log import Log, quoted
from scfsol.data.readers.numbers import is_some_amount, rough_number
from scfsol.data.readers.options import ReadOptions
from scfsol.data.readers.units import MOLE_FRACTION, plain

_COMPOSITIONS = ("x1", "x2", "y1", "y2")
_SHARED_ROLES = ("temperature", "pressure", "uncertainty", "source", "label")
_ROLES = {
    "vle": (*_SHARED_ROLES, *_COMPOSITIONS, "component_1", "component_2", "component_3"),
    "solubility": (
        *(*_SHARED_ROLES, "solubility", "second_solubility", "density", "molar_mass", "solute", "solvent"),
        *("origin", "cosolvent", AMOUNT, "second_solute", "third_solute"),
    ),
}
_STANDARD_HEADERS = {
    "temperature": "temperature_k",
    "pressure": "pressure_mpa",
    "solubility": "mole_fraction",
}
_SHARE = re.compile(rf"(mol|wt|mass|vol)e?\.? ?%|{COSOLVENT_WORD}|^[xyzw]_?3\b", re.IGNORECASE)
_REPEATABLE = ("source", "uncertainty", "molar_mass", "label")  # of which the best will do


class Series(NamedTuple):
    """One set of columns. A table has several when its isotherms or systems stand side by side."""

    kind: str
    columns: dict[str, Column]  # by role; "second_pressure" repeats the pressure
    one_of_several: bool
    span: range  # the part of the table that it takes up
    unread: list[int]  # the columns there that no series reads


def find_series(table: Table, log: Log) -> list[Series]:
    columns = _named_columns(table.header, log)
    kind = log.options.kind or _kind(columns, table, log)
    if kind == "solubility":
        columns = with_third_components(
            with_named_solubilities(columns, table.header, log.options), table, log
        )
    columns = with_matched_uncertainties(_as_kind(columns, kind), kind)
    columns = [column for column in columns if column.heading.role in _ROLES[kind]]
    groups = side_by_side(columns, table.header.cells)
    chosen = [_by_role(group, kind, table.header, log) for group, _ in groups]
    used = {column.position for one in chosen for column in one.values()}
    unused = [position for position in range(len(table.header.cells)) if position not in used]
    _mention_unused(table, unused, kind, log)
    if kind == "solubility" and not any("uncertainty" in one for one in chosen):
        _mention_stray_uncertainties([table.header.cells[position] for position in unused], table.header, log)
    return [
        Series(kind, one, len(groups) > 1, span, [position for position in unused if position in span])
        for one, (_, span) in zip(chosen, groups, strict=True)
    ]


def roles_of(table: Table, options: ReadOptions) -> set[str]:
    """The roles that the table's header names, with "" for any other column."""
    columns = _named_columns(table.header, Log("", "", options))
    columns = with_named_solubilities(columns, table.header, options)
    others = len(columns) < sum(map(bool, table.header.cells))
    return {column.heading.role for column in columns} | ({""} if others else set())


def _mention_unused(table: Table, positions: list[int], kind: str, log: Log) -> None:
    headers, row, hint = table.header.cells, table.header.number, log.options.hint
    if named := [headers[position] for position in positions if headers[position]]:
        log.note(row, "info", "unused_column", f"These columns are not read: {list_headers(Row(0, named))}")
    for position in positions if kind == "solubility" else ():
        header = headers[position]
        column = Column(position, header, parse_header(header))
        cells = [
            cell for cell in dict.fromkeys(row.cells[position] for row in table.rows) if is_some_amount(cell)
        ]
        suspect = _SHARE.search(plain(header)) or COSOLVENT.search(header)
        if not cells or column.heading.role in ("uncertainty", "solubility"):
            continue
        if suspect or any(map(mentions_cosolvent, cells[:100])):
            role = "cosolvent" if rough_number(cells[-1]) is None or not suspect else AMOUNT
            remedy = f"name it with {hint('columns', role)}, and the cosolvent with {hint('cosolvent')}"
            message = f"{column.label} is not read. If it gives a cosolvent, {remedy}"
            log.note(row, "warning", "unused_column", message)


def _mention_stray_uncertainties(unused: list[str], header: Row, log: Log) -> None:
    for text in unused:
        if parse_header(text).role == "uncertainty" and not parse_header(text).of and "±" not in text:
            remedy = f"If it is the solubility's, name it with {log.options.hint('columns', 'uncertainty')}"
            message = f"column {quoted(text)} is taken as the uncertainty of the column on its left. {remedy}"
            log.note(header.number, "warning", "unused_column", message)


def list_headers(header: Row) -> str:
    return ", ".join(quoted(cell) for cell in header.cells[:30] if cell) or "missing"


def _named_columns(header: Row, log: Log) -> list[Column]:
    options = log.options
    names = [with_standard_symbols(name, options) for name in one_based(header.cells)]
    given: list[Column] = []
    for role, wanted in options.columns.items():
        if not wanted:
            continue
        positions = [i for i, cell in enumerate(header.cells) if cell == wanted]
        positions = positions or [i for i, cell in enumerate(header.cells) if plain(cell) == plain(wanted)]
        positions = positions or [
            i for i, cell in enumerate(header.cells) if wanted in cell.split(LABEL_MARK)
        ]
        if not positions and wanted.isdecimal() and 0 < int(wanted) <= len(names):
            positions = [int(wanted) - 1]
        if len(positions) != 1:
            fault = "several columns are" if positions else "no column is"
            log.refuse(
                header.number,
                f"{fault} called {quoted(wanted)}. Give a header or a column's number with "
                f"{options.hint('columns', role)}. The headers are {list_headers(header)}",
            )
        given += [Column(i, header.cells[i], parse_header_as(names[i], role), True) for i in positions[:1]]
    taken = {column.position for column in given}
    found = [Column(i, header.cells[i], parse_header(name)) for i, name in enumerate(names) if i not in taken]
    return sorted(given + [c for c in found if c.heading.role and c.heading.role not in options.columns])


def _kind(columns: list[Column], table: Table, log: Log) -> str:
    roles = {column.heading.role for column in columns} | set(table.stated[0])
    options = log.options
    if "solubility" in roles:
        return "solubility"
    if options.component_1 or ("component_1" in roles and roles & {"x1", "x2"}):
        return "vle"
    if not roles & {"x1", "x2"}:
        return "solubility"
    if roles & {"solute", "cosolvent"} or (options.solute and not {"x1", "y1"} <= roles):
        return "solubility"
    return "vle"


def _as_kind(columns: list[Column], kind: str) -> list[Column]:
    """The same symbols mean different things in the two kinds of file."""
    if kind == "vle":
        return columns
    roles = {column.heading.role for column in columns}
    symbols = ("y1", "y2") if roles & {"y1", "y2", "solubility"} else ("x1", "x2")
    return [c.with_heading(role="solubility") if c.heading.role in symbols else c for c in columns]


def _by_role(columns: list[Column], kind: str, header: Row, log: Log) -> dict[str, Column]:
    chosen: dict[str, Column] = {}
    for role in dict.fromkeys(column.heading.role for column in columns):
        rivals = [column for column in columns if column.heading.role == role]
        best, *others = sorted(rivals, key=_precedence)
        chosen[role] = best
        if others and role not in _REPEATABLE:
            runner_up = others[0]
            units = best.heading.unit, runner_up.heading.unit
            if role == "pressure" and all(units):
                chosen["second_pressure"] = runner_up
            elif role == "temperature" and all(units) and units[0] != units[1]:
                chosen["second_temperature"] = runner_up
            elif role == "solubility" and units[0] and best.basis != runner_up.basis:
                calculated = CALCULATED.search(runner_up.heading.unit_text)
                if "second_solubility" not in log.options.columns and not calculated:
                    chosen["second_solubility"] = runner_up.with_heading(role="second_solubility")
            elif _precedence(best) == _precedence(runner_up):
                log.refuse(
                    header.number,
                    f"{best.label} and {runner_up.label} could each be the {role}. "
                    f"Choose one by header or number with {log.options.hint('columns', role)}",
                )
    owners = [
        chosen[role].position for role in ("solubility", "pressure", "second_solubility") if role in chosen
    ]
    spreads = [c for c in columns if c.heading.role == "uncertainty" and c.beside in (None, *owners)]
    chosen.pop("uncertainty", None)
    if spreads:  # the measured column's own, and a standard one before an expanded one
        chosen["uncertainty"] = min(
            spreads, key=lambda c: (not c.given, c.beside not in (None, *owners[:1]), c.heading.coverage)
        )
    apply_options(chosen, header, log)
    if kind == "vle":
        for role in set(_COMPOSITIONS) & set(chosen):
            if chosen[role].given and chosen[role].heading.unit is None:
                chosen[role] = chosen[role].with_heading(unit=MOLE_FRACTION)
            chosen[role] = chosen[role].with_heading(quantity="fraction")
            if chosen[role].basis != "mole_fraction":
                chosen[role] = chosen[role].with_heading(unit=None)
    return chosen


def _precedence(column: Column) -> tuple[bool, ...]:
    role = column.heading.role
    standard = plain(column.header) == _STANDARD_HEADERS.get(role, role)
    unit, logarithm = column.heading.unit, bool(column.heading.log_base)
    return not column.given, not standard, unit is None, column.basis != "mole_fraction", logarithm
