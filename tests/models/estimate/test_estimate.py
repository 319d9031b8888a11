"""`scfsol.estimate`, with the shipped coefficients."""

import json
import subprocess
import sys
import warnings

import numpy as np
import pandas as pd
import pytest

import scfsol
from scfsol.evaluate.predictor import PREDICTION_COLUMNS
from scfsol.models.estimate.coefficients import FOLDER
from scfsol.models.estimate.solute import from_smiles

pytestmark = pytest.mark.filterwarnings(r"ignore:at \d+ of \d+ points")

IBUPROFEN = "CC(C)Cc1ccc(cc1)C(C)C(=O)O"
CARBAMAZEPINE = "NC(=O)N1c2ccccc2C=Cc2ccccc21"
UNLIKE = {
    "salt": "CC(C)Cc1ccc(cc1)C(C)C(=O)[O-].[Na+]",
    "solvate": "CN(C)CCCN1c2ccccc2CCc2ccccc21.Cl",
    "metal complex": "CC1=CC(C)=O->[Ni]2(O1)<-O=C(C)C=C(C)O2",
    "polymer,": "*CC(*)c1ccccc1",
    "polymer or": "OCC" * 40 + "O",
    "inorganic": "OB(O)O",
    "unlike": "FC(F)(F)" + "C(F)(F)" * 14 + "F",
}


def at(T=323, P=20, **solute):
    return scfsol.estimate(**{"melting_point_K": 400} | solute).predict(T, P)


def ln_width(rows):
    return np.log(rows["upper"] / rows["lower"]).to_numpy()


def test_it_has_a_predictions_columns_and_says_what_it_is():
    estimate = scfsol.estimate(smiles=IBUPROFEN, melting_point_K=349)
    with warnings.catch_warnings(action="error"):
        rows = estimate.predict([313, 333], [15, 20, 25])
    assert list(rows) == list(PREDICTION_COLUMNS) and len(rows) == 6
    assert set(rows["model"]) == {"estimate"} and set(rows["origin"]) == {"estimated"}
    assert f"factor of {estimate.typical_factor:.1f}" in rows["source"][0] and 2 < estimate.typical_factor < 4
    assert ((rows["lower"] < rows["mole_fraction"]) & (rows["mole_fraction"] < rows["upper"])).all()
    ratio = rows["mole_fraction"] / (1 - rows["mole_fraction"]) * 206.28 / 44.01
    assert rows["g_per_L"].to_numpy() == pytest.approx((ratio * rows["density_kg_m3"]).to_numpy(), rel=1e-3)


@pytest.mark.parametrize("smiles", [IBUPROFEN, CARBAMAZEPINE, "CC(N)=O", "C" * 30, *UNLIKE.values()])
def test_curves_rise_smoothly_with_density_and_with_temperature_at_one_density(smiles):
    rows = at([310, 350], np.geomspace(9, 50, 60), smiles=smiles)
    assert rows["upper"].max() < 1 and rows["lower"].min() > 0
    ln_y, density = np.log(rows["mole_fraction"]).to_numpy(), rows["density_kg_m3"].to_numpy()
    (cold, hot), (cold_density, hot_density) = ln_y.reshape(2, -1), density.reshape(2, -1)
    slope = np.diff(hot) / np.diff(np.log(hot_density))
    assert slope.min() > 0 and np.abs(np.diff(slope)).max() < 0.3
    assert np.interp(750, hot_density, hot) > np.interp(750, cold_density, cold)


def test_a_higher_melting_point_lowers_the_solubility():
    y = [at(smiles=IBUPROFEN, melting_point_K=K)["mole_fraction"][0] for K in range(330, 500, 20)]
    assert (np.diff(y) < 0).all()


def test_a_measured_melting_point_is_looked_up_and_no_other():
    assert scfsol.estimate("naphthalene").melting_point_K == pytest.approx(353.4, abs=0.5)
    assert scfsol.estimate(smiles="c1ccc2ccccc2c1").melting_point_K == pytest.approx(353.4, abs=0.5)
    # `chemicals.Tm` answers for this one, from Joback's groups.
    import chemicals

    assert chemicals.Tm_methods("21564-17-0") == ["JOBACK"]
    unknown, given = scfsol.estimate("21564-17-0"), scfsol.estimate("21564-17-0", melting_point_K=400)
    assert np.isnan(unknown.melting_point_K) and unknown.typical_factor > given.typical_factor
    assert ln_width(unknown.predict(323, 20)) > ln_width(given.predict(323, 20))


