"""Errors averaged over isotherms."""

import pandas as pd

from scfsol.data.columns import counts, numbers, text
from scfsol.data.records import table

_ERRORS = [f"{statistic}_{error}" for error in ("averr", "aard") for statistic in ("mean", "median")]
TABLES = {
    "summary": text("model", "origin", "half")
    | counts("n_isotherms")
    | numbers(*_ERRORS)
    | counts("n_fitted", "n_total")
    | numbers("coverage", *(f"{name}_all_fitted" for name in _ERRORS), "parameters_per_isotherm")
    | counts("n_unfitted")
    | numbers("median_averr_unfitted"),
}


def common_isotherms(fits: pd.DataFrame) -> pd.DataFrame:
    """Keep the isotherms that every model fits, ignoring any model that fits no isotherm of that origin."""
    ok = fits[fits["status"] == "ok"]
    models = ok.groupby("origin")["model"].transform("nunique")
    return ok[ok.groupby("isotherm_id")["model"].transform("size") == models]


def summarise(fits: pd.DataFrame) -> pd.DataFrame:
    """A row for each model, origin and half. The plain columns are over the common isotherms."""
    keys = ["model", "origin", "half"]
    # Every selection below copies the table, and these texts are most of its size.
    fits = fits.drop(columns=["source", "solute", "solvent", "note", "objective"])
    fits = fits.assign(**{name: pd.factorize(fits[name])[0] for name in ("system_id", "isotherm_id")})

    def errors(rows: pd.DataFrame, suffix: str, count: str) -> pd.DataFrame:
        statistics = {name + suffix: tuple(reversed(name.split("_"))) for name in _ERRORS}
        return rows.groupby(keys).agg(**statistics, **{count: ("averr", "size")})

    ok = fits[fits["status"] == "ok"]
    sharing = ok.groupby(["model", "system_id"])["model"].transform("size").where(ok["scope"] == "system", 1)
    # With nothing fitted, an isotherm may have no solution. Leaving it out would flatter the model.
    tried = fits[fits["unfitted_status"].isin(["ok", "no_dilute_root"])]
    unfitted = tried.fillna({"averr_unfitted": float("inf")}).groupby(keys)["averr_unfitted"]
    summary = fits.groupby(keys, sort=False).size().to_frame("n_total")
    summary = summary.join(
        [errors(common_isotherms(fits), "", "n_isotherms"), errors(ok, "_all_fitted", "n_fitted")]
    )
    summary["parameters_per_isotherm"] = (
        ok.assign(share=ok["n_parameters"] / sharing).groupby(keys)["share"].mean()
    )
    summary["n_unfitted"], summary["median_averr_unfitted"] = unfitted.size(), unfitted.median()
    summary = summary.fillna(dict.fromkeys(["n_isotherms", "n_fitted", "n_unfitted"], 0)).reset_index()
    summary["coverage"] = 100 * summary["n_fitted"] / summary["n_total"]
    order = {model: place for place, model in enumerate(fits["model"].unique())}
    summary = summary.sort_values(
        keys, key=lambda column: column.map(order) if column.name == "model" else column
    )
    return table(TABLES["summary"], summary)
