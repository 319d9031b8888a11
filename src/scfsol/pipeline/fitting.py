"""Fit and cross-validate the solubility models on one dataset."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from scfsol.data.parquet import Tables
from scfsol.data.records import Dataset
from scfsol.models.escobar_rule.coefficients import rule_pools
from scfsol.models.registry import get_model
from scfsol.pipeline.datasets import without_halves
from scfsol.study.options import FitOptions
from scfsol.study.study import Study

_POINTS_AT_ONCE = 6000


def fit(dataset: Dataset, grid: pd.DataFrame, config: Mapping[str, Any]) -> Iterator[Tables]:
    """The tables of the models that need this dataset alone, in blocks."""
    study = Study(dataset, FitOptions.from_config(config))
    with_cosolvents = study.cosolvents.stored_tables(config["cross_validate"])
    yield without_halves(with_cosolvents | {"cosolvent_curves": study.cosolvents.concentration_curves()})
    yield from _fit_binaries(study, grid, config["cross_validate"])


def fit_regressed(
    datasets: Iterable[Dataset],
    grids: Iterable[pd.DataFrame],
    rule_variants: pd.DataFrame,
    config: Mapping[str, Any],
    companions: Sequence[str],
) -> Iterator[Tables]:
    """The tables of the models that use the regressed C0 and C1, in blocks.

    `companions` are fitted only to test the rule against, and so stay out of the rankings and summaries.
    """
    options = replace(FitOptions.from_config(config), pools=rule_pools(rule_variants))
    for dataset, grid in zip(datasets, grids, strict=True):
        study = Study(dataset, options)
        others = Study(dataset, replace(options, models=tuple(map(get_model, companions))))
        yield without_halves(
            {
                "unseen_fits": study.unseen_fits(),
                "companion_fits": others.unseen_fits(),
                "companion_validation": others.validation_tables(config["cross_validate"])["validation"],
            }
        )
        yield from _fit_binaries(study, grid, config["cross_validate"])


def _fit_binaries(study: Study, grid: pd.DataFrame, cross_validate: bool) -> Iterator[Tables]:
    """A block of whole systems at a time, so that memory does not grow with the dataset."""
    points = study.points
    block_of = points.index.to_series().groupby(points["system_id"]).transform("min") // _POINTS_AT_ONCE
    for block in [rows for _, rows in points.groupby(block_of)] or [points]:
        part = Study(study.dataset, study.options, points=block)
        yield without_halves(part.fit_tables(grid))
        yield part.validation_tables(cross_validate)