@pytest.mark.parametrize(
    ("one", "other"),
    [("Oc1ccccn1", "O=c1cccc[nH]1"), ("CC(=O)Nc1ccc(O)cc1", "[H]OC1=CC=C(C=C1)N=C(O)C")],
)
def test_the_way_a_molecule_is_written_does_not_matter(one, other):
    pd.testing.assert_series_equal(at(smiles=one)["mole_fraction"], at(smiles=other)["mole_fraction"])


@pytest.mark.parametrize(("words", "smiles"), UNLIKE.items())
def test_an_unlike_molecule_gets_a_warning_and_a_wider_interval(words, smiles):
    with pytest.warns(UserWarning, match=f"{words}.*widened"):
        rows = at(smiles=smiles)
    assert ln_width(rows) > 1.2 * ln_width(at(smiles=IBUPROFEN))


def test_a_repeat_unit_becomes_a_chain():
    assert from_smiles("*CCO*").formula == "C90H182O45"


def test_only_the_molten_states_are_flagged_as_liquid():
    rows = at([345, 351], smiles=IBUPROFEN, melting_point_K=349)
    assert ["liquid" in warning for warning in rows["warning"]] == [False, True]
    assert ln_width(rows)[1] > 1.15 * ln_width(rows)[0]
    assert "may be a liquid" in at(smiles="CCCCC(CC)COCCC(C)CC", melting_point_K=None)["warning"][0]


def test_states_that_were_not_learnt_from_are_marked():
    rows = at([100, 323, 450], [1, 20], smiles=CARBAMAZEPINE, melting_point_K=464)
    assert rows["status"].tolist() == [*["missing_density"] * 2, *["thin_gas", "ok"] * 2]
    assert rows["mole_fraction"].notna().tolist() == (rows["status"] == "ok").tolist()
    assert rows["extrapolated"].tolist() == [True, True, True, False, True, True]


def test_a_melting_point_in_celsius_and_a_contradicting_name_are_doubted():
    assert "check the melting point" in at(smiles=CARBAMAZEPINE, melting_point_K=191)["warning"][0]
    assert "is not that of naphthalene" in at(name="naphthalene", smiles=IBUPROFEN)["warning"][0]


@pytest.mark.parametrize(
    ("solute", "message"),
    [
        ({}, "name, or its structure"),
        ({"name": "unobtainium sulfide"}, "No structure is known"),
        ({"name": "polystyrene"}, "repeat unit"),
        ({"name": 7}, "must be text"),
        *(
            ({"smiles": text}, "not a valid SMILES")
            for text in ("", "c1ccc", "CCO ethanol", "CC–O", "CN(C)(C)C")
        ),
        ({"smiles": "*CCO"}, "Give two"),
        ({"smiles": "[H][H]"}, "other than hydrogen"),
        ({"smiles": "C" * 1001}, "other than hydrogen"),
        *(({"smiles": IBUPROFEN, "melting_point_K": K}, "melting point") for K in (76, np.inf, "warm")),
        ({"smiles": IBUPROFEN, "solvent": "ethane"}, "pure CO2 only"),
    ],
)
def test_bad_input_is_refused(solute, message):
    with pytest.raises(scfsol.InputError, match=message):
        scfsol.estimate(**solute)


def test_the_coefficients_are_small_and_hold_only_numbers():
    def leaves(node):
        children = node.values() if isinstance(node, dict) else node
        return [leaf for c in children for leaf in (leaves(c) if isinstance(c, dict | list) else [c])]

    files = sorted(FOLDER.glob("*.json"))
    assert len(files) == 2 and all(path.stat().st_size < 300_000 for path in files)
    assert all(np.isfinite(leaves(json.loads(path.read_text()))).all() for path in files)


def test_an_estimate_does_not_need_scikit_learn():
    code = "import scfsol, sys; scfsol.estimate(smiles='NC(N)=O', melting_point_K=406); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert "rdkit" in loaded.split() and "sklearn" not in loaded.split()
