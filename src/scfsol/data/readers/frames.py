"""Read a pandas DataFrame as a table, and name its rows by the DataFrame's own index.

The readers and the screening need to know the order of the rows, which an index does not tell. So they count
lines as in a file, with the headers first, and the lines are translated for the user afterwards.
"""

import re
from functools import cached_property

import pandas as pd

from scfsol.data.readers.numbers import StoredNumber

# A message's mention of a row. The first alternative passes over a quoted cell, which may hold any words.
_ROW_IN_MESSAGE = re.compile(r"(?<!\w)'[^']*'|\brow (\d+)")


class Frame:
    """A user's DataFrame, with the name that messages give it in place of a file's."""

    def __init__(self, data: pd.DataFrame, name: str) -> None:
        self.name, self._data = name, data
        self._labels = data.index.tolist()
        self._first_line = data.columns.nlevels + 1

    def lines(self) -> list[tuple[int, list[str]]]:
        """Each line's number and its cells as text."""
        columns = self._data.columns
        headers = [_as_text(pd.Series(columns.get_level_values(level))) for level in range(columns.nlevels)]
        if columns.tolist() == list(range(len(columns))):
            headers = [[]]  # pandas numbers the columns of a table that has no headers
        rows = zip(*(_as_text(column) for _, column in self._data.items()), strict=True)
        return list(enumerate([*headers, *map(list, rows)], 1))

    @cached_property
    def _index_numbers_rows(self) -> bool:
        """Whether the index can stand in the integer column `row`. If not, the row's position does."""
        whole = all(type(label) is int and abs(label) < 2**62 for label in self._labels)
        return whole and self._data.index.is_unique

    def place(self, line: int) -> str:
        """Such as `row 105`, or `row 3 (index 'b')`."""
        position = line - self._first_line
        if not 0 <= position < len(self._labels):
            return "the header" if position < 0 else f"line {line}"
        label = self._labels[position]
        return f"row {label}" if self._index_numbers_rows else f"row {position} (index {label!r})"

    def reworded(self, message: str) -> str:
        return _ROW_IN_MESSAGE.sub(lambda found: self.place(int(found[1])) if found[1] else found[0], message)

    def renumbered_points(self, points: pd.DataFrame) -> pd.DataFrame:
        """Points that stand in the column names, as in a transposed table, are numbered before all others."""
        numbers = self._row_numbers()
        lowest = min(numbers.values(), default=0)
        numbers |= {line: lowest - self._first_line + line for line in range(self._first_line)}
        return points.assign(row=points["row"].map(numbers).astype("int64"))

    def renumbered_findings(self, findings: pd.DataFrame) -> pd.DataFrame:
        """A finding on the header has no row. Findings on other files stay as they are."""
        findings, numbers = findings.copy(), self._row_numbers()
        own = findings["file"] == self.name
        lines = findings.loc[own, "row"].fillna(0).tolist()
        messages = [self.reworded(message) for message in findings.loc[own, "message"]]
        for i, line in enumerate(lines):
            if line in numbers and not self._index_numbers_rows:
                label = self._labels[numbers[line]]
                messages[i] += f" This row has the index {label!r}, and is .iloc[{numbers[line]}]."
        findings.loc[own, "message"] = pd.array(messages, dtype="str")
        findings.loc[own, "row"] = pd.array([numbers.get(line) for line in lines], dtype="Int64")
        return findings

    def _row_numbers(self) -> dict[int, int]:
        numbers = self._labels if self._index_numbers_rows else range(len(self._labels))
        return dict(enumerate(numbers, self._first_line))


def _as_text(column: pd.Series) -> list[str]:
    """Each number in the shortest digits that give it back exactly, and "" for NaN, None and pd.NA."""
    cells = []
    for value, text in zip(column.tolist(), column.astype("str").fillna("").tolist(), strict=True):
        # As text, 1.234 could also be 1234 in a table whose other cells have decimal commas.
        could_be_thousands = isinstance(value, float) and text[-4:-3] == "."
        cells.append(StoredNumber(text) if could_be_thousands else text.replace("\ufeff", "").strip())
    return cells
