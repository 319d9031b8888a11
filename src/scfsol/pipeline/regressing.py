"""The steps of Escobar's combination rule: a12 from each point, then the regression of C0 and C1."""

from collections.abc import Iterable, Iterator, Sequence

from scfsol.data.parquet import Tables
from scfsol.data.records import Dataset
from scfsol.models.escobar_rule.a12 import a12_tables
from scfsol.models.escobar_rule.coefficients import Forms, regress_rule, rule_variants
from scfsol.models.solid_routes import SOLIDS, SUBLIMATION
from scfsol.papers.escobar2006.regression import regression_tables
from scfsol.pipeline.datasets import with_halves, without_halves


def compute_a12(
    datasets: Iterable[Dataset], cubics: Sequence[str], solids: Sequence[str]
) -> Iterator[Tables]:
    for dataset in datasets:
        for solid in solids:
            yield without_halves(a12_tables(dataset, cubics, SOLIDS[solid]))


def regress(
    a12: Tables, cubics: Sequence[str], solids: Sequence[str], origins: Sequence[str], forms: Forms
) -> Tables:
    """`a12` holds the table of halves, and each isotherm's C0 and C1 for each route to the solid."""
    tables, isotherms = {}, {}
    for solid in (SOLIDS[name] for name in solids):
        rows = a12[solid.table("isotherm_coefficients")]
        isotherms[solid] = with_halves(rows[rows["origin"].isin(origins)], a12["halves"])
        for name, frame in regression_tables(isotherms[solid], cubics, forms).items():
            tables[solid.table(name)] = frame
    tables["rule_coefficients"] = regress_rule(isotherms[SUBLIMATION], cubics, forms)
    return tables | {"rule_variants": rule_variants(isotherms, cubics, forms)}
