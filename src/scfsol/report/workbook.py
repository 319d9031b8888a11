"""Tables as an Excel workbook, in which only a `Formula` is ever calculated."""

import io
import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

import pandas as pd
from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Font
from openpyxl.utils import get_column_letter
from openpyxl.writer.excel import ExcelWriter

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_LONGEST_TEXT = 32_767
_NARROWEST, _WIDEST = 13, 70  # characters


@dataclass(frozen=True)
class Formula:
    """Not a `str`, so that no user's text can pass for one."""

    text: str


def as_workbook(sheets: Mapping[str, pd.DataFrame]) -> bytes:
    """Each table's headings go in row 1, and its first row in row 2. An empty table gets no sheet."""
    book = Workbook(write_only=True)
    book.properties.creator = "scfsol"
    for title, frame in sheets.items():
        if frame.empty:
            continue
        sheet = book.create_sheet(title)
        sheet.freeze_panes = "A2"
        sheet.auto_filter.ref = f"A1:{get_column_letter(frame.shape[1])}{len(frame) + 1}"
        for number, (_, column) in enumerate(frame.items(), 1):
            longest = max((len(value) for value in column.unique() if isinstance(value, str)), default=0)
            width = min(max(longest + 2, _NARROWEST), _WIDEST)
            sheet.column_dimensions[get_column_letter(number)].width = width
        sheet.append([_heading(sheet, name) for name in frame])
        for row in frame.astype(object).where(frame.notna(), None).to_numpy():
            sheet.append([_cell(sheet, value) for value in row])
    return _saved(book)


def _saved(book: Workbook) -> bytes:
    """The workbook's file, with no trace of the time, so that equal tables give equal bytes."""
    book.properties.created = book.properties.modified = datetime(1980, 1, 1)
    dated, undated = io.BytesIO(), io.BytesIO()
    ExcelWriter(book, ZipFile(dated, "w")).save()
    with ZipFile(dated) as source, ZipFile(undated, "w") as target:
        for name in source.namelist():
            target.writestr(ZipInfo(name), source.read(name), ZIP_DEFLATED, compresslevel=3)
    return undated.getvalue()


def _heading(sheet: Any, text: str) -> Any:
    cell = WriteOnlyCell(sheet, text)
    cell.font, cell.alignment = Font(bold=True), Alignment(wrap_text=True, vertical="top")
    return cell


def _cell(sheet: Any, value: Any) -> Any:
    if isinstance(value, Formula):
        return value.text
    if isinstance(value, float) and math.isinf(value):
        value = "∞" if value > 0 else "−∞"
    if not isinstance(value, str):
        return value
    text = _NOT_IN_XML.sub("\ufffd", value)[:_LONGEST_TEXT]
    if not text.lstrip().startswith(("=", "+", "-", "@", "#")):
        return text or None
    # openpyxl would store it as a formula or an error. The prefix keeps it text when the cell is edited.
    cell = WriteOnlyCell(sheet, text)
    cell.data_type, cell.quotePrefix = "s", True
    return cell
