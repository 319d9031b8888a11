"""The counterparts of the thesis's Tables B-1 to B-3, from a study's fits."""

import pandas as pd

from scfsol.data.columns import ISOTHERM, numbers, stacked

# The thesis's models, and the column of Appendix B that holds each one's AVERR.
PRINTED_AVERR = {
    "pr+rao": "averr_pr_rao",
    "pr+cubic": "averr_pr_cubic",
    "pr+vdw": "averr_pr_vdw",
    "pr+nmr": None,
    "pr+nmr-published": "averr_pr_nmr_table_b3",
    "pt+vdw": "averr_pt_vdw",
    "pt+nmr": None,
    "pt+nmr-published": "averr_pt_nmr",
}
_APPENDIX: dict[str, dict[str, tuple[str, ...]]] = {
    "table_b1": {"averr": ("pr+cubic", "pr+vdw", "pr+rao", "pr+nmr", "pr+nmr-published")},
    "table_b2": dict.fromkeys(("k12", "averr"), ("pt+vdw", "pr+vdw")),
    "table_b3": dict.fromkeys(("k12", "averr"), ("pt+nmr", "pr+nmr", "pt+nmr-published", "pr+nmr-published")),
}


def _column(value: str, model: str) -> str:
    return f"{value}_{model}".replace("+", "_").replace("-", "_")


TABLES = {
    name: ISOTHERM | numbers(*(_column(value, model) for value, models in layout.items() for model in models))
    for name, layout in _APPENDIX.items()
}


def appendix_tables(fits: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """A row for each isotherm that any of the table's models fits. A blank has its reason in `fits`."""
    tables = {}
    for name, layout in _APPENDIX.items():
        rows = fits[fits["model"].isin(layout["averr"]) & (fits["status"] == "ok")]
        wide = rows.pivot(index=list(ISOTHERM), columns="model", values=list(layout))
        wide.columns = [_column(*column) for column in wide.columns]
        wide = wide.reset_index().sort_values(["origin", "solute", "solvent", "temperature_K", "isotherm_id"])
        tables[name] = stacked(TABLES[name], [wide])
    return tables
