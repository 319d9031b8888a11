"""Turn a text file, a workbook or a DataFrame into rows of text cells."""

import codecs
import csv
import io
import re
import zipfile
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from scfsol.data.readers.frames import Frame
from scfsol.data.readers.log import Log
from scfsol.data.readers.options import DELIMITERS
from scfsol.data.readers.workbooks import Sheet, read_ods, read_xls, read_xlsx
from scfsol.errors import InputError

MAX_BYTES = 50_000_000
MAX_UNZIPPED_BYTES = 100_000_000
MAX_ROWS = 500_000
MAX_COLUMNS = 500
HEADER_SEARCH_ROWS = 200

_ALIGNED = "  "  # columns lined up with two or more spaces, whose cells may hold single ones
_MARKS = (  # UTF-32's mark begins with UTF-16's
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
    ((codecs.BOM_UTF8,), "utf-8-sig"),
)
# A word, with the unit or uncertainty that follows it: `T (K)`, `P / bar`, `y × 10^4`, `1.2 ± 0.1`.
_WORD = re.compile(
    r'"[^"]*"|(?:10\^\S*\d (?=[a-zA-Z]))?\S+(?:\s+(?:[/×*±]\s*\S+|x ?10\S+|\([^()]*\)|\[[^][]*\]))*'
)
_NOT_A_TABLE = re.compile(r"\s*(%PDF|\{\\rtf|<\?xml|<!doctype|<html|<table)", re.IGNORECASE)

HeaderScore = Callable[[list[str]], int]  # how many columns a row would name, were it the header


class Row(NamedTuple):
    number: int  # the line or sheet row that the user sees
    cells: list[str]


class Grid(NamedTuple):
    rows: list[Row]  # without the empty ones
    delimiter: str = ""  # none in a workbook, and a space for any run of spaces


def load_grid(path: Path | Frame, score: HeaderScore, log: Log) -> Grid:
    """The file's table. Its content decides the container, since exports often have the wrong suffix."""
    if isinstance(path, Frame):
        return _frame_grid(path, score, log)
    try:
        if not path.is_file():
            raise log.fatal("This is not a file" if path.exists() else f"There is no such file: {path}")
        if path.stat().st_size > MAX_BYTES:
            raise log.fatal(_too_large(f"{MAX_BYTES / 1e6:g} MB"))
        content = path.read_bytes()
    except OSError as error:
        raise log.fatal(f"The file cannot be opened: {error.strerror}") from None
    if content.startswith(b"PK\x03\x04"):
        return _workbook_grid(lambda: _zipped_sheets(content, log), score, log)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        return _workbook_grid(lambda: read_xls(content), score, log)
    return _text_grid(_decode(content, log), score, log)


def _too_large(limit: str) -> str:
    return f"The table is larger than the limit of {limit}. Split it into smaller ones."


def _frame_grid(frame: Frame, score: HeaderScore, log: Log) -> Grid:
    lines = frame.lines()
    if len(lines[-1][1]) == 1:  # pandas was not told the file's delimiter, so each cell holds a whole line
        return _text_grid("\n".join(" ".join("".join(cells).splitlines()) for _, cells in lines), score, log)
    return Grid(_filled(lines, log))


def _filled(rows: Iterable[tuple[int, list[str]]], log: Log) -> list[Row]:
    filled = []
    for number, cells in rows:
        if not any(cells):
            continue
        if len(cells) > MAX_COLUMNS:
            if any(cells[MAX_COLUMNS:]):
                raise log.fatal(_too_large(f"{MAX_COLUMNS} columns"), number)
            cells = cells[:MAX_COLUMNS]
        filled.append(Row(number, cells))
        if len(filled) > MAX_ROWS:
            raise log.fatal(_too_large(f"{MAX_ROWS:,} rows"))
    return filled


