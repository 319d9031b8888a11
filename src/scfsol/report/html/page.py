"""The report of a study."""

import json
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import yaml

from scfsol.evaluate.ranking import MIN_SYSTEMS
from scfsol.models.mixtures.cosolvents import BY_LAW, PER_SERIES
from scfsol.phrases import counted
from scfsol.report.html import answer
from scfsol.report.html.frame import page_pieces, render_text
from scfsol.report.html.opening import opening_of, thesis_comparison
from scfsol.report.html.systems import Slices, Tables
from scfsol.vle.objectives import OBJECTIVES

TABLES_READ = (
    *("points", "vle_points", "curves", "findings", "properties", "citations"),
    *("fits", "parameters", "predictions", "summary", "validation", "validation_predictions"),
    *("ranking", "rule_test", "mixed_solids", "cosolvents", "mixture_predictions", "mixture_curves"),
    "cosolvent_ranking",
    *("vle_fits", "vle_baseline_fits", "vle_predictions", "vle_summary", "appendix_b_summary"),
)
_TICKS = (0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50, 100, 200, 500, 1000)  # where an axis of AARD may end


class Provenance(NamedTuple):
    config: Mapping[str, Any]
    versions: Mapping[str, str]
    checksums: Mapping[str, str]
    csv_files: Sequence[str]  # relative to the page


def render_report(study: Tables, provenance: Provenance) -> str:
    """The page, from the tables that `TABLES_READ` names. Equal arguments give equal text."""
    return "".join(report_pieces(study, provenance, {}))


def report_pieces(study: Tables, provenance: Provenance, in_slices: Slices) -> Iterator[str]:
    """The same a piece at a time, with `LONG_TABLES` in slices, for a study too large to hold whole."""
    config = provenance.config
    recommendation = answer.recommend(study["ranking"], study["fits"], config["cross_validate"])
    return page_pieces(
        "study.html",
        study,
        {"recommended": recommendation.model},
        in_slices,
        name=config["study"],
        **provenance._asdict(),
        config_text=_as_yaml(config),
        has_solubility=len(study["fits"]) > 0,
        opening=opening_of(study, recommendation),
        thesis=thesis_comparison(study["fits"]),
        contents=_contents(study),
        recommendation=recommendation,
        interval_coverage=answer.interval_coverage(study["validation_predictions"]),
        rule=answer.judge_rule(study["rule_test"]),
        rankings=_rankings(study["ranking"]),
        cosolvent_rankings=_rankings(study["cosolvent_ranking"]),
        mixtures=_mixtures(study),
        min_systems=MIN_SYSTEMS,
        objectives=OBJECTIVES,
    )


def render_index(study: Tables, config: Mapping[str, Any]) -> str:
    """The results folder's README, which names the three files to open first."""
    recommendation = answer.recommend(study["ranking"], study["fits"], config["cross_validate"])
    return render_text(
        "index.md",
        config=config,
        opening=opening_of(study, recommendation),
        ranked=recommendation.settled,
        only_vle=study["fits"].empty and len(study["vle_fits"]) > 0,
    )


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
