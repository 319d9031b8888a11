"""Headers and cells that change what a number means, and advice that is followed to the letter."""

import re

import pytest

from scfsol.data.readers import ReadOptions, parse_quantities, read_compounds
from scfsol.data.readers.units import STANDARD_MOL_PER_L
from scfsol.errors import InputError

Y = 9.14e-5
MILLIGRAMS_PER_STANDARD_LITRE = 0.7974


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        *(("P (psig)", 2305.91), ("P/barg", 158.987), ("P / bar(g)", 158.987), ("P_gauge_MPa", 15.8987)),
        *(("Gauge pressure (bar)", 158.987), ("P (kg/cm2)", 163.155), ("P (kgf/cm² G)", 162.121)),
        *(("P (bar abs)", 160), ("P/MPaa", 16), ("Pressure (bar)b", 160), ("PRESSURE （BAR）A", 160)),
    ],
)
def test_pressures(load, header, cell):
    assert load(f"T (K);{header};y // 318;{cell};{Y}").points.pressure_MPa.item() == pytest.approx(
        16, rel=1e-5
    )


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        *((header, MILLIGRAMS_PER_STANDARD_LITRE) for header in ("S (g/Nm3)", "S (mg/NL)", "S (mg/L STP)")),
        ("S (mg/L at 25 °C, 1 atm)", MILLIGRAMS_PER_STANDARD_LITRE * 273.15 / 298.15),
        *(("ln y", -9.3003), ("log10(y2)", -4.0391), ("−log(y)", 4.0391), ("ln(y2 × 10^5)", 2.2127)),
        *(("-log S (g/kg)", 0.3943), ("S (g caffeine/kg CO2)", 0.4033), ("y3 × 10^5", 9.14)),
        *(("y × 10^5", cell) for cell in ("9.14a", "9.14 c", "9.14*", "9.14¹", "9.14 [12]", "9.14 (0.05)")),
        ("y2 × 105b", 9.14),
    ],
)
def test_solubilities(load, header, cell):
    data = load(f"T (K);P (bar);{header} // 318;160;{cell}")
    assert data.points.mole_fraction.item() == pytest.approx(Y, rel=1e-3) and not data.checks


def test_the_standard_litre_is_that_of_the_reference_equation():
    from CoolProp.CoolProp import PropsSI

    for gas, tolerance in (("CO2", 1e-4), ("Ethane", 4e-3), ("Ethylene", 4e-3), ("NitrousOxide", 4e-3)):
        per_litre = PropsSI("Dmolar", "T", 273.15, "P", 101325, gas) / 1000
        assert per_litre == pytest.approx(STANDARD_MOL_PER_L, rel=tolerance)


@pytest.mark.parametrize(
    ("headers", "cells"),
    [
        *(("y × 10^5;" + header, f"10;{cell}") for header, cell in (("RSD (%)", 2), ("%RSD", 2), ("CV", 2))),
        *(("y × 10^5;" + header, f"10;{cell}") for header, cell in (("ur(y)", 0.02), ("100 ur(y)", 2))),
        ("y × 10^5;U (k=2)", "10;0.4"),
        ("y × 10^5;Expanded uncertainty;u(y)", "10;0.6;0.2"),
        ("y × 10^5", "10 (0.2)"),
        ("y × 10^5;S (g/kg);SD", "10;0.44;0.0088"),
        ("u(P);S (g/kg);SD;y × 10^5;SD", "0.5;0.44;0.05;10;0.2"),
        ("y × 10^5;SD;ρ (kg/m3);±", "10;0.2;761;5"),
        ("ln y;SD", "-9.2103;0.02"),
        ("y × 10^5;SD", "1e-4;2e-6"),
    ],
)
def test_uncertainties(load, headers, cells):
    points = load(f"T (K);P (bar);{headers} // 318;160;{cells}").points
    assert points[["mole_fraction", "uncertainty"]].iloc[0].tolist() == pytest.approx([1e-4, 2e-6], rel=1e-3)


def test_a_cell_with_the_headers_power_of_ten_takes_it_once(load):
    data = load("T (K),P (bar),y (×10⁻⁴) // 308,120,2.11×10⁻⁴ // 308,160,3.5 // 308,200,5e-1")
    assert data.points.mole_fraction.tolist() == [2.11e-4, 3.5e-4, 5e-5]
    assert data.doubts.query("check == 'scale'").row.tolist() == [2]


def advice(load, text, **options):
    try:
        return " ".join(load(text, **options).doubts.message)
    except InputError as error:
        return str(error)


