"""Models ranked by cross-validated error, with bootstrap intervals over systems."""

import numpy as np
import pandas as pd

from scfsol.arrays import Array
from scfsol.data.columns import counts, numbers, stacked, text
from scfsol.evaluate.kinds import kind_of

TABLES = {
    "ranking": text("origin", "scheme", "panel")
    | counts("rank")
    | text("model")
    | counts("n_systems", "n_failed")
    | numbers("median_aard", "low", "high", "ratio_to_best", "ratio_low", "ratio_high")
    | text("verdict")
    | counts("n_covered", "n_total", "n_molten_left_out")
}
MIN_SYSTEMS = 5  # with fewer systems, there are too few different resamples for an interval
_RESAMPLES = 2000
_BROAD_COVERAGE = 0.7


def scored(status: pd.Series, error: pd.Series) -> pd.Series:
    """Score by the error. A failed fit scores infinity, and a model that could not be tried scores NaN."""
    untried = status.str.startswith(("missing_", "too_few_")) | status.isin(["", "above_melting_point"])
    return error.where(status == "ok", np.inf).mask(untried)


def rankable(validation: pd.DataFrame) -> pd.DataFrame:
    """Leave out the systems whose solute is molten at every point."""
    if "n_molten_left_out" not in validation:  # a table of an earlier release
        return validation
    return validation[validation["n_molten_left_out"] < validation["n_points"]]


def resamples(count: int) -> Array:
    """Seeded bootstrap draws of `count` items, of shape (resamples, count)."""
    return np.random.default_rng(0).integers(count, size=(_RESAMPLES, count))


def interval(draws: Array) -> Array:
    """The range of the central 95 % of the draws. It is not interpolated, since a draw may be infinite."""
    return np.quantile(draws, [0.025, 0.975], axis=0, method="nearest")


def rank_models(validation: pd.DataFrame) -> pd.DataFrame:
    """Rank the models in two panels. Each uses only the systems on which all its models can be tried.

    `all` holds every model, so it may have few systems. `broad` holds only the models that can be tried on
    most systems.
    """
    panels = []
    for origin, rows in validation.groupby("origin"):
        systems, solid = rows.drop_duplicates("system_id"), rankable(rows)
        totals = {"n_total": len(systems), "n_molten_left_out": sum(systems.get("n_molten_left_out", []))}
        for scheme in kind_of(validation).schemes:
            scores = solid.assign(score=scored(solid[scheme.status], solid[scheme.error]))
            scores = scores.pivot(index="system_id", columns="model", values="score")
            covered = scores.count()
            for panel, least in (("broad", max(1, _BROAD_COVERAGE * covered.max())), ("all", 1)):
                common = scores.loc[:, covered >= least].dropna()
                if common.size:
                    ranks = _rank(common).assign(origin=origin, scheme=scheme.name, panel=panel, **totals)
                    panels.append(ranks.assign(n_covered=ranks["model"].map(covered)))
    return stacked(TABLES["ranking"], panels)


def _rank(scores: pd.DataFrame) -> pd.DataFrame:
    scores = scores[scores.median().sort_values(kind="stable").index]
    values, medians = scores.to_numpy(), scores.median().to_numpy()
    with np.errstate(invalid="ignore", divide="ignore"):
        ranks = pd.DataFrame(
            {"model": scores.columns, "median_aard": medians, "ratio_to_best": medians / medians[0]}
        )
        if len(scores) < MIN_SYSTEMS:
            ranks["verdict"] = "too few systems to tell"
        else:
            chosen = resamples(len(scores))
            draws = np.array([np.median(column[chosen], axis=1) for column in values.T]).T
            ranks["low"], ranks["high"] = interval(draws)
            ranks["ratio_low"], ranks["ratio_high"] = interval(
                np.nan_to_num(draws / draws[:, :1], nan=1, posinf=np.inf)
            )
            ranks["verdict"] = np.where(
                ranks["ratio_low"] > 1, "worse than the best", "not distinguishable from the best"
            )
            ranks.loc[0, "verdict"] = "best"
    return ranks.assign(rank=ranks.index + 1, n_systems=len(scores), n_failed=np.isinf(values).sum(axis=0))
