"""What every kind of workbook is turned into."""

import re
from collections.abc import Iterable, Iterator
from typing import IO, Any, NamedTuple

from scfsol.data.readers.numbers import StoredNumber

SparseRow = tuple[int, dict[int, str]]  # its number from 1, and its filled cells by column from 0


class Sheet(NamedTuple):
    name: str
    visible: bool
    rows: Iterator[SparseRow]
    # Cells merged down a column: the first row, the last row and the column. Whole once `rows` is spent.
    merged: list[tuple[int, int, int]]


def number_text(value: float, number_format: str = "") -> str:
    if "%" in number_format and "%" in re.sub(r'"[^"]*"|\\.', "", number_format):
        return StoredNumber(f"{value * 100:.14g}%")
    return StoredNumber(str(value).removesuffix(".0"))


def rich_text(runs: Iterable[tuple[str, bool]]) -> str:
    """Runs of text, of which the raised ones get a caret, so that 15¹ is not 151 nor 10⁵ 105."""
    parts, was_raised = [], False
    for text, raised in runs:
        if raised and text.strip() in ("o", "º", "°"):
            text = "°"
        elif raised and not was_raised and text.strip():
            text = "^" + text.lstrip()
        parts.append(text)
        was_raised = raised if text else was_raised
    return "".join(parts).strip()


def elements(stream: IO[bytes], *names: str) -> Iterator[Any]:
    """The XML elements of these names, in any namespace. Each is freed once the next is asked for."""
    from lxml import etree

    for _, element in etree.iterparse(stream, tag=[f"{{*}}{name}" for name in names], resolve_entities=False):
        yield element
        element.clear()
        while element.getprevious() is not None:
            del element.getparent()[0]


def local_name(name: str) -> str:
    return name.rpartition("}")[2]


def attributes(element: Any) -> dict[str, str]:
    return {local_name(name): value for name, value in element.items()}
