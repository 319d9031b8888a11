"""One made-up table, saved in each way that people save one, reads to the same numbers."""

import csv
import io

import numpy as np
import openpyxl
import pytest
import xlwt

from scfsol.data.readers import ReadOptions, read_file

POINTS = [
    (308.15, 10.0, 1.2e-4),
    (308.15, 15.5, 2.5e-4),
    (308.15, 20.25, 3.125e-4),
    (318.15, 10.0, 0.9e-4),
    (318.15, 15.5, 3.1e-4),
    (318.15, 20.25, 12.75e-4),
]
NAME = "2,3-diméthylfoo"
NAMED = ReadOptions(solute=NAME, solvent="CO2")
STANDARD = [["solute", "solvent", "temperature_K", "pressure_MPa", "mole_fraction"]]
STANDARD += [[NAME, "CO2", *point] for point in POINTS]
PAPER = [["Table 2. Solubility of a solid"], [], ["T (°C)", "P/bar", "y × 10^4"]]
PAPER += [[35, 100, 1.2], ["", 155, 2.5], ["", 202.5, 3.125], [], [45, 100, 0.9], ["", 155, 3.1]]
PAPER += [["", 202.5, 12.75], [], ["Standard uncertainties are u(T) = 0.1 K and u(P) = 1 bar."]]


def text_of(rows, delimiter=",", decimal=".", newline="\n"):
    stream = io.StringIO()
    rows = [[str(c).replace(".", decimal) if isinstance(c, float) else c for c in row] for row in rows]
    csv.writer(stream, delimiter=delimiter, lineterminator=newline).writerows(rows)
    return stream.getvalue()


@pytest.fixture
def read(tmp_path):
    def read(content, options=NAMED, name="data.csv"):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_file(tmp_path / name, options)

    return read


def assert_same(result, points=POINTS):
    frame = result.solubility
    assert list(zip(frame.temperature_K, frame.pressure_MPa, frame.solubility, strict=True)) == points
    assert set(zip(frame.solute, frame.solvent, frame.basis, strict=True)) == {(NAME, "CO2", "mole_fraction")}
    assert not result.findings.excluded.any()


def test_standard_columns_need_no_options(read):
    result = read(text_of(STANDARD), ReadOptions())
    assert_same(result)
    assert result.findings.empty and result.vle.empty
    assert result.solubility.row.tolist() == [2, 3, 4, 5, 6, 7]
    assert result.solubility.loc[0, ["file", "source", "origin"]].tolist() == ["data.csv", "data", "measured"]


@pytest.mark.parametrize("rows", [STANDARD, PAPER])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
@pytest.mark.parametrize(
    ("delimiter", "decimal", "newline"),
    [(",", ".", "\n"), (";", ",", "\r\n"), ("\t", ".", "\r"), ("\t", ",", "\n"), (",", ",", "\n")],
)
def test_text_files(read, rows, encoding, delimiter, decimal, newline):
    result = read(text_of(rows, delimiter, decimal, newline).encode(encoding))
    assert_same(result)
    assert ("encoding" in set(result.findings.check)) == (encoding == "cp1252")


@pytest.mark.parametrize(("rows", "numbers"), [(STANDARD, [2, 3, 4, 5, 6, 7]), (PAPER, [4, 5, 6, 8, 9, 10])])
@pytest.mark.parametrize("suffix", ["xlsx", "xls"])
def test_workbooks(tmp_path, rows, numbers, suffix):
    path = tmp_path / f"data.{suffix}"
    if suffix == "xlsx":
        book = openpyxl.Workbook()
        book.active.append(["Notes", "on the rig"])
        sheet = book.create_sheet("data")
        for row in rows:
            sheet.append(row)
    else:
        book = xlwt.Workbook()
        sheet = book.add_sheet("data")
        for i, row in enumerate(rows):
            for j, cell in enumerate(row):
                sheet.write(i, j, cell)
    book.save(str(path))
    result = read_file(path, NAMED)
    assert_same(result)
    assert result.solubility.row.tolist() == numbers


