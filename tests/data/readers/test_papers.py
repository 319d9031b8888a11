"""Tables as journals print them."""

import pytest

from scfsol.data.readers import ReadOptions, read_compounds, read_file
from scfsol.errors import InputError

RHO = "ρ (kg/m3)"


@pytest.fixture
def read(tmp_path):
    def read(text, **options):
        (tmp_path / "a.csv").write_text(text, encoding="utf-8")
        return read_file(tmp_path / "a.csv", ReadOptions(solute="foo", solvent="CO2", **options))

    return read


@pytest.mark.parametrize(
    ("header", "expected", "basis"),
    [
        ("T/K,P/MPa,10^4 y2 ± SD", 2e-4, "mole_fraction"),
        ("T/K ± 0.1,P ± 0.1 (MPa),Mean y × 10^4", 2e-4, "mole_fraction"),
        ("Tᵃ/K,P^b/MPa,10⁴ y*", 2e-4, "mole_fraction"),
        ("T/K,P/MPa,10^4 y (Foo)", 2e-4, "mole_fraction"),
        ("T/K,P/MPa,c (mg/L)", 2e-3, "g_per_L"),
        ("T/K,P/MPa,y\n,,×10^4", 2e-4, "mole_fraction"),
        ("T,P,y\nK,MPa,1e-4", 2e-4, "mole_fraction"),
    ],
)
def test_headers(read, header, expected, basis):
    points = read(f"{header}\n308,10,2\n").solubility
    assert points[["temperature_K", "pressure_MPa", "solubility", "basis"]].to_numpy().tolist() == [
        [308, 10, expected, basis]
    ]


def test_vle_columns_may_name_their_compound(tmp_path):
    (path := tmp_path / "a.csv").write_text("T/K,P/MPa,xCO₂,y (ethanol)\n313,2,0.1,0.01\n", encoding="utf-8")
    points = read_file(path, ReadOptions(component_1="CO2", component_2="ethanol")).vle
    assert points[["x1", "y1"]].to_numpy().tolist() == [[0.1, 0.99]]
    with pytest.raises(InputError, match="no x1 column"):
        read_file(path, ReadOptions(component_1="methane", component_2="ethanol"))


def test_a_first_point_of_1e_minus_4_is_no_row_of_units(read):
    assert read("T/K,P/MPa,y\n308,10,1e-4\n").solubility.solubility.tolist() == [1e-4]


@pytest.mark.parametrize(
    "text",
    [
        f"P/MPa,T = 308 K,,T = 318 K,\n,{RHO},10^4 y,{RHO},10^4 y\n10,700,1,500,2",
        f",T/K = 308,,T/K = 318,\nP/MPa,10^4 y,{RHO},10^4 y,{RHO}\n10,1,700,2,500",
        f"P/MPa,{RHO},10^4 y (308 K),{RHO},10^4 y (318 K)\n10,700,1,500,2",
        f",10^4 y,,,\nP/MPa,308 K,318 K,{RHO},{RHO}\n10,1,2,700,500",
    ],
)
def test_isotherms_that_share_the_pressure_keep_their_own_densities(read, text):
    points = read(text).solubility
    assert points[["temperature_K", "solubility", "density_kg_m3"]].to_numpy().tolist() == [
        [308, 1e-4, 700],
        [318, 2e-4, 500],
    ]


def test_a_temperature_with_its_uncertainty_opens_a_new_isotherm(read):
    data = read("P/MPa,y\nT = 308 K\n10,0.1\nT = (318 ± 0.1) K\n10,0.2\nT = hot\n10,0.3\n")
    assert data.solubility.temperature_K.tolist() == [308, 318]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("T/K,P/MPa,y\n308,10,0.1\nPhenanthrene\n308,10,0.2\n", [[3, "subheading"]]),
        ("P/MPa,y\nT = 308 K\n10,0.1\na With 3 mol% ethanol\n", [[4, "subheading"]]),
        ("Table 2. Solubility (y × 10^4)\nT/K,P/MPa,y\n308,10,0.1\n", [[1, "scale"]]),
        ("T/K,P/MPa,y,menthol (mol%)\n308,10,0.1,3\n", [[1, "unused_column"]]),
        ("Table 2\nT/K,P/MPa,y\n308,10,0.1\n# repeated\n308,11,0.1\nu(y) is 2 × 10^-6 at most\n", []),
    ],
)
def test_what_is_skipped_but_may_change_the_meaning_gets_a_warning(read, text, expected):
    warnings = read(text).findings.query("severity == 'warning'")
    assert warnings[["row", "check"]].to_numpy().tolist() == expected


def test_a_table_of_compounds_names_unread_constants_and_refuses_a_mistyped_cas_number(tmp_path, caplog):
    path = tmp_path / "compounds.csv"
    path.write_text("name,cas,Vm,notes\nfoo,91-20-3,110,mine\n")
    assert read_compounds(path).cas.tolist() == ["91-20-3"]
    assert "columns are not read: 'Vm'." in caplog.text
    path.write_text("name,cas\nfoo,91-20-4\n")
    with pytest.raises(InputError, match="row 2: '91-20-4' is not a valid CAS number"):
        read_compounds(path)
