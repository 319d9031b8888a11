"""Excel's xlsx, transitional or Strict.

openpyxl's streaming reader sees no merged cells, cannot tell a blank from a formula with no saved value, pads
each row out to its last formatted cell and opens no Strict file, so the sheets' XML is walked here.
"""

import posixpath
import re
from collections.abc import Iterator
from typing import Any
from zipfile import ZipFile

from scfsol.data.readers.numbers import UNSAVED
from scfsol.data.readers.workbooks.sheets import (
    Sheet,
    SparseRow,
    attributes,
    elements,
    local_name,
    number_text,
    rich_text,
)


def read_xlsx(archive: ZipFile) -> list[Sheet]:
    main = next(path for kind, path in _links(archive, "").values() if kind == "officeDocument")
    links = _links(archive, main)
    parts = dict(links.values())
    entries = [(local_name(e.tag), attributes(e)) for e in elements(archive.open(main), "sheet", "calcPr")]
    # A program that cannot work formulas out saves a 0 for each, and asks the spreadsheet to do it.
    uncalculated = any(entry.get("fullCalcOnLoad") in ("1", "true") for _, entry in entries)
    strings, formats = [], []
    if parts.get("sharedStrings") in archive.namelist():
        strings = [_text(item) for item in elements(archive.open(parts["sharedStrings"]), "si")]
    if parts.get("styles") in archive.namelist():
        formats = _number_formats(archive, parts["styles"])

    def rows(path: str, merged: list[tuple[int, int, int]]) -> Iterator[SparseRow]:
        from openpyxl.utils import column_index_from_string, range_boundaries

        number = 0
        for element in elements(archive.open(path), "row", "mergeCell"):
            if reference := element.get("ref"):
                left, top, _, bottom = range_boundaries(reference)
                merged.append((top, bottom, left - 1))
                continue
            number, column, cells = int(float(element.get("r", number + 1))), 0, {}
            for cell in element.iterchildren("{*}c"):
                letters = cell.get("r", "").rstrip("0123456789")
                column = column_index_from_string(letters) if letters else column + 1
                if len(cell) and (text := _cell(cell, strings, formats, uncalculated)):
                    cells[column - 1] = text
            yield number, cells

    sheets = []
    for tag, entry in entries:
        if tag == "sheet" and (link := links.get(entry.get("id", ""))) and link[0] == "worksheet":
            merged: list[tuple[int, int, int]] = []
            visible = entry.get("state", "visible") == "visible"
            sheets.append(Sheet(entry["name"], visible, rows(link[1], merged), merged))
    return sheets


def _links(archive: ZipFile, part: str) -> dict[str, tuple[str, str]]:
    """By identifier, the kind and the path of each part that this one refers to."""
    folder, name = posixpath.split(part)
    return {
        link.get("Id"): (
            link.get("Type").rpartition("/")[2],
            posixpath.normpath(posixpath.join(folder, link.get("Target"))).lstrip("/"),
        )
        for link in elements(archive.open(posixpath.join(folder, "_rels", f"{name}.rels")), "Relationship")
    }


def _number_formats(archive: ZipFile, path: str) -> list[str | None]:
    """The format of each cell style, or None where it is a date's."""
    from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format

    codes, formats = dict(BUILTIN_FORMATS), []
    for element in elements(archive.open(path), "numFmts", "cellXfs"):
        for child in element.iterchildren("{*}numFmt"):
            codes[int(child.get("numFmtId"))] = child.get("formatCode")
        formats += [codes.get(int(style.get("numFmtId", 0)), "") for style in element.iterchildren("{*}xf")]
    return [None if is_date_format(code) else code for code in formats]


def _text(item: Any) -> str:
    runs = [(item.findtext("{*}t") or "", False)]
    for run in item.iterchildren("{*}r"):
        raised = run.find("{*}rPr/{*}vertAlign[@val='superscript']") is not None
        runs.append((run.findtext("{*}t") or "", raised))
    return re.sub("_x000[9AD]_", " ", rich_text(runs)).strip()


def _cell(cell: Any, strings: list[str], formats: list[str | None], uncalculated: bool) -> str:
    children = {local_name(child.tag): child for child in cell.iterchildren("{*}*")}
    kind, value = cell.get("t", "n"), (children["v"].text or "") if "v" in children else None
    if "is" in children:
        return _text(children["is"])
    if "f" in children and (
        value is None or (not value and kind != "str") or (uncalculated and value == "0")
    ):
        return UNSAVED
    if not value:
        return ""
    if kind == "s":
        return strings[int(value)]
    if kind != "n":
        return str(value == "1") if kind == "b" else value.strip()
    style = int(cell.get("s", 0))
    number_format = formats[style] if style < len(formats) else ""
    return f"a date (day {value})" if number_format is None else number_text(float(value), number_format)
