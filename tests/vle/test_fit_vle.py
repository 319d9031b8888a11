import numpy as np
import pandas as pd
import pytest
from vle_mixtures import CO2, COMPOUNDS, ISOPENTANE, binary_of, dataset_of

from scfsol.data.records import Dataset
from scfsol.equilibrium.bubble import fractions, logit, solve_bubble
from scfsol.errors import InputError
from scfsol.papers.lopez2006 import VLE_SUMMARY_COLUMNS, summarise_vle
from scfsol.vle import model as vle_models
from scfsol.vle.tables import VLE_TABLES, VleOptions, fit_vle

QUICK = {"models": "pr+vdw", "objectives": "f3"}


def fits_of(points, compounds=COMPOUNDS, **options):
    return fit_vle(dataset_of(points, compounds), VleOptions(**{"models": "pr+ws", **options}))["vle_fits"]


def turned(points):
    return points.assign(
        component_1=points["component_2"],
        component_2=points["component_1"],
        x1=1 - points["x1"],
        y1=1 - points["y1"],
    )


def test_both_isotherms_fit_under_every_objective(fitted_vle):
    for name, model in (("vle_fits", "pr+ws"), ("vle_baseline_fits", "pr+vdw")):
        fits = fitted_vle[name]
        assert len(fits) == 10
        assert set(zip(fits["model"], fits["status"], fits["n_points"], fits["n_unsolved"], strict=True)) == {
            (model, "ok", 10, 0)
        }
    assert (
        fitted_vle["vle_fits"]["objective_value"] < fitted_vle["vle_baseline_fits"]["objective_value"]
    ).all()
    assert fitted_vle["findings"]["check"].tolist() == ["vle_end_point"]


def test_f3_reaches_the_optimum_that_phasepy_finds(fitted_vle):
    fit = fitted_vle["vle_fits"].query("objective == 'f3' and temperature_K == 277.59").iloc[0]
    assert fit["objective_value"] < 6.875e-4
    assert fit[["k12", "tau12", "tau21"]].tolist() == pytest.approx([0.466, 2.107, -0.051], abs=0.005)
    assert (round(fit["delta_p"], 2), round(fit["delta_y"], 4)) == (0.66, 0.0031)


def test_end_points_are_predicted_as_pure_components(fitted_vle):
    ends = fitted_vle["vle_predictions"].query("end_point")
    assert len(ends) == 3 * 10
    assert (ends["calculated_y1"] == ends["x1"]).all()
    np.testing.assert_allclose(ends["calculated_pressure_MPa"], ends["pressure_MPa"], rtol=0.03)


def test_neither_the_order_of_components_nor_of_rows_nor_the_batch_matters(besserer, fitted_vle):
    others = besserer.assign(source="other", pressure_MPa=1.1 * besserer["pressure_MPa"]).iloc[3:]
    points = pd.concat([turned(besserer).assign(source="s"), others], ignore_index=True)
    tables = fit_vle(dataset_of(points.sample(frac=1, random_state=1)), VleOptions(models="pr+ws"))
    fits, expected = tables["vle_fits"].query("source == 's'"), fitted_vle["vle_fits"]
    same = ["k12", "objective_value", "delta_p", "n_evaluations"]
    np.testing.assert_array_equal(fits[[*same, "tau21", "tau12"]], expected[[*same, "tau12", "tau21"]])
    assert set(fits["component_1"]) == {ISOPENTANE}
    np.testing.assert_allclose(
        1 - tables["vle_predictions"].query("source == 's'")["calculated_y1"],
        fitted_vle["vle_predictions"].query("model == 'pr+ws'")["calculated_y1"],
        atol=1e-12,
    )


@pytest.mark.parametrize(("model", "parameters"), [("srk+ws", [0.55, 1.2, 0.4]), ("pt+ws", [0.4, 3.0, -0.3])])
def test_every_objective_recovers_the_parameters_behind_exact_data(model, parameters):
    x1 = np.linspace(0.05, 0.7, 8)
    found = solve_bubble(
        binary_of(model, 330.0, parameters, 8), logit(x1), np.log(1e7 * x1), np.full(8, np.nan)
    )
    points = pd.DataFrame(
        {"x1": x1, "y1": fractions(found.vapour_logit)[0], "pressure_MPa": np.exp(found.ln_pressure) / 1e6}
    )
    fits = fits_of(points.assign(component_1=CO2, component_2=ISOPENTANE, temperature_K=330.0), models=model)
    np.testing.assert_allclose(fits[["k12", "tau12", "tau21"]], [parameters] * 5, atol=1e-3)


