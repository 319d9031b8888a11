"""The C0 and C1 correlations that `nmr` uses, regressed on the correlation half and on nothing else."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from scfsol.arrays import Array
from scfsol.data.columns import numbers, text
from scfsol.data.records import table
from scfsol.fitting.pool import Pool, Subject
from scfsol.models.nmr.forms import FORMS, Correlation, Form, printed_correlation

TABLES = {
    "rule_coefficients": text("eos", "left_out_solute", "response", "form", "term") | numbers("estimate")
}
_NO_SOLUTE = ""  # the `left_out_solute` of the regression on all solutes
MIN_ISOTHERMS = 6
_MIN_SPREAD = 1.25  # of ψ. One system's ψ moves a little with T, which says nothing about other solutes.

Forms = Mapping[str, Mapping[str, str]]  # by cubic, then by response


class Sample(NamedTuple):
    """The isotherms that one form can be regressed on."""

    rows: pd.DataFrame
    design: Array  # (isotherms, terms)
    response: Array  # transformed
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
    if len(rows) < MIN_ISOTHERMS:
        status = "too_few_isotherms"
    elif psi.max() < _MIN_SPREAD * psi.min() or np.linalg.matrix_rank(design, rtol=1e-8) < len(form.terms):
        status = "too_little_spread"
    else:
        status = "ok"
    return Sample(rows, design, transformed[usable], status)


def regress_rule(coefficients: pd.DataFrame, cubics: Iterable[str], forms: Forms) -> pd.DataFrame:
    """The coefficients from all solutes, and from all but each one, to test the rule on unseen solutes."""
    records = []
    for eos in cubics:
        isotherms = training_isotherms(coefficients, eos)
        for solute in [_NO_SOLUTE, *sorted(set(isotherms["solute"]))]:
            for response, known in FORMS.items():
                name = chosen_form(forms, eos, response)
                sample = sample_for(isotherms[isotherms["solute"] != solute], response, known[name])
                estimates = np.full(len(known[name].terms), np.nan)
                if sample.status == "ok":
                    estimates = np.linalg.lstsq(sample.design, sample.response)[0]
                terms = zip(known[name].terms, estimates, strict=True)
                records += [(eos, solute, response, name, *term) for term in terms]
    columns = TABLES["rule_coefficients"]
    return table(columns, pd.DataFrame(records, columns=list(columns)))


@dataclass(frozen=True)
class RulePool(Pool):
    """One cubic's C0 and C1. A correlation is None where there were too few isotherms to regress."""

    from_all: Correlation | None
    without_solute: Mapping[str, Correlation | None]  # for each solute that `from_all` has seen

    def without(self, subject: Subject) -> Correlation | None:
        return self.without_solute.get(subject.solute, self.from_all)

    def for_fitting(self, subject: Subject) -> Correlation | None:
        return self.from_all


def rule_pools(rule_coefficients: pd.DataFrame) -> dict[str, Pool]:
    """By the name that `RegressedCombination` asks for."""
    pools: dict[str, Pool] = {}
    for eos, rows in rule_coefficients.groupby("eos"):
        found = {solute: _correlation(part) for solute, part in rows.groupby("left_out_solute")}
        pools[eos] = RulePool(found.pop(_NO_SOLUTE, None), found)
    return pools


def _correlation(rows: pd.DataFrame) -> Correlation | None:
    if rows["estimate"].isna().any():
        return None
    c0, c1 = (rows[rows["response"] == response] for response in FORMS)
    return Correlation(c0["form"].iloc[0], tuple(c0["estimate"]), c1["form"].iloc[0], tuple(c1["estimate"]))
