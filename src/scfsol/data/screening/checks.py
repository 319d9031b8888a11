"""The name and severity of every check. A check returns its hits: the rows at fault, each with a message."""

from collections.abc import Iterable

import pandas as pd

from scfsol.data.records import Severity

# No model can take these rows, so no option keeps them.
UNUSABLE = ("missing_value", "out_of_range", "same_compound", "not_convertible")
IMPOSSIBLE = ("swapped_t_p", "impossible_temperature", "pressure_scale", "solvent_fraction")
DOUBTFUL = (
    "ignored_value",
    "unknown_cosolvent_amount",
    "cosolvent_rich",
    "no_density",
    "density_mismatch",
    "molar_mass_mismatch",
    "inconsistent_solubility",
    "similar_name",
    "duplicate",
    "conflicting_repeats",
    "copied_series",
    "filled_down",
    "dilute_gas",
    "high_pressure",
    "subcritical",
    "molten",
    "high_solubility",
    "power_of_ten",
    "mst_outlier",
    "vle_outlier",
)
NOTES = ("excluded_source", "component_order")
# These need several sources, and a file's points never depend on another file.
POOLED = ("sources_disagree", "duplicate_source")

SEVERITY: dict[str, Severity] = {
    **dict.fromkeys(UNUSABLE + IMPOSSIBLE, "error"),
    **dict.fromkeys(DOUBTFUL + POOLED, "warning"),
    **dict.fromkeys(NOTES, "info"),
}
_NO_HITS = pd.DataFrame(columns=["check", "message"], index=pd.Index([], int), dtype="str")


def hits(check: str, rows: pd.DataFrame, message: str) -> pd.DataFrame:
    """One hit per row, on the rows' index. `message` is a format string over their columns."""
    if rows.empty:
        return _NO_HITS
    used = [name for name in rows.columns if "{" + name in message]
    values = zip(*(rows[name].tolist() for name in used), strict=True)
    texts = [message.format_map(dict(zip(used, row, strict=True))) for row in values] if used else message
    return pd.DataFrame({"check": check, "message": texts}, index=rows.index, dtype="str")


def gather(found: Iterable[pd.DataFrame]) -> pd.DataFrame:
    """Several checks' hits in one table."""
    return pd.concat([own for own in found if not own.empty] or [_NO_HITS])
