import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from scfsol.data.compounds import cheng_compounds, resolve_compounds
from scfsol.data.records import (
    COMPOUND_COLUMNS,
    FINDING_COLUMNS,
    IDENTITY_COLUMNS,
    PROPERTY_COLUMNS,
    SUBLIMATION_COLUMNS,
    table,
)

CRITICAL = ["Tc_K", "Pc_MPa", "omega"]
MADE_UP = {
    "name": "<b>$x_1$</b> =A1; ../y",
    "Tc_K": 800,
    "Pc_MPa": 3,
    "omega": 0.5,
    "molar_mass_g_mol": 200,
    "solid_volume_cm3_mol": 160,
    "sublimation_A": 14,
    "sublimation_B_K": 5000,
}


def solid(name, *user_rows, **options):
    """One solute's values, its properties by name, and the findings."""
    user = pd.DataFrame(user_rows).assign(file="mine.csv", row=range(2, len(user_rows) + 2))
    resolved = resolve_compounds([name], solids=[name], user_table=user, **options)
    return resolved.compounds.iloc[0], resolved.properties.set_index("property"), resolved.findings


def identities(**inchis):
    from rdkit import Chem

    molecules = {name: Chem.MolFromSmiles(smiles) for name, smiles in inchis.items()}
    rows = [
        {
            "name": name,
            "inchi": Chem.MolToInchi(molecule),
            "inchikey": Chem.MolToInchiKey(molecule),
            "formula": Chem.MolToInchi(molecule).split("/")[1],
        }
        for name, molecule in molecules.items()
    ]
    return table(IDENTITY_COLUMNS, rows)


def paper(source, A, B, lowest_K, highest_K, compound="pyrene"):
    temperature = np.linspace(lowest_K, highest_K, 9)
    columns = {"temperature_K": temperature, "pressure_Pa": 10 ** (A - B / temperature)}
    return table(SUBLIMATION_COLUMNS, {**columns, "source": source, "compound": compound, "row": 1})


@pytest.mark.parametrize(
    ("canonical", "spellings"),
    [
        ("carbon dioxide", ["CO2", "co₂", "R-744", " Carbon  Dioxide", "124-38-9", "scCO2"]),
        ("fluoroform", ["trifluoromethane", "r23", "CHF3", "XPDWGBQVDMORPB-UHFFFAOYSA-N"]),
        ("dodecane", ["C12", "n-C12", "n-dodecane"]),
        ("2,3-dimethylnaphthalene", ["2,3-Dimethyl naphthalene", "2,3–dimethylnaphthalene"]),
        ("salicylic acid", ["o -hba", "2-hydroxybenzoic acid"]),
        ("naphthalene", ["naphthalin", "NAPHTHALENE"]),
        ("acetaminophen", ["paracetamol", "103-90-2", "acetaminophen"]),
        ("C16", ["C16", "hexadecane"]),
    ],
)
def test_spellings_of_one_compound_merge(canonical, spellings):
    resolved = resolve_compounds(spellings)
    assert resolved.canonical == dict.fromkeys(spellings, canonical)
    assert resolved.compounds["name"].tolist() == [canonical]


@pytest.mark.parametrize(
    "name", ["xylene", "naphthol", "dimethylnaphthalene", "C10H8", "C2H6O", "napthalen", "TPP", "C60", "1"]
)
def test_an_ambiguous_or_misspelt_name_stays_unknown(name):
    values, properties, findings = solid(name)
    assert values["name"] == name
    assert properties.empty
    assert findings["check"].tolist() == ["unknown_compound"]


def test_isomers_and_salts_stay_apart():
    names = ["1-naphthol", "2-naphthol", "naproxen", "naproxen sodium", "cis-2-butene", "trans-2-butene"]
    assert resolve_compounds(names).compounds["inchikey"].nunique() == len(names)


def test_a_stated_structure_outranks_an_acronym():
    values, _, _ = solid("PCP", identities=identities(PCP="C1CCN(CC1)C1(CCCCC1)c1ccccc1"))
    assert (values["name"], values["formula"]) == ("PCP", "C17H25N")


@pytest.mark.parametrize("names", [[], ["CO2", "nothing known"]])
def test_tables_have_their_columns(names):
    resolved = resolve_compounds(names)
    assert len(resolved.compounds) == len(names)
    assert resolved.compounds.dtypes.astype(str).to_dict() == COMPOUND_COLUMNS
    assert resolved.properties.dtypes.astype(str).to_dict() == PROPERTY_COLUMNS
    assert resolved.findings.dtypes.astype(str).to_dict() == FINDING_COLUMNS


