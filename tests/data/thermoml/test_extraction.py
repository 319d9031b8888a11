"""What is read from one ThermoML file."""

import csv
from importlib.resources import files

import pytest
from made_up_thermoml import (
    BUBBLE,
    CO2,
    ETHANOL,
    FLUID,
    GOOD,
    ISOTHERM,
    M_CO2,
    M_ETHANOL,
    M_SOLID,
    METHANE,
    OTHER,
    PRESSURES,
    PSAT,
    SOLID,
    STATE,
    THIRD,
    P,
    T,
    X,
    Y,
    binary,
    document,
    liquid,
    quantity,
    series,
    ternary,
    vapour,
    vle,
)

from scfsol.data.readers import ReadOptions, read_file
from scfsol.data.thermoml import archive, read_archive, read_thermoml
from scfsol.errors import InputError


@pytest.fixture
def read(tmp_path):
    def read(*blocks, **options):
        (tmp_path / "mine.xml").write_text(document(*blocks, **options), "utf-8")
        return read_thermoml(tmp_path / "mine.xml")

    return read


@pytest.mark.parametrize(
    "block",
    [
        binary(),
        binary(phases=("Liquid", SOLID)),
        binary(phases=("Gas", "Crystal")),
        binary(quantity(X, [0.99, 0.98], CO2)),
        binary(quantity(PSAT, [10000, 20000]), quantity(T, [308, 308]), Y),
        binary(quantity("Phase boundary pressure, kPa", [10000, 20000]), quantity(T, [308, 308]), Y),
        binary(quantity("Solid-liquid equilibrium temperature, K", [308, 308]), STATE[1], Y),
    ],
    ids=["plain", "liquid", "unnamed crystal", "solvent's fraction", "P", "phase boundary", "T"],
)
def test_every_encoding_of_a_binary_gives_the_same_points(read, block):
    data = read(block)
    columns = ["file", "row", "source", "solute", "solvent", "temperature_K", "pressure_MPa", "solubility"]
    assert data.solubility[columns].to_numpy().tolist() == [
        ["mine.xml", 1, "10.0000/a", "solid A", "carbon dioxide", 308, 10, 0.01],
        ["mine.xml", 2, "10.0000/a", "solid A", "carbon dioxide", 308, 20, 0.02],
    ]
    assert data.findings.empty
    assert data.identities.formula.tolist() == ["CO2", "C10H8"]
    assert data.citations.citation.tolist() == ["Exémple, A. Made up. J. Tests (2001)."]


@pytest.mark.parametrize(
    ("name", "basis", "expected"),
    [
        ("Mass fraction", "mass_fraction", 0.5),
        ("Amount ratio of solute to solvent", "mole_ratio", 0.5),
        ("Mass ratio of solute to solvent", "g_per_kg", 500),
        ("Molality, mol/kg", "mol_per_kg", 0.5),
        ("Amount concentration (molarity), mol/dm3", "mol_per_L", 0.5),
        ("Mass concentration, kg/m3", "g_per_L", 0.5),
        ("Amount per mass of solution, mol/kg", "mole_fraction", 0.5 / (0.5 + (1000 - M_SOLID / 2) / M_CO2)),
    ],
)
def test_bases(read, name, basis, expected):
    point = read(binary(quantity(name, [0.5, 0.6], solvents=[CO2]))).solubility.iloc[0]
    assert (point.basis, point.solubility) == (basis, pytest.approx(expected, rel=1e-5))


@pytest.mark.parametrize(
    ("statement", "expected"),
    [
        (quantity("Solvent: Mole fraction", 0.05, ETHANOL), 0.05),
        (quantity("Solvent: Mole fraction", 0.95, CO2), 0.05),
        (quantity("Solvent: Mass fraction", 0.05, ETHANOL), 1 / (1 + 19 * M_ETHANOL / M_CO2)),
        (
            quantity(
                "Solvent: Amount ratio of component to other component of binary solvent", 0.25, ETHANOL
            ),
            0.2,
        ),
        (quantity(X, 0.05, ETHANOL), 0.05 / 0.99),
        (quantity(X, 0.94, CO2), 0.05 / 0.99),
    ],
)
def test_cosolvent_is_on_the_solute_free_basis(read, statement, expected):
    point = read(ternary(Y, statement)).solubility.iloc[0]
    assert (point.solvent, point.cosolvent, point.solubility) == ("carbon dioxide", "ethanol", 0.01)
    assert point.cosolvent_mole_fraction == pytest.approx(expected, rel=1e-5)


