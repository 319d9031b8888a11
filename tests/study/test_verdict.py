import numpy as np
import pandas as pd
import pytest
from systems import generated

from scfsol.study.options import FitOptions
from scfsol.study.study import Study
from scfsol.study.verdict import best_first, verdicts

CHRASTIL = ("chrastil", {"k": 4.5, "alpha": -4500.0, "beta": -14.5})
BARTLE = ("bartle", {"a": 22.0, "b": 0.014, "c": -8000.0})
FEW = ["too_few_concentrations", "ok", "ok"]
UNTESTABLE = {"cv_status": FEW, "extrapolation_status": FEW, "concentration_status": "unidentifiable"}


def judged(models, truth=CHRASTIL, noise=0.05, **options):
    study = Study(generated(*truth, noise=noise, **options), FitOptions.of(models))
    (verdict,) = verdicts(study)
    return verdict, study.statistics.set_index("model")


def test_auto_predicts_even_where_another_leads_and_its_left_out_error_is_stated():
    verdict, figures = judged(["chrastil", "auto"], noise=0.001)
    assert figures["cv_aard"].idxmin() == verdict.equation.model.name == "chrastil"
    assert verdict.model == "auto" and verdict.error_percent == figures["cv_aard"]["auto"]


def test_chrastil_is_quoted_until_another_equation_is_far_ahead():
    close, figures = judged(["chrastil", "bartle"], BARTLE, noise=0.3)
    assert figures["cv_aard"]["bartle"] != figures["cv_aard"]["chrastil"]
    assert close.equation.model.name == "chrastil"
    far, _ = judged(["chrastil", "bartle"], BARTLE, noise=0.001)
    assert far.model == far.equation.model.name == "bartle" and "against Chrastil's" in far.equation_reason


def test_two_isotherms_cannot_unseat_chrastil():
    verdict, _ = judged(["chrastil", "bartle"], BARTLE, noise=0.001, temperatures=(308, 328))
    assert verdict.equation.model.name == "chrastil" and "highest pressures" in verdict.error_basis


def test_the_verdict_is_among_the_named_models():
    verdict, figures = judged(["pr+vdw", "cluster3"])
    assert verdict.model == figures["cv_aard"].idxmin() and verdict.equation is None


def test_with_few_data_the_error_says_what_it_rests_on_and_grows():
    isotherm, _ = judged(["auto"], temperatures=[318])
    point, _ = judged(["auto"], temperatures=[318], pressures=[20])
    assert "at this temperature" in isotherm.error_basis and "other solutes" in point.error_basis
    assert 2 < isotherm.error_percent < 10 and point.error_percent > 3 * isotherm.error_percent


def test_no_error_is_stated_where_nothing_tells_it():
    verdict, _ = judged(["chrastil"], temperatures=[318], pressures=[15, 20, 25])
    assert verdict.model == "chrastil" and np.isnan(verdict.error_percent)


@pytest.mark.parametrize("models", [["chrastil"], ["chrastil", "pr+vdw"]])
def test_where_nothing_fits_the_verdict_has_the_cause(models):
    verdict, _ = judged(models, temperatures=[318], pressures=[20])
    assert verdict.model is None and "too few points" in verdict.reason


def statistics_of(**columns):
    """Of three models on one system with three isotherms, whose tests all pass unless `columns` says not."""
    passed = dict.fromkeys(["status", "cv_status", "extrapolation_status", "concentration_status"], "ok")
    errors = {"cv_aard": [10, 20, 30], "extrapolation_aard": [50, 30, 10], "aard": [2, 1, 3]}
    return pd.DataFrame({"model": list("abc"), "n_isotherms": 3, **passed, **errors, **columns})


@pytest.mark.parametrize(
    ("columns", "order"),
    [
        ({}, "abc"),
        ({"n_isotherms": 2}, "cba"),
        ({"cv_status": ["ok", "ok", "too_few_isotherms"], "cv_aard": [10, 20, np.nan]}, "cba"),
        ({"cv_status": ["no_dilute_root", "ok", "ok"], "cv_aard": [np.nan, 20, 30]}, "bca"),
        ({"n_isotherms": 1, "extrapolation_aard": np.nan}, "bac"),
        ({"status": ["at_bound", "ok", "ok"]}, "bc"),
        ({"cosolvent": "ethanol", "concentration_aard": [10, 5, 40]}, "bac"),
        ({"cosolvent": "ethanol", "concentration_aard": np.nan, **UNTESTABLE}, "bac"),
        ({"cosolvent": "ethanol", "concentration_aard": [np.nan, 5, 40], "concentration_status": FEW}, "cba"),
    ],
)
def test_one_rule_ranks_the_models_of_either_kind_by_the_tests_that_are_fair(columns, order):
    assert "".join(best_first(statistics_of(**columns))["model"]) == order
