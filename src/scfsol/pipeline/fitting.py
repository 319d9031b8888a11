"""Steps that fit one dataset, and the regression that joins them."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from scfsol.data.records import table
from scfsol.evaluate import validation
from scfsol.evaluate.model_set import FitOptions
from scfsol.models.nmr.a12 import a12_tables
from scfsol.models.nmr.coefficients import Forms, regress_rule, rule_pools
from scfsol.papers.escobar2006.regression import regression_tables
from scfsol.pipeline.bundles import Tables, read_bundle, read_dataset, read_pooled, write_bundle
from scfsol.study.route import Study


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
    models = [*config["models"], *config["mixtures"]["cosolvent_models"]]
    study = Study(read_dataset(dataset), FitOptions.from_config({**config, "models": models}))
    tables = _fit_and_validate(study, dataset, config["cross_validate"])
    write_bundle(tables | study.cosolvents.stored_tables(config["cross_validate"]), fits)


def fit_regressed(dataset: str, coefficients: str, config: Mapping[str, Any], fits: str) -> None:
    pools = rule_pools(read_bundle(coefficients, ["rule_coefficients"])["rule_coefficients"])
    study = Study(read_dataset(dataset), replace(FitOptions.from_config(config), pools=pools))
    tables = _fit_and_validate(study, dataset, config["cross_validate"])
    write_bundle({**tables, "unseen_fits": study.unseen_fits()}, fits)


def _fit_and_validate(study: Study, bundle: str, cross_validate: bool) -> Tables:
    tables = study.fit_tables(read_bundle(bundle, ["grid"])["grid"])
    if cross_validate:
        return tables | study.validation_tables()
    return tables | {name: table(columns) for name, columns in validation.TABLES.items()}


def fit_vle(dataset: str, config: Mapping[str, Any], fits: str) -> None:
    from scfsol.vle.options import VleOptions

    write_bundle(Study(read_dataset(dataset)).vle_tables(VleOptions.from_config(config)), fits)
