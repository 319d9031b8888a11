"""Counts, ranges and lists as they stand in a sentence."""

from collections.abc import Iterable

import pandas as pd


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def sentence(text: str) -> str:
    """The text with a capital and a full stop."""
    return text[:1].upper() + text[1:] + ("" if text.endswith((".", "?")) else ".")


def span(values: pd.Series, digits: int = 5) -> str:
    """Such as `308 to 328`, or one value."""
    return " to ".join(dict.fromkeys(f"{value:.{digits}g}" for value in (values.min(), values.max())))


def listed(names: Iterable[str]) -> str:
    *others, last = names
    return f"{', '.join(others)} and {last}" if others else last