def test_cosolvent_beside_a_concentration(read):
    concentration = quantity("Mass concentration, kg/m3", [1, 2], solvents=[CO2, ETHANOL])
    point = read(ternary(concentration, quantity("Solvent: Mole fraction", 0.05, ETHANOL))).solubility.iloc[1]
    assert (point.basis, point.solubility, point.cosolvent_mole_fraction) == ("g_per_L", 2, 0.05)


def test_solute_by_difference_in_a_ternary(read):
    points = read(ternary(quantity(X, [0.94, 0.93], CO2), quantity(X, 0.05, ETHANOL))).solubility
    assert points.solubility.tolist() == pytest.approx([0.01, 0.02])


def test_solute_labelled_as_solvent_in_a_ternary_is_an_error(read):
    data = read(ternary(quantity(X, [1e-4, 2e-4], CO2), quantity(X, 0.05, ETHANOL)))
    assert data.solubility.empty
    assert data.findings[["row", "severity", "check", "excluded"]].to_numpy().tolist() == [
        [row, "error", "solvent_fraction", True] for row in (1, 2)
    ]


def test_a_fluid_that_is_mostly_cosolvent_is_left_to_screening(read):
    data = read(ternary(Y, quantity("Solvent: Mole fraction", [0.9, 0.035], CO2)))
    assert data.solubility.cosolvent_mole_fraction.tolist() == [0.1, 0.965]


def test_options_select_compounds_of_a_users_file_and_are_never_ignored(tmp_path):
    path = tmp_path / "paper.xml"
    text = document(binary())
    path.write_bytes(text if isinstance(text, bytes) else text.encode())
    assert len(read_file(path, ReadOptions(solvent="co2")).solubility) == len(read_file(path).solubility) > 0
    with pytest.raises(InputError, match=r"No row has 'other', which --solute"):
        read_file(path, ReadOptions(solute="other"))
    with pytest.raises(InputError, match="Leave out --pressure-unit"):
        read_file(path, ReadOptions(pressure_unit="bar"))


def test_mixed_solids_give_a_row_per_solute(read):
    solids = (SOLID, OTHER, THIRD)
    blocks = [series((CO2, *solids), (FLUID, *solids), quantity(X, [0.01, 0.02], s), *STATE) for s in solids]
    points = read(*blocks).solubility
    assert points.row.tolist() == [1, 2, 3, 4, 5, 6]
    names = points.solute.str[-1] + points.second_solute.str[-1] + points.third_solute.str[-1]
    assert names.tolist() == ["ABC", "ABC", "BAC", "BAC", "CAB", "CAB"]


@pytest.mark.parametrize(
    ("temperature", "pressure", "fractions"),
    [
        ([10000, 20000], [308, 308], [0.01, 0.02]),
        ([308, 308], [10, 20], [0.01, 0.02]),
        ([308] * 2, [9000] * 2, [0, 0]),
    ],
    ids=["swapped", "off by 1000", "zero and duplicate"],
)
def test_suspicious_values_are_not_repaired(read, temperature, pressure, fractions):
    points = read(
        binary(quantity(X, fractions, SOLID), quantity(T, temperature), quantity(P, pressure))
    ).solubility
    assert points.temperature_K.tolist() == temperature
    assert (points.pressure_MPa * 1000).tolist() == pytest.approx(pressure)
    assert points.solubility.tolist() == fractions