FORMS = {
    "upper case": text_of([[c.upper() for c in STANDARD[0]], *STANDARD[1:]]),
    "sep line": "sep=;\n" + text_of(STANDARD, ";"),
    "indented": text_of([["", "", *row] for row in STANDARD]),
    "comments and totals": "# rig 2\n" + text_of(STANDARD) + "#x,CO2,300,10,0.1\nTotal,CO2,1878.9,91.5,0.1\n",
    "header repeated": text_of(STANDARD[:4] + STANDARD[:1] + STANDARD[4:]),
    "row of units": text_of([["T", "P", "y"], ["K", "[MPa]", "-"], *POINTS]),
    "units in cells": "T,P,y\n" + "".join(f"{t} K,{p}MPa,{y}\n" for t, p, y in POINTS),
    "powers of ten": "T/K;p / Pa;y2\n" + "".join(f"{t};{p}×10⁶;{y * 1e4:g}×10⁻⁴\n" for t, p, y in POINTS),
    "thousands": "T/K,P (kPa),y\n" + "".join(f'{t},"{p * 1e3:,.0f}",{y}\n' for t, p, y in POINTS),
    "spaces": "T (K) P / MPa y\n" + "".join(f"{t} {p} {y}\n" for t, p, y in POINTS),
    "spaces in a scale": "T/K P/MPa y x 10^4\n" + "".join(f"{t} {p} {y * 1e4:g}\n" for t, p, y in POINTS),
    "numpy": "# T_K P_MPa y\n" + "".join(f"{t:e} {p:e} {y:e}\n" for t, p, y in POINTS),
    "aligned": text_of(STANDARD, "@").replace("@", "   "),
    "markdown": "| T/K | P/MPa | y |\n|---|---|---|\n"
    + "".join(f"| {t} | {p} | {y} |\n" for t, p, y in POINTS),
    "blocks in spaces": "T/K  P/MPa  10^4 y\n308.15  10  1.2\n  15.5  2.5\n  20.25  3.125\n"
    "318.15  10  0.9\n  15.5  3.1\n  20.25  12.75\n",
    "ditto marks": 'T/K\tP/MPa\t10^4 y\n308.15\t10\t1.2\n"\t15.5\t2.5\n"\t20.25\t3.125\n'
    '318.15\t10\t0.9\n"\t15.5\t3.1\n"\t20.25\t12.75\n',
    "T on its own row": "T/K,P/MPa,10⁴y\n308.15,,\n,10,1.2\n,15.5,2.5\n,20.25,3.125\n"
    "318.15,,\n,10,0.9\n,15.5,3.1\n,20.25,12.75\n",
    "T = lines": "P/MPa,10⁴·y₂\nT = 308.15 K\n10,1.2\n15.5,2.5\n20.25,3.125\n"
    "T/°C = 45\n10,0.9\n15.5,3.1\n20.25,12.75\n",
    "T = lines under a T column": "T/K,P/MPa,10⁴ y\nT = 308.15 K\n,10,1.2\n,15.5,2.5\n,20.25,3.125\n"
    "T = 318.15 K\n,10,0.9\n,15.5,3.1\n,20.25,12.75\n",
    "a table per isotherm": "Solubility at 35 °C\nP/MPa,10^4 y\n10,1.2\n15.5,2.5\n20.25,3.125\n\n"
    "T (K),318.15\nP/bar,10^5 y\n100,9\n155,31\n202.5,127.5\n",
    "a column per isotherm": "P/MPa,y×10^4 (35 °C),y×10^4 at 318.15 K\n10,1.2,0.9\n15.5,2.5,3.1\n"
    "20.25,3.125,12.75\n",
    "temperatures under one header": "P/MPa,y×10^4,\n,308.15 K,318.15 K\n10,1.2,0.9\n15.5,2.5,3.1\n"
    "20.25,3.125,12.75\n",
    "side by side": "T/K,P/MPa,10^4 y,T/K,P/MPa,10^4 y\n308.15,10,1.2,318.15,10,0.9\n,15.5,2.5,,15.5,3.1\n"
    ",20.25,3.125,,20.25,12.75\n",
    "side by side under T": "T = 308.15 K,,T = 318.15 K,\nP/MPa,10^4 y,P/MPa,10^4 y\n10,1.2,10,0.9\n"
    "15.5,2.5,15.5,3.1\n20.25,3.125,,\n,,20.25,12.75\n",
}


@pytest.mark.parametrize("form", FORMS)
def test_layouts(read, form):
    assert_same(read(FORMS[form]))


@pytest.mark.parametrize(
    "text",
    [
        "3 308.15\n1e7 1.2e-4\n15500000 0.00025\n20250000 3.125E-04\n",
        "   3.0000000e+00   3.0815000e+02\n   1.0e+07   1.2e-04\n   1.55e+07   2.5e-04\n"
        "   2.025e+07   3.125e-04",
        "3\t308,15\r\n10000000\t0,00012\r\n15500000\t0,00025\r\n20250000\t0,0003125\r\n",
        "3 308,15\n10000000 0,00012\n15500000 0,00025\n20250000 0,0003125\n",
        "% a comment\n3,308.15\n1e7,1.2e-4\n1.55e7,2.5e-4\n2.025e7,3.125e-4\n",
    ],
)
def test_thesis_layout(read, text):
    assert_same(read(text, name="ACFF35SR.txt"), POINTS[:3])


