"""A cosolvent as an ordinary variable: fits, folds, predictions and saved models."""

import numpy as np
import pandas as pd
import pytest
from systems import MST_COSOLVENT, cosolvent_frame, dataset_of

import scfsol
from scfsol.evaluate.ranking import rank_models
from scfsol.fitting.batch import concentration_labels
from scfsol.fitting.groups import Groups
from scfsol.models.batches import conditions_of
from scfsol.models.registry import get_model
from scfsol.study.study import Study
from scfsol.study.verdict import verdicts

pytestmark = pytest.mark.filterwarnings("ignore:at .* points", "ignore:.* not used here")
Z = "cosolvent_mole_fraction"
MODELS = ["auto", "gonzalez", "mst-cosolvent", "jouyban-cosolvent", "cluster3-cosolvent"]


@pytest.fixture(scope="module")
def data():
    return dataset_of(cosolvent_frame(noise=0.03))


def parameters(fitted):
    return fitted.parameters.query("role == 'fitted'").set_index("name")["value"].to_dict()


def test_mst_recovers_its_constants_from_all_concentrations_and_the_binary():
    fitted = scfsol.fit(dataset_of(cosolvent_frame()), "mst-cosolvent")
    assert parameters(fitted) == pytest.approx(MST_COSOLVENT, rel=1e-6)
    assert fitted.fits["n_points"].tolist() == [16, 16, 16]


def test_gonzalez_agrees_with_least_squares_on_the_points_with_cosolvent(data):
    rows = data.points[data.points[Z] > 0]
    y, rho, t, z = rows[["mole_fraction", "density_kg_m3", "temperature_K", Z]].to_numpy().T
    mass = data.compounds.set_index("name")["molar_mass_g_mol"]
    mass = mass / mass["carbon dioxide"]
    columns = np.c_[np.log(rho), np.log(rho * z * mass["ethanol"]), 1 / t, np.ones_like(t)]
    expected = np.linalg.lstsq(columns, np.log(rho * mass["benzoic acid"] * y / (1 - y)))[0]
    fitted = scfsol.fit(data, "gonzalez")
    assert parameters(fitted) == pytest.approx(dict(zip(["k", "gamma", "a", "b"], expected, strict=True)))
    assert fitted.predict(318, 20, cosolvent_mole_fraction=[0, 0.03])["status"].tolist() == [
        "needs_cosolvent",
        "ok",
    ]


def test_each_fold_leaves_out_a_whole_temperature_or_concentration(data):
    row = scfsol.compare(data, "mst-cosolvent")["validation"].iloc[0]
    points = data.points.fillna({Z: 0})
    y, rho, t, p, z = (
        points[["mole_fraction", "density_kg_m3", "temperature_K", "pressure_MPa", Z]].to_numpy().T
    )
    columns, response = np.c_[1 / t, rho / t, np.ones_like(t), z / t], np.log(y * p)
    for left_out, error in ((t, "cv_aard"), (z, "concentration_aard")):
        misses = np.zeros_like(y)
        for out in (left_out == value for value in np.unique(left_out)):
            misses[out] = columns[out] @ np.linalg.lstsq(columns[~out], response[~out])[0] - response[out]
        assert row[error] == pytest.approx(100 * np.abs(np.expm1(misses[z > 0])).mean())
    assert (row["n_isotherms"], row["n_concentrations"]) == (3, 3)


def test_concentrations_at_one_temperature_do_not_pass_for_temperatures():
    data = dataset_of(cosolvent_frame(temperatures=[318], noise=0.03))
    fitted = scfsol.fit(data, "mst-cosolvent")
    assert "a" not in parameters(fitted)
    assert fitted.predict(328, 20, cosolvent_mole_fraction=0.03)["status"][0] == "too_few_isotherms"
    validation = scfsol.compare(data, MODELS)["validation"]
    assert set(validation["status"]) == {"too_few_isotherms"}
    assert set(validation["concentration_status"]) == {"ok"}


def test_a_drifting_fraction_is_one_concentration():
    frame = cosolvent_frame(fractions=[0.03], noise=0.03)
    data = dataset_of(frame.assign(**{Z: 0.03 * np.linspace(0.94, 1.06, len(frame))}))
    assert data.points["system_id"].nunique() > 1
    fitted = scfsol.fit(data, "mst-cosolvent")
    assert "d" not in parameters(fitted) and len(fitted.fits) == 3
    asked = fitted.predict(318, 20, cosolvent_mole_fraction=[0.03, 0.06])
    assert asked["status"].tolist() == ["ok", "too_few_concentrations"]
    fractions = np.array([0.05, 0, 0.031, 0.03, 0.06, 0.05])
    assert concentration_labels(fractions, Groups(np.array([5, 1]))).tolist() == [2, 0, 1, 1, 3, 1]