OUT_OF_SCOPE = {
    "frozen_gas": series(
        (METHANE, CO2), ("Gas", CO2), quantity(X, [0.1, 0.2], CO2), quantity(T, 180), STATE[1]
    ),
    "solid_mislabelled": binary(phases=(FLUID, CO2)),
    "solid_not_pure": series((CO2, SOLID, OTHER), (FLUID, "Crystal"), Y, *STATE),
    "melting_line": binary(phases=("Gas", "Liquid", SOLID)),
    "liquid_solvent": binary(components=(ETHANOL, SOLID)),
    "low_pressure": binary(Y, quantity(T, 308), quantity(P, 101)),
    "incomplete_state": binary(Y, quantity(T, 308)),
    "gas_expanded_liquid": ternary(Y, quantity(X, [0.3, 0.8], CO2), phases=("Liquid", SOLID)),
    "too_many_components": binary(components=(CO2, METHANE, ETHANOL, SOLID)),
    "unconvertible_composition": ternary(Y, quantity("Solvent: Volume fraction", 0.05, ETHANOL)),
    "metastable_crystal": series(
        [SOLID], ("Metastable crystal", "Gas"), quantity(PSAT, [1]), quantity(T, 300)
    ),
}


@pytest.mark.parametrize("check", OUT_OF_SCOPE)
def test_series_out_of_scope_get_a_named_reason(read, check):
    data = read(binary(), OUT_OF_SCOPE[check])
    assert data.solubility.row.tolist() == [1, 2]
    assert data.findings[["row", "check", "excluded"]].to_numpy().tolist() == [[3, check, True]]


def test_irrelevant_series_are_counted_in_rows_and_named_only_in_a_users_file(read, tmp_path):
    ambient = series((ETHANOL, SOLID), ("Liquid", SOLID), Y, quantity(T, 300), quantity(P, 101))
    density = binary(quantity("Mass density, kg/m3", [700, 800]), *STATE, Y)
    data = read(ambient, density, binary())
    assert data.solubility.row.tolist() == [5, 6]
    assert data.findings.message.item().startswith("Series 1, 2 of the file: left out")
    assert read_archive(tmp_path).findings.empty
    assert read(ambient).findings.check.tolist() == ["nothing_to_read"]


def test_a_point_without_a_value_gets_a_finding(read):
    data = read(binary(quantity(X, ["", 0.02], SOLID)))
    assert data.solubility.row.tolist() == [2]
    assert data.findings[["row", "check"]].to_numpy().tolist() == [[1, "missing_value"]]


@pytest.mark.parametrize(
    ("declared", "kind", "expected"),
    [
        ("<nCombUncertLevOfConfid>95</nCombUncertLevOfConfid>", "Expand", 3),
        ("<nCombUncertLevOfConfid>99</nCombUncertLevOfConfid>", "Expand", 6 / 2.5758),
        ("<nCombCoverageFactor>3</nCombCoverageFactor>", "Expand", 2),
        ("<nCombCoverageFactor>3</nCombCoverageFactor>", "Std", 6),
    ],
)
def test_sublimation_in_pascals_with_a_standard_uncertainty(read, declared, kind, expected):
    wrap = (
        "<CombinedUncertainty><nCombUncertAssessNum>1</nCombUncertAssessNum>{}</CombinedUncertainty>".format
    )
    value = wrap(f"<nComb{kind}UncertValue>0.006</nComb{kind}UncertValue>")
    measured = quantity(PSAT, [0.07], phase="Crystal 2")
    block = series(
        [SOLID], ("Crystal 2", "Gas"), measured, quantity(T, 318), declared=wrap(declared), uncertainty=value
    )
    point = read(block).sublimation.iloc[0]
    assert (point.compound, point.temperature_K) == ("solid A", 318)
    assert [point.pressure_Pa, point.uncertainty] == pytest.approx([70, expected], rel=1e-4)


