import numpy as np
import pandas as pd
import pytest

from scfsol.models.mixtures.tables import TABLES, model_mixtures

SLOPE = -0.08  # of k_eff, per mol %


def run(textbook, *series, **options):
    return model_mixtures(textbook.points(*series), textbook.compounds, **options)


def with_cosolvent(textbook, fraction, **options):
    scale = 1 + SLOPE * 100 * fraction / textbook.clusters["beta"][0]
    options = {"cosolvent": "modifier", "cosolvent_mole_fraction": fraction, **options}
    return textbook.series(textbook.scaled(beta=scale), **options)


def rows_of(tables, model):
    return tables["mixed_solids"].query("model == @model").set_index(["n_solids", "solute"]).sort_index()


@pytest.fixture(scope="module")
def mixed(textbook):
    two, three = textbook.scaled(alpha=1, beta=1), textbook.scaled(alpha=1.02, beta=0.95, gamma=0.92)
    binaries = [textbook.binary(name) for name in three]
    return run(textbook, *binaries, textbook.series(two), textbook.series(three))


def test_two_solids_are_predicted_from_their_binaries(mixed):
    two = rows_of(mixed, "cluster3").loc[2]
    assert two["aard"].tolist() == pytest.approx([0, 0], abs=1e-3)
    assert two["k"].tolist() == pytest.approx([0.9, 2.9], rel=1e-4)
    assert set(two["binary_from"]) == {"same_source"}


def test_refitting_recovers_each_k_and_leaves_the_prediction_alone(mixed):
    predicted, refitted = (rows_of(mixed, model).loc[3] for model in ("cluster3", "cluster3-refit"))
    assert refitted["k"].tolist() == pytest.approx([0.9 * 1.02, 2.9 * 0.95, 2.5 * 0.92], rel=1e-4)
    assert refitted["aard"].max() < 1e-2
    assert predicted["aard"].min() > 5


def test_the_sublimation_pressure_is_fitted_only_where_it_is_unknown(mixed):
    three = rows_of(mixed, "pr+vdw+system").loc[3]
    assert three["binary_model"].tolist() == ["pr+vdw+system", "pr+vdw+system", "pr+vdw+system+psub"]
    assert set(three["status"]) == {"ok"}


def test_curves_pass_through_the_calculated_points(mixed):
    key = ["model", "isotherm_id", "pressure_MPa"]
    ends = mixed["mixture_predictions"].merge(mixed["mixture_curves"], on=key)
    assert len(ends) == 3 * 5 * 2 * 2  # models, series, isotherms, ends
    np.testing.assert_allclose(ends["calculated_x"], ends["calculated_y"], rtol=1e-8)


def test_the_equation_of_state_predicts_from_binary_k12(textbook):
    k12 = {"alpha": 0.10, "beta": 0.13}
    binaries = [textbook.series({name: value}) for name, value in k12.items()]
    tables = run(textbook, *binaries, textbook.series(k12), refit_k=False)
    assert set(tables["mixed_solids"]["model"]) == {"cluster3", "pr+vdw+system"}
    rows = rows_of(tables, "pr+vdw+system")
    assert rows["k12"].tolist() == pytest.approx([0.10, 0.13], abs=1e-6)
    assert rows["aard"].max() < 1e-3


def test_printed_parameters_go_with_printed_constants(textbook):
    printed = {"anthracene": (2.467, 14042.03, -33.57), "phenanthrene": (2.957, 12696.38, -14.58)}
    points = textbook.points(textbook.series(printed)).replace("anthracene", "Anthracene")
    compounds = textbook.compounds.replace("anthracene", "Anthracene")
    tables = model_mixtures(points, compounds.assign(Tc_K=1.05 * compounds["Tc_K"]), refit_k=False)
    rows = rows_of(tables, "cluster3")
    assert set(rows["binary_from"]) == {"printed"}
    assert rows["aard"].tolist() == pytest.approx([0, 0], abs=1e-4)
    assert set(rows_of(tables, "pr+vdw+system")["status"]) == {"no_binary"}


def test_a_missing_binary_is_named_for_the_solid_and_its_partner(textbook):
    tables = run(textbook, textbook.binary("beta"), textbook.series(textbook.scaled(beta=1, gamma=1)))
    statuses = tables["mixed_solids"].groupby("solute")["status"].agg(list).to_dict()
    assert statuses == {"beta": ["partner_no_binary"] * 3, "gamma": ["no_binary"] * 3}
    assert tables["mixture_predictions"]["calculated"].isna().all()