def test_a_call_that_names_no_cosolvent_sees_the_binary_alone(data):
    binary = dataset_of(cosolvent_frame(noise=0.03).query(f"{Z} == 0"))
    pd.testing.assert_frame_equal(scfsol.fit(data).predict(313, 20), scfsol.fit(binary).predict(313, 20))
    tables, expected = (scfsol.compare(each, ["auto", "mst"]) for each in (data, binary))
    for name in ("fits", "validation"):
        pd.testing.assert_frame_equal(
            *(each[name].drop(columns="half", errors="ignore") for each in (tables, expected))
        )
    with pytest.raises(scfsol.InputError, match="Name the cosolvent"):
        scfsol.fit(data).predict(313, 20, cosolvent_mole_fraction=0.03)


def test_auto_predicts_a_new_concentration_and_meets_the_binary(data):
    truth = cosolvent_frame([0.03], [313])
    fitted = scfsol.fit(data, cosolvent="ethanol")
    found = fitted.predict(313, truth["pressure_MPa"], 0.9, cosolvent_mole_fraction=0.03)
    assert found["mole_fraction"].tolist() == pytest.approx(truth["mole_fraction"].tolist(), rel=0.08)
    assert truth["mole_fraction"].between(found["lower"], found["upper"]).all()
    assert not found["estimated"].any() and set(found["warning"]) == {""}
    assert found["enhancement_factor"].tolist() == pytest.approx([np.exp(8000 * 0.03 / 313)] * 4, rel=0.08)
    at_zero, just_above = fitted.predict(318, 20, cosolvent_mole_fraction=[0, 1e-7])["mole_fraction"]
    assert just_above == pytest.approx(at_zero, rel=1e-4)
    assert at_zero == pytest.approx(scfsol.fit(data).predict(318, 20)["mole_fraction"][0], rel=0.03)


def test_auto_takes_one_concentration_with_no_binary():
    frame = cosolvent_frame([0.04], noise=0.02)
    found = scfsol.fit(dataset_of(frame), cosolvent="ethanol").predict(
        318, 16, cosolvent_mole_fraction=[0.04, 0.08]
    )
    measured = frame.query("temperature_K == 318 and pressure_MPa == 16")["mole_fraction"].item()
    assert found["mole_fraction"][0] == pytest.approx(measured, rel=0.06)
    assert (
        found["extrapolated"].tolist() == [False, True] and "concentration is outside" in found["warning"][1]
    )
    assert found["mole_fraction"][1] > found["mole_fraction"][0] and found["enhancement_factor"].isna().all()


def test_a_binary_alone_gives_a_labelled_and_wide_estimate(data):
    binary = scfsol.fit(data).predict(318, 20).iloc[0]
    pure, mixed = (
        scfsol.fit(data, cosolvent="acetone").predict(318, 20, cosolvent_mole_fraction=[0, 0.03]).iloc
    )
    for column in ("mole_fraction", "lower", "upper", "g_per_kg"):
        assert pure[column] == pytest.approx(binary[column], rel=1e-9)
    assert mixed["estimated"] and not pure["estimated"] and "estimate" in mixed["warning"]
    assert mixed["enhancement_factor"] > 1.3 and mixed["upper"] / mixed["lower"] > 5
    y, fluid_g_mol = mixed["mole_fraction"], 0.97 * 44.01 + 0.03 * 58.08
    assert mixed["g_per_kg"] == pytest.approx(1000 * y / (1 - y) * 122.12 / fluid_g_mol, rel=1e-3)


def test_a_cosolvent_is_chosen_by_any_of_its_names():
    frame = pd.concat([cosolvent_frame(), cosolvent_frame([0.03], name="acetone")])
    for name in ("Ethanol", "ethyl alcohol", "64-17-5"):
        assert parameters(scfsol.fit(frame, "mst-cosolvent", cosolvent=name)) == pytest.approx(MST_COSOLVENT)
    for name, cause in ((None, "--cosolvent"), ("ethanl", "not a known"), ("CO2", "cannot be the cosolvent")):
        with pytest.raises(scfsol.InputError, match=cause):
            scfsol.fit(frame, "mst-cosolvent", cosolvent=name)


