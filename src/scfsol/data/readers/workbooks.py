"""The sheets of xlsx, xls and ods workbooks, as rows of text."""

import io
import posixpath
import re
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import IO, Any, NamedTuple
from zipfile import ZipFile

from scfsol.data.readers.numbers import UNSAVED, StoredNumber

SparseRow = tuple[int, dict[int, str]]  # its number from 1, and its filled cells by column from 0
_SUPERSCRIPT = 1  # a font's escapement
# Each row of an ods sheet once, with the number of times that it repeats.
_Runs = list[tuple[int, int, dict[int, str]]]


class Sheet(NamedTuple):
    name: str
    visible: bool
    rows: Iterator[SparseRow]
    # Cells merged down a column: the first row, the last row and the column. Whole once `rows` is spent.
    merged: list[tuple[int, int, int]]


def number_text(value: float, number_format: str = "") -> str:
    if "%" in number_format and "%" in re.sub(r'"[^"]*"|\\.', "", number_format):
        return StoredNumber(f"{value * 100:.14g}%")
    return StoredNumber(str(value).removesuffix(".0"))


def rich_text(runs: Iterable[tuple[str, bool]]) -> str:
    """Runs of text, of which the raised ones get a caret, so that 15¹ is not 151 nor 10⁵ 105."""
    parts, was_raised = [], False
    for text, raised in runs:
        if raised and text.strip() in ("o", "º", "°"):
            text = "°"
        elif raised and not was_raised and text.strip():
            text = "^" + text.lstrip()
        parts.append(text)
        was_raised = raised if text else was_raised
    return "".join(parts).strip()


def elements(stream: IO[bytes], *names: str) -> Iterator[Any]:
    """The XML elements of these names, in any namespace. Each is freed once the next is asked for."""
    from lxml import etree

    for _, element in etree.iterparse(stream, tag=[f"{{*}}{name}" for name in names], resolve_entities=False):
        yield element
        element.clear()
        while element.getprevious() is not None:
            del element.getparent()[0]


def local_name(name: str) -> str:
    return name.rpartition("}")[2]


def attributes(element: Any) -> dict[str, str]:
    return {local_name(name): value for name, value in element.items()}


def read_xlsx(archive: ZipFile) -> list[Sheet]:
    """Excel's xlsx, transitional or Strict.

    openpyxl's streaming reader sees no merged cells, cannot tell a blank from a formula with no saved value,
    pads each row out to its last formatted cell and opens no Strict file, so the sheets' XML is walked here.
    """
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
                if len(cell) and (text := _xlsx_cell(cell, strings, formats, uncalculated)):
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


def _xlsx_cell(cell: Any, strings: list[str], formats: list[str | None], uncalculated: bool) -> str:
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


def read_xls(content: bytes) -> list[Sheet]:
    """Excel's older, binary xls."""
    import xlrd

    book = xlrd.open_workbook(
        file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )

    def text(cell: Any, runs: list[tuple[int, int]]) -> str:
        if cell.ctype == xlrd.XL_CELL_NUMBER:
            number_format = book.format_map.get(book.xf_list[cell.xf_index].format_key)
            return number_text(cell.value, number_format.format_str if number_format else "")
        if cell.ctype == xlrd.XL_CELL_DATE:
            return f"a date (day {cell.value:g})"
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value]
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return str(bool(cell.value))
        # Only a formula gives empty text. Where no spreadsheet saved the book, that stands for no value.
        if cell.ctype == xlrd.XL_CELL_TEXT and not cell.value and book.user_name.strip() in ("", "None"):
            return UNSAVED
        return rich_text(
            (cell.value[start:end], book.font_list[font].escapement == _SUPERSCRIPT)
            for (start, font), (end, _) in pairwise([(0, 0), *runs, (len(cell.value), 0)])
        )

    def rows(sheet: Any) -> Iterator[SparseRow]:
        for i, row in enumerate(sheet.get_rows()):
            runs = sheet.rich_text_runlist_map
            texts = ((j, text(c, runs.get((i, j), []))) for j, c in enumerate(row) if c.ctype not in blank)
            yield i + 1, {j: cell for j, cell in texts if cell}

    blank = (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK)
    return [
        Sheet(
            sheet.name,
            not sheet.visibility,
            rows(sheet),
            [(a + 1, b, c) for a, b, c, _ in sheet.merged_cells],
        )
        for sheet in book.sheets()
    ]


def read_ods(archive: ZipFile, max_columns: int) -> list[Sheet]:
    """The OpenDocument spreadsheets that LibreOffice saves."""
    raised, hidden = set(), set()
    sheets = []
    runs: _Runs = []
    merged: list[tuple[int, int, int]] = []
    number = 1
    for element in elements(archive.open("content.xml"), "style", "table-row", "table"):
        tag, own = local_name(element.tag), attributes(element)
        if tag == "style":
            properties = {name: value for child in element for name, value in attributes(child).items()}
            if not properties.get("text-position", "0").startswith(("0", "-", "sub")):
                raised.add(own["name"])
            if properties.get("display") == "false":
                hidden.add(own["name"])
        elif tag == "table":
            sheets.append(Sheet(own["name"], own.get("style-name") not in hidden, _repeated(runs), merged))
            runs, merged, number = [], [], 1
        else:
            repeats, column = int(own.get("number-rows-repeated", 1)), 0
            cells: dict[int, str] = {}
            for cell in element.iterchildren("{*}table-cell", "{*}covered-table-cell"):
                stated = attributes(cell)
                width = int(stated.get("number-columns-repeated", 1))
                if local_name(cell.tag) == "table-cell" and (text := _ods_cell(cell, stated, raised)):
                    cells |= dict.fromkeys(range(column, column + min(width, max_columns + 1)), text)
                    if (height := int(stated.get("number-rows-spanned", 1))) > 1:
                        merged.append((number, number + height - 1, column))
                column += width
            if cells:
                runs.append((number, repeats, cells))
            number += repeats
    return sheets


def _repeated(runs: _Runs) -> Iterator[SparseRow]:
    for first, repeats, cells in runs:
        yield from ((number, cells) for number in range(first, first + repeats))


def _ods_cell(cell: Any, stated: dict[str, str], raised: set[str]) -> str:
    kind = stated.get("value-type")
    if kind in ("float", "percentage", "currency") and "value" in stated:
        return number_text(float(stated["value"]), "%" if kind == "percentage" else "")
    if "formula" in stated and cell.find("{*}p") is None and "string-value" not in stated:
        return UNSAVED
    if kind in ("date", "time"):
        return f"a date ({stated.get(f'{kind}-value')})"
    return " ".join(rich_text(_runs(line, raised, False)) for line in cell.iterchildren("{*}p")).strip()


def _runs(element: Any, raised: set[str], within: bool) -> Iterator[tuple[str, bool]]:
    is_raised = within or attributes(element).get("style-name") in raised
    yield " " if local_name(element.tag) in ("s", "tab", "line-break") else element.text or "", is_raised
    for child in element.iterchildren("{*}*"):
        yield from _runs(child, raised, is_raised)
        yield child.tail or "", is_raised
