"""Made-up tables for the report of one file, and a way to read its workbook."""

import numpy as np
import pandas as pd
from made_up_measurements import series

FEW = ["auto", "chrastil"]


def measured(factor=1.0, **columns):
    """With a scatter of about 4 %."""
    rows = series(**columns)
    y = factor * rows["solubility"] * np.exp(0.05 * np.sin(7.0 * np.arange(len(rows))))
    return rows.assign(mole_fraction=y).drop(columns=["file", "basis", "solubility"])


def sheets(folder):
    return pd.read_excel(folder / "tables.xlsx", sheet_name=None)


def figures(folder):
    return sorted(path.name for path in (folder / "figures").iterdir())


def pairs(*stems):
    return sorted(f"{stem}.{suffix}" for stem in stems for suffix in ("png", "pdf"))
