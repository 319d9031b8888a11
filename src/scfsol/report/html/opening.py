"""What a study's first screen shows, beside the questions that it can answer."""

from typing import Any, NamedTuple

import pandas as pd

from scfsol.evaluate.summary import common_isotherms
from scfsol.papers.escobar2006.appendix_tables import PRINTED_AVERR
from scfsol.papers.escobar2006.reconstruction import thesis_isotherms
from scfsol.report.html.answer import Answer
from scfsol.report.html.systems import Tables, all_points

_MOST_FEATURED = 12


class Opening(NamedTuple):
    featured: list[str]  # the ids of the measured systems to draw, where no ranking says more
    subject: str  # the compound that they share, or ""
    thesis: bool  # whether the study holds the curves that stand in for the thesis's data


class ThesisComparison(NamedTuple):
    models: list[dict[str, Any]]  # each with its mean AVERR by origin, and as printed
    n_isotherms: dict[str, int]  # by origin, and `printed`


def opening_of(study: Tables, recommendation: Answer) -> Opening:
    points = all_points(study)
    thesis = study["fits"][study["fits"]["origin"] == "reconstructed"]["model"].isin(PRINTED_AVERR).any()
    measured = points[points["origin"] == "measured"]
    if recommendation.settled or measured.empty:
        return Opening([], "", bool(thesis))
    if (binary := measured["kind"] == "binary").any():
        measured = measured[binary]
    # How well a model fits plays no part: first comes the system with most points that no check doubts.
    sound = (measured["flags"].fillna("") == "").groupby(measured["system_id"]).sum()
    featured = sound.sort_values(ascending=False, kind="stable").index[:_MOST_FEATURED]
    solutes = measured["solute"].unique()
    return Opening(list(featured), solutes[0] if len(solutes) == 1 and binary.any() else "", bool(thesis))


def thesis_comparison(fits: pd.DataFrame) -> ThesisComparison:
    """As in its Figure 5-1: the mean AVERR over the isotherms that all of its models fit."""
    common = common_isotherms(fits[fits["model"].isin(PRINTED_AVERR)])
    if common["model"].nunique() < 2:
        return ThesisComparison([], {})
    appendix = thesis_isotherms()
    means = common.pivot_table("averr", "model", "origin")
    means["printed"] = pd.Series(
        {model: appendix[column].mean() for model, column in PRINTED_AVERR.items() if column}
    )
    means = means.loc[[model for model in PRINTED_AVERR if model in means.index]]
    counts = common.groupby("origin")["isotherm_id"].nunique().to_dict() | {"printed": len(appendix)}
    return ThesisComparison(means.reset_index().to_dict("records"), counts)
