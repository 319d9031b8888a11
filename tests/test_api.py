import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from systems import MCHUGH, SAKO, bundled, generated

import scfsol

pytestmark = pytest.mark.filterwarnings("ignore:at .* points", "ignore:auto gives less weight")
INPUT = ["solute", "solvent", "temperature_K", "pressure_MPa", "mole_fraction"]
CHRASTIL = {"k": 4.5, "alpha": -4500.0, "beta": -14.5}

FORMAT_1 = Path(__file__).parent / "released/model_format_1.json"


def made_up(name="chrastil", values=CHRASTIL, **options):
    return generated(name, values, **options).points[INPUT]


def test_the_public_names():
    assert all(getattr(scfsol, name) for name in scfsol.__all__)
    assert scfsol.__all__ == [
        "EstimatedSolubility",
        "FittedModel",
        "InputError",
        "compare",
        "estimate",
        "fit",
        "load",
        "lookup",
        "read",
        "read_table",
        "write_report",
    ]


def test_a_prediction_in_three_units():
    truth = generated("chrastil", CHRASTIL, temperatures=(313,), pressures=[17, 25]).points
    found = scfsol.fit(made_up(), "chrastil").predict(313, [17, 25])
    assert found["mole_fraction"].tolist() == pytest.approx(truth["mole_fraction"].tolist())
    assert found["g_per_L"].tolist() == pytest.approx(
        np.exp(-4500 / 313 - 14.5) * truth["density_kg_m3"] ** 4.5
    )
    assert (found["g_per_L"] / found["g_per_kg"]).tolist() == pytest.approx(truth["density_kg_m3"] / 1000)
    assert ((found["lower"] < found["mole_fraction"]) & (found["mole_fraction"] < found["upper"])).all()
    assert not found["extrapolated"].any() and set(found["warning"]) == {""}


@pytest.mark.parametrize("name", ["auto", "chrastil"])
def test_outside_the_measured_range_it_warns_and_widens(name):
    model = scfsol.fit(made_up(noise=0.03), name)
    with pytest.warns(UserWarning, match="T is outside the measured range, 308 to 328 K"):
        found = model.predict([318, 360], [20])
    width = np.log(found["upper"] / found["lower"])
    assert found["extrapolated"].tolist() == [False, True] and width[1] > 2 * width[0]
    assert model.predict(318, 20, level=0.5)["upper"][0] < found["upper"][0]


def test_the_isotherms_cross_at_the_crossover_pressure():
    model = scfsol.fit(made_up(), "chrastil")
    crossover = model.crossover_pressure_MPa
    cold, hot = (
        model.predict([308, 328], [crossover, crossover + 1])["mole_fraction"].to_numpy().reshape(2, 2)
    )
    assert hot[0] == pytest.approx(cold[0], rel=1e-4) and hot[1] > cold[1]
    assert np.isnan(scfsol.fit(made_up(pressures=[25, 28, 31, 34]), "chrastil").crossover_pressure_MPa)


def test_one_isotherm_says_nothing_of_other_temperatures_unless_the_model_knows():
    one = made_up("pr+vdw", {"k12": 0.12}, temperatures=(308,))
    statuses = {
        n: scfsol.fit(one, n).predict([308.15, 320], 20)["status"].tolist() for n in ("mst", "pr+vdw", "auto")
    }
    assert statuses == {"mst": ["ok", "too_few_isotherms"], "pr+vdw": ["ok", "ok"], "auto": ["ok", "ok"]}


def test_a_mole_fraction_above_one_is_no_prediction():
    (row,) = scfsol.fit(made_up(), "mst").predict(1000, 100).itertuples()
    assert row.status == "out_of_range" and np.isnan(row.mole_fraction)


@pytest.mark.parametrize("name", ["auto", "pr+vdw", "srk+hv", "pr+vdw+psub", "cluster2", "gordillo"])
def test_a_saved_model_predicts_the_same(name, tmp_path):
    model = scfsol.fit(made_up(noise=0.05), name)
    model.save(tmp_path / "model.json")
    loaded = scfsol.load(tmp_path / "model.json")
    grid = ([308, 313, 335], [10, 20, 40])
    pd.testing.assert_frame_equal(loaded.predict(*grid), model.predict(*grid), check_exact=True)
    pd.testing.assert_frame_equal(loaded.parameters, model.parameters)
    pd.testing.assert_frame_equal(loaded.fits, model.fits)


def test_a_saved_regressed_rule_keeps_its_correlation(tmp_path):
    model = scfsol.fit(bundled(), "pr+nmr", from_source="sako1994")
    model.save(tmp_path / "model.json")
    found = scfsol.load(tmp_path / "model.json").predict(313, 20)
    assert found["status"][0] == "ok" and found.equals(model.predict(313, 20))


