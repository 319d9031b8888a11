"""`auto` on one or two points, and the measurement to make next."""

import json
from itertools import product

import numpy as np
import pandas as pd
import pytest
from systems import MCHUGH

import scfsol
from scfsol.fitting.pool import SystemKey
from scfsol.models.auto.priors import ShippedPriors

pytestmark = pytest.mark.filterwarnings(r"ignore:at \d+ of \d+ points")

T, P = [313, 333], [11, 20, 30]


def fitted(*points, solute="naphthalene", solvent="CO2"):
    table = pd.DataFrame(points, columns=["T (K)", "P (MPa)", "mole fraction"])
    return scfsol.fit(table, solute=solute, solvent=solvent)


def width(model):
    rows = model.predict(T, P)
    return np.exp(np.log(rows["upper"] / rows["lower"]).mean())


def test_one_measured_point_predicts_the_rest_of_its_isotherm():
    points = scfsol.read(MCHUGH).points.query("solute == 'naphthalene' and temperature_K < 310")
    points = points.sort_values("pressure_MPa")
    one = points.iloc[len(points) // 2]
    model = fitted(one[["temperature_K", "pressure_MPa", "mole_fraction"]].tolist())
    with pytest.warns(UserWarning, match="fewer than three states"):
        rows = model.predict(one["temperature_K"], points["pressure_MPa"])
    y = points["mole_fraction"].to_numpy()
    assert np.abs(rows["mole_fraction"] / y - 1).mean() < 0.2
    assert ((rows["lower"] < y) & (y < rows["upper"])).all()
    assert model.fits["status"].tolist() == ["ok"] and "fewer than three" in model.fits["note"][0]


def test_a_large_molecule_has_steeper_curves_and_an_unknown_one_the_priors():
    def rise(solute):
        return np.diff(np.log(fitted((318, 15, 1e-4), solute=solute).predict(318, [10, 30])["mole_fraction"]))

    assert rise("phenol") < rise("my own dye") < rise("cholesterol")


@pytest.mark.parametrize(
    ("count", "solvent", "is_used"), [(2, "CO2", True), (3, "CO2", False), (1, "ethane", False)]
)
def test_the_structure_is_used_only_for_few_points_in_co2(count, solvent, is_used, tmp_path):
    points = [(318, 15, 1e-4), (318, 20, 2e-4), (318, 25, 3e-4)][:count]
    fitted(*points, solvent=solvent).save(tmp_path / "model.json")
    used = json.loads((tmp_path / "model.json").read_text(encoding="utf-8"))["prior"]
    assert (used != ShippedPriors().without(SystemKey("data", "", "")).binary.to_dict()) == is_used


def test_a_saved_model_predicts_and_advises_the_same(tmp_path):
    model = fitted((318, 15, 1e-2), (328, 25, 3e-2))
    model.save(tmp_path / "model.json")
    loaded = scfsol.load(tmp_path / "model.json")
    pd.testing.assert_frame_equal(loaded.predict(T, P), model.predict(T, P))
    assert loaded.next_measurement(T, P) == model.next_measurement(T, P)


def test_the_advised_measurement_narrows_the_intervals_most():
    first = (318, 15, 1e-4)
    model = fitted(first)
    advice = model.next_measurement(T, P)
    after = {
        state: width(fitted(first, (*state, model.predict(*state)["mole_fraction"][0])))
        for state in product(T, P)
    }
    assert advice[:2] == min(after, key=after.get)
    assert advice.width_now == pytest.approx(width(model))
    assert advice.width_after == pytest.approx(after[advice[:2]], rel=0.25)


def test_advice_on_a_fine_grid_stays_on_it_and_needs_a_density():
    model, pressures = fitted((318, 15, 1e-4)), np.linspace(15, 40, 500)
    advice = model.next_measurement(318, pressures)
    assert advice.pressure_MPa in pressures and advice.pressure_MPa > 25
    with pytest.raises(scfsol.InputError, match="density is unknown"):
        model.next_measurement(100, 20)
