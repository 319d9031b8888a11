"""Steps that fit one dataset, and the regression that joins them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain
from typing import Any

from scfsol.data.records import table
from scfsol.evaluate import validation
from scfsol.models.batches import binary_points
from scfsol.models.escobar_rule.a12 import a12_tables
from scfsol.models.escobar_rule.coefficients import Forms, regress_rule, rule_pools, rule_variants
from scfsol.models.registry import get_model
from scfsol.models.solid_routes import SOLIDS, SUBLIMATION
from scfsol.papers.escobar2006.regression import regression_tables
from scfsol.pipeline.bundles import Tables, read_bundle, read_dataset, read_pooled, write_bundle
from scfsol.study.options import FitOptions
from scfsol.study.study import Study

_POINTS_AT_ONCE = 6000


def compute_a12(
    dataset: str, cubics: Sequence[str], a12: str, solids: Sequence[str] = (SUBLIMATION.name,)
) -> None:
    data = read_dataset(dataset)
    tables: Tables = {}
    for solid in solids:
        tables |= a12_tables(data, cubics, SOLIDS[solid])
    write_bundle(tables, a12)


def regress(
    a12: Sequence[str],
    cubics: Sequence[str],
    origins: Sequence[str],
    forms: Forms,
    coefficients: str,
    solids: Sequence[str] = (SUBLIMATION.name,),
) -> None:
    tables, isotherms = {}, {}
    for solid in (SOLIDS[name] for name in solids):
        (rows,) = read_pooled(a12, [solid.table("isotherm_coefficients")]).values()
        isotherms[solid] = rows[rows["origin"].isin(origins)]
        for name, frame in regression_tables(isotherms[solid], cubics, forms).items():
            tables[solid.table(name)] = frame
    tables["rule_coefficients"] = regress_rule(isotherms[SUBLIMATION], cubics, forms)
    write_bundle({**tables, "rule_variants": rule_variants(isotherms, cubics, forms)}, coefficients)


def fit(dataset: str, config: Mapping[str, Any], fits: str) -> None:
    models = [*config["models"], *config["mixtures"]["cosolvent_models"]]
    study = Study(read_dataset(dataset), FitOptions.from_config({**config, "models": models}))
    with_cosolvents = study.cosolvents.stored_tables(config["cross_validate"])
    with_cosolvents["cosolvent_curves"] = study.cosolvents.concentration_curves()
    write_bundle(chain([with_cosolvents], _fit_and_validate(study, dataset, config["cross_validate"])), fits)


def fit_regressed(
    dataset: str, coefficients: str, config: Mapping[str, Any], fits: str, companions: Sequence[str] = ()
) -> None:
    """`companions` are fitted for the rule's test alone, and so stay out of the rankings and summaries."""
    pools = rule_pools(read_bundle(coefficients, ["rule_variants"])["rule_variants"])
    study = Study(read_dataset(dataset), replace(FitOptions.from_config(config), pools=pools))
    tables = {"unseen_fits": study.unseen_fits()}
    others = Study(study.dataset, replace(study.options, models=tuple(map(get_model, companions))))
    tables["companion_fits"] = others.unseen_fits()
    if config["cross_validate"]:
        tables["companion_validation"] = others.validation_tables()["validation"]
    write_bundle(chain([tables], _fit_and_validate(study, dataset, config["cross_validate"])), fits)


def _fit_and_validate(study: Study, bundle: str, cross_validate: bool) -> Iterator[Tables]:
    """The binaries' tables, a block of whole systems at a time, so that memory does not grow with them."""
    points, grid = binary_points(study.dataset.points), read_bundle(bundle, ["grid"])["grid"]
    block_of = points.index.to_series().groupby(points["system_id"]).transform("min") // _POINTS_AT_ONCE
    for block in [rows.reset_index(drop=True) for _, rows in points.groupby(block_of)] or [points]:
        part = Study(replace(study.dataset, points=block), study.options)
        yield part.fit_tables(grid[grid["system_id"].isin(block["system_id"])].reset_index(drop=True))
        if cross_validate:
            yield part.validation_tables()
        else:
            yield {name: table(columns) for name, columns in validation.TABLES.items()}


def fit_vle(dataset: str, config: Mapping[str, Any], fits: str) -> None:
    from scfsol.vle.options import VleOptions

    write_bundle(Study(read_dataset(dataset)).vle_tables(VleOptions.from_config(config)), fits)
