import pandas as pd
import pytest

import scfsol
from scfsol.data.lookup import other_laboratories
from scfsol.data.records import POINT_COLUMNS

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

MINE = pd.DataFrame(
    {"solute": "guaranine", "solvent": "CO2", "T (K)": 313, "P (MPa)": [15, 20, 25], "y": [3e-4, 4e-4, 5e-4]}
)


def sources(rows):
    return set(other_laboratories(scfsol.read(rows))["source"])


def test_without_an_index_there_is_nothing(empty_cache):
    found = other_laboratories(scfsol.read(MINE))
    assert found.empty
    assert found.dtypes.astype(str).to_dict() == POINT_COLUMNS


def test_the_same_system_comes_under_the_users_names_with_densities(indexed):
    found = other_laboratories(scfsol.read(MINE))
    assert found.dtypes.astype(str).to_dict() == POINT_COLUMNS
    assert found[["source", "solute", "solvent"]].value_counts().to_dict() == {
        ("10.1/first", "guaranine", "carbon dioxide"): 8,
        ("10.1/second", "guaranine", "carbon dioxide"): 8,
    }
    assert found["density_kg_m3"].between(500, 1000).all()


def test_other_solutes_and_solvents_do_not_come(indexed):
    assert sources(MINE.assign(solvent="ethane")) == set()
    assert sources(MINE.assign(solute="fumaric acid")) == set()
    assert sources(MINE.assign(solute="Newdrugamide")) == {"10.1/new"}


def test_a_cosolvents_points_come_if_the_user_has_that_cosolvent(indexed):
    assert "10.1/cosolvent" in sources(MINE.assign(cosolvent="EtOH", cosolvent_mole_fraction=0.04))
    assert "10.1/cosolvent" not in sources(MINE.assign(cosolvent="acetone", cosolvent_mole_fraction=0.04))


def test_the_users_own_source_and_points_do_not_come(indexed):
    assert sources(MINE.assign(source="https://doi.org/10.1/FIRST")) == {"10.1/second"}
    copied = scfsol.lookup("caffeine").query("source == '10.1/second'")[:4]
    typed = copied.assign(
        source="my notes",
        temperature_K=copied["temperature_K"] + 0.15,
        mole_fraction=[float(f"{y:.3g}") for y in copied["mole_fraction"]],
    )
    assert sources(typed) == {"10.1/first"}
    assert sources(scfsol.lookup("caffeine")) == set()
