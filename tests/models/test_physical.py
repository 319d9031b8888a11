"""No fit with the status `ok` reports an impossible parameter, and no melt decides a ranking."""

from dataclasses import replace

import numpy as np
import pytest
from pandas.testing import assert_frame_equal
from systems import bundled, generated

from scfsol.evaluate.ranking import rank_models
from scfsol.study.options import FitOptions
from scfsol.study.study import Study

SCORES = ["status", "cv_aard", "extrapolation_status", "extrapolation_aard"]


def tables_of(dataset, *models):
    return Study(dataset, FitOptions.of(models)).fit_tables()


@pytest.mark.parametrize("name", ["pr+vdw+psub", "pr+vdw+system+psub", "srk+hv-constant+psub"])
def test_the_heat_of_sublimation_is_held_above_zero(name):
    dataset = generated("pr+vdw+system+psub", {"k12": 0.12, "sublimation_A": -8.3, "sublimation_B_K": -2000})
    tables = tables_of(dataset, name)
    heat = tables["parameters"].set_index("name").loc["sublimation_B_K"]
    assert heat["value"] == 500 and np.isnan(heat["std_error"])
    assert tables["fits"]["note"].str.contains("sublimation_B_K is at its limit").all()


def test_an_enormous_heat_of_sublimation_has_a_status():
    truth = {"k12": 0.12, "sublimation_A": 75.0, "sublimation_B_K": 25_000}
    fits = tables_of(generated("pr+vdw+system+psub", truth), "pr+vdw+system+psub")["fits"]
    assert set(fits["status"]) == {"unphysical"}


def test_a_negative_attraction_has_a_status_or_a_bound():
    dataset = generated("pr+vdw", {"k12": 1.3}, "naphthalene", pressures=[2, 3, 4, 5])
    tables = tables_of(dataset, "pr+vdw", "pr+vdw+system", "pr+vdw+system+psub")
    fits = tables["fits"].drop_duplicates("model")
    assert fits["status"].tolist() == ["unphysical", "unphysical", "ok"]
    assert fits["k12"].tolist() == pytest.approx([np.nan, np.nan, 1], nan_ok=True)
    assert fits["aard"].isna().tolist() == [True, True, False]
    assert set(tables["predictions"]["model"]) == {"pr+vdw+system+psub"}


def test_a_negative_association_number_has_a_status_but_an_empirical_slope_does_not():
    dataset = generated("chrastil", {"k": -1.0, "alpha": -4500.0, "beta": 20.0})
    fits = tables_of(dataset, "chrastil", "chrastil-modified", "del-valle", "kumar-johnston")["fits"]
    assert fits.drop_duplicates("model")["status"].tolist() == [*["unphysical"] * 3, "ok"]
    assert "association number" in fits["note"][0]


def test_a_negative_heat_is_withheld_and_the_fit_stands():
    tables = tables_of(generated("chrastil", {"k": 4.5, "alpha": 4500.0, "beta": -43.0}), "chrastil")
    assert set(tables["parameters"]["name"]) == {"k", "alpha", "beta"}
    assert tables["fits"]["note"].str.contains("heat_of_solution is unphysical").all()
    assert tables["fits"]["aard"].max() < 1e-6


def validated(dataset, models, **options):
    return Study(dataset, FitOptions.of(models, **options)).validation_tables()["validation"]


def test_molten_points_neither_train_nor_score_unless_asked():
    points, models = bundled().points.query("origin == 'measured'"), ["pr+vdw", "cluster3", "chrastil"]
    molten = points["flags"] == "molten"
    found = validated(replace(bundled(), points=points), models)
    assert_frame_equal(found[SCORES], validated(replace(bundled(), points=points[~molten]), models)[SCORES])
    assert set(rank_models(found)["n_molten_left_out"]) == {molten.sum()}
    kept = validated(replace(bundled(), points=points), models, score_molten=True)
    assert_frame_equal(
        kept[SCORES], validated(replace(bundled(), points=points.assign(flags="")), models)[SCORES]
    )
    assert set(rank_models(kept)["n_molten_left_out"]) == {0}


def test_a_system_that_is_all_molten_is_validated_but_not_ranked():
    points = bundled().points.query("origin == 'measured'")
    molten = points["source"] == "sako1994"
    found = validated(
        replace(bundled(), points=points.assign(flags=np.where(molten, "molten", ""))), ["auto"]
    )
    assert found["cv_aard"].notna().all()
    totals = rank_models(found)[["n_systems", "n_total", "n_molten_left_out"]].drop_duplicates()
    assert totals.to_numpy().tolist() == [[1, 2, molten.sum()]]