def _decode(content: bytes, log: Log) -> str:
    remedy = f"give its encoding with {log.options.hint('encoding')}"
    encoding = next((name for marks, name in _MARKS if content.startswith(marks)), log.options.encoding)
    if encoding is None and content[:200].count(0) > len(content[:200]) / 3:
        encoding = "utf-16-le" if content[1:200:2].count(0) > content[:200:2].count(0) else "utf-16-be"
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeError as error:
        start = getattr(error, "start", 0)
        line = content.count(b"\n", 0, start) + 1
        if encoding:
            raise log.fatal(
                f"The file is not {encoding} text. Save it again as UTF-8, or {remedy}", line
            ) from None
        text = _decode_legacy(content)
        message = f"The file is not UTF-8, so it is read as Windows-1252. If letters look wrong, {remedy}"
        log.note(line, "warning", "encoding", message)
    text = text.rstrip("\x1a\0").replace("\ufeff", "").replace("\0", "")
    if _NOT_A_TABLE.match(text) or re.search(r"[\x01-\x08]", text):
        raise log.fatal("The file is neither a text table nor an Excel workbook. Save it as CSV or xlsx")
    return text


def _decode_legacy(content: bytes) -> str:
    """Windows-1252, for the whole file or, if most of its letters are UTF-8, for the stray bytes."""
    text = content.decode("utf-8", errors="surrogateescape")
    strays = len(text) - len(content.decode("utf-8", errors="ignore"))
    if 2 * strays >= len(text) - len(text.encode("ascii", errors="ignore")):
        return content.decode("cp1252", errors="replace")
    return text.translate({0xDC00 + b: bytes([b]).decode("cp1252", "replace") for b in range(128, 256)})


def _text_grid(text: str, score: HeaderScore, log: Log) -> Grid:
    if max(text.count("\n"), text.count("\r")) > MAX_ROWS:
        raise log.fatal(_too_large(f"{MAX_ROWS:,} rows"))
    lines = io.StringIO(text, newline=None).readlines()
    delimiter = log.options.delimiter
    if lines and (declared := re.fullmatch(r'"?sep=(.)"?[,;\s]*', lines[0], re.I)):  # Excel's convention
        delimiter, lines[0] = delimiter or declared[1], "\n"
    head = [line[:20_000] for line in islice(filter(str.strip, lines), HEADER_SEARCH_ROWS)]

    def merit(candidate: str) -> tuple[bool, bool, bool]:
        rows = [cells for _, cells in _split_lines(head, candidate)]
        # Any header will do: splitting `y x 10^4` at its spaces would only seem to name more columns.
        # A row of numbers after one name is of a transposed table, or heads a matrix.
        numbers = [sum(cell.lstrip("-(.")[:1].isdigit() for cell in cells) for cells in rows]
        has_header = any(
            score(cells) + (n > 1) > 1 for cells, n in zip(rows, numbers, strict=True) if cells[1:]
        )
        # A title's words also seem to name columns, where spaces do not part the numbers.
        parts_numbers = any(n > max(1, len(cells) / 4) for cells, n in zip(rows, numbers, strict=True))
        return has_header and parts_numbers, 2 * sum(len(cells) > 1 for cells in rows) > len(rows), has_header

    if delimiter is None:
        delimiter = max(("\t", ";", ",", "|", _ALIGNED, " "), key=merit)
        # Without a header, `1,5 0,2` is two numbers and not three.
        if delimiter == "," and all(re.fullmatch(r"\s*[\d,eE+-]+( +[\d,eE+-]+)+\s*", line) for line in head):
            delimiter = "," if any(", " in line for line in head) else " "
    delimiter = DELIMITERS.get(delimiter, delimiter)
    return Grid(_filled(_split(lines, delimiter), log), delimiter[0])


def _split(lines: list[str], delimiter: str) -> Iterable[tuple[int, list[str]]]:
    """Records, whose quoted cells may span lines. After a stray quote, each line stands alone."""
    if delimiter[0] == " ":
        return _split_lines(lines, delimiter)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    rows, number = [], 1
    try:
        for cells in reader:
            # Two stray quotes, such as inch or ditto marks, would swallow the rows between them.
            if reader.line_num > number and any("\n" in c and c.startswith(delimiter) for c in cells):
                return _split_lines(lines, delimiter)
            rows.append((number, [cell.strip() for cell in cells]))
            number = reader.line_num + 1
    except csv.Error:
        return _split_lines(lines, delimiter)
    return rows


