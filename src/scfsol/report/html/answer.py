"""The conclusions that the page opens with. Only measured data can support one."""

from typing import Any

import numpy as np
import pandas as pd

from scfsol.evaluate.ranking import MIN_SYSTEMS
from scfsol.evaluate.validation import INTERVAL_LEVEL
from scfsol.models.registry import DEFAULT_MODEL
from scfsol.phrases import counted, listed
from scfsol.report.html.wording import K12_SETTINGS, Answer, model_title, number, span

_NAMED_TIES = 4
_USELESS_ERROR_PERCENT = 90
_USUAL = DEFAULT_MODEL.name
_DEFAULT = f"`{_USUAL}` is the default of `scfsol predict`"


def recommend(ranking: pd.DataFrame, fits: pd.DataFrame, cross_validated: bool) -> Answer:
    """Among the models that can be tried on most systems, so that a few systems do not decide."""
    ranks = _panel(ranking, "isotherm")
    if ranks.empty:
        reasons = [_why_unranked(fits, cross_validated), _stay()]
        return Answer("This study cannot recommend a model", reasons, settled=False)
    best, systems = ranks.iloc[0], counted(ranks["n_systems"].iloc[0], "measured system")
    if np.isinf(best["median_aard"]):
        failure = f"Every model fails to predict a left-out isotherm in at least half of the {systems}."
        return Answer("No model predicts these data", [failure, "Look at the data's problems first."])
    error = f"a median error (AARD) of {number(best['median_aard'])} %"
    if len(ranks) == 1:
        reasons = [
            f"`{best['model']}` predicts a left-out isotherm with {error}, over {systems}.",
            "No other model could be tested on most of them, so a better one may exist.",
        ]
        return Answer(f"Only `{best['model']}` was ranked", [*reasons, f"{_DEFAULT}."], settled=False)
    if best["n_systems"] < MIN_SYSTEMS:
        reasons = [
            f"The models can be compared on only {systems}. At least {MIN_SYSTEMS} are needed to tell a real "
            f"difference from chance.",
            f"In predicting a left-out isotherm, `{best['model']}` comes first, with {error}.",
            " ".join([*_place_of_auto(ranks), _stay()]),
        ]
        return Answer(f"Too few systems to choose: stay with `{_USUAL}`", reasons, settled=False)
    ties = list(ranks["model"][1:][~(ranks["ratio_low"][1:] > 1)])
    reasons = [
        f"`{best['model']}` ({model_title(best['model'])}) predicts a left-out isotherm with {error}, "
        f"over {systems} (95 % interval: {span(best['low'], best['high'])} %).",
        _lead(ranks, ties),
        *_failures(best),
        *_among_all(_panel(ranking, "isotherm", "all"), best["model"], len(ranks)),
        *_extrapolation(_panel(ranking, "pressure"), best["model"]),
        " ".join([f"{_DEFAULT}.", *(_place_of_auto(ranks) if best["model"] != _USUAL else [])]),
    ]
    headline = f"Use `{best['model']}`" + (", though its lead may be chance" if ties else "")
    return Answer(headline, reasons, best["model"])


def interval_coverage(predictions: pd.DataFrame) -> str:
    """How often the intervals of `auto` held a measurement that its fit had not seen."""
    rows = predictions[(predictions["origin"] == "measured") & (predictions["scheme"] == "isotherm")]
    if rows.empty:
        return ""
    held = 100 * rows["mole_fraction"].between(rows["lower"], rows["upper"]).mean()
    return (
        f"The {100 * INTERVAL_LEVEL:.0f} % prediction intervals of `{_USUAL}` held {held:.0f} % of the "
        f"{counted(len(rows), 'measured point')} on left-out isotherms."
    )


def judge_rule(rule_test: pd.DataFrame) -> Answer:
    """The test with sublimation pressures, as in the thesis, gives the headline. The other stands apart."""
    on_fusion = rule_test["solid"] == "fusion"
    first, second = _judge_panel(rule_test[~on_fusion]), _judge_panel(rule_test[on_fusion])
    if not second.settled:
        return first
    solutes = counted(
        rule_test.loc[on_fusion & (rule_test["origin"] == "measured"), "n_solutes"].max(), "solute"
    )
    opening = (
        f"A second test, on up to {solutes}, describes the solid by its melting data (`+fusion`) instead of "
        f"its sublimation pressure. Its answer: {second.headline.lower()}."
    )
    reasons = [*first.reasons, opening, *second.reasons]
    return Answer(first.headline, reasons)


