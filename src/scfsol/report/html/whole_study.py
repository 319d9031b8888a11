"""The sections of the page that sum up a study of many files: its rankings, errors and record."""

import json
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import yaml

from scfsol.evaluate.ranking import MIN_SYSTEMS
from scfsol.evaluate.summary import common_isotherms
from scfsol.models.mixtures.cosolvents import BY_LAW, PER_SERIES
from scfsol.papers.escobar2006.appendix_tables import PRINTED_AVERR
from scfsol.papers.escobar2006.reconstruction import thesis_isotherms
from scfsol.phrases import counted
from scfsol.report.html import answer
from scfsol.report.html.systems import Tables, all_points
from scfsol.report.html.wording import Answer

TABLES_READ = (
    *("points", "vle_points", "curves", "findings", "properties", "citations"),
    *("fits", "parameters", "predictions", "summary", "validation", "validation_predictions"),
    *("ranking", "rule_test", "mixed_solids", "cosolvents", "mixture_predictions", "mixture_curves"),
    "cosolvent_ranking",
    *("vle_fits", "vle_baseline_fits", "vle_predictions", "vle_summary", "appendix_b_summary"),
)
_TICKS = (0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50, 100, 200, 500, 1000)  # where an axis of AARD may end
_MOST_FEATURED = 12


class Provenance(NamedTuple):
    config: Mapping[str, Any]
    versions: Mapping[str, str]
    checksums: Mapping[str, str]
    csv_files: Sequence[str]  # relative to the page


class Opening(NamedTuple):
    featured: list[str]  # the ids of the measured systems to draw, where no ranking says more
    subject: str  # the compound that they share, or ""
    thesis: bool  # whether the study holds the curves that stand in for the thesis's data


class ThesisComparison(NamedTuple):
    models: list[dict[str, Any]]  # each with its mean AVERR by origin, and as printed
    n_isotherms: dict[str, int]  # by origin, and `printed`


def whole_study_context(study: Tables, provenance: Provenance) -> dict[str, Any]:
    """What the templates of these sections show."""
    config = provenance.config
    recommendation = answer.recommend(study["ranking"], study["fits"], config["cross_validate"])
    return {
        **provenance._asdict(),
        "config_text": _as_yaml(config),
        "has_solubility": len(study["fits"]) > 0,
        "opening": _opening(study, recommendation),
        "thesis": _thesis_comparison(study["fits"]),
        "contents": _contents(study),
        "recommendation": recommendation,
        "interval_coverage": answer.interval_coverage(study["validation_predictions"]),
        "rule": answer.judge_rule(study["rule_test"]),
        "rankings": _rankings(study["ranking"]),
        "cosolvent_rankings": _rankings(study["cosolvent_ranking"]),
        "mixtures": _mixtures(study),
        "min_systems": MIN_SYSTEMS,
    }


def _opening(study: Tables, recommendation: Answer) -> Opening:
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


def _thesis_comparison(fits: pd.DataFrame) -> ThesisComparison:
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


def _as_yaml(config: Mapping[str, Any]) -> str:
    # Through JSON, since YAML would mark up ordered dictionaries and lists that stand twice.
    plain = json.loads(json.dumps(dict(config), default=str))
    return yaml.safe_dump(plain, sort_keys=False, allow_unicode=True)


def _contents(study: Tables) -> list[str]:
    parts = []
    for origin, rows in study["points"].groupby("origin"):
        noun = "measured solubility point" if origin == "measured" else "reconstructed point"
        systems = counted(rows["system_id"].nunique(), "system")
        note = "" if origin == "measured" else " (model output, kept apart)"
        parts.append(f"{counted(len(rows), noun)} in {systems}{note}")
    if len(vle := study["vle_points"]):
        isotherms = counted(vle["isotherm_id"].nunique(), "isotherm")
        parts.append(f"{counted(len(vle), 'VLE point')} on {isotherms}")
    return parts


def _rankings(ranking: pd.DataFrame) -> list[dict[str, Any]]:
    """Each panel's rows, with their places on its log axis in percent. A repeat of a panel is left out."""
    panels = []
    for (origin, scheme), both in ranking.groupby(["origin", "scheme"]):
        for panel in ("broad", "all"):
            rows = both[both["panel"] == panel]
            if rows.empty or (panel == "all" and 2 * len(rows) == len(both)):
                continue
            errors = rows[["low", "median_aard", "high"]].clip(_TICKS[0], _TICKS[-1])
            first = max(tick for tick in _TICKS[:-1] if tick <= errors.min().min())
            last = min(tick for tick in _TICKS if tick >= errors.max().max() and tick > first)
            places = (100 * np.log(errors / first) / np.log(last / first)).round(1).add_prefix("at_")
            ticks = [f"{first:g}", f"{last:g}"]
            labels = {"origin": origin, "scheme": scheme, "panel": panel, "ticks": ticks}
            panels.append(labels | {"rows": rows.join(places).to_dict("records")})
    return panels


def _mixtures(study: Tables) -> list[dict[str, Any]]:
    cosolvents = study["cosolvents"]
    by_law = cosolvents.assign(status=cosolvents["law_status"], aard=cosolvents["law_aard"])
    rows = pd.concat(
        [
            study["mixed_solids"].assign(kind="Mixed solids"),
            cosolvents.assign(kind="Cosolvents", model=PER_SERIES),
            by_law.assign(kind="Cosolvents", model=BY_LAW),
        ]
    )
    records = []
    for (origin, kind, model), series in rows.groupby(["origin", "kind", "model"]):
        ok = series["status"] == "ok"
        records.append(
            {"origin": origin, "kind": kind, "model": model, "n_series": len(series), "n_ok": ok.sum()}
            | {"median_aard": series["aard"][ok].median()}
            | {"reasons": series["status"][~ok].value_counts().to_dict()}
        )
    return records
