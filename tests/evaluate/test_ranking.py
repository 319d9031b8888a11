"""The bootstrap intervals and the summary, against exact distributions and hand calculations."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from scfsol.evaluate.ranking import rank_models
from scfsol.evaluate.summary import summarise
from scfsol.papers.escobar2006.rule_test import compare_rule


def scores(model, errors):
    """A table with the columns of both `fits` and `validation`, with a solute for each error."""
    names = [f"solute {i:03}" for i in range(len(errors))]
    return pd.DataFrame(
        {"model": model, "origin": "measured", "half": "validation", "scope": "isotherm", "n_parameters": 1}
        | dict.fromkeys(
            ["system_id", "isotherm_id", "solute", "source", "solvent", "note", "objective"], names
        )
        | dict.fromkeys(["cv_aard", "extrapolation_aard", "averr", "aard", "averr_unfitted"], errors)
        | dict.fromkeys(["status", "extrapolation_status", "unfitted_status"], "ok")
    )


def test_the_interval_of_a_median_is_the_central_95_percent_of_its_bootstrap_distribution():
    errors = np.geomspace(1, 1000, 401)  # skewed, so that the mean is far from the median
    ranking = rank_models(pd.concat([scores("best", errors), scores("twice", 2 * errors)]))
    best, twice = ranking.query("scheme == 'isotherm' and panel == 'all'").itertuples()
    # A resample's median is at most the kth error if over half of the 401 draws are among the lowest k.
    at_most = stats.binom.sf(200, 401, np.arange(1, 402) / 401)
    exact = np.searchsorted(at_most, [0.025, 0.975])
    # The ends of a 90 % interval would be three places further in.
    assert np.searchsorted(errors, [best.low, best.high]) == pytest.approx(exact, abs=1)
    # Both models are scored on the same resamples, so a constant ratio has no uncertainty.
    assert (twice.ratio_low, twice.ratio_to_best, twice.ratio_high) == (2, 2, 2)


def outcome_of_rule(rule_errors, baseline_errors):
    fits = pd.concat([scores("pr+vdw", baseline_errors), scores("pr+nmr-published", rule_errors)])
    return compare_rule(fits, fits[:0], fits).query("k12 == 'fitted'").iloc[0]


def test_the_interval_of_the_rules_wins_is_the_binomial_one():
    found = outcome_of_rule(np.where(np.arange(400) < 240, 1.0, 3.0), np.full(400, 2.0))
    assert found["rule_wins"] == 60 and found["verdict"] == "the rule wins"
    exact = np.array(stats.binom.interval(0.95, 400, 0.6)) / 4
    assert [found["wins_low"], found["wins_high"]] == pytest.approx(exact, abs=0.3)


def test_a_tie_counts_as_half_a_win():
    found = outcome_of_rule([1.0, 2, 2, 2, 3, 3], [2.0] * 6)
    assert found["rule_wins"] == pytest.approx(100 * (1 + 3 / 2) / 6)


def test_with_nothing_fitted_an_isotherm_without_a_solution_counts_as_the_worst():
    fits = scores("pr+vdw", [5.0] * 6).assign(
        averr_unfitted=[10, 20, 30, np.nan, np.nan, np.nan],
        unfitted_status=["ok"] * 3 + ["no_dilute_root"] * 2 + ["missing_sublimation_pressure"],
    )
    (row,) = summarise(fits).itertuples()
    assert (row.n_unfitted, row.median_averr_unfitted) == (5, 30)