def test_a_model_saved_in_format_1_still_opens():
    (row,) = scfsol.load(FORMAT_1).predict(308.15, 15).itertuples()
    assert (row.model, row.solute) == ("pr+vdw", "naphthalene")
    assert (
        row.mole_fraction == pytest.approx(0.0144845, rel=1e-5) and row.lower < row.mole_fraction < row.upper
    )


@pytest.mark.parametrize(
    ("change", "message"),
    [({"format_version": 2}, "format version 2"), ({"format": "x"}, "not a model"), ({"fit": {}}, "damaged")],
)
def test_a_damaged_or_later_model_is_refused(change, message, tmp_path):
    document = json.loads(FORMAT_1.read_text())
    (tmp_path / "model.json").write_text(json.dumps(document | change))
    with pytest.raises(scfsol.InputError, match=message):
        scfsol.load(tmp_path / "model.json")


def test_several_systems_must_be_told_apart():
    both = pd.concat([made_up(), made_up(solute="anthracene")])
    with pytest.raises(scfsol.InputError, match="anthracene in carbon dioxide"):
        scfsol.fit(both)
    assert set(scfsol.fit(both, "mst", solute="anthracene").fits["solute"]) == {"anthracene"}


def test_a_table_of_compounds_opens_a_new_solute_to_an_equation_of_state():
    data = made_up("pr+vdw", {"k12": 0.12}).assign(solute="compound X")
    with pytest.raises(scfsol.InputError, match="missing_critical_temperature"):
        scfsol.fit(data, "pr+vdw")
    compounds = scfsol.read(made_up()).compounds.query("name == 'phenanthrene'").assign(name="compound X")
    columns = ["name", "Tc_K", "Pc_MPa", "omega", "solid_volume_cm3_mol", "sublimation_A", "sublimation_B_K"]
    assert scfsol.fit(data, "pr+vdw", compounds=compounds[columns]).fits["k12"].tolist() == pytest.approx(
        [0.12] * 3
    )


def test_a_users_own_densities_are_used():
    data = generated("chrastil", CHRASTIL).points[[*INPUT, "density_kg_m3"]].assign(solvent="my own blend")
    assert scfsol.fit(data, "chrastil").parameters.set_index("name")["value"]["k"] == pytest.approx(4.5)


def test_compare_returns_the_workflows_tables():
    tables = scfsol.compare(SAKO, ["chrastil", "mst"])
    assert len(tables["fits"]) == 8 and tables["validation"]["cv_aard"].between(5, 50).all()


def test_rows_that_are_left_out_are_reported():
    data = pd.read_csv(MCHUGH)
    data.loc[2, "pressure_MPa"] = -1
    with pytest.warns(UserWarning, match="DataFrame, row 2"):
        assert len(scfsol.read(data).points) == len(data) - 1


def test_an_isotherm_that_does_not_fit_is_named():
    ragged = made_up("pr+vdw", {"k12": 0.12})[:17]
    with pytest.warns(UserWarning, match="at 328 K: too_few_points"):
        scfsol.fit(ragged, "pr+vdw")


@pytest.mark.parametrize(
    ("name", "rows", "remedy"), [("chrastil", 2, "Add measurements"), ("pr+nmr", 8, "--rule-coefficients")]
)
def test_a_model_that_fits_nothing_gets_the_remedy_for_its_reason(name, rows, remedy):
    with pytest.raises(scfsol.InputError, match=remedy):
        scfsol.fit(made_up()[:rows], name)


def test_what_is_asked_for_or_given_but_not_used_is_reported():
    with pytest.warns(UserWarning, match="no point states an uncertainty"):
        scfsol.fit(made_up(), "mst", weighted=True)
    mixed = made_up().assign(second_solute="anthracene")
    with pytest.warns(UserWarning, match="24 points of mixed solids"):
        scfsol.compare(pd.concat([made_up(), mixed]), "mst")
    with pytest.raises(scfsol.InputError, match="no solubility of one solid"):
        scfsol.compare(mixed, "mst")


def test_a_temperature_with_a_unit_is_refused_by_name():
    with pytest.raises(scfsol.InputError, match="temperatures in K"):
        scfsol.fit(made_up(), "mst").predict("318K", 20)


def test_a_saved_model_with_a_renamed_solvent_is_refused(tmp_path):
    path = tmp_path / "model.json"
    scfsol.fit(made_up()).save(path)
    path.write_text(path.read_text("utf-8").replace('"carbon dioxide"', '"CO2"', 1), "utf-8")
    with pytest.raises(scfsol.InputError, match="not among its compounds"):
        scfsol.load(path)
