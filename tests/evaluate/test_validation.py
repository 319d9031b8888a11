"""Cross-validation, the rankings and the summaries."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from systems import bundled, generated

from scfsol.evaluate.ranking import rank_models
from scfsol.evaluate.summary import summarise
from scfsol.models.escobar_rule.coefficients import RulePool
from scfsol.models.escobar_rule.forms import printed_correlation
from scfsol.models.registry import get_model
from scfsol.papers.escobar2006.appendix_tables import appendix_tables
from scfsol.papers.escobar2006.rule_test import compare_rule
from scfsol.study.options import FitOptions
from scfsol.study.study import Study

CHRASTIL = {"k": 4.5, "alpha": -4500.0, "beta": -14.5}


def validated(dataset, *models, **options):
    return Study(dataset, FitOptions.of(models, **options)).validation_tables()


def test_both_schemes_and_aicc_agree_with_a_plain_loop():
    dataset = generated("chrastil", CHRASTIL, noise=0.1)
    y, density, t, p = (
        dataset.points[["mole_fraction", "density_kg_m3", "temperature_K", "pressure_MPa"]].to_numpy().T
    )
    design, response = np.c_[np.ones_like(t), 1 / t, density / t], np.log(y * p)

    def errors(training, tested):
        return np.exp(
            design[tested] @ np.linalg.lstsq(design[training], response[training])[0] - response[tested]
        )

    (row,) = validated(dataset, "mst")["validation"].itertuples()
    left_out = np.concatenate([errors(t != one, t == one) for one in (308, 318, 328)])
    assert row.cv_aard == pytest.approx(100 * np.abs(left_out - 1).mean())
    assert row.extrapolation_aard == pytest.approx(100 * np.abs(errors(p < 29, p > 29) - 1).mean())
    variance = np.mean(np.log(errors(t > 0, t > 0)) ** 2)
    assert row.aicc == pytest.approx(24 * np.log(variance) + 2 * 4 + 2 * 4 * 5 / (24 - 4 - 1))


def test_k12_is_carried_along_a_line_in_temperature():
    linear = generated("pr+vdw", {"k12": lambda t: 0.12 + 5e-4 * (t - 308)}, temperatures=(308, 313, 333))
    found = validated(linear, "pr+vdw", "pr+vdw+system")["validation"]
    assert found["cv_aard"][0] < 1e-3 and found["cv_aard"][1] > 5
    bent = generated("pr+vdw", {"k12": lambda t: 0.12 + 0.01 * (t == 318)})
    found = validated(bent, "pr+vdw")["validation"]
    assert found["cv_aard"][0] > 10 and found["extrapolation_aard"][0] < 1e-3


def test_a_left_out_isotherm_does_not_reach_its_own_prediction():
    dataset = generated("chrastil", CHRASTIL, noise=0.05)
    middle = dataset.points["temperature_K"] == 318
    spoilt = replace(
        dataset, points=dataset.points.assign(mole_fraction=lambda p: p["mole_fraction"] * (1 + middle))
    )
    before, after = (
        validated(d, "auto")["validation_predictions"].query("scheme == 'isotherm'")
        for d in (dataset, spoilt)
    )
    assert (
        (before[["calculated", "lower", "upper"]] == after[["calculated", "lower", "upper"]]).all(axis=1)
        == middle
    ).all()


def test_the_regressed_rule_is_validated_without_the_solute():
    dataset = generated("pr+nmr-published", {"k12": 0.15})
    wrong = printed_correlation("pr")._replace(c1_coefficients=(0.0, 0.0))
    correlations = {
        get_model("pr+nmr").pool_name: RulePool(wrong, {"phenanthrene": printed_correlation("pr")})
    }
    assert validated(dataset, "pr+nmr", pools=correlations)["validation"]["cv_aard"][0] < 1e-3
    assert (
        Study(dataset, FitOptions.of(("pr+nmr",), pools=correlations)).fit_tables()["fits"]["aard"].min() > 1
    )


def test_what_cannot_be_validated_says_why():
    one, two = (generated("pr+vdw", {"k12": 0.12}, temperatures=t) for t in [(308,), (308, 318)])
    found = validated(one, "pr+vdw")["validation"]
    assert found.loc[0, ["status", "extrapolation_status"]].tolist() == ["too_few_isotherms", "ok"]
    found = validated(two, "pr+vdw", "chrastil", "pr+vdw+psub")["validation"]
    assert found["status"].tolist() == ["ok", "too_few_isotherms", "too_few_isotherms"]
    assert found["cv_aard"].notna().tolist() == [True, False, False]


def scores(model, errors, status="ok", origin="measured"):
    names = [f"{origin} {i}" for i in range(len(errors))]
    labels = {"model": model, "origin": origin, "system_id": names, "isotherm_id": names, "solute": names}
    values = dict.fromkeys(["cv_aard", "extrapolation_aard", "averr", "averr_unfitted"], errors)
    return pd.DataFrame(
        labels | values | dict.fromkeys(["status", "extrapolation_status", "unfitted_status"], status)
    )


def test_the_ranking_tells_a_real_difference_from_noise_and_counts_failures():
    rng = np.random.default_rng(0)
    base = rng.lognormal(2, 0.5, 60)
    few = np.where(np.arange(60) < 10, "ok", "missing_sublimation_pressure")
    validation = pd.concat(
        [
            scores("best", base),
            scores("twin", 1.02 * rng.permutation(base)),
            scores("worse", 2 * base),
            scores("fragile", 0.1 * base, np.where(np.arange(60) % 3, "no_dilute_root", "ok")),
            scores("choosy", 0.5 * base, few),
            scores("best", base[:3], origin="reconstructed"),
        ]
    )
    ranking = (
        rank_models(validation)
        .query("scheme == 'isotherm'")
        .set_index(["origin", "panel", "model"])
        .sort_index()
    )
    broad = ranking.loc["measured", "broad"].sort_values("rank")
    assert broad.index.tolist() == ["best", "twin", "worse", "fragile"]
    assert broad["verdict"].str[:5].tolist() == ["best", "not d", "worse", "worse"]
    assert (
        broad["n_failed"]["fragile"] == 40 and broad["low"]["best"] < np.median(base) < broad["high"]["best"]
    )
    assert ranking.loc[("measured", "all", "choosy"), ["rank", "n_systems"]].tolist() == [1, 10]
    assert ranking["verdict"]["reconstructed", "all", "best"] == "too few systems to tell"


def test_the_rule_is_judged_by_its_fits_to_unseen_solutes():
    base = np.linspace(5, 30, 12)
    fits = pd.concat(
        [scores("pr+vdw", base), scores("pr+nmr", 0.5 * base), scores("pr+nmr-published", 0.9 * base)]
    )
    fits["solute"] = fits["solute"].replace("measured 0", "naphthalene")
    unseen = fits[fits["model"] == "pr+nmr"].assign(averr=lambda rows: 4 * rows["averr"])
    found = compare_rule(fits, unseen, fits).query("k12 == 'fitted'")
    assert found["verdict"].tolist() == ["van der Waals wins", "the rule wins"]
    assert found["n_solutes"].tolist() == [12, 11]  # the printed rule has seen naphthalene


def test_summaries_keep_origins_apart_and_compare_on_common_isotherms():
    fits = Study(bundled(), FitOptions.of(("pr+vdw", "chrastil", "pr+nmr"))).fit_tables()["fits"]
    lost = (fits["model"] == "pr+vdw") & (fits["temperature_K"] == 338)
    fits.loc[lost, ["status", "averr"]] = ["no_dilute_root", np.nan]
    half = fits.loc[lost, "half"].item()
    summary = summarise(fits).set_index(["origin", "half", "model"]).sort_index().loc["measured", half]
    rows = fits.query("model == 'chrastil' and origin == 'measured' and half == @half")
    assert summary["n_isotherms"].to_dict() == {"chrastil": 2, "pr+nmr": 0, "pr+vdw": 2}
    assert summary["coverage"].round().to_dict() == {"chrastil": 100, "pr+nmr": 0, "pr+vdw": 67}
    assert summary["mean_averr"]["chrastil"] == pytest.approx(
        rows.query("temperature_K != 338")["averr"].mean()
    )
    assert summary["mean_averr_all_fitted"]["chrastil"] == pytest.approx(rows["averr"].mean())
    b2 = appendix_tables(fits)["table_b2"].query("source == 'mchugh1980' and temperature_K < 310")
    assert b2["k12_pr_vdw"].item() == pytest.approx(0.0962, abs=5e-5)