def test_the_thesis_comes_before_cheng():
    values, properties, findings = solid("naphthalene")
    assert values[[*CRITICAL, "sublimation_A", "Tm_K"]].tolist() == [748.15, 4.05, 0.302, 13.583, 353.41]
    assert properties.loc[["Tc_K", "Tm_K"], "source"].tolist() == ["escobar2006", "cheng2003"]
    assert findings.empty


@pytest.mark.parametrize("name", ["naphthalene", "91-20-3", "naphthalin"])
def test_the_users_row_wins_and_its_blanks_fall_through(name):
    values, properties, findings = solid("Naphthalene", {"name": name, "Tc_K": 750, "kappa1": 0.03})
    assert values[["name", "Tc_K", "kappa1", "Pc_MPa"]].tolist() == [name, 750, 0.03, 4.05]
    assert properties.loc[["Tc_K", "Pc_MPa"], "source"].tolist() == ["user's table", "escobar2006"]
    assert findings["check"].tolist() == ["mixed_constants"]


def test_an_edited_value_is_not_credited_to_the_thesis():
    row = {
        "name": "fluorene",
        "solid_volume_cm3_mol": 140,
        "molar_mass_g_mol": 166.23,
        "source": "escobar2006",
    }
    sources = solid("fluorene", row)[1]["source"]
    assert sources[["solid_volume_cm3_mol", "molar_mass_g_mol"]].tolist() == ["user's table", "escobar2006"]


def test_a_cas_number_identifies_the_users_own_name():
    values, _, _ = solid("sample 7", {"name": "Sample 7", "cas": "58-08-2"})
    assert values["formula"] == "C8H10N4O2"
    assert values[CRITICAL].notna().all()


def test_the_earlier_of_two_rows_for_one_compound_wins():
    rows = [{"name": "pyrene", "Tm_K": 424}, {"name": "129-00-0", "Tm_K": 400}]
    values, _, findings = solid("pyrene", *rows)
    assert values["Tm_K"] == 424
    assert findings.query("check == 'repeated_compound'")["row"].tolist() == [3]


@pytest.mark.parametrize(
    "wrong",
    [
        {"Pc_MPa": 40.5},
        {"Tc_K": 748, "Pc_MPa": 0.2},
        {"solid_volume_cm3_mol": 0.1103},
        {"solid_volume_cm3_mol": 1103},
        {"sublimation_A": 31.28, "sublimation_B_K": 8598},
        {"sublimation_A": 8.583, "sublimation_B_K": 3733.9},
        {"sublimation_A": 14},
        {"Tm_K": 800},
    ],
)
def test_an_implausible_value_is_reported_with_its_row_and_replaced(wrong):
    values, _, findings = solid("naphthalene", {"name": "naphthalene", **wrong})
    pd.testing.assert_series_equal(values, solid("naphthalene")[0])
    assert findings[["file", "row", "severity", "check"]].to_numpy().tolist() == [
        ["mine.csv", 2, "warning", "implausible_property"]
    ]


def test_the_thesis_doubtful_values_are_kept_and_flagged():
    resolved = resolve_compounds(["R13", "hexamethylbenzene"], solids=["hexamethylbenzene"])
    assert resolved.compounds["omega"].tolist() == [0.108, 0.498]
    assert resolved.findings["check"].tolist() == ["doubtful_property"] * 2


def test_chengs_misprints_are_kept_in_print_and_out_of_fits():
    assert cheng_compounds().set_index("name").loc["fluorene", "molar_mass_g_mol"] == 116.23
    assert solid("fluorene")[0]["Tm_K"] == pytest.approx(388, abs=1)
    assert solid("chrysene")[0]["Tm_K"] == pytest.approx(528, abs=1)
    assert np.isnan(solid("2,3,4,5-tcb")[0]["Tm_K"])


def test_sublimation_constants_survive_a_bad_point_and_a_bad_paper():
    rows = pd.concat(
        [paper("a", 14, 5200, 320, 350), paper("b", 14, 5200, 340, 380), paper("c", 15, 5200, 380, 400)],
        ignore_index=True,
    )
    rows.loc[[0, 5], "pressure_Pa"] *= [1000, 0]
    values, properties, findings = solid("pyrene", sublimation=rows)
    assert values[["sublimation_A", "sublimation_B_K"]].tolist() == pytest.approx([14, 5200])
    assert properties.loc["sublimation_A", "source"] == "regression on a, b"
    assert "of c are 10^1.0 times off the others, and are left out" in findings["message"].item()


def test_sublimation_rows_are_found_by_structure_and_a_long_extrapolation_is_reported():
    rows = paper("a", 14, 5200, 390, 420, compound="compound 3")
    values, _, findings = solid(
        "pyrene", sublimation=rows, identities=identities(**{"compound 3": "c1cc2ccc3cccc4ccc(c1)c2c34"})
    )
    assert values["sublimation_B_K"] == pytest.approx(5200)
    assert "long extrapolation" in findings["message"].item()