@pytest.mark.parametrize(
    ("text", "said", "options"),
    [
        ("T (K);P (bar);S (ppm) // 318;160;403.2", "ppmw .* --solubility-unit", {"solubility_unit": "ppmw"}),
        ("T (K);P (bar);S (ppm) // 318;160;91.4", "umol/mol with --solu", {"solubility_unit": "umol/mol"}),
        ("T (K);P (bar);S (%) // 318;160;0.04032", "wt% or mol% with --solu", {"solubility_unit": "wt%"}),
        ("T (K);P (bar);Solubility // 318;160;9.14E-05", "has no unit", {"solubility_unit": "mole_fraction"}),
        ("T (K);P (bar);S (%) // 318;160;0.00914", "--solubility-unit", {"solubility_unit": "mole_fraction"}),
        (
            f"T (K);Gauge pressure;y // 318;158.987;{Y}",
            r"no unit.*\bbar\b.*--pressure-unit",
            {"pressure_unit": "bar"},
        ),
        (f"P (bar);y // T = 318 // 160;{Y}", "no unit.*--temperature-unit", {"temperature_unit": "K"}),
        ("T (K);P (bar);S×10^-3 (g/kg) // 318;160;403.3", "1e3 for the first.*--scale", {"scale": "1e3"}),
        ("Table 1. y × 10^5 // T (K);P (bar);y;10^6 SD // 318;160;9.14;2", "--scale", {"scale": "10^5"}),
        ("T (K);P (bar);y × 10^2 // 318;160;0.0000914", "give 1 with --scale", {"scale": "1"}),
        (
            "10^5 × solubility // P (bar) / T (K);318;328 // 160;9.14;",
            "mole_fraction.*--solubility-unit",
            {"solubility_unit": "mole_fraction", "scale": "1e5"},
        ),
        (
            f"T (K);Reading (barg);y // 318;158.987;{Y}",
            "--column pressure=HEADER",
            {"columns": {"pressure": "Reading (barg)"}},
        ),
    ],
)
def test_following_the_advice_gives_the_right_point(load, text, said, options):
    assert re.search(said, advice(load, text))
    data = load(text, **options)
    point = data.points[["temperature_K", "pressure_MPa", "mole_fraction"]].iloc[0].tolist()
    assert point == pytest.approx([318, 16, Y], rel=1e-3)
    assert data.checks == (["scale"] if options.get("scale") == "1" else [])  # that overrules the header


@pytest.mark.parametrize(
    ("text", "said", "options"),
    [
        (
            "T/K;P/bar;% methanol;y // 318;160;4;1e-4",
            "wt% or mol% with --cosolvent-unit",
            {"cosolvent_unit": "wt%"},
        ),
        ("T/K;P/bar;Methanol;y // 318;160;5.41;1e-4", "mol%.*--cosolvent-unit", {"cosolvent_unit": "mol%"}),
        ("T/K;P/bar;Cosolvent (wt%);y // 318;160;4;1e-4", "Give --cosolvent ", {"cosolvent": "methanol"}),
        (
            "T/K;P/bar;x3;y // 318;160;0.0541;1e-4",
            "--column cosolvent_mole_fraction=HEADER.*--cosolvent ",
            {"columns": {"cosolvent_mole_fraction": "x3"}, "cosolvent": "methanol"},
        ),
        (
            "T/K;P/bar;Notes;y // 318;160;with 4 wt% methanol;1e-4",
            "--column cosolvent=HEADER.*--cosolvent ",
            {"columns": {"cosolvent": "Notes"}, "cosolvent": "methanol"},
        ),
        (
            "CO2 + 5 vol% methanol // T/K;P/bar;y // 318;160;1e-4",
            "by volume.*--cosolvent-amount.*--cosolvent-unit",
            {"cosolvent_amount": "4 wt%"},
        ),
        (
            "T/K;P/bar;y // 318;160;1e-4 // a All with 4 wt% methanol",
            "--cosolvent .*--cosolvent-amount",
            {"cosolvent": "methanol", "cosolvent_amount": "4wt%"},
        ),
    ],
)
def test_following_the_advice_gives_the_right_cosolvent(load, text, said, options):
    assert re.search(said, advice(load, text))
    assert load(text, **options).systems() == {"caffeine methanol 0.0541": [10]}


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (f"T (K);P (psig);y // 318;2305;{Y}", {"pressure_unit": "psi"}),
        ("T (K);P (bar);S (mg/L NTP) // 318;160;0.74", {"solubility_unit": "mg/L"}),
        ("T/K;P/bar;Methanol (vol %);y // 318;160;4;1e-4", {"cosolvent_unit": "mol%"}),
        ("CO2 + 4 vol% methanol // T/K;P/bar;y // 318;160;1e-4", {"cosolvent_unit": "mol%"}),
        (f"T (K);Gauge 2 (bar);y // 318;160;{Y}", {"columns": {"pressure": "2"}}),
    ],
)
def test_an_option_that_overrules_a_headers_words_warns(load, text, options):
    assert "unit" in load(text, **options).checks


@pytest.mark.parametrize(
    ("text", "kind", "one", "two"),
    [
        ("15,5MPa", "pressure", [15.5], [15, 5]),
        ("7,75MPa", "pressure", [7.75], [7, 75]),
        ("15,000kPa", "pressure", [15], None),
        ("2,900psi", "pressure", [19.9948], [0.0137895, 6.20528]),
        ("313,15K", "temperature", [313.15], [313, 15]),
        ("35,5 °C", "temperature", [308.65], [308.15, 278.15]),
    ],
)
def test_a_comma_in_a_flag_is_refused_with_both_readings(text, kind, one, two):
    with pytest.raises(InputError) as error:
        parse_quantities(text, kind)
    as_one, as_two = re.search(r"Write (\S+) for one, or (\S+) for two", str(error.value)).groups()
    assert parse_quantities(as_one, kind) == pytest.approx(one, rel=1e-5)
    assert two is None or parse_quantities(as_two, kind) == pytest.approx(two, rel=1e-5)


@pytest.mark.parametrize(
    "text", ["80,100bar", "300,100bar", "8,12MPa", "20,15MPa", "15, 5MPa", "1500,2900psi"]
)
def test_ordinary_lists_stay_lists(text):
    assert len(parse_quantities(text, "pressure")) == 2


@pytest.mark.parametrize("scale", ["10^4", "10⁴", "10**4", "1e4", "×10^4", 10000])
def test_spellings_of_the_scale(scale):
    assert ReadOptions.from_config({"scale": scale}).scale == 1e4


def test_a_molar_mass_needs_no_unit_in_a_table_of_compounds(tmp_path):
    (path := tmp_path / "mine.csv").write_text("name,MW\nfoo,194.19\n")
    assert read_compounds(path).molar_mass_g_mol.tolist() == [194.19]
