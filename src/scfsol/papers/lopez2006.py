"""The counterpart of Table 3 of López, Trejos and Cardona (2006)."""

import pandas as pd

from scfsol.data.records import table
from scfsol.resources import bundled_data

PRINTED_MODEL = "pr+ws"
KINDS = ("non-polar", "polar", "all")  # `all` includes the binaries of unknown polarity

VLE_SUMMARY_COLUMNS = {
    "model": "str",
    "kind": "str",
    "objective": "str",
    "n_isotherms": "int64",  # selected
    "n_attempted": "int64",  # with the points and the constants that a fit needs
    "n_ok": "int64",
    "n_all_solved": "int64",  # ok, and with a bubble point at every measurement
    "n_unphysical_k12": "int64",  # among the ok
    "n_compared": "int64",  # ok under every model and objective; the columns below are over these
    "mean_delta_p": "float64",
    "median_delta_p": "float64",
    "mean_delta_y": "float64",
    "median_delta_y": "float64",
    "mean_delta_p_solved": "float64",
    "mean_delta_y_solved": "float64",
    "median_evaluations": "float64",
    "printed_delta_p": "float64",
    "printed_delta_y": "float64",
}


def summarise_vle(fits: pd.DataFrame) -> pd.DataFrame:
    """One row per model, kind of binary and objective, from `vle_fits` and `vle_baseline_fits` pooled."""
    if fits.empty:
        return table(VLE_SUMMARY_COLUMNS)
    fits = fits.reset_index(drop=True)
    ok = fits["status"] == "ok"
    compared = ok.groupby(fits["isotherm_id"]).transform("all")
    measures = ["delta_p", "delta_y", "delta_p_solved", "delta_y_solved", "n_evaluations"]
    fits = fits.assign(
        attempted=fits["n_evaluations"] > 0,
        ok=ok,
        all_solved=ok & (fits["n_unsolved"] == 0),
        unphysical=ok & fits["unphysical_k12"],
        compared=compared,
        model=pd.Categorical(fits["model"], fits["model"].unique()),
        **{name: fits[name].where(compared) for name in measures},
    )
    by_kind = fits.assign(kind=fits["polar"].map({False: "non-polar", True: "polar"})).dropna(subset="kind")
    pooled = pd.concat([by_kind, fits.assign(kind="all")])
    # Sorted, so that the means do not depend on the order of the files, even in their last digit.
    pooled = pooled.assign(kind=pd.Categorical(pooled["kind"], KINDS)).sort_values("isotherm_id")
    summary = pooled.groupby(["model", "kind", "objective"]).agg(
        n_isotherms=("status", "size"),
        n_attempted=("attempted", "sum"),
        n_ok=("ok", "sum"),
        n_all_solved=("all_solved", "sum"),
        n_unphysical_k12=("unphysical", "sum"),
        n_compared=("compared", "sum"),
        **{f"mean_{name}": (name, "mean") for name in measures[:4]},
        **{f"median_{name}": (name, "median") for name in measures[:2]},
        median_evaluations=("n_evaluations", "median"),
    )
    printed = pd.read_csv(bundled_data("published/lopez2006_table3.csv")).assign(model=PRINTED_MODEL)
    printed = printed.set_index(summary.index.names).add_prefix("printed_")
    summary = summary.reset_index().astype({"model": "str", "kind": "str"})
    return table(VLE_SUMMARY_COLUMNS, summary.join(printed, on=printed.index.names))
