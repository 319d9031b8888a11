"""Turn the checks' hits into findings, and decide which rows are left out."""

import pandas as pd

from scfsol.data.options import IngestOptions
from scfsol.data.records import FINDING_COLUMNS, table
from scfsol.data.screening.checks import IMPOSSIBLE, SEVERITY, UNUSABLE, gather, hits


class Screen:
    """Collects the hits on one table of rows, and applies the user's options to them."""

    def __init__(self, rows: pd.DataFrame, options: IngestOptions) -> None:
        self._provenance = rows[["file", "source", "row"]]
        sources = rows["source"].str.casefold()
        self._trusted = rows.index[sources.isin([name.casefold() for name in options.keep_sources])]
        self._excluding = {*IMPOSSIBLE, *options.exclude_checks} - set(options.keep_checks)
        unwanted = rows[sources.isin([name.casefold() for name in options.exclude_sources])]
        self._hits = hits(
            "excluded_source", unwanted, "The config lists this source in screening.exclude_sources."
        )

    def apply(self, rows: pd.DataFrame, *found: pd.DataFrame) -> pd.DataFrame:
        """Record these hits, and return the rows that stay."""
        self._hits = gather([self._hits, *found])
        return rows[~rows.index.isin(self._hits.index[self._excluded()])]

    def flags(self) -> pd.Series:
        """The checks that doubt each row, joined by commas."""
        flags = pd.Series("", index=self._provenance.index, dtype="str")
        for check, own in self._hits.groupby("check"):
            if SEVERITY[check] != "info":
                flags[own.index.unique()] += f",{check}"
        return flags.str.removeprefix(",")

    def findings(self) -> pd.DataFrame:
        """One finding per hit."""
        found = self._hits.assign(severity=self._hits["check"].map(SEVERITY), excluded=self._excluded())
        return table(FINDING_COLUMNS, found.join(self._provenance))

    def _excluded(self) -> pd.Series:
        check = self._hits["check"]
        by_option = check.isin(self._excluding) & ~check.index.isin(self._trusted)
        return check.isin([*UNUSABLE, "excluded_source"]) | by_option
