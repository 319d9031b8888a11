"""Which columns belong together: a value and its uncertainty, and series that stand side by side."""

from collections import Counter
from itertools import pairwise

from scfsol.data.readers.headers import Column
from scfsol.data.readers.labels import AMOUNT, CALCULATED, STATES
from scfsol.data.readers.terms import TEXT
from scfsol.data.readers.units import plain

# A lone column of these among repeated groups is its own group's, and not the table's.
_OF_ONE_GROUP = ("uncertainty", "density", "cosolvent", AMOUNT, "second_solute", "third_solute")


def with_matched_uncertainties(columns: list[Column], kind: str) -> list[Column]:
    """Keep the uncertainties of the solubility, or for VLE of the pressure, each with its own column."""
    wanted = "pressure" if kind == "vle" else "solubility"
    spreads = [column for column in columns if column.heading.role == "uncertainty"]
    kept = [column for column in columns if column not in spreads]
    numeric = [column for column in kept if column.heading.quantity != TEXT]
    for column in spreads:
        if column.given or (len(spreads) == 1 and plain(column.header) == "uncertainty"):
            kept.append(column.with_heading(quantity=wanted))
        elif owner := _owner(column, numeric, wanted):
            kept.append(column._replace(beside=owner.position).with_heading(quantity=wanted))
    return sorted(kept)


def _owner(spread: Column, numeric: list[Column], wanted: str) -> Column | None:
    """The column that the header names, or else the nearest on the left, if that has the wanted role."""
    near = sorted(numeric, key=lambda c: (c.position > spread.position, abs(c.position - spread.position)))
    candidates = [column for column in near if column.heading.role == wanted]
    of = spread.heading.of
    if not candidates or of == "other" or (of and (of == "pressure") != (wanted == "pressure")):
        return None
    if basis := spread.basis or of:
        fitting = (
            c
            for c in candidates
            if c.basis == basis or (basis == "concentration" and c.basis != "mole_fraction")
        )
        return next(fitting, candidates[0])
    if near[0].position > spread.position:
        return candidates[0]
    adjoins = "±" not in spread.header or near[0].position == spread.position - 1
    return near[0] if near[0] is candidates[0] and adjoins else None


def side_by_side(columns: list[Column], headers: list[str]) -> list[tuple[list[Column], range]]:
    """Each series' columns, and the part of the table that it takes up."""
    return [(series, span) for group, span in _repeated(columns, headers) for series in _labelled(group)]


def _repeated(columns: list[Column], headers: list[str]) -> list[tuple[list[Column], range]]:
    """Split `T | P | y | T | P | y`."""
    counts = Counter(column.heading.role for column in columns)
    axis = "pressure" if counts["pressure"] > 1 else "temperature"
    repeats = counts[axis]
    alike = len({column.heading for column in columns if column.heading.role == axis}) == 1
    if not (repeats > 1 and alike and max(counts["solubility"], counts["x1"]) >= repeats):
        return [(columns, range(len(headers)))]
    leader = next(column.heading.role for column in columns if counts[column.heading.role] >= repeats)
    starts = [column.position for column in columns if column.heading.role == leader]
    shared = [
        column
        for column in columns
        if counts[column.heading.role] == 1
        and (column.position < starts[0] or column.heading.role not in _OF_ONE_GROUP)
    ]
    edges = [0]
    for before, start in pairwise(starts):
        # An empty column parts two groups, though the second may open with a column that the first lacks.
        last = max(
            (c.position for c in columns if c.position < start and counts[c.heading.role] > 1), default=before
        )
        edges.append(next((i + 1 for i in range(start - 1, last, -1) if not headers[i]), start))
    spans = list(map(range, edges, [*edges[1:], len(headers)]))
    return [(shared + [c for c in columns if c.position in span and c not in shared], span) for span in spans]


def _labelled(columns: list[Column]) -> list[list[Column]]:
    """Split `P | y (308 K) | y (318 K)` by what the headers say of their points."""
    measured = [column for column in columns if column.heading.role == "solubility"]
    bare = {column.basis for column in measured if not column.heading.said}
    calculated = [
        c for c in measured if not c.given and CALCULATED.search(dict(c.heading.said).get("remark", ""))
    ]
    # `y` is the mean of `y (run 1)` and `y (run 2)`, but another system than `y (with 2 mol% acetone)`.
    lesser = [c for c in measured if c.basis in bare and set(dict(c.heading.said)) == {"remark"}]
    if len(measured) > len(dropped := {column.position for column in calculated + lesser}):
        columns = [c for c in columns if c.position not in dropped and c.beside not in dropped]
        measured = [column for column in measured if column.position not in dropped]
    bases = {column.basis for column in measured if column.heading.said}
    labels = {c.position: c.heading.said for c in measured if c.heading.said or c.basis in bases}
    distinct = list(dict.fromkeys(labels.values()))
    if len(distinct) < 2:
        return [columns]
    same_states = not any(role in STATES for said in distinct for role, _ in said)
    # A density may stand on either side of its solubility, so such columns pair up in order or not at all.
    for role in ("solubility", "density"):
        loose = [c for c in columns if c.heading.role == role and c.position not in labels]
        labels |= {column.position: column.heading.said for column in loose if column.heading.said}
        loose = [column for column in loose if not column.heading.said]
        if len(loose) == len(distinct):
            labels |= {column.position: said for column, said in zip(loose, distinct, strict=True)}
        elif not (role == "density" and same_states and len(loose) == 1):
            columns = [column for column in columns if column not in loose]
    return [
        [c for c in columns if labels.get(c.position if c.beside is None else c.beside, said) == said]
        for said in distinct
    ]
