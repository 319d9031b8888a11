"""What only a workbook can hold: merged cells, formulas and raised digits."""

import zipfile

import openpyxl
import pytest
import xlwt
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Font

from scfsol.data.readers import grids
from scfsol.data.readers.log import Log
from scfsol.data.readers.options import ReadOptions
from scfsol.errors import InputError

# A tuple is text and its raised ending.
ROWS = [
    ["Cosolvent", "Cosolvent (mol %)", "T (K)", "P (bar)", "Solubility"],
    [None, None, None, None, ("y × 10", "5")],
    ["ethanol", 3, 308, 120, ("15", "1")],
    [None, None, None, 160, 22],
    [None, None, 318, 200, 32],
    [None, None, 328, 240, 18],
]
MERGED = [*((0, 1, column) for column in range(4)), (2, 4, 0), (2, 4, 1), (2, 3, 2)]


def save_xlsx(path, rows, merged=()):
    book = openpyxl.Workbook()
    raised = InlineFont(vertAlign="superscript")
    for row in rows:
        book.active.append(
            [CellRichText(c[0], TextBlock(raised, c[1])) if isinstance(c, tuple) else c for c in row]
        )
    for top, bottom, column in merged:
        book.active.merge_cells(None, top + 1, column + 1, bottom + 1, column + 1)
    book.save(path)


def rewrite(path, change):
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name).decode() for name in archive.namelist()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, text in members.items():
            archive.writestr(name, change(text))


def save_strict(path, rows, merged=()):
    save_xlsx(path, rows, merged)
    old, new = "http://schemas.openxmlformats.org/", "http://purl.oclc.org/ooxml/"
    for part in ("spreadsheetml/2006/main", "officeDocument/2006/relationships"):
        rewrite(path, lambda text, part=part: text.replace(old + part, new + part.replace("/2006", "")))


def save_xls(path, rows, merged=()):
    book = xlwt.Workbook()
    sheet, raised = book.add_sheet("data", cell_overwrite_ok=True), xlwt.easyfont("escapement superscript")
    for top, bottom, column in merged:
        sheet.merge(top, bottom, column, column)
    for i, j, cell in ((i, j, cell) for i, row in enumerate(rows) for j, cell in enumerate(row) if cell):
        if isinstance(cell, tuple):
            sheet.write_rich_text(i, j, [cell[0], (cell[1], raised)])
        else:
            sheet.write(i, j, xlwt.Formula(cell[1:]) if str(cell).startswith("=") else cell)
    book.save(str(path))


def save_ods(path, rows, merged=(), repeats=1):
    heights = {(top, column): bottom - top + 1 for top, bottom, column in merged}

    def cell(value, height):
        start = f'<table:table-cell table:number-rows-spanned="{height}"'
        if isinstance(value, int | float):
            return f'{start} office:value-type="float" office:value="{value}"/>'
        if isinstance(value, tuple):
            value = f'{value[0]}<text:span text:style-name="T1">{value[1]}</text:span>'
        if value is None or value.startswith("="):
            return f'{start} table:formula="of:{value}"/>' if value else f"{start}/>"
        return f'{start} office:value-type="string"><text:p>{value}</text:p></table:table-cell>'

    padding = '<table:table-cell table:number-columns-repeated="16000"/>'
    body = "".join(
        f'<table:table-row table:number-rows-repeated="{repeats}">'
        f"{''.join(cell(value, heights.get((i, j), 1)) for j, value in enumerate(row))}"
        f"{padding}</table:table-row>"
        for i, row in enumerate(rows)
    )
    names = ("office", "table", "text", "style")
    spaces = " ".join(f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in names)
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr(
            "content.xml",
            f'<office:document-content {spaces}><office:automatic-styles><style:style style:name="T1">'
            '<style:text-properties style:text-position="super 58%"/></style:style></office:automatic-styles>'
            f'<office:body><office:spreadsheet><table:table table:name="data">{body}'
            f'<table:table-row table:number-rows-repeated="1048000">{padding}</table:table-row>'
            "</table:table></office:spreadsheet></office:body></office:document-content>",
        )


every_kind = pytest.mark.parametrize("save", [save_xlsx, save_strict, save_xls, save_ods])


@every_kind
def test_merged_cells_and_raised_digits(load, tmp_path, save):
    save(path := tmp_path / "book", ROWS, MERGED)
    data = load(path)
    assert data.systems() == {"caffeine ethanol 0.03": [15, 22, 32], "caffeine": [18]}
    assert data.states() == [(308, 12), (308, 16), (318, 20), (328, 24)] and not data.checks


@every_kind
def test_a_formula_with_no_saved_value_is_never_filled(load, tmp_path, save):
    rows = [
        ["T (K)", "P (bar)", "y"],
        [308, 120, 1e-4],
        [None, 160, 2e-4],
        ["=A2+10", 120, 3e-4],
        [None, 160, 4e-4],
    ]
    save(path := tmp_path / "book", rows)
    data = load(path)
    assert data.states() == [(308, 12), (308, 16)] and data.doubts.row.tolist() == [4, 5]
    assert data.doubts.message.str.contains("Open the workbook in a spreadsheet, and save it").all()


def test_a_formula_gives_its_saved_value(load, tmp_path):
    save_xlsx(path := tmp_path / "a.xlsx", [["T (K)", "P (bar)", "y"], ["=35+273", 120, 1e-4]])
    rewrite(path, lambda text: text.replace("<v></v>", "<v>308</v>").replace("<v/>", "<v>308</v>"))
    assert load(path).states() == [(308, 12)]


def test_a_formatted_empty_cell_does_not_widen_its_row(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["T (K)", "P (bar)", "y"])
    book.active["XFD1"].font = Font(bold=True)
    book.save(path := tmp_path / "a.xlsx")
    assert grids.load_grid(path, len, Log("a", "a", ReadOptions())).rows[0].cells == ["T (K)", "P (bar)", "y"]


def test_repeated_rows_count_towards_the_limit(load, tmp_path, monkeypatch):
    monkeypatch.setattr(grids, "MAX_ROWS", 1000)
    save_ods(path := tmp_path / "a.ods", [[308, 120, 1e-4]], repeats=10**9)
    with pytest.raises(InputError, match="1,000 rows"):
        load(path)
