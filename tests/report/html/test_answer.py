"""What the report concludes from a ranking, and from the test of the combination rule."""

import numpy as np
import pandas as pd
import pytest

from scfsol.data.records import table
from scfsol.evaluate.ranking import rank_models
from scfsol.papers.escobar2006.rule_test import TABLES
from scfsol.report.html import answer


def recommendation(origin="measured", **errors):
    rows = [
        {
            "model": model,
            "system_id": str(i),
            "cv_aard": error,
            "status": "missing_x" if np.isnan(error) else "ok",
        }
        for model, values in errors.items()
        for i, error in enumerate(values)
    ]
    validation = pd.DataFrame(rows).assign(origin=origin, extrapolation_status="", extrapolation_aard=np.nan)
    return answer.recommend(rank_models(validation), validation, cross_validated=True)


def test_only_a_real_lead_on_measurements_is_called_one():
    errors = np.linspace(5, 25, 20)
    assert recommendation(mst=errors, auto=2 * errors).headline == "Use `mst`"
    close = recommendation(mst=errors, auto=errors[::-1] + 0.1)
    assert "chance" in close.headline and "not clearly better than `auto`" in close.reasons[1]
    assert recommendation(mst=errors[:4], auto=2 * errors[:4]).model is None
    assert recommendation("reconstructed", mst=errors, auto=2 * errors).model is None


def test_a_better_model_that_few_systems_can_use_is_named():
    errors = np.linspace(5, 25, 20)
    found = recommendation(mst=errors, auto=2 * errors, cluster3=np.where(errors < 12, errors / 2, np.nan))
    assert found.model == "mst"
    assert any("`cluster3` comes first, clearly" in reason for reason in found.reasons)


@pytest.mark.parametrize(
    ("intervals", "headline", "said"),
    [
        ([(60, 80), (55, 70)], "Yes", "wins as `a` and `b`."),
        ([(60, 80), (10, 40)], "In some tests only", "wins as `a`; it loses as `b`."),
        ([(10, 40)] * 3, "No", "it loses in all 3 forms."),
        ([(60, 80)] * 3 + [(10, 40)], "In some tests only", "wins in 3 of 4 forms; it loses as `d`."),
        ([(40, 60), (10, 40)], "No", "loses as `b`; there is no clear difference in 1 other form."),
        ([(40, 60), (45, 70)], "No clear difference", "there is no clear difference."),
        ([(np.nan, np.nan)] * 2, "Too few solutes to tell", "At least 5"),
    ],
)
def test_the_verdict_on_the_rule(intervals, headline, said):
    rows = pd.DataFrame(intervals, columns=["wins_low", "wins_high"]).assign(
        model=list("abcd")[: len(intervals)], origin="measured"
    )
    stand_in = rows.assign(origin="reconstructed", wins_low=90, wins_high=100)
    rows = pd.concat([rows, stand_in]).assign(k12="fitted", n_solutes=3, n_cases=9)
    found = answer.judge_rule(table(TABLES["rule_test"], rows))
    assert found.headline == headline and said in found.reasons[0]


def test_the_second_panel_has_its_own_verdict_and_a_useless_win_says_so():
    rows = pd.DataFrame(
        {
            "model": ["a", "a+fusion"],
            "solid": ["sublimation", "fusion"],
            "wins_low": [10, 60],
            "wins_high": [40, 80],
        }
    ).assign(
        origin="measured", k12="zero", n_solutes=9, n_cases=9, median_rule=[30, 101], median_baseline=500
    )
    found = answer.judge_rule(table(TABLES["rule_test"], rows))
    assert found.headline == "No" and "usable" not in found.reasons[0]
    assert "Its answer: yes" in found.reasons[1] and "101 % or more" in found.reasons[2]
