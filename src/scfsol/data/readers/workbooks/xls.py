"""Excel's older, binary xls."""

import io
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from scfsol.data.readers.numbers import UNSAVED
from scfsol.data.readers.workbooks.sheets import Sheet, SparseRow, number_text, rich_text

_SUPERSCRIPT = 1  # a font's escapement


def read_xls(content: bytes) -> list[Sheet]:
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