def test_options_stand_in_for_headers(read):
    rows = [[round(t - 273.15), p * 10, round(y * 1e4, 6)] for t, p, y in POINTS]
    given = {"solute": NAME, "solvent": "CO2", "temperature_unit": "°C", "pressure_unit": "bar"}
    given |= {"solubility_unit": "mole_fraction", "scale": "1e4"}
    by_number = {"temperature": 1, "pressure": 2, "solubility": 3}
    assert_same(read(text_of(rows), ReadOptions.from_config({**given, "columns": by_number})))
    by_name = {"temperature": "oven", "pressure": "GAUGE 2", "solubility": "result"}
    text = text_of([["oven", "gauge 2", "result"], *rows])
    assert_same(read(text, ReadOptions.from_config({**given, "columns": by_name})))


def test_names_and_temperature_from_above_or_from_options(read):
    body = "P/MPa;y\n" + text_of([point[1:] for point in POINTS[:3]], ";")
    assert_same(read(f"Solute: {NAME}\nSolvent;CO2\nTemperature;35;°C\n{body}", ReadOptions()), POINTS[:3])
    assert_same(read(body, ReadOptions(solute=NAME, solvent="CO2", isotherm="35C")), POINTS[:3])


@pytest.mark.parametrize(
    ("header", "megapascals"),
    [
        *(("p / Pa", 2e-6), ("P [kPa]", 2e-3), ("PRESSURE_MPA", 2), ("Pressure, P (bar)", 0.2)),
        *(("P in atm", 0.20265), ("P (psia)", 0.01378951), ("P / 10^5 Pa", 0.2), ("10^-5 P/Pa", 0.2)),
    ],
)
def test_pressure_headers(read, header, megapascals):
    frame = read(f"T/K\t{header}\ty\n308\t2\t0.1\n").solubility
    assert frame.pressure_MPa.tolist() == pytest.approx([megapascals], rel=1e-6)


@pytest.mark.parametrize(
    ("header", "value", "basis"),
    [
        *(
            (header, 2, "mole_fraction")
            for header in ("y", "y_exp", "Mole fraction", "y2 (mol/mol)", "y (-)")
        ),
        *(
            (header, 2e-4, "mole_fraction")
            for header in (
                *("y × 10^4", "10^4 y", "y*1e4", "y x 10^4", "yx10^4", "y (×10⁻⁴)", "y×10^-4", "y / 10^-4"),
                *(
                    "y (10^4)",
                    "104 y2",
                    "y×10000",
                    "Solubility (y × 10⁴)",
                    "10^4 x2",
                    "mole fraction × 10^(4)",
                ),
            )
        ),
        ("y (%)", 0.02, "mole_fraction"),
        ("w (%)", 0.02, "mass_fraction"),
        ("mass fraction", 2, "mass_fraction"),
        ("Solubility (wt%)", 0.02, "mass_fraction"),
        ("S (g/L)", 2, "g_per_L"),
        ("solubility_g_per_L", 2, "g_per_L"),
        ("S / kg·m⁻³", 2, "g_per_L"),
        ("S × 10^3 (g/L)", 2e-3, "g_per_L"),
        ("S (10^-3 g/L)", 2e-3, "g_per_L"),
        ("S (mg L-1)", 2e-3, "g_per_L"),
        ("S (g/kg CO2)", 2, "g_per_kg"),
        ("S (g/100 g)", 20, "g_per_kg"),
        ("S (mmol/L)", 2e-3, "mol_per_L"),
    ],
)
def test_solubility_headers(read, header, value, basis):
    frame = read(f"T/K\tP/MPa\t{header}\n308\t10\t2\n").solubility
    assert frame.solubility.tolist() == pytest.approx([value])
    assert frame.basis.tolist() == [basis]


@pytest.mark.parametrize(
    ("cell", "value", "uncertainty"),
    [
        *((cell, 1.2e-4, np.nan) for cell in ("1.2×10⁻⁴", "1,2 x 10^-4", "1.2·10−4", "1.2D-4", "0.000 12")),
        *(("1.2 ± 0.1", 1.2, 0.1), ("1,2+/-0,1", 1.2, 0.1), ("1.23(4)", 1.23, 0.04), ("2 ± 5%", 2, 0.1)),
        *(
            (cell, 1.2e-4, 1e-5)
            for cell in ("(1.2 ± 0.1)×10⁻⁴", "1.2 ± 0.1×10⁻⁴", "1.2e-4 ± 1e-5", "0.00012 ± 1×10⁻⁵")
        ),
    ],
)
def test_number_spellings(read, cell, value, uncertainty):
    frame = read(f"T/K\tP/MPa\ty\n308\t10\t{cell}\n").solubility
    np.testing.assert_allclose(frame[["solubility", "uncertainty"]], [[value, uncertainty]])


