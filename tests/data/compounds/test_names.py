"""A name is matched to the very compound that it means, or to none."""

import pytest

from scfsol.data.compounds import resolve_compounds
from scfsol.data.readers import read_compounds


def matched(name):
    resolved = resolve_compounds([name])
    return resolved.compounds.iloc[0], resolved.findings


@pytest.mark.parametrize(
    ("derivative", "parent"),
    [
        ("metoprolol succinate", "metoprolol"),
        ("Quetiapine fumarate", "quetiapine"),
        ("morphine sulfate", "morphine"),
        ("morphine sulphate pentahydrate", "morphine"),
        ("ampicillin trihydrate", "ampicillin"),
        ("propranolol HCl", "propranolol"),
        ("sodium warfarin", "warfarin"),
        ("hydrocortisone acetate", "hydrocortisone"),
        ("chlorpheniramine maleate", "chlorpheniramine"),
        ("morphine (morphine sulfate)", "morphine"),
        ("polystyrene", "styrene"),
        ("palmitate", "palmitic acid"),
        ("turmeric oil", "curcumin"),
    ],
)
def test_a_salt_hydrate_ester_or_polymer_is_never_its_parent(derivative, parent):
    resolved = resolve_compounds([derivative, parent])
    masses = resolved.compounds.set_index("name")["molar_mass_g_mol"]
    assert len(masses) == 2
    assert masses[resolved.canonical[parent]] > 0
    assert masses[resolved.canonical[derivative]] != pytest.approx(masses[resolved.canonical[parent]])


def test_an_unknown_salt_is_explained():
    values, findings = matched("metoprolol succinate")
    assert values["formula"] == ""
    assert findings["check"].tolist() == ["unknown_compound"]
    assert "salt, hydrate or ester of metoprolol" in findings["message"].item()


def with_row(tmp_path, name, column, value):
    (path := tmp_path / "compounds.csv").write_text(f"name,{column}\n{name},{value}\n")
    return resolve_compounds([name], user_table=read_compounds(path))


@pytest.mark.parametrize(
    ("name", "cas"), [("quetiapine fumarate", "111974-72-2"), ("morphine sulfate", "64-31-3")]
)
def test_a_salts_cas_number_is_not_its_free_bases(tmp_path, name, cas):
    assert matched(cas)[0]["formula"] == ""
    resolved = with_row(tmp_path, name, "cas", cas)
    assert resolved.compounds["molar_mass_g_mol"].isna().all()
    assert resolved.findings["check"].tolist() == ["unknown_compound"]
    assert "`formula`" in resolved.findings["message"].item()


def test_a_retired_cas_number_holds_where_the_name_confirms_it(tmp_path):
    assert with_row(tmp_path, "morphine", "cas", "8053-16-5").compounds["formula"].item() == "C17H19NO3"


def test_following_the_advice_gives_a_salt_its_molar_mass(tmp_path):
    assert "`formula`" in matched("metoprolol succinate")[1]["message"].item()
    resolved = with_row(tmp_path, "metoprolol succinate", "formula", "(C15H25NO3)2C4H6O4")
    assert resolved.compounds["molar_mass_g_mol"].item() == pytest.approx(652.8, abs=0.05)


@pytest.mark.parametrize(
    ("name", "formula"),
    [
        ("diclofenac sodium", "C14H10Cl2NNaO2"),
        ("theophylline monohydrate", "C7H10N4O3"),
        ("hydrocortisone acetate", "C23H32O6"),
        ("sildenafil citrate", "C28H38N6O11S"),
        ("methyl gallate", "C8H8O5"),
        ("chloral hydrate", "C2H3Cl3O2"),
        ("caffeine anhydrous", "C8H10N4O2"),
        ("vitamin C", "C6H8O6"),
        ("Disperse Red 60", "C20H13NO4"),
    ],
)
def test_a_salt_or_ester_that_is_on_record_is_found(name, formula):
    assert matched(name)[0]["formula"] == formula


@pytest.mark.parametrize(
    "label",
    [
        "Compound B",
        "compound F",
        "Compound 42",
        "control",
        "Substance S",
        "cpd-16",
        "trial",
        "crystal",
        "check",
        "target",
        "result",
    ],
)
def test_a_label_or_an_ordinary_word_is_no_drug(label):
    values, findings = matched(label)
    assert values["formula"] == ""
    assert findings["check"].tolist() == ["unknown_compound"]


def test_the_advice_on_a_doubtful_name_leads_to_the_compound():
    message = matched("xylene")[1]["message"].item()
    assert matched(message.removesuffix(".").split()[-1])[0]["formula"] == "C8H10"


@pytest.mark.parametrize(
    ("plain", "spellings"),
    [
        ("beta-carotene", ["β-carotene", "β-Carotene", "ß-carotene", "β carotene", ".beta.-carotene"]),
        ("alpha-tocopherol", ["α-tocopherol", "Α-TOCOPHEROL", "𝛼-tocopherol"]),
        ("estradiol", ["17β-estradiol"]),
        ("1-naphthol", ["α-naphthol"]),
        ("2-naphthol", ["β-naphthol"]),
    ],
)
def test_greek_letters_are_read(plain, spellings):
    expected = matched(plain)[0]["inchikey"]
    assert expected
    assert [matched(name)[0]["inchikey"] for name in spellings] == [expected] * len(spellings)
