"""Regress the C0 and C1 that `nmr` uses. Only the isotherms of the correlation half take part."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from scfsol.arrays import Array
from scfsol.data.columns import numbers, stacked, text
from scfsol.data.records import table
from scfsol.fitting.pool import Pool, SystemKey
from scfsol.models.escobar_rule.forms import FORMS, Form, XiCorrelation, printed_correlation
from scfsol.models.solid_routes import SUBLIMATION, Solid

_COLUMNS = text("eos", "left_out_solute", "response", "form", "term") | numbers("estimate")
# `rule_coefficients` has only the thesis's regression: least squares, on known sublimation pressures.
TABLES = {"rule_coefficients": _COLUMNS, "rule_variants": _COLUMNS | text("solid", "regression")}
_NO_SOLUTE = ""  # the `left_out_solute` of the regression on all solutes
MIN_ISOTHERMS = 6
_MIN_SPREAD = 1.25  # highest ψ over lowest; one system's small change with T says nothing of other solutes
# Huber's usual constant, which keeps 95 % of least squares' efficiency on normal errors. It is not tuned.
_HUBER_THRESHOLD = 1.345
_NORMAL_MEDIAN_DEVIATION = 0.6744897501960817
_MAX_ITERATIONS = 200
_TOLERANCE = 1e-8

Forms = Mapping[str, Mapping[str, str]]  # by cubic, then by response


def least_squares(design: Array, response: Array) -> Array:
    return np.linalg.lstsq(design, response)[0]


def huber(design: Array, response: Array) -> Array:
    """Huber's M-estimate, in which a residual beyond 1.345 robust standard deviations pulls no harder.

    The RLM of statsmodels gives the same, but is too slow to run once for each solute that is left out.
    """
    estimates = least_squares(design, response)
    for _ in range(_MAX_ITERATIONS):
        distance = np.abs(response - design @ estimates)
        threshold = _HUBER_THRESHOLD * np.median(distance) / _NORMAL_MEDIAN_DEVIATION
        if threshold == 0:  # most isotherms lie on the surface exactly
            break
        root_weight = np.sqrt(threshold / np.maximum(distance, threshold))
        earlier, estimates = estimates, least_squares(design * root_weight[:, None], response * root_weight)
        if np.abs(design @ (estimates - earlier)).max() < _TOLERANCE * threshold:
            break
    return estimates


LEAST_SQUARES, ROBUST = "least-squares", "robust"
REGRESSIONS = {LEAST_SQUARES: least_squares, ROBUST: huber}


class Sample(NamedTuple):
    """The isotherms that one form can be regressed on."""

    rows: pd.DataFrame
    design: Array  # (isotherms, terms)
    response: Array  # C0 or C1, after the form's transformation
    status: str


def chosen_form(forms: Forms, eos: str, response: str) -> str:
    """The config's choice, or else the form of the printed correlation."""
    printed = printed_correlation(eos)
    return forms.get(eos, {}).get(response, printed.c0_form if response == "C0" else printed.c1_form)


def training_isotherms(coefficients: pd.DataFrame, eos: str) -> pd.DataFrame:
    wanted = (coefficients["eos"] == eos) & (coefficients["half"] == "correlation")
    return coefficients[wanted & (coefficients["status"] == "ok")].sort_values("isotherm_id")


def sample_for(isotherms: pd.DataFrame, response: str, form: Form) -> Sample:
    transformed = form.transform(isotherms[response].to_numpy())
    usable = np.isfinite(transformed)
    rows = isotherms[usable]
    psi = rows["psi"].to_numpy()
    design = form.design(psi, rows["reduced_temperature"].to_numpy()).T
    return Sample(rows, design, transformed[usable], _status_of(psi, design))


def _status_of(psi: Array, design: Array) -> str:
    if len(psi) < MIN_ISOTHERMS:
        return "too_few_isotherms"
    if psi.max() < _MIN_SPREAD * psi.min() or np.linalg.matrix_rank(design, rtol=1e-8) < design.shape[1]:
        return "too_little_spread"
    return "ok"


def regress_rule(
    coefficients: pd.DataFrame, cubics: Iterable[str], forms: Forms, regression: str = LEAST_SQUARES
) -> pd.DataFrame:
    """Regress on all solutes, and again without each one, so that the rule can be tested on unseen ones."""
    records = []
    for eos in cubics:
        isotherms = training_isotherms(coefficients, eos)
        for response, known in FORMS.items():
            name = chosen_form(forms, eos, response)
            sample = sample_for(isotherms, response, known[name])
            solutes, psi = sample.rows["solute"].to_numpy(), sample.rows["psi"].to_numpy()
            for solute in [_NO_SOLUTE, *set(isotherms["solute"])]:
                kept, estimates = solutes != solute, np.full(len(known[name].terms), np.nan)
                if _status_of(psi[kept], sample.design[kept]) == "ok":
                    estimates = REGRESSIONS[regression](sample.design[kept], sample.response[kept])
                terms = zip(known[name].terms, estimates, strict=True)
                records += [(eos, solute, response, name, *term) for term in terms]
    records.sort(key=lambda record: record[:3])
    return table(_COLUMNS, pd.DataFrame(records, columns=list(_COLUMNS)))


def rule_variants(
    isotherms: Mapping[Solid, pd.DataFrame], cubics: Sequence[str], forms: Forms
) -> pd.DataFrame:
    """Run both regressions on each route's `isotherm_coefficients`. The routes are never mixed."""
    parts = [
        regress_rule(rows, cubics, forms, regression).assign(solid=solid.name, regression=regression)
        for solid, rows in isotherms.items()
        for regression in REGRESSIONS
    ]
    return stacked(TABLES["rule_variants"], parts)


@dataclass(frozen=True)
class RulePool(Pool):
    """One cubic's C0 and C1. A correlation is None where there were too few isotherms to regress."""

    from_all: XiCorrelation | None
    without_solute: Mapping[str, XiCorrelation | None]  # for each solute that `from_all` has seen

    def without(self, key: SystemKey) -> XiCorrelation | None:
        return self.without_solute.get(key.solute, self.from_all)

    def for_fitting(self, key: SystemKey) -> XiCorrelation | None:
        return self.from_all


def pool_name(eos: str, solid: str, regression: str) -> str:
    return f"{eos} {solid} {regression}"


def rule_pools(coefficients: pd.DataFrame) -> dict[str, Pool]:
    """The pools in either of `TABLES`, under the names that `RegressedCombination` asks for."""
    if "solid" not in coefficients:
        coefficients = coefficients.assign(solid=SUBLIMATION.name, regression=LEAST_SQUARES)
    by_pool: dict[str, dict[str, list[Any]]] = {}
    for row in coefficients.itertuples():
        by_solute = by_pool.setdefault(pool_name(row.eos, row.solid, row.regression), {})
        by_solute.setdefault(row.left_out_solute, []).append(row)
    pools: dict[str, Pool] = {}
    for name, by_solute in by_pool.items():
        found = {solute: _correlation(rows) for solute, rows in by_solute.items()}
        pools[name] = RulePool(found.pop(_NO_SOLUTE, None), found)
    return pools


def _correlation(rows: list[Any]) -> XiCorrelation | None:
    if any(np.isnan(row.estimate) for row in rows):
        return None
    c0, c1 = ([row for row in rows if row.response == response] for response in FORMS)
    return XiCorrelation(
        c0[0].form, tuple(row.estimate for row in c0), c1[0].form, tuple(row.estimate for row in c1)
    )
