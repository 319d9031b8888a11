"""a12, the regressions of C0 and C1, the reconstructed curves and Appendix B."""

from functools import cache

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from systems import bundled, generated, mchugh_308

from scfsol.models.escobar_rule.a12 import a12_tables
from scfsol.models.escobar_rule.coefficients import regress_rule, rule_pools
from scfsol.models.escobar_rule.forms import FORMS, PRINTED_ALTERNATIVE, printed_correlation
from scfsol.papers.escobar2006.appendix_b import compare_with_appendix_b
from scfsol.papers.escobar2006.reconstruction import ISOTHERM_KEY, reconstruct, thesis_isotherms
from scfsol.papers.escobar2006.regression import regression_tables
from scfsol.study.options import FitOptions
from scfsol.study.study import Study

CUBICS = ["pr", "pt"]


@cache
def coefficients():
    return a12_tables(bundled(), CUBICS)["isotherm_coefficients"]


@cache
def regressions():
    return regression_tables(coefficients(), CUBICS, {})


@pytest.mark.parametrize(
    ("eos", "psi", "c0", "c1"),
    [
        ("pr", 18.5667, 0.164780, 0.013093),
        ("pt", 18.8710, 0.164261, 0.013162),
        ("srk", 19.8898, 0.160441, 0.011549),
    ],
)
def test_check_values(eos, psi, c0, c1):
    found = a12_tables(mchugh_308(), [eos])
    (row,) = found["isotherm_coefficients"].itertuples()
    assert row.psi == pytest.approx(psi, abs=5e-5)
    assert pytest.approx((c0, c1), abs=5e-7) == (row.C0, row.C1)
    assert found["a12"]["beyond_dilute"].tolist() == [False] * 2 + [True] * 7


def test_a12_of_a_dilute_solution_is_the_one_that_made_it():
    a12 = a12_tables(generated("pt+vdw", {"k12": 0.3}, "anthracene"), ["pt"])["a12"]
    assert (a12["a12"] / a12["a12_geometric_mean"]).tolist() == pytest.approx([0.7] * 24, abs=1e-5)


@pytest.mark.parametrize(("response", "form"), [(r, form) for r, forms in FORMS.items() for form in forms])
def test_each_form_recovers_its_coefficients(response, form):
    printed = regressions()["correlations"].dropna(subset="printed_estimate")
    truth = printed[(printed["response"] == response) & (printed["form"] == form)].drop_duplicates("term")
    made_up = coefficients().assign(psi=np.linspace(15, 40, len(coefficients())))
    made_up[response] = FORMS[response][form].evaluate(
        tuple(truth["printed_estimate"]), made_up["psi"].to_numpy(), made_up["reduced_temperature"].to_numpy()
    )
    found = regress_rule(made_up, ["pr"], {"pr": {response: form}})
    found = found[(found["left_out_solute"] == "") & (found["response"] == response)]
    assert found["estimate"].tolist() == pytest.approx(truth["printed_estimate"].tolist())


def test_the_printed_rules_hold_the_printed_coefficients():
    printed = (
        regressions()["correlations"].groupby(["eos", "response", "form"])["printed_estimate"].agg(tuple)
    )
    for eos, rule in [
        ("pr", printed_correlation("pr")),
        ("pt", printed_correlation("pt")),
        ("pr", PRINTED_ALTERNATIVE),
    ]:
        assert printed[eos, "C0", rule.c0_form] == rule.c0_coefficients
        assert printed[eos, "C1", rule.c1_form] == rule.c1_coefficients


def test_regression_statistics_agree_with_scipy():
    rows = coefficients().query("eos == 'pr' and half == 'correlation'")
    reference = stats.linregress(rows["psi"] ** -0.5, rows["C1"])
    chosen = "eos == 'pr' and form == 'inverse-root-psi'"
    slope, anova = (
        regressions()["correlations"].query(chosen).iloc[1],
        regressions()["regressions"].query(chosen).iloc[0],
    )
    expected = [reference.slope, reference.stderr, reference.pvalue]
    assert slope[["estimate", "std_error", "p"]].tolist() == pytest.approx(expected)
    assert (anova["r2_percent"], anova["F"]) == pytest.approx((100 * reference.rvalue**2, slope["t"] ** 2))
    assert anova["n_measured"] + anova["n_reconstructed"] == len(rows) and anova["selected"]
    used = regress_rule(coefficients(), ["pr"], {}).query("left_out_solute == '' and term == '1/sqrt(psi)'")
    assert used["estimate"].item() == pytest.approx(reference.slope)