def _split_lines(lines: list[str], delimiter: str) -> Iterator[tuple[int, list[str]]]:
    for number, line in enumerate(map(str.rstrip, lines), 1):
        if delimiter == _ALIGNED:
            cells = re.split(r"\s\s+|\t", line.strip())
            if all(re.fullmatch(r"[\d.,eE+-]+", word) for word in line.split()):
                cells = line.split()  # a long number can leave one space
        elif delimiter == " ":
            cells = [word.strip('"') for word in _WORD.findall(re.sub(r"^#\s+", "#", line))]
        else:
            line = lines[number - 1].rstrip("\n")
            try:
                cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True, strict=True), [])
            except csv.Error:
                cells = [re.sub(r'^\s*"(.*)"\s*$', r"\1", cell) for cell in line.split(delimiter)]
        yield number, [cell.strip() for cell in cells]


def _zipped_sheets(content: bytes, log: Log) -> list[Sheet]:
    archive = zipfile.ZipFile(io.BytesIO(content))
    size = sum(member.file_size for member in archive.infolist())
    if size > MAX_UNZIPPED_BYTES:
        limit = f"the limit of {MAX_UNZIPPED_BYTES / 1e6:g} MB"
        raise log.fatal(f"The workbook unzips to {size / 1e6:,.0f} MB, above {limit}. Save the table as CSV")
    if "content.xml" in archive.namelist():
        return read_ods(archive, MAX_COLUMNS)
    # Counting tags takes a moment, where parsing the rows would take a minute.
    if any(archive.read(member).count(b"</row>") > MAX_ROWS for member in archive.infolist()):
        raise log.fatal(_too_large(f"{MAX_ROWS:,} rows"))
    return read_xlsx(archive)


def _sheet_rows(sheet: Sheet, log: Log) -> list[Row]:
    """The sheet's filled rows. A cell that is merged down a column stands in each of its rows."""

    def dense() -> Iterator[tuple[int, list[str]]]:
        total = 0
        for number, cells in sheet.rows:
            if (width := max(cells, default=-1) + 1) > MAX_COLUMNS:
                raise log.fatal(_too_large(f"{MAX_COLUMNS} columns"), number)
            if (total := total + width) > MAX_BYTES:  # as many as the largest text file can have
                raise log.fatal(_too_large(f"{MAX_BYTES:,} cells"))
            yield number, [cells.get(column, "") for column in range(width)]

    rows = _filled(dense(), log)
    numbers = [row.number for row in rows]
    done: dict[int, int] = {}  # by column, the last row filled, since a faulty book's ranges may overlap
    for top, bottom, column in sorted(sheet.merged):
        first = bisect_left(numbers, top)
        if (
            top <= done.get(column, 0)
            or numbers[first : first + 1] != [top]
            or column >= len(rows[first].cells)
        ):
            continue
        done[column] = bottom
        for row in rows[first + 1 : bisect_right(numbers, bottom)]:
            row.cells.extend([""] * (column + 1 - len(row.cells)))
            row.cells[column] = rows[first].cells[column]
    return rows


def _workbook_grid(sheets: Callable[[], list[Sheet]], score: HeaderScore, log: Log) -> Grid:
    wanted = log.options.sheet
    try:
        book = sheets()
        chosen = [sheet for sheet in book if sheet.visible]
        if wanted is not None:
            chosen = [sheet for sheet in book if sheet.name.strip().lower() == wanted.strip().lower()]
            chosen = chosen or [sheet for number, sheet in enumerate(book, 1) if str(number) == wanted]
        filled = {sheet.name: rows for sheet in chosen if (rows := _sheet_rows(sheet, log))}
    except InputError:
        raise
    except Exception as error:  # a damaged workbook fails in any layer: zip, XML or the library's own
        raise log.fatal(
            f"This is not a readable Excel workbook ({error}). It may be damaged or have a password. "
            "Save it again as xlsx or CSV"
        ) from None
    if wanted is not None and not chosen:
        names = ", ".join(repr(sheet.name) for sheet in book)
        raise log.fatal(
            f"There is no sheet {wanted!r}. Choose one of {names} with {log.options.hint('sheet')}"
        )
    tables = [
        name
        for name, rows in filled.items()
        if any(score(row.cells) > 1 for row in rows[:HEADER_SEARCH_ROWS])
    ] or list(filled)
    if len(tables) > 1:
        names = ", ".join(map(repr, tables))
        raise log.fatal(f"Sheets {names} each hold a table. Choose one with {log.options.hint('sheet')}")
    if len(filled) > 1:
        log.note(None, "info", "sheet", f"Only sheet {tables[0]!r} has recognised headers, so it is read")
    return Grid(filled[tables[0]] if tables else [])
