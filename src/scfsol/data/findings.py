"""Findings, and what each name was matched to, as lines of text."""

import re
from collections.abc import Iterable

import numpy as np
import pandas as pd

from scfsol.data.records import Dataset
from scfsol.phrases import counted

_SEVERITIES = ["error", "warning", "info"]
_MOST_RANGES_IN_BRIEF = 8
_MOST_QUOTED_APART = 5
# What differs between two rows with the same fault: a cell's text, or a number that is not part of a name.
_QUOTED = re.compile(r"(?<!\w)'[^']*'")
_NUMBER = re.compile(r"(?<![\w,-])-?\d[\d.]*(?:e[+-]?\d+)?(?![\w-]|,\d)")


def describe(findings: pd.DataFrame, most_per_check: int | None = None) -> list[str]:
    """A line for each set of similar findings, the most serious first.

    With `most_per_check`, a check's last line also stands for all the rest, and long lists are cut short.
    """
    lines = []
    for severity in _SEVERITIES:
        for _, rows in findings[findings["severity"] == severity].groupby(["check", "excluded"]):
            kind = rows.groupby([rows["file"], _wording(rows)], sort=False).ngroup()
            if most_per_check is not None:
                kind = kind.clip(upper=most_per_check - 1)
            lines += [_line(alike, most_per_check is not None) for _, alike in rows.groupby(kind.to_numpy())]
    return lines


def doubts(findings: pd.DataFrame) -> list[str]:
    """The errors, the warnings and whatever is left out, in brief."""
    warned = (findings["severity"] != "info") & ~findings["excluded"]
    return describe(findings[findings["excluded"]], most_per_check=5) + describe(findings[warned], 1)


def matches(dataset: Dataset) -> list[str]:
    """One line that says which compound each name in the data was taken to be."""
    compounds = dataset.compounds.set_index("name")
    estimated = dataset.properties[dataset.properties["estimated"]]
    critical_estimated = set(estimated.loc[estimated["property"] == "Tc_K", "name"])
    entries = []
    for (name, known_as), given in dataset.names.groupby(["name", "known_as"], sort=False)["given"]:
        formula, mass = compounds.loc[name, ["formula", "molar_mass_g_mol"]]
        facts = [
            formula or "not identified",
            "" if pd.isna(mass) else f"{mass:.5g} g/mol",
            "critical constants estimated" if name in critical_estimated else "",
        ]
        spellings = {text.casefold(): text for text in [*given, name, known_as] if text}
        entries.append(f"{' = '.join(spellings.values())} ({', '.join(filter(None, facts))})")
    return [f"Compounds: {'; '.join(entries)}."] if entries else []


def row_ranges(rows: Iterable[int], most: int | None = None) -> str:
    """Such as `rows 2 to 9, 12`."""
    numbers = np.unique(np.fromiter(rows, int))
    runs = np.split(numbers, np.flatnonzero(np.diff(numbers) > 1) + 1)
    text = ", ".join(f"{run[0]} to {run[-1]}" if len(run) > 1 else str(run[0]) for run in runs[:most])
    rest = sum(map(len, runs[most:])) if most else 0
    return f"{'rows' if len(numbers) > 1 else 'row'} {text}" + (f" and {rest} more" if rest else "")


def _wording(findings: pd.DataFrame) -> pd.Series:
    """The message without its row's own values, or without the compound's name that it opens with."""
    message = findings["message"]
    on_a_compound = findings["row"].isna() & findings["check"].str.contains("compound|property")
    masked = message.map(lambda text: _NUMBER.sub("#", text))
    if masked.nunique() > _MOST_QUOTED_APART:  # a few are worth reading: they may be columns or names
        masked = masked.map(lambda text: _QUOTED.sub("#", text))
    masked = masked.where(findings["row"].notna(), message)
    return masked.mask(on_a_compound, message.map(lambda text: text.partition(": ")[2]))


def _line(alike: pd.DataFrame, brief: bool) -> str:
    first = alike.iloc[0]
    here = alike[alike["file"] == first["file"]]
    place, message = [first["file"]], first["message"]
    if here["row"].notna().any():
        place.append(row_ranges(here["row"].dropna(), _MOST_RANGES_IN_BRIEF if brief else None))
    if others := alike["file"].nunique() - 1:
        place.append(f"and {counted(others, 'more file')}")
    if len(messages := alike["message"].unique()) > 1:
        if pd.notna(first["row"]):
            message = f"For example, row {first['row']}: {message}"
        elif _wording(alike).nunique() == 1:
            names = ", ".join(text.partition(": ")[0] for text in messages)
            message = f"{names}: {message.partition(': ')[2]}"
        else:
            message += f" (and {len(messages) - 1} more like it)"
    outcome = " (left out)" if first["excluded"] else ""
    return f"{first['severity']}: {', '.join(filter(None, place))}: {first['check']}{outcome}: {message}"