def test_an_unmeasured_partner_keeps_its_k(textbook):
    mixture = textbook.series(textbook.scaled(alpha=1, beta=0.95)).query("solute == 'beta'")
    tables = run(textbook, textbook.binary("alpha"), textbook.binary("beta"), mixture)
    assert rows_of(tables, "cluster3-refit")["k"].tolist() == pytest.approx([2.9 * 0.95], rel=1e-4)


def test_k_eff_and_its_law_are_recovered(textbook):
    single = with_cosolvent(textbook, 0.07, temperatures=[308.0], pressures=[20.0])
    series = [with_cosolvent(textbook, fraction) for fraction in (0.02, 0.05)]
    tables = run(textbook, textbook.binary("beta"), *series, single)
    rows, law = tables["cosolvents"], tables["cosolvent_laws"].iloc[0]
    assert rows["status"].tolist() == ["ok", "ok", "too_few_points"]
    assert rows["k_eff"].tolist() == pytest.approx([2.74, 2.5, np.nan], rel=1e-4, nan_ok=True)
    assert rows.loc[1, ["A_eff", "B_eff"]].tolist() == pytest.approx([12700 / 1.16, -14 / 1.16], rel=1e-3)
    assert (rows["law_aard"] < 1e-2).all()
    assert (law["n_series"], law["n_points"]) == (3, 17)
    assert law["slope_per_mol_percent"] == pytest.approx(SLOPE, rel=1e-4)


def test_k_eff_is_k_at_zero_cosolvent(textbook):
    tables = run(
        textbook, textbook.binary("beta"), with_cosolvent(textbook, 0.0).assign(cosolvent_mole_fraction=1e-12)
    )
    row = tables["cosolvents"].iloc[0]
    assert row["k_eff"] == pytest.approx(row["binary_k"], rel=1e-6)
    assert row["aard"] < 1e-3


def test_each_cosolvent_series_that_cannot_be_modelled_says_why(textbook):
    series = with_cosolvent(textbook, 0.02)
    cases = {
        "missing_cosolvent_fraction": series.assign(cosolvent_mole_fraction=np.nan),
        "cosolvent_in_excess": series.assign(cosolvent_mole_fraction=0.9),
        "missing_cosolvent_critical_constants": series.assign(cosolvent="unheard of"),
        "cosolvent_with_mixed_solids": series.assign(second_solute="alpha"),
        "no_binary": series.assign(solute="alpha"),
        "binary_at_one_other_temperature": series,
        "ok": series.query("temperature_K == 308"),
        "binary_k_is_zero": series.assign(solute="gamma"),
    }
    binaries = textbook.binary("beta", temperatures=[308.0]), textbook.series({"gamma": (0.0, 20000.0, 0.0)})
    tables = run(textbook, *binaries, *(rows.assign(source=status) for status, rows in cases.items()))
    for name in ("cosolvents", "cosolvent_laws"):
        assert tables[name]["status"].tolist() == tables[name]["source"].tolist() == sorted(cases)


def test_the_choice_of_binary_follows_the_stated_order_whatever_the_order_of_rows(textbook):
    many = np.linspace(12, 28, 7)
    points = textbook.points(
        textbook.binary("beta", source="own", pressures=(12.0, 18.0, 28.0)),
        textbook.binary("beta", source="large", pressures=many),
        textbook.binary("beta", source="hot", pressures=many, temperatures=(328.0, 333.0, 338.0)),
        textbook.binary("beta", source="cold", temperatures=[308.0]),
        textbook.binary("beta", source="curves", pressures=np.linspace(12, 28, 9), origin="reconstructed"),
        *(with_cosolvent(textbook, 0.02, source=source) for source in ("own", "cold", "none")),
    )
    tables = model_mixtures(points, textbook.compounds)
    chosen = tables["cosolvents"].set_index("source")["binary_source"].to_dict()
    assert chosen == {"own": "own", "cold": "large", "none": "large"}
    shuffled = model_mixtures(points.sample(frac=1, random_state=0), textbook.compounds[::-1])
    for name in TABLES:
        pd.testing.assert_frame_equal(shuffled[name], tables[name])


def test_binaries_alone_give_empty_tables(textbook):
    tables = run(textbook, textbook.binary("beta"))
    assert {name: list(frame) for name, frame in tables.items()} == {n: list(c) for n, c in TABLES.items()}
    assert all(frame.empty for frame in tables.values())