def _judge_panel(rule_test: pd.DataFrame) -> Answer:
    rows = rule_test[(rule_test["origin"] == "measured") & (rule_test["n_solutes"] > 0)]
    judged = rows[rows["wins_low"].notna()]
    if rows.empty:
        needs = "The test needs measured solutes that both the rule (nmr) and van der Waals (vdw) can model."
        return Answer("Not tested in this study", [needs], settled=False)
    if judged.empty:
        solutes = counted(rows["n_solutes"].max(), "measured solute")
        return Answer(
            "Too few solutes to tell",
            [f"At least {MIN_SYSTEMS} solutes are needed, and this study tests {solutes}."],
            settled=False,
        )
    wins, losses = judged["wins_low"] > 50, judged["wins_high"] < 50
    if wins.any():
        headline = "Yes" if wins.all() else "In some tests only"
    else:
        headline = "No" if losses.any() else "No clear difference"
    reasons = []
    for setting, tests in judged.assign(model="`" + judged["model"] + "`").groupby("k12", sort=False):
        won, lost = tests["model"][wins], tests["model"][losses]
        clauses = [f"it wins {_in_forms(won, len(tests))}"] if len(won) else []
        clauses += [f"it loses {_in_forms(lost, len(tests))}"] if len(lost) else []
        if draws := len(tests) - len(won) - len(lost):
            forms = f" in {counted(draws, 'other form')}" if clauses else ""
            clauses.append(f"there is no clear difference{forms}")
        reasons.append(f"{K12_SETTINGS.get(setting, setting)}, {'; '.join(clauses)}.")
        if (least := tests[["median_rule", "median_baseline"]].min(axis=None)) >= _USELESS_ERROR_PERCENT:
            reasons[-1] += (
                f" But neither rule is usable this way: every median error is {number(least, 0)} % or more."
            )
    return Answer(headline, reasons)


def _in_forms(models: pd.Series, n_tested: int) -> str:
    """More names than two would bury the verdict, and the table below has them all."""
    if len(models) <= 2:
        return f"as {listed(models)}"
    return f"in all {n_tested} forms" if len(models) == n_tested else f"in {len(models)} of {n_tested} forms"


def problems(findings: pd.DataFrame) -> list[dict[str, Any]]:
    """A record for each check and severity, the gravest and commonest first."""
    checks = findings.groupby(["severity", "check"], as_index=False).agg(
        findings=("check", "size"),
        excluded=("excluded", "sum"),
        files=("file", "nunique"),
    )
    first = findings.drop_duplicates(["severity", "check"])[["severity", "check", "file", "row", "message"]]
    checks = checks.merge(first).assign(gravity=lambda rows: rows["severity"].map({"error": 0, "warning": 1}))
    return checks.sort_values(["gravity", "findings", "check"], ascending=[True, False, True]).to_dict(
        "records"
    )


def _panel(ranking: pd.DataFrame, scheme: str, panel: str = "broad") -> pd.DataFrame:
    wanted = (ranking["origin"] == "measured") & (ranking["scheme"] == scheme) & (ranking["panel"] == panel)
    return ranking[wanted].sort_values("rank", ignore_index=True)


def _why_unranked(fits: pd.DataFrame, cross_validated: bool) -> str:
    if not (fits["origin"] == "measured").any():
        stand_ins = " Reconstructed curves are model output, and support no claim of accuracy."
        return "It has no measured solubility of one solid in a pure solvent." + stand_ins * (len(fits) > 0)
    if not cross_validated:
        return (
            "Cross-validation is switched off (`cross_validate: false`), and errors on the fitted points "
            "favour whichever model has most parameters."
        )
    return (
        "The models could not be compared on a left-out isotherm. That needs a measured system with at least "
        "two temperatures, and the constants that the models use."
    )


def _stay() -> str:
    return f"For now, keep `{_USUAL}`, the default of `scfsol predict`, and look at its intervals."


def _place_of_auto(ranks: pd.DataFrame) -> list[str]:
    return [
        f"`{_USUAL}` is number {row.rank} of {len(ranks)} here, with {number(row.median_aard)} %."
        for row in ranks[ranks["model"] == _USUAL].itertuples()
    ]


def _lead(ranks: pd.DataFrame, ties: list[str]) -> str:
    if not ties:
        second = ranks.iloc[1]
        return (
            "It is clearly better than the other models that can be tried on most systems. "
            f"Next is `{second['model']}`, with {number(second['median_aard'])} %."
        )
    ties = [f"`{name}`" for name in ties]
    if len(ties) > _NAMED_TIES:
        ties = [*ties[:_NAMED_TIES], counted(len(ties) - _NAMED_TIES, "other")]
    return f"With these data, it is not clearly better than {listed(ties)}."


def _failures(best: pd.Series) -> list[str]:
    return [f"It gives no prediction for {counted(best['n_failed'], 'system')} of these."] * bool(
        best["n_failed"]
    )


def _among_all(ranks: pd.DataFrame, model: str, n_ranked: int) -> list[str]:
    """The recommendation leaves out the models that few systems can use, and one of them may be better."""
    if len(ranks) <= n_ranked or np.isinf(ranks["median_aard"][0]):
        return []
    first, own = ranks.iloc[0], ranks[ranks["model"] == model].iloc[0]
    place = "it also comes first"
    if own["rank"] > 1:
        place = f"`{first['model']}` comes first, " + (
            "clearly" if own["ratio_low"] > 1 else "perhaps by chance"
        )
    return [
        f"On the {counted(first['n_systems'], 'system')} where all {len(ranks)} models can be tried, {place}."
    ]


def _extrapolation(ranks: pd.DataFrame, model: str) -> list[str]:
    sentences = []
    for row in ranks[ranks["model"] == model].itertuples():
        first = ranks.iloc[0]
        place = "the least of all"
        if row.rank > 1:
            place = f"and `{first['model']}` comes first, with {number(first['median_aard'])} %"
        sentences.append(
            f"Extrapolating to higher pressures, its error is {number(row.median_aard)} %, {place}."
        )
    return sentences