@pytest.mark.parametrize(
    ("headers", "cells"),
    [("", " ± 0.1"), (",uncertainty", ",0.1"), (",10^5 u(y)", ",1"), (",SD (%)", ",5"), (",±", ",5%")],
)
def test_uncertainty_is_absolute_and_scaled(read, headers, cells):
    frame = read(f"T/K,P/MPa,10^4 y{headers}\n308,10,2{cells}\n").solubility
    assert frame.uncertainty.tolist() == pytest.approx([1e-5])


def test_optional_columns(read):
    frame = read(
        "T/K,P/MPa,S (g/L),y,ρ (g/cm³),MW,cosolvent,cosolvent (mol%),second_solute,origin,source,operator\n"
        "308,10,2.5,0.001,0.7,128.2,ethanol,3,bar,Reconstructed,Ng 2001,A\n"
        "308,12,,0.002,,,none,,,,,B\n"
    ).solubility
    expected = {"solubility": 0.001, "second_solubility": 2.5, "second_basis": "g_per_L", "source": "Ng 2001"}
    expected |= {"density_kg_m3": 700, "solute_molar_mass_g_mol": 128.2, "origin": "reconstructed"}
    expected |= {"cosolvent": "ethanol", "cosolvent_mole_fraction": 0.03, "second_solute": "bar"}
    assert frame.loc[0, list(expected)].to_dict() == expected
    assert frame.loc[1, ["cosolvent", "second_basis", "source", "origin"]].tolist() == [
        "",
        "",
        "data",
        "measured",
    ]


def test_percent_format_in_a_workbook_is_not_applied_twice(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["T/K", "P/MPa", "solubility (wt%)"])
    book.active.append([308, 10, 0.025])
    book.active["C2"].number_format = "0.0%"
    book.save(tmp_path / "a.xlsx")
    assert read_file(tmp_path / "a.xlsx", NAMED).solubility.solubility.tolist() == [0.025]


@pytest.mark.parametrize(
    ("headers", "cells", "y1"),
    [
        ("x1,y1", "0.25,0.9", 0.9),
        ("x,y", "0.25,0.9", 0.9),
        ("x2,y2", "0.75,0.1", 0.9),
        ("x[0] / mole frac.,x[1],y[0],y[1]", "0.25,0.75,0.9,0.1", 0.9),
        ("100 x1,y1 (mol%)", "25,90", 0.9),
        ("x1,y1", "0.25,", np.nan),
        ("x1", "0.25", np.nan),
    ],
)
def test_vle_is_recognised(read, headers, cells, y1):
    result = read(f"component 1,component 2,T/K,P/bar,{headers}\na,b,300,20 ± 1,{cells}\n", ReadOptions())
    assert result.solubility.empty and result.findings.empty
    numbers = result.vle[["temperature_K", "pressure_MPa", "x1", "y1", "uncertainty"]]
    np.testing.assert_allclose(numbers, [[300, 2, 0.25, y1, 0.1]])


def test_every_cell_may_carry_its_unit(read):
    frame = read("T,P,S\n35 °C,100 bar,2 g/L\n318 K,20 MPa,30 mg/L\n").solubility
    numbers = frame[["temperature_K", "pressure_MPa", "solubility"]]
    assert numbers.to_numpy().tolist() == [[308.15, 10, 2], [318, 20, 0.03]]


@pytest.mark.parametrize(
    "body",
    [
        "foo,308,10,0.1\n,,12,0.2\nbar,318,10,0.3\n,,12,0.4\n",
        "foo,,,\n,308,10,0.1\n,308,12,0.2\nbar,,,\n,318,10,0.3\n,318,12,0.4\n",
    ],
)
def test_solute_written_once_per_block(read, body):
    result = read("solute,T/K,P/MPa,y\n" + body, ReadOptions(solvent="CO2"))
    assert result.solubility.solute.tolist() == ["foo", "foo", "bar", "bar"]
    assert result.solubility.temperature_K.tolist() == [308, 308, 318, 318]
    assert not result.findings.excluded.any()


def test_names_stay_text(read):
    name = "<b>$x_1$</b> =A1; ../y"
    result = read(text_of([STANDARD[0], [name, "CO₂", *POINTS[0]]]), ReadOptions())
    assert result.solubility.loc[0, ["solute", "solvent"]].tolist() == [name, "CO2"]
