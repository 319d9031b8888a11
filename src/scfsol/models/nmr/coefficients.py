"""The C0 and C1 correlations that `nmr` uses, regressed on the correlation half and on nothing else."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from scfsol.arrays import Array
from scfsol.data.columns import numbers, text
from scfsol.data.records import table
from scfsol.evaluate.model_set import Correlations
from scfsol.models.nmr.forms import FORMS, Correlation, Form, printed_correlation

TABLES = {
    "rule_coefficients": text("eos", "left_out_solute", "response", "form", "term") | numbers("estimate")
}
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
        for solute in ["", *sorted(set(isotherms["solute"]))]:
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


def correlations_from(rule_coefficients: pd.DataFrame) -> Correlations:
    correlations: dict[tuple[str, str], Correlation | None] = {}
    for (eos, solute), rows in rule_coefficients.groupby(["eos", "left_out_solute"]):
        c0, c1 = (rows[rows["response"] == response] for response in FORMS)
        found = Correlation(
            c0["form"].iloc[0], tuple(c0["estimate"]), c1["form"].iloc[0], tuple(c1["estimate"])
        )
        correlations[eos, solute] = found if rows["estimate"].notna().all() else None
    return correlations