def test_too_narrow_a_range_falls_back_to_chemicals():
    _, properties, _ = solid("pyrene", sublimation=paper("a", 14, 5200, 330, 331))
    assert properties.loc["sublimation_A", "source"] == "chemicals (LANDOLT)"


def test_impossible_values_in_chemicals_are_passed_over():
    values, _, findings = solid("carbazole")
    assert np.isnan(values["sublimation_A"])
    assert "implausible_property" in findings["check"].tolist()
    assert solid("1-nitroanthraquinone")[0]["omega"] > 0.4


def test_a_new_structure_gets_estimates_but_no_sublimation_pressure():
    values, properties, _ = solid("new", identities=identities(new="CCCCCCCC(=O)Nc1ccc(cc1)C(C)(CC)CCF"))
    assert properties.index[properties["estimated"]].tolist() == [*CRITICAL, "solid_volume_cm3_mol"]
    assert 700 < values["Tc_K"] < 1000
    assert np.isnan(values["sublimation_A"])


def test_an_amide_is_estimated_as_an_amide():
    from rdkit import Chem
    from ugropy import abdulelah_gani

    smiles = "CCCCCCC(CF)CC(N)=O"
    expected = abdulelah_gani.get_groups(Chem.MolFromSmiles(smiles), "mol").critical_temperature.magnitude
    assert solid("new", identities=identities(new=smiles))[0]["Tc_K"] == pytest.approx(expected)


@pytest.mark.parametrize("name", ["naphthalene", "pyrene", "caffeine", MADE_UP["name"]])
def test_the_quick_path_gives_fits_the_same_values(name):
    quick, full = (solid(name, MADE_UP, complete=complete)[0] for complete in (False, True))
    pd.testing.assert_series_equal(quick[[*MADE_UP, "coolprop_name"]], full[[*MADE_UP, "coolprop_name"]])


def test_tabulated_compounds_load_no_heavy_library():
    code = f"""
import sys, pandas
from scfsol.data.compounds import resolve_compounds
from scfsol.resources import bundled_data
thesis = pandas.read_csv(bundled_data("compounds.csv"))
resolve_compounds([*thesis.name, "isopentane"], solids=thesis.dropna().name, user_table=thesis)
mine = pandas.DataFrame([{MADE_UP}])
resolve_compounds(["CO2"], solids=mine.name, user_table=mine, complete=False)
print(sorted({{"chemicals", "CoolProp", "rdkit", "thermo", "ugropy"}} & set(sys.modules)))
"""
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"


@pytest.mark.parametrize(
    ("name", "formula"),
    [
        ("Vitamin K3 (menadione)", "C11H8O2"),
        ("carbon dioxide (CO2)", "CO2"),
        ("acetylsalicylic acid (ASA)", "C9H8O4"),
        ("naphthalene.", "C10H8"),
        ("ibuprofen (sodium salt)", ""),
        ("caffeine (ethanol)", ""),
    ],
)
def test_a_second_name_in_brackets_must_mean_the_same_compound(name, formula):
    assert resolve_compounds([name]).compounds["formula"].tolist() == [formula]


def test_an_inorganic_solid_takes_the_handbooks_melting_point():
    values, properties, _ = solid("sulfur", MADE_UP)
    assert values["Tm_K"] > 380 and properties.loc["Tm_K", "source"] == "chemicals (CRC_INORG)"


def test_a_formula_in_the_users_table_gives_the_molar_mass():
    values, _, findings = solid("sample 7", {"name": "sample 7", "formula": "C10H8"})
    assert values["molar_mass_g_mol"] == pytest.approx(128.17, abs=0.01)
    assert findings["check"].tolist() == ["missing_property"]


@pytest.mark.parametrize("name", ["1,4-di-tert-butylbenzene", "6-methyl-2-thiouracil", "4-ethylbenzoic acid"])
def test_an_unsupported_sublimation_pressure_from_chemicals_gets_a_warning(name):
    warnings = solid(name)[2].query("severity == 'warning'")
    assert "The sublimation pressure in the `chemicals` databank" in warnings["message"].item()


@pytest.mark.parametrize("name", ["caffeine", "benzophenone"])
def test_a_supported_sublimation_pressure_from_chemicals_gets_none(name):
    _, properties, findings = solid(name)
    assert properties.loc["sublimation_A", "source"] == "chemicals (LANDOLT)"
    assert "warning" not in findings["severity"].tolist()


def test_psrks_critical_constants_count_as_estimates():
    critical = solid("caffeine")[1].loc[CRITICAL]
    assert critical["source"].str.contains("PSRK").all()
    assert critical["estimated"].all()