def test_data_without_y_are_fitted_by_f3_alone(besserer, fitted_vle):
    fits = fits_of(besserer.assign(y1=np.nan))
    assert set(fits.query("objective != 'f3'")["status"]) == {"no_vapour_data"}
    f3 = fits.query("objective == 'f3'")
    assert f3["delta_y"].isna().all()
    np.testing.assert_allclose(
        f3["objective_value"], fitted_vle["vle_fits"].query("objective == 'f3'")["objective_value"], rtol=1e-4
    )


def test_a_missing_or_rounded_y_spoils_no_objective(besserer):
    points = besserer.iloc[:12].copy()
    points.loc[[4, 10], "y1"] = [np.nan, 1.0]
    tables = fit_vle(dataset_of(points), VleOptions(models="pr+ws"))
    assert set(tables["vle_fits"]["status"]) == {"ok"}
    assert tables["vle_fits"]["objective_value"].max() < 1
    assert "rows 12 have" in tables["findings"].set_index("check").loc["vle_pure_vapour", "message"]


def test_a_point_without_a_bubble_point_is_counted_and_penalised(besserer):
    points = besserer.iloc[12:].copy()
    points.loc[99] = [CO2, ISOPENTANE, 377.65, 9.0, 0.999, np.nan]
    tables = fit_vle(dataset_of(points), VleOptions(**QUICK))
    fit = tables["vle_fits"].iloc[0]
    assert (fit["status"], fit["n_points"], fit["n_unsolved"]) == ("ok", 11, 1)
    assert fit["objective_value"] > 100
    assert fit["delta_p"] == pytest.approx((10 * fit["delta_p_solved"] + 100) / 11)
    assert tables["vle_predictions"].query("status != 'ok'")["row"].tolist() == [101]


def test_the_fit_moves_the_critical_point_beyond_the_last_measurement(besserer):
    points = besserer.iloc[12:].copy()
    points.loc[99] = [CO2, ISOPENTANE, 377.65, 9.4, 0.73, np.nan]
    assert fits_of(points, objectives="f3").loc[0, ["n_unsolved", "status"]].tolist() == [0, "ok"]


def test_what_cannot_be_fitted_has_a_named_status(besserer):
    hot = besserer.iloc[13:].assign(temperature_K=600.0)
    scattered = besserer.iloc[1:4].assign(temperature_K=[280.0, 290.0, 300.0])
    unknown = besserer.iloc[1:6].assign(component_2="mystery")
    tables = fit_vle(dataset_of(pd.concat([hot, scattered, unknown], ignore_index=True)), VleOptions(**QUICK))
    assert tables["vle_fits"]["status"].tolist() == [
        *["too_few_points"] * 3,
        "unsolved_points",
        "missing_critical_constants",
    ]
    assert "mystery lacks Tc_K, Pc_MPa, omega" in tables["findings"]["message"].item()


def test_an_unphysical_k12_is_flagged(fitted_vle):
    x1 = np.linspace(0.02, 0.12, 6)
    found = solve_bubble(
        binary_of("pr+ws", 300.0, [1.15, 0.5, 0.5], 6), logit(x1), np.log(3e7 * x1), np.full(6, np.nan)
    )
    points = pd.DataFrame(
        {"x1": x1, "y1": fractions(found.vapour_logit)[0], "pressure_MPa": np.exp(found.ln_pressure) / 1e6}
    )
    fits = fits_of(
        points.assign(component_1=CO2, component_2=ISOPENTANE, temperature_K=300.0), objectives="f1"
    )
    assert fits["unphysical_k12"].item()
    assert not fitted_vle["vle_fits"]["unphysical_k12"].any()


def test_a_fit_does_not_depend_on_which_objectives_were_asked_for(besserer, fitted_vle):
    alone = fits_of(besserer, objectives=("f5", "f3")).set_index(["isotherm_id", "objective"])
    together = fitted_vle["vle_fits"].set_index(["isotherm_id", "objective"]).loc[alone.index]
    pd.testing.assert_frame_equal(alone, together, check_exact=True)


def test_a_parameter_on_its_bound_is_named_in_the_users_order(besserer, fitted_vle, monkeypatch):
    assert set(fitted_vle["vle_fits"]["at_bound"]) == {""}
    for name in ("tau12", "tau21"):
        monkeypatch.setitem(vle_models._BOUNDS["ws"], name, (-1.0, 1.0))
    for points, name in ((besserer.iloc[:12], "tau12"), (turned(besserer.iloc[:12]), "tau21")):
        fit = fits_of(points, objectives="f2").iloc[0]
        assert (fit["at_bound"], fit[name]) == (name, 1.0)


