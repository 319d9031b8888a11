"""Steps that fit one dataset, and the regression that joins them."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from scfsol.evaluate.model_set import FitOptions, ModelSet
from scfsol.evaluate.tables import tables_of
from scfsol.evaluate.validation import validate
from scfsol.models.batches import binary_points
from scfsol.models.nmr.a12 import a12_tables
from scfsol.models.nmr.coefficients import Forms, correlations_from, regress_rule
from scfsol.papers.escobar2006.regression import regression_tables
from scfsol.pipeline.bundles import Tables, read_bundle, read_dataset, read_pooled, write_bundle


def compute_a12(dataset: str, cubics: Sequence[str], a12: str) -> None:
    write_bundle(a12_tables(read_dataset(dataset), cubics), a12)


def regress(
    a12: Sequence[str], cubics: Sequence[str], origins: Sequence[str], forms: Forms, coefficients: str
) -> None:
    isotherms = read_pooled(a12, ["isotherm_coefficients"])["isotherm_coefficients"]
    isotherms = isotherms[isotherms["origin"].isin(origins)]
    tables = regression_tables(isotherms, cubics, forms)
    write_bundle({**tables, "rule_coefficients": regress_rule(isotherms, cubics, forms)}, coefficients)


def fit(dataset: str, config: Mapping[str, Any], fits: str) -> None:
    write_bundle(_fit_and_validate(dataset, FitOptions.from_config(config), config["cross_validate"]), fits)


def fit_regressed(dataset: str, coefficients: str, config: Mapping[str, Any], fits: str) -> None:
    correlations = correlations_from(read_bundle(coefficients, ["rule_coefficients"])["rule_coefficients"])
    options = replace(FitOptions.from_config(config), correlations=correlations)
    tables = _fit_and_validate(dataset, options, config["cross_validate"])
    data = read_dataset(dataset)
    points = binary_points(data.points)
    unseen = tables_of(ModelSet.of(points, data.compounds, options, unseen=True), points, data.compounds)
    write_bundle({**tables, "unseen_fits": unseen["fits"]}, fits)


def _fit_and_validate(dataset: str, options: FitOptions, cross_validate: bool) -> Tables:
    data = read_dataset(dataset)
    points = binary_points(data.points)
    models = ModelSet.of(points, data.compounds, options)
    tables = tables_of(models, points, data.compounds, read_bundle(dataset, ["grid"])["grid"])
    return tables | validate(models, points if cross_validate else points[:0])


def fit_vle(dataset: str, config: Mapping[str, Any], fits: str) -> None:
    from scfsol.vle import tables as vle

    write_bundle(vle.fit_vle(read_dataset(dataset), vle.VleOptions.from_config(config)), fits)
