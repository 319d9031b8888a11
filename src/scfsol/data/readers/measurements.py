"""Read one file of solubility or VLE measurements."""

from collections.abc import Iterator
from dataclasses import fields, replace
from functools import partial
from itertools import compress
from pathlib import Path

import pandas as pd

from scfsol.data.readers.columns.components import MEASURED
from scfsol.data.readers.columns.roles import find_series, list_headers, roles_of
from scfsol.data.readers.frames import Frame
from scfsol.data.readers.grids import load_grid
from scfsol.data.readers.layouts.remarks import report_unread_lines
from scfsol.data.readers.layouts.tables import Table, find_tables, header_score
from scfsol.data.readers.log import Log, quoted
from scfsol.data.readers.options import ReadOptions
from scfsol.data.readers.points.blocks import fill_blocks
from scfsol.data.readers.points.cells import (
    NAMES,
    Cells,
    aligned,
    drop_rows_without_a_measurement,
    fill_from_labels,
    gather,
)
from scfsol.data.readers.points.series import SeriesReader
from scfsol.data.readers.points.systems import name_systems
from scfsol.data.readers.units import plain
from scfsol.data.records import FINDING_COLUMNS, SOLUBILITY_COLUMNS, VLE_COLUMNS, Measurements, table
from scfsol.errors import InputError

_NO_OPTIONS = ReadOptions()
_NEEDED = {"temperature", "pressure", "y1", "y2"}


def read_file(path: str | Path | Frame, options: ReadOptions = _NO_OPTIONS) -> Measurements:
    """The file's points, with T in K and P in MPa, and a finding for each row that cannot be read.

    Raises InputError, with every cause, if the file as a whole is unreadable or ambiguous.
    """
    path = path if isinstance(path, Frame) else Path(path)
    if isinstance(path, Path) and path.suffix.lower() == ".xml":
        return _read_thermoml(path, options)
    log = Log.of(path, options)
    grid = load_grid(path, partial(header_score, options=options), log)
    tables, asides = find_tables(grid, log)
    series = [
        cells for found in _point_tables(tables, log) for cells in _series_of(found, grid.delimiter, log)
    ]
    rows = [number for cells in series for number in cells.rows] or [0]
    names = name_systems(series, log)
    frames: dict[str, list[pd.DataFrame]] = {"solubility": [], "vle": []}
    for cells in series:
        reader = SeriesReader(cells, grid.delimiter, log)
        frames[cells.kind].append(reader.vle() if cells.kind == "vle" else reader.solubility())
    headings = [column.heading for cells in series for column in cells.columns.values()]
    report_unread_lines(asides, range(min(rows), max(rows)), headings, names, series[0].kind, log)
    log.raise_refusals()
    solubility, vle = (pd.concat(parts) if parts else pd.DataFrame() for parts in frames.values())
    return Measurements(
        solubility=table(SOLUBILITY_COLUMNS, solubility),
        vle=table(VLE_COLUMNS, vle),
        findings=table(FINDING_COLUMNS, sorted(log.findings, key=lambda finding: finding.row or 0)),
    )


def _point_tables(tables: list[Table], log: Log) -> list[Table]:
    """The tables that hold points. If none does, the first is returned, so that the error describes it."""
    wanted: list[bool] = []
    first: set[str] = set()
    for found in tables:
        roles = set() if found.foreign else roles_of(found, log.options)
        # `T, x1, hE` under `T, P, x1, y1` has traded a column that points need for one that they do not.
        lacking = (first - roles - set(found.stated[0])) & _NEEDED
        traded = lacking and roles & {"", "density"} - first
        wanted.append(not roles.isdisjoint(MEASURED) and not traded)
        first = first or (roles if wanted[-1] else set())
    wanted[0] |= not any(wanted)
    for found in (found for found, is_wanted in zip(tables, wanted, strict=True) if not is_wanted):
        message = f"The table headed {list_headers(found.header)} holds something else, so it is not read"
        remedy = "If its rows are measurements, give it the same header as the first table"
        log.note(found.header.number, "warning", "other_table", f"{message}. {remedy}")
        message = f"This row is skipped with the rest of the table under row {found.header.number}"
        for row in found.rows:
            log.note(row.number, "info", "skipped_row", message)
    return list(compress(tables, wanted))


def _series_of(found: Table, delimiter: str, log: Log) -> Iterator[Cells]:
    rectangle = aligned(found, delimiter, log)
    for series in find_series(
        rectangle if rectangle.rows else Table(found.header, [], found.stated[:1]), log
    ):
        cells = gather(rectangle, series, log)
        written = dict(cells.text)
        if fill_blocks(cells, log) or series.one_of_several:
            drop_rows_without_a_measurement(cells, series, written)
        fill_from_labels(cells)
        yield cells


def _read_thermoml(path: Path, options: ReadOptions) -> Measurements:
    """The file states its own units and layout, so options can only select compounds."""
    from scfsol.data.thermoml import read_thermoml

    given = [option.name for option in fields(options) if getattr(options, option.name)]
    selectors = [role for roles in NAMES.values() for role in roles]
    if useless := [options.hint(key) for key in given if key not in (*selectors, "cosolvent")]:
        raise InputError(f"{path.name}: A ThermoML file describes itself. Leave out {', '.join(useless)}.")
    data = read_thermoml(path)
    if set(given).isdisjoint(selectors):
        return data
    spellings = data.identities.set_index("name", drop=False).map(plain)
    selected = {}
    for kind, roles in NAMES.items():
        rows = getattr(data, kind)
        asked = [role for role in roles if role in given]
        for role in asked:
            wanted = getattr(options, role)
            found = rows[role].isin(spellings.index[spellings.eq(plain(wanted)).any(axis=1)])
            if not found.any():
                names = ", ".join(map(quoted, rows[role].unique()[:20])) or "none"
                raise InputError(
                    f"{path.name}: No row has {quoted(wanted)}, which {options.hint(role)} asks for. "
                    f"The file has {names}."
                )
            rows = rows[found]
        selected[kind] = (rows if asked else rows[:0]).reset_index(drop=True)
    return replace(data, **selected)