def test_a_stated_mixture_density_is_not_used():
    frame = cosolvent_frame()
    data = dataset_of(frame.assign(density_kg_m3=np.where(frame[Z] > 0, 900.0, np.nan)))
    assert parameters(scfsol.fit(data, "mst-cosolvent")) == pytest.approx(MST_COSOLVENT, rel=1e-6)


def test_a_second_phase_is_warned_of(data):
    found = scfsol.fit(data, cosolvent="ethanol").predict(333, [8, 20], cosolvent_mole_fraction=[0, 0.05])
    assert found["warning"].str.contains("two phases").tolist() == [False, False, True, False]


@pytest.mark.parametrize("name", MODELS)
def test_a_saved_model_predicts_the_same(data, name, tmp_path):
    fitted = scfsol.fit(data, name, cosolvent="ethanol")
    fitted.save(tmp_path / "model.json")
    first, again = (
        m.predict(313, 20, cosolvent_mole_fraction=0.03)
        for m in (fitted, scfsol.load(tmp_path / "model.json"))
    )
    pd.testing.assert_frame_equal(first, again)
    assert first["mole_fraction"][0] == pytest.approx(
        cosolvent_frame([0.03], [313])["mole_fraction"][1:3].mean(), rel=0.3
    )


@pytest.mark.parametrize("fraction", [3, -0.1, np.nan, [], "much"])
def test_an_impossible_fraction_is_refused(data, fraction):
    with pytest.raises(scfsol.InputError, match="mole fraction"):
        scfsol.fit(data, cosolvent="ethanol").predict(318, 20, cosolvent_mole_fraction=fraction)


def test_the_models_are_ranked_under_each_scheme(data):
    validation = Study.of_one_file(data).cosolvents.validation_tables()["validation"]
    ranking = rank_models(validation).query("panel == 'all'")
    assert ranking.groupby("scheme")["model"].agg(set).to_dict() == {
        scheme: set(MODELS) for scheme in ("concentration", "isotherm", "pressure")
    }
    assert ranking.query("scheme == 'concentration' and rank == 1")["model"].item() == "mst-cosolvent"


def test_concentrations_that_each_have_their_own_temperature_fix_no_term_in_z():
    data = dataset_of(
        pd.concat([cosolvent_frame([0], [308]), cosolvent_frame([0.04], [328])], ignore_index=True)
    )
    found = scfsol.fit(data, "mst-cosolvent").predict(308, 20, cosolvent_mole_fraction=0.04)
    assert found["status"][0] == "too_few_concentrations"


def test_an_own_equation_takes_z():
    data = dataset_of(cosolvent_frame())
    fitted = scfsol.fit(data, equation="T*ln(y*P) = a + b*rho + c*T + d*z^e")
    assert parameters(fitted) == pytest.approx(MST_COSOLVENT | {"e": 1}, rel=1e-4)
    assert scfsol.fit(data, equation="ln(y) = a + b*ln(z)").fits["n_points"].sum() == 36


def test_chengs_law_recovers_its_slope_and_agrees_with_his_table():
    data, truth = dataset_of(cosolvent_frame()), {"k": 2.5, "A": 12000.0, "B": 10.0, "relative_slope": -2.0}
    model, points = get_model("cluster3-cosolvent"), data.points.fillna({Z: 0}).assign(cosolvent="ethanol")
    values = np.repeat([[value] for value in truth.values()], len(points), axis=1)
    data.points["mole_fraction"] = model.solubility(conditions_of(points, data.compounds), values)
    assert parameters(scfsol.fit(data, model)) == pytest.approx(truth, rel=1e-2)
    (slope,) = Study(data).mixture_tables()["cosolvent_laws"]["slope_per_mol_percent"]
    assert slope == pytest.approx(2.5 * -2.0 / 100, rel=1e-2)


@pytest.mark.parametrize("measured", [(0, 0.03, 0.06), (0.02, 0.04, 0.06)])
def test_auto_rises_from_the_pure_solvent_without_a_dip(measured):
    fitted = scfsol.fit(dataset_of(cosolvent_frame(measured, noise=0.02)), cosolvent="ethanol")
    found = fitted.predict(318, 20, cosolvent_mole_fraction=[0, 0.001, 0.003, 0.01, 0.02, 0.04])
    assert found["mole_fraction"].is_monotonic_increasing


def test_the_remarks_speak_only_of_models_that_were_fitted():
    two_points = cosolvent_frame().groupby(Z).head(1).head(2)
    (found,) = verdicts(Study.of_one_file(dataset_of(two_points), MODELS).cosolvents)
    assert found.remarks[0].startswith("Density for auto:") and "gonzalez" not in "".join(found.remarks)