@pytest.mark.parametrize(
    "blocks",
    [
        (BUBBLE, vle(vapour([0.99, 0.95]), ISOTHERM, liquid([0.3, 0.1]))),
        (BUBBLE, vle(vapour([0.05, 0.01], ETHANOL), ISOTHERM, liquid([0.9, 0.7], ETHANOL))),
        (
            vle(liquid([0.1, 0.3]), ISOTHERM, quantity(P, PRESSURES)),
            vle(vapour([0.95, 0.99]), ISOTHERM, quantity(P, PRESSURES)),
        ),
        (
            vle(
                quantity("Boiling temperature at pressure P, K", [313] * 2),
                quantity(P, PRESSURES),
                liquid([0.1, 0.3]),
            ),
            vle(vapour([0.95, 0.99]), quantity(P, PRESSURES), liquid([0.1, 0.3])),
        ),
        (
            vle(quantity(PSAT, PRESSURES), ISOTHERM, vapour([0.95, 0.99])),
            vle(liquid([0.1, 0.3]), ISOTHERM, vapour([0.95, 0.99])),
        ),
    ],
    ids=["on T and x", "other component", "on T and P", "on P and x", "on T and y"],
)
def test_vle_series_are_joined(read, blocks):
    data = read(*blocks)
    columns = ["component_1", "temperature_K", "pressure_MPa", "x1", "y1"]
    assert data.vle[columns].to_numpy().tolist() == [
        ["carbon dioxide", 313, 0.5, 0.1, 0.95],
        ["carbon dioxide", 313, 4, 0.3, 0.99],
    ]
    assert data.findings.empty


def test_vle_is_joined_only_on_an_exact_unique_match(read):
    data = read(BUBBLE, vle(vapour([0.95, 0.96, 0.99]), ISOTHERM, liquid([0.1, 0.1, 0.3001])))
    assert data.vle.y1.isna().tolist() == [True, True]
    assert data.findings.check.tolist() == ["vle_ambiguous_match", "vle_incomplete"]


def test_a_phase_boundary_pressure_is_a_bubble_pressure(read):
    boundary = vle(quantity("Phase boundary pressure, kPa", PRESSURES), ISOTHERM, liquid([0.1, 0.3]))
    assert read(boundary).vle.pressure_MPa.tolist() == [0.5, 4]


def test_vle_by_mass_and_below_1_mpa(read):
    by_mass = quantity("Mass fraction", [0.5], CO2, "Liquid")
    points = read(vle(quantity(PSAT, [1000]), ISOTHERM, by_mass)).vle
    assert points.x1.tolist() == pytest.approx([M_ETHANOL / (M_ETHANOL + M_CO2)], rel=1e-5)
    assert read(vle(quantity(PSAT, [999]), ISOTHERM, by_mass)).vle.empty


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "not well-formed"),
        (GOOD[:-40], "not well-formed.*line"),
        ("<html/>", "not ThermoML"),
        (GOOD.replace("0.02", "0,02"), "row 2.*'0,02'"),
        (document(binary(components=(CO2, 99))), "undeclared compound"),
        (
            GOOD.replace("<DataReport", '<!DOCTYPE d [<!ENTITY e "A">]><DataReport').replace(" A<", " &e;<"),
            "entities",
        ),
    ],
    ids=["empty", "truncated", "other XML", "decimal comma", "unknown compound", "entity"],
)
def test_a_malformed_file_names_its_fault(tmp_path, text, cause):
    (tmp_path / "bad.xml").write_text(text, "utf-8")
    with pytest.raises(InputError, match=f"bad.xml: .*{cause}"):
        read_thermoml(tmp_path / "bad.xml")


def test_an_oversized_file_is_refused(read, monkeypatch):
    monkeypatch.setattr(archive, "MAX_FILE_BYTES", 100)
    with pytest.raises(InputError, match="the limit is 100"):
        read(binary())


def test_the_table_of_fluids_agrees_with_coolprop():
    from CoolProp.CoolProp import PropsSI, get_fluid_param_string

    rows = list(csv.DictReader(files("scfsol.data.thermoml").joinpath("fluids.csv").read_text().splitlines()))
    assert len(rows) > 100
    for row in rows:
        cas = row["cas"]
        assert get_fluid_param_string(cas, "INCHIKEY").replace("N/A", "") == row["inchikey"]
        triple = PropsSI("Ttriple", cas)
        boiling = triple if PropsSI("ptriple", cas) > 101325 else PropsSI("T", "P", 101325, "Q", 0, cas)
        assert [float(row["triple_K"]), float(row["boiling_K"])] == pytest.approx([triple, boiling], abs=0.01)
