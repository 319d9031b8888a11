"""The OpenDocument spreadsheets that LibreOffice saves."""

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

# Each row once, with the number of times that it repeats.
_Runs = list[tuple[int, int, dict[int, str]]]


def read_ods(archive: ZipFile, max_columns: int) -> list[Sheet]:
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
                if local_name(cell.tag) == "table-cell" and (text := _cell(cell, stated, raised)):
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


def _cell(cell: Any, stated: dict[str, str], raised: set[str]) -> str:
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