def test_box_cox_finds_the_power_that_made_the_data():
    made_up = coefficients().copy()
    noise = np.random.default_rng(0).normal(0, 0.01, len(made_up))
    made_up["C0"] = 1 / (2 + 0.2 * made_up["psi"] + noise)
    profile = regression_tables(made_up, ["pr"], {})["box_cox"].query("response == 'C0'")
    assert profile.loc[profile["best"], "power"].item() == pytest.approx(-1, abs=0.05)


def test_the_box_cox_interval_is_that_of_the_likelihood_ratio_test():
    rows = coefficients().query("eos == 'pr' and half == 'correlation'")
    c0, design = rows["C0"].to_numpy(), np.c_[np.ones(len(rows)), rows[["psi", "reduced_temperature"]]]
    profile = regressions()["box_cox"].query("eos == 'pr' and response == 'C0'")

    def log_likelihood(power):
        transformed = stats.boxcox(c0, power)
        residuals = transformed - design @ np.linalg.lstsq(design, transformed)[0]
        return stats.norm.logpdf(residuals, scale=residuals.std()).sum() + (power - 1) * np.log(c0).sum()

    likelihoods = np.array([log_likelihood(power) for power in profile["power"]])
    accepted = stats.chi2.sf(2 * (likelihoods.max() - likelihoods), df=1) >= 0.05
    assert 1 < accepted.sum() < len(accepted)
    assert profile["within_95_percent"].tolist() == accepted.tolist()


def test_neither_the_validation_half_nor_a_left_out_solute_reaches_the_regression():
    before = regress_rule(coefficients(), CUBICS, {})
    spoilt = coefficients().copy()
    spoilt.loc[spoilt["half"] == "validation", ["C0", "C1"]] *= 3
    pd.testing.assert_frame_equal(regress_rule(spoilt, CUBICS, {}), before)
    spoilt.loc[spoilt["solute"] == "naphthalene", ["C0", "C1"]] *= 1.5
    unchanged = regress_rule(spoilt, CUBICS, {})["estimate"] == before["estimate"]
    assert (unchanged == (before["left_out_solute"] == "naphthalene")).all()


def test_too_little_data_gives_a_status_and_the_other_models_run():
    few = a12_tables(mchugh_308(), CUBICS)["isotherm_coefficients"]
    found = regression_tables(few, CUBICS, {})["correlations"]
    assert set(found["status"]) == {"too_few_isotherms"} and found["estimate"].isna().all()
    options = FitOptions.of(("pr+nmr", "pr+nmr-published"), pools=rule_pools(regress_rule(few, CUBICS, {})))
    assert Study(mchugh_308(), options).fit_tables()["fits"]["status"].tolist() == [
        "missing_correlation",
        "ok",
    ]
    one_system = (
        coefficients()
        .query("solute == 'naphthalene' and solvent == 'carbon dioxide'")
        .assign(half="correlation")
    )
    assert set(regression_tables(one_system, ["pr"], {})["regressions"].query("selected")["status"]) == {
        "too_little_spread"
    }


def test_the_reconstruction_covers_65_of_the_126_rows():
    curves = reconstruct()
    assert set(curves["origin"]) == {"reconstructed"} and curves["mole_fraction"].between(1e-7, 0.1).all()
    sizes = curves.groupby(ISOTHERM_KEY).size()
    assert set(sizes) == {7} and curves.groupby(["solute", "solvent"]).ngroups == 20
    assert len(thesis_isotherms().merge(sizes.reset_index())) == 65


def test_appendix_b_reproduces_under_exp_and_not_in_base_10():
    found = compare_with_appendix_b()
    distance = found["appendix_b_summary"].set_index(["model", "reading"])["median_k12_distance"]
    assert distance["pr+vdw", "exp"] <= 0.035
    assert (distance["pr+vdw", "exp"], distance["pr+vdw", "base10"]) == pytest.approx(
        (0.030, 0.085), abs=1e-3
    )
    rows = found["appendix_b"].query("model == 'pr+vdw' and reading == 'exp'").set_index("row")
    assert len(rows) == 126 and rows["k12"][[19, 20]].tolist() == pytest.approx([0.127, 0.069], abs=5e-4)