def test_a_spike_is_passed_over_for_a_smooth_minimum_and_flagged_if_alone(besserer, monkeypatch):
    found = []
    for starts in ([(0, 1, 12)], [(0, 1, 12), (0, 2, 0)]):
        monkeypatch.setitem(vle_models.STARTS, "ws", starts)
        found.append(fits_of(besserer.iloc[12:], objectives="f2").iloc[0])
    spiked, smooth = found
    assert (spiked["spike"], smooth["spike"]) == (True, False)
    assert spiked["objective_value"] < smooth["objective_value"]


def test_a_vapour_leaner_in_the_gas_than_its_liquid_gets_a_warning(besserer):
    points = besserer.iloc[5:9].copy()
    points.loc[6, "y1"] = 1 - points.loc[6, "y1"]
    for own, rows in ((points, [8]), (turned(points), [8]), (points.replace(ISOPENTANE, "ethane"), [])):
        findings = fit_vle(dataset_of(own), VleOptions(select="all", **QUICK))["findings"]
        assert findings.query("check == 'vle_lean_vapour' and severity == 'warning'")["row"].tolist() == rows


@pytest.mark.parametrize(
    ("options", "kept"),
    [
        ({}, {ISOPENTANE}),
        ({"select": "all"}, {ISOPENTANE, "ethane"}),
        ({"select": "all", "components": ["Ethane"]}, {"ethane"}),
        ({"components": ["CO2"]}, {ISOPENTANE}),
        ({"components": ["water"]}, set()),
    ],
)
def test_selection_reports_what_it_leaves_out(besserer, options, kept):
    points = pd.concat([besserer.iloc[1:3], besserer.iloc[3:5].assign(component_2="ethane")])
    tables = fit_vle(dataset_of(points), VleOptions(**options))
    assert set(tables["vle_fits"]["component_2"]) == kept
    assert tables["findings"]["check"].tolist() == ["vle_not_selected"] * (2 - len(kept))


@pytest.mark.parametrize(
    ("dipole_D", "formula", "polar"),
    [
        (1.7, "", True),
        (0.4, "C4H8O2", False),
        (np.nan, "C4H10O", True),
        (np.nan, "C6F14", False),
        (np.nan, "", pd.NA),
    ],
)
def test_polarity_comes_from_the_dipole_or_else_the_formula(besserer, dipole_D, formula, polar):
    compounds = COMPOUNDS.copy()
    compounds.loc[1, ["dipole_D", "formula"]] = [dipole_D, formula]
    assert fits_of(besserer.iloc[1:3], compounds, **QUICK)["polar"].tolist()[0] is polar


def test_tables_keep_their_columns_when_empty(fitted_vle):
    for tables in (fitted_vle, fit_vle(Dataset())):
        assert {name: frame.dtypes.astype(str).to_dict() for name, frame in tables.items()} == VLE_TABLES
    assert list(summarise_vle(fit_vle(Dataset())["vle_fits"])) == list(VLE_SUMMARY_COLUMNS)


def test_the_summary_compares_only_isotherms_that_everything_fits(fitted_vle):
    fits = pd.concat([fitted_vle["vle_fits"], fitted_vle["vle_baseline_fits"]], ignore_index=True)
    fits.loc[19, "status"] = "unsolved_points"
    summary = summarise_vle(fits).set_index(["model", "kind", "objective"]).sort_index()
    row = summary.loc["pr+ws", "non-polar", "f3"]
    assert row[["n_isotherms", "n_ok", "n_compared", "printed_delta_p"]].tolist() == [2, 2, 1, 1.4706]
    assert row["mean_delta_p"] == fits.loc[2, "delta_p"]
    assert summary.loc[("pr+vdw", "all", "f5"), "n_ok"] == 1
    assert summary.loc["pr+vdw", "printed_delta_p"].isna().all()


@pytest.mark.parametrize(
    ("section", "named"),
    [
        ({"models": ["pr+rao"]}, "pr\\+rao"),
        ({"objectives": []}, "objectives is empty"),
        ({"nrtl_alpha": "high"}, "nrtl_alpha"),
        ({"select": "some"}, "select"),
        ({"model": "pr+ws"}, "keys among"),
    ],
)
def test_a_bad_option_is_named(section, named):
    with pytest.raises(InputError, match=named):
        VleOptions.from_config(section)
