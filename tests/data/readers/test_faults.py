"""Bad rows become findings, and an ambiguous file is refused with its remedy."""

import zipfile

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from scfsol.data.readers import ReadOptions, grids, read_compounds, read_file
from scfsol.errors import InputError


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("faults") / "a.csv"

    def read(content, **options):
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_file(path, ReadOptions(**{"solute": "foo", "solvent": "CO2", **options}))

    return read


def test_every_bad_row_is_reported_and_the_rest_are_read(read):
    result = read(
        'T/K,P/MPa,y\n308,10,0.1\n308,11,<0.001\n\n,12,0.1\n308,13,0,1\n308,14\n308,"15,0.1\n'
        "308,1_6,inf\n308;17;0.1\n308,-18,0.2\n"
    )
    assert result.solubility.row.tolist() == [2, 11]  # ranges are ingest's business
    errors = result.findings.query("severity == 'error'")
    assert errors.excluded.all() and set(errors.file) == {"a.csv"}
    messages = errors.groupby("row").message.agg(" ".join)
    expected = {3: "'<0.001' is not a number", 5: "'T/K', the cell is blank", 6: "4 cells", 7: "'y'"}
    expected |= {8: "'\"15'", 9: "'1_6'", 10: "308;17"}
    assert list(messages.index) == list(expected)
    assert all(part in messages[row] for row, part in expected.items())


def test_a_bad_optional_cell_costs_no_row(read):
    result = read("T/K,P/MPa,y,density (g/L)\n308,10,0.1,high\n")
    assert result.solubility.density_kg_m3.isna().tolist() == [True]
    assert result.findings[["row", "severity", "excluded"]].to_numpy().tolist() == [[2, "warning", False]]


def test_all_causes_of_a_refusal_come_at_once_with_flag_and_config_key(read):
    with pytest.raises(InputError) as error:
        read("T,P (furlong),solubility\n35,100,2\n", solute=None)
    assert "a.csv, row 1" in str(error.value) and "'furlong'" in str(error.value)
    for key in ("temperature_unit", "pressure_unit", "solubility_unit", "solute"):
        assert f"--{key.replace('_', '-')} (in a study's config: {key})" in str(error.value)


