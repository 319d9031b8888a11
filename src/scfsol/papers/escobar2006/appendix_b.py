"""The thesis's Appendix B, row by row, beside our fits to the reconstructed isotherms."""

from dataclasses import replace

import numpy as np
import pandas as pd

from scfsol.data.columns import counts, numbers, stacked, text
from scfsol.data.records import COMPOUND_COLUMNS, POINT_COLUMNS, Dataset, table
from scfsol.papers.escobar2006.reconstruction import ISOTHERM_KEY, reconstruct, thesis_isotherms
from scfsol.resources import bundled_data
from scfsol.study.options import FitOptions
from scfsol.study.study import Study

TABLES = {
    "appendix_b": counts("row")
    | text("solute", "solvent")
    | numbers("temperature_K")
    | text("origin", "model", "reading", "status")
    | numbers("k12", "printed_k12", "k12_distance", "averr", "printed_averr", "printed_averr_table_b1"),
    "appendix_b_summary": text("origin", "model", "reading")
    | counts("n_rows")
    | numbers("median_k12_distance", "mean_averr", "mean_printed_averr"),
}
# Our model, and the columns that hold its printed k12 and AVERR.
_PRINTED = {
    "pr+vdw": {"k12_pr_vdw": "printed_k12", "averr_pr_vdw": "printed_averr"},
    "pt+vdw": {"k12_pt_vdw": "printed_k12", "averr_pt_vdw": "printed_averr"},
    "pr+cubic": {"averr_pr_cubic": "printed_averr"},
    "pr+rao": {"averr_pr_rao": "printed_averr"},
    "pr+nmr-published": {
        "k12_pr_nmr": "printed_k12",
        "averr_pr_nmr_table_b3": "printed_averr",
        "averr_pr_nmr_table_b1": "printed_averr_table_b1",
    },
    "pt+nmr-published": {"k12_pt_nmr": "printed_k12", "averr_pt_nmr": "printed_averr"},
}
# The constants are base 10. Appendix C took exp(A − B/T), which is 10^((A − B/T) / ln 10).
_READINGS = {"base10": 1.0, "exp": 1 / np.log(10)}


def compare_with_appendix_b() -> dict[str, pd.DataFrame]:
    """Always with the printed constants and AVERR, whatever the study's config says."""
    dataset, printed = _thesis_dataset(), thesis_isotherms()
    comparisons = []
    for reading, factor in _READINGS.items():
        compounds = dataset.compounds.copy()
        compounds[["sublimation_A", "sublimation_B_K"]] *= factor
        fits = Study(replace(dataset, compounds=compounds), FitOptions.of(_PRINTED, "averr")).fit_tables()[
            "fits"
        ]
        fits["temperature_K"] = fits["temperature_K"].round(2)
        for model, columns in _PRINTED.items():
            rows = printed.rename(columns=columns).merge(
                fits[fits["model"] == model], how="left", on=ISOTHERM_KEY
            )
            rows = rows.fillna({"status": "not_reconstructed"})
            comparisons.append(rows.assign(model=model, reading=reading, origin="reconstructed"))
    rows = stacked(TABLES["appendix_b"], comparisons)
    rows["k12_distance"] = (rows["k12"] - rows["printed_k12"]).abs()
    summary = (
        rows[rows["status"] == "ok"]
        .groupby(["origin", "model", "reading"])
        .agg(
            n_rows=("row", "size"),
            median_k12_distance=("k12_distance", "median"),
            mean_averr=("averr", "mean"),
            mean_printed_averr=("printed_averr", "mean"),
        )
    )
    return {
        "appendix_b": rows,
        "appendix_b_summary": table(TABLES["appendix_b_summary"], summary.reset_index()),
    }


def _thesis_dataset() -> Dataset:
    compounds = pd.read_csv(bundled_data("published/escobar2006_compounds.csv"))
    compounds["solid_volume_cm3_mol"] = 1000 * compounds["solid_volume_L_mol"]
    points = reconstruct()
    system = points["solute"] + " in " + points["solvent"]
    isotherm = system + " at " + points["temperature_K"].astype(str)
    points = points.assign(kind="binary", row=points.index, system_id=system, isotherm_id=isotherm)
    return Dataset(points=table(POINT_COLUMNS, points), compounds=table(COMPOUND_COLUMNS, compounds))
