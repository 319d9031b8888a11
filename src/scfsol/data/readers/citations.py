"""Read a table that says what to cite for each source."""

from pathlib import Path

import pandas as pd

from scfsol.data.readers.grids import load_grid
from scfsol.data.readers.log import Log
from scfsol.data.readers.options import ReadOptions
from scfsol.data.records import CITATION_COLUMNS, table


def read_citations(path: str | Path) -> pd.DataFrame:
    path = Path(path)
    log = Log(path.name, path.stem, ReadOptions())

    def names(cells: list[str]) -> list[str]:
        return [cell.strip().lower() for cell in cells]

    rows = load_grid(path, lambda cells: len(CITATION_COLUMNS.keys() & names(cells)), log).rows
    start = next((i for i, row in enumerate(rows) if CITATION_COLUMNS.keys() <= set(names(row.cells))), None)
    if start is None:
        raise log.fatal(f"The table needs the columns {' and '.join(CITATION_COLUMNS)}")
    header = names(rows[start].cells)
    for row in rows[start + 1 :]:
        if any(row.cells[len(header) :]):
            raise log.fatal("This row has more cells than the header. Put the citation in quotes", row.number)
    return table(
        CITATION_COLUMNS,
        [dict(zip(header, map(str.strip, row.cells), strict=False)) for row in rows[start + 1 :]],
    )
