"""Every regression of the thesis's chapter 4, with its statistics, beside the printed values."""

from collections.abc import Iterable
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from scfsol.data.columns import counts, flags, numbers, text
from scfsol.data.records import table
from scfsol.models.escobar_rule.coefficients import Forms, Sample, chosen_form, sample_for, training_isotherms
from scfsol.models.escobar_rule.forms import FORMS
from scfsol.resources import bundled_data

_FORM = text("eos", "response", "form", "equation") | flags("selected") | text("status")
_SAMPLE = counts("n_measured", "n_reconstructed")
_COEFFICIENT = ("estimate", "std_error", "t", "p")
_ANOVA = (
    *("r2_percent", "adjusted_r2_percent", "df_regression", "df_residual"),
    *("ss_regression", "ss_residual", "ss_total", "F", "p"),
)


def _beside_printed(names: tuple[str, ...]) -> dict[str, str]:
    return numbers(*names, *(f"printed_{name}" for name in names)) | text("printed_in")


TABLES = {
    "correlations": _FORM | _SAMPLE | text("term") | _beside_printed(_COEFFICIENT),
    "regressions": _FORM
    | _SAMPLE
    | counts("n_untransformable")
    | _beside_printed(_ANOVA)
    | numbers("ms_regression", "ms_residual"),
    "box_cox": text("eos", "response")
    | _SAMPLE
    | numbers("shift", "power", "log_likelihood", "printed_power")
    | flags("best", "within_95_percent"),
}
# The two forms that the thesis chose from a Box-Cox plot (Figures 4-4 and 4-5), and for which cubic.
_BOX_COX = {"C0": ("reciprocal", "pr"), "C1": ("shifted-reciprocal", "pt")}
_POWERS = np.arange(-100, 101) / 20


def regression_tables(
    coefficients: pd.DataFrame, cubics: Iterable[str], forms: Forms
) -> dict[str, pd.DataFrame]:
    terms, anovas, profiles = [], [], []
    for eos, response in product(cubics, FORMS):
        isotherms = training_isotherms(coefficients, eos)
        for name, form in FORMS[response].items():
            sample = sample_for(isotherms, response, form)
            labels = {"eos": eos, "response": response, "form": name, "equation": form.equation}
            labels |= {"selected": name == chosen_form(forms, eos, response), "status": sample.status}  # type: ignore[dict-item]
            labels |= {f"n_{o}": (sample.rows["origin"] == o).sum() for o in ("measured", "reconstructed")}
            by_term, anova = _least_squares(sample) if sample.status == "ok" else ({}, {})
            terms.append(pd.DataFrame({**labels, "term": form.terms, **by_term}))
            anovas.append({**labels, **anova, "n_untransformable": len(isotherms) - len(sample.rows)})
            if name == _BOX_COX[response][0] and sample.status == "ok":
                printed = form.power if eos == _BOX_COX[response][1] else np.nan
                profile = _box_cox(sample, sample.rows[response].to_numpy() + form.shift)
                profiles.append(profile.assign(**labels, shift=form.shift, printed_power=printed))
    return {
        "correlations": table(TABLES["correlations"], _with_printed(pd.concat(terms), "coefficients")),
        "regressions": table(TABLES["regressions"], _with_printed(pd.DataFrame(anovas), "anova")),
        "box_cox": table(TABLES["box_cox"], pd.concat(profiles) if profiles else ()),
    }


def _least_squares(sample: Sample) -> tuple[dict[str, Any], dict[str, float]]:
    from statsmodels.regression.linear_model import OLS

    fit = OLS(sample.response, sample.design).fit()
    anova = (
        *(100 * fit.rsquared, 100 * fit.rsquared_adj, fit.df_model, fit.df_resid),
        *(fit.ess, fit.ssr, fit.centered_tss, fit.fvalue, fit.f_pvalue),
    )
    return (
        dict(zip(_COEFFICIENT, (fit.params, fit.bse, fit.tvalues, fit.pvalues), strict=True)),
        dict(zip(_ANOVA, anova, strict=True))
        | {"ms_regression": fit.mse_model, "ms_residual": fit.mse_resid},
    )


def _box_cox(sample: Sample, positive: np.ndarray) -> pd.DataFrame:
    """The regression's profile log-likelihood over the power of the response."""
    from scipy.special import boxcox, chdtri

    # Scaled by its geometric mean, the transformation has a Jacobian of one.
    scale = np.exp(np.log(positive).mean())
    transformed = scale * boxcox(positive[:, None] / scale, _POWERS)
    residuals = transformed - sample.design @ np.linalg.lstsq(sample.design, transformed)[0]
    likelihood = -len(positive) / 2 * np.log((residuals**2).mean(axis=0))
    return pd.DataFrame(
        {
            "power": _POWERS,
            "log_likelihood": likelihood,
            "best": likelihood == likelihood.max(),
            "within_95_percent": likelihood >= likelihood.max() - chdtri(1, 0.05) / 2,
        }
    )


def _with_printed(ours: pd.DataFrame, part: str) -> pd.DataFrame:
    printed = pd.read_csv(bundled_data(f"published/escobar2006_regression_{part}.csv"))
    printed = printed.rename(columns={name: f"printed_{name}" for name in {*_COEFFICIENT, *_ANOVA}})
    return ours.merge(
        printed, how="left", on=[key for key in ("eos", "response", "form", "term") if key in printed]
    )