@pytest.mark.parametrize(
    ("content", "remedy"),
    [
        ("", "empty"),
        ("T/K,P/MPa,y\n", "no rows"),
        ("308,10,0.1\n308,12,0.2\n", "--column"),
        ("oven,gauge,y\n308,10,0.1\n", "--column pressure=HEADER"),
        ("P/MPa,y\n10,0.1\n", "--isotherm"),
        ("T/K,P (furlong),y\n308,10,0.1\n", "--pressure-unit"),
        ("T/K,P/MPa,S (ppm)\n308,10,1\n", "--solubility-unit"),
        ("T/K,P/MPa,y1,y2\n308,10,0.9,0.1\n", "--column solubility=HEADER"),
        ("T/K,P/MPa,S×10^-3 (g/L)\n308,10,2\n", "--scale"),
        ("T/K;P/kPa;S (g/L)\n308;10,500;2\n", "--decimal"),
        ("T/K;P/kPa;S (g/L)\n308;10.500;2\n", "--decimal"),
        ("3 308\n1e7 0.1\n2e7 0.2\n", "announces 3 points, but 2 follow"),
        ("T (°C),P/MPa,y\n35,10,0.1\n".encode("cp932"), "--encoding"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\x01\x02", "neither a text table"),
        (b"PK\x03\x04 cut short", "not a readable Excel workbook"),
        (b"\xd0\xcf\x11\xe0 cut short", "not a readable Excel workbook"),
    ],
)
def test_refusals_name_their_cause(read, content, remedy):
    with pytest.raises(InputError, match=remedy):
        read(content)


def test_a_missing_file_is_an_input_error(tmp_path):
    with pytest.raises(InputError, match="no such file"):
        read_file(tmp_path / "absent.csv")


@pytest.mark.parametrize(("decimal", "megapascals"), [("comma", 0.0105), ("point", 10.5)])
def test_the_decimal_option_settles_a_lone_comma(read, decimal, megapascals):
    frame = read("T/K;P/kPa;S (g/L)\n308;10,500;2\n", decimal=decimal).solubility
    assert frame.pressure_MPa.tolist() == [megapascals]


def test_a_named_code_page_is_used(read):
    content = "solute,T/K,P/MPa,y\nкофеин,308,10,0.1\n".encode("cp1251")
    assert read(content, solute=None, encoding="cp1251").solubility.solute.tolist() == ["кофеин"]


def test_a_stray_byte_does_not_garble_a_utf8_file(read):
    result = read("solute,T (°C),P/MPa,y×10⁴\n".encode() + b"caf\xe9ine,35,10,2\n", solute=None)
    assert result.solubility.loc[0, ["solute", "solubility"]].tolist() == ["caféine", 2e-4]


@pytest.mark.parametrize(
    ("text", "options", "check"),
    [
        ("T/K,P/MPa,P/bar,y\n308,10,100,0.1\n308,10,10,0.1\n", {}, "pressure_columns_disagree"),
        ("T/K,T/°C,P/MPa,y\n308,35,10,0.1\n308,45,10,0.1\n", {}, "temperature_columns_disagree"),
        ("T/K,P/kPa,y\n308,10,0.1\n", {"pressure_unit": "MPa"}, "unit"),
        ("T/K,P/MPa,y,rho\n308,10,0.1,700\n", {}, "unused_column"),
        ("solute,T/K,P/MPa,y\nbar,308,10,0.1\n", {}, "option"),
        ("2 308\n1e7 0.1\n", {"layout": "thesis"}, "layout"),
    ],
)
def test_doubts_are_warned_of_once(read, text, options, check):
    result = read(text, **options)
    assert result.findings.query("severity == 'warning'").check.tolist() == [check]
    assert set(result.solubility.pressure_MPa) == {10}


def test_the_solute_option_selects_among_several(read):
    text = "solute,T/K,P/MPa,y\nFoo,308,10,0.1\nbar,308,10,0.2\n"
    assert read(text).solubility.solubility.tolist() == [0.1]
    with pytest.raises(InputError, match="No row has 'baz'"):
        read(text, solute="baz")


def test_the_layout_option_decides_whether_blanks_repeat(read):
    text = "T/K,P/MPa,y\n308,10,0.1\n308,11,0.1\n,12,0.1\n"
    assert read(text).solubility.row.tolist() == [2, 3]
    assert read(text, layout="blocks").solubility.temperature_K.tolist() == [308] * 3
    assert read("T/K,P/MPa,y\n308,10,0.1\n,11,0.1\n", layout="table").solubility.row.tolist() == [2]


def test_rows_under_an_unclear_temperature_do_not_keep_the_old_one(read):
    result = read("P/MPa,y\nT = 308 K\n10,0.1\nsecond run 318 K\n10,0.2\n")
    assert result.solubility.row.tolist() == [3]
    assert result.findings.query("excluded").row.tolist() == [5]


def test_ternary_vle_rows_are_excluded(read):
    result = read("fluid[0],fluid[1],fluid[2],T/K,P/MPa,x[0]\na,b,,300,1,0.1\na,b,c,300,1,0.1\n")
    assert result.vle.row.tolist() == [2]
    assert result.findings.check.tolist() == ["not_binary"]


def test_several_sheets_need_a_choice(tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "a.xlsx"
    for name, pressure in (("low", 10), ("high", 30)):
        sheet = book.create_sheet(name)
        sheet.append(["solute", "solvent", "T/K", "P/MPa", "y"])
        sheet.append(["foo", "CO2", 308, pressure, 0.1])
    book.save(path)
    with pytest.raises(InputError, match=r"'low', 'high'.*--sheet"):
        read_file(path)
    with pytest.raises(InputError, match="no sheet 'mid'"):
        read_file(path, ReadOptions(sheet="mid"))
    for sheet in ("HIGH", "3"):
        assert read_file(path, ReadOptions(sheet=sheet)).solubility.pressure_MPa.tolist() == [30]


def test_size_limits(read, tmp_path, monkeypatch):
    with pytest.raises(InputError, match="500,000 rows"):
        read("1,2\n" * (grids.MAX_ROWS + 1))
    with pytest.raises(InputError, match="500 columns"):
        read("T/K,P/MPa,y" + ",z" * grids.MAX_COLUMNS)
    with (tmp_path / "big.csv").open("wb") as stream:
        stream.truncate(grids.MAX_BYTES + 1)
    with pytest.raises(InputError, match="limit of 50 MB"):
        read_file(tmp_path / "big.csv")
    monkeypatch.setattr(grids, "MAX_UNZIPPED_BYTES", 10_000)
    with zipfile.ZipFile(tmp_path / "big.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", " " * 10_001)
    with pytest.raises(InputError, match="unzips to"):
        read_file(tmp_path / "big.xlsx")


CELLS = st.sampled_from(["", "308", "10", "0.1", "1,5", "1.2 ± 0.1", "x", "-", "1e999", "1.2.3", "5%"])


@given(st.lists(st.lists(CELLS, min_size=2, max_size=4), min_size=1, max_size=6))
def test_no_row_with_a_number_vanishes(read, rows):
    result = read("T/K\tP/MPa\ty\n308\t10\t0.1\n308\t11\t0.1\n" + "\n".join(map("\t".join, rows)))
    accounted = set(result.solubility.row) | set(result.findings.row.dropna())
    assert {n for n, row in enumerate(rows, 4) if any(char.isdigit() for char in "".join(row))} <= accounted


def test_compounds_in_other_units_with_gaps(tmp_path):
    path = tmp_path / "mine.csv"
    path.write_text(
        "My constants\nName;Tc (°C);Pc/bar;omega;solid_volume_L_mol;sublimation_B_K;CAS;colour\n"
        "foo;475,25;40,5;0,3;0,11;3733,9;91-20-3;white\n\n1,2-bar;;;-0,1;;;;\n",
        encoding="utf-16",
    )
    frame = read_compounds(path)
    expected = {"name": "foo", "Tc_K": 748.4, "Pc_MPa": 4.05, "omega": 0.3, "solid_volume_cm3_mol": 110}
    expected |= {"sublimation_B_K": 3733.9, "cas": "91-20-3", "source": "", "file": "mine.csv", "row": 3}
    assert frame.loc[0, list(expected)].to_dict() == expected
    assert frame.loc[1, ["name", "omega", "cas", "row"]].tolist() == ["1,2-bar", -0.1, "", 5]
    assert frame.Tc_K.isna().tolist() == [False, True] and frame.Tm_K.isna().all()


def test_compounds_may_have_a_row_of_units_and_other_columns(tmp_path):
    path = tmp_path / "mine.csv"
    path.write_text("name,Tc,Tb,liquid_volume_cm3_mol\n-,K,K,\nfoo,700,500,120\n")
    assert read_compounds(path)[["name", "Tc_K"]].to_numpy().tolist() == [["foo", 700]]


def test_all_faults_of_a_compounds_table_come_at_once(tmp_path):
    path = tmp_path / "mine.csv"
    path.write_text("name,Tc_K,Pc,omgea\nfoo,hot,4,0.3\nFoo,-5,4,0.3\n,700,4,0.3\n1,2-bar,700,4,0.3\n")
    with pytest.raises(InputError) as error:
        read_compounds(path)
    for part in (
        *("row 2: In column 'Tc_K', 'hot'", "'-5' is not positive", "row 3: 'Foo' is already in row 2"),
        *(
            "row 4: The name is blank",
            "has 5 cells",
            "'Pc' has no unit",
            "'omgea' looks like a misspelt omega",
        ),
    ):
        assert part in str(error.value)
