"""Fill in the cells that a table leaves blank because it writes a value once for each block of rows."""

from collections.abc import Iterator
from itertools import accumulate, compress, pairwise

from scfsol.data.readers.labels import AMOUNT, STATES
from scfsol.data.readers.log import Log, quoted
from scfsol.data.readers.numbers import is_number, is_some_amount, rough_number
from scfsol.data.readers.points.cells import Cells, fill_down

_SYSTEM = ("solute", "solvent", "component_1", "component_2", "label")
# Every row has these, so a blank can only repeat a value. In the others it may also mean none.
_REQUIRED = ("temperature", "second_temperature", "pressure", *_SYSTEM)
_THIRD_COMPONENTS = (AMOUNT, "cosolvent", "second_solute", "third_solute")
_CITATIONS = ("origin", "source")
_DITTO = frozenset(('"', "''", "”", "〃", "„", "ditto", "idem"))


def fill_blocks(cells: Cells, log: Log) -> bool:
    """Fill the blanks in place, and say whether there were any to fill."""
    layout = log.options.layout
    changed: set[str] = set()
    for role in (*_REQUIRED, *_THIRD_COMPONENTS, "molar_mass", *_CITATIONS):
        column = cells.text.get(role)
        if not column or not any(column) or (all(column) and _DITTO.isdisjoint(column)):
            continue
        filled = fill_down(column, _DITTO)
        # One cited row does not make the rest its own, unless the whole table is in blocks.
        lone = role in _CITATIONS and changed.isdisjoint(_REQUIRED) and len(set(column)) < 3
        if layout != "table" and cells.columns[role].position >= 0 and not lone:
            filled = _Blocks(cells, role, filled, log).filled()
        cells.text[role] = filled
        if count := sum(old != new for old, new in zip(column, filled, strict=True)):
            changed.add(role)
        if count and layout != "blocks":
            message = (
                f"{cells.columns[role].label} is blank in {count} rows, which take the value above them. "
                f"If that is wrong, set {log.options.hint('layout')} to table"
            )
            log.note(None, "info", "layout", message)
    return bool(changed)


def _restarts(column: list[str]) -> list[bool]:
    """Where a column of numbers, which mostly rises or mostly falls, turns back."""
    numbers = map(rough_number, reversed(fill_down(reversed(column))))  # a blank goes with the row below
    steps = [0.0 if a is None or b is None else b - a for a, b in pairwise(numbers)]
    direction = 1 if sum(step > 0 for step in steps) >= sum(step < 0 for step in steps) else -1
    return [True, *(step * direction < 0 for step in steps)]


class _Blocks:
    """One column's blanks. The other columns show where its blocks begin, wherever in them it is written."""

    def __init__(self, cells: Cells, role: str, column: list[str], log: Log) -> None:
        self.cells, self.role, self.column, self.log = cells, role, column, log
        self.forced = log.options.layout == "blocks"
        self.label = cells.columns[role].label
        others = [cells.get(other) for other in ("pressure", "temperature", AMOUNT, "x1") if other != role]
        # Each way in which the rest of the table may part the rows: a series restarts, or a line is skipped.
        self.partings = [_restarts(other) for other in others if any(other)]
        self.partings.append([True, *(below > above + 1 for above, below in pairwise(cells.rows))])

    def filled(self) -> list[str]:
        role, column = self.role, self.column
        if role == "cosolvent" and any(self.cells.get(AMOUNT)):
            return self._names_of_amounts()
        if not self._written_once(column) or (role == "pressure" and not self._isobars()):
            return column
        return self._required(list(range(len(column)))) if role in _REQUIRED else self._optional()

    def _written_once(self, column: list[str]) -> bool:
        """Tells blocks from a forgotten cell: many blanks, and no value written twice in a row."""
        repeats = any(above and above == below for above, below in pairwise(column))
        return self.forced or (3 * column.count("") >= len(column) and not repeats)

    def _isobars(self) -> bool:
        """Whether T moves on where P is blank. Elsewhere a blank pressure was forgotten."""
        measured = map(any, zip(*map(self.cells.get, ("solubility", "x1", "x2")), strict=True))
        points = list(compress(zip(self.column, self.cells.get("temperature"), strict=True), measured))
        moves = [above[1] != own[1] and is_number(own[1]) for above, own in pairwise(points) if not own[0]]
        return len(moves) >= max(2, len(points) / 4) and sum(moves) >= 0.9 * len(moves)

    def _placements(self, rows: list[int]) -> Iterator[list[str]]:
        """These rows' values, by each parting that leaves at most one in a block; the coarsest first."""
        column = [self.column[i] for i in rows]
        for starts in sorted(self.partings, key=sum):
            every = list(accumulate(starts))
            blocks = [every[i] for i in rows]
            values = {block: cell for block, cell in zip(blocks, column, strict=True) if cell}
            if len(values) == len(column) - column.count(""):
                yield [values.get(block, "") for block in blocks]

    def _warn(self, index: int, message: str) -> None:
        self.log.note(self.cells.rows[index], "warning", "layout", f"{self.label} {message}")

    def _required(self, rows: list[int]) -> list[str]:
        column = [self.column[i] for i in rows]
        from_above = fill_down(column)
        if self.forced and column[0]:
            return from_above
        placed = next(filter(all, self._placements(rows)), None)
        if placed and column[0] and placed != from_above:
            index = next(i for i, own, above in zip(rows, placed, from_above, strict=True) if own != above)
            remedy = f"To take the one above, set {self.log.options.hint('layout')} to blocks"
            self._warn(index, f"takes the value below, since a new series starts here. {remedy}")
        if not placed and not column[0] and not self.forced:
            self.log.refuse(
                self.cells.rows[rows[0]],
                f"{self.label} is written once per block, but not in each block's first row, and the other "
                "columns do not show where the blocks begin. Write it in every row",
            )
        return placed or from_above

    def _names_of_amounts(self) -> list[str]:
        """A row that has an amount of cosolvent needs its name."""
        pairs = zip(self.column, self.cells.get(AMOUNT), strict=True)
        rows = [i for i, pair in enumerate(pairs) if any(map(is_some_amount, pair))]
        names = [self.column[i] for i in rows]
        if all(names) or not any(names) or not self._written_once(names):
            return self.column
        filled = dict(zip(rows, self._required(rows), strict=True))
        return [filled.get(i, cell) for i, cell in enumerate(self.column)]

    def _states(self) -> list[tuple[str, ...]]:
        return list(zip(*(self.cells.get(role) for role in (*STATES, *_SYSTEM)), strict=True))

    def _names(self) -> list[str]:
        """The cosolvents that are written beside these amounts."""
        column = self.cells.columns.get("cosolvent")
        beside = self.role == AMOUNT and column and column.position >= 0
        return self.cells.get("cosolvent" if beside else "")

    def _recurs(self, values: list[str]) -> bool:
        """Whether two rows with one value would share their T and P."""
        names = fill_down(self._names())
        points = list(zip(values, names, self._states(), strict=True))
        return len(set(points)) < len(points)

    def _optional(self) -> list[str]:
        column, states = self.column, self._states()
        new_isotherm = [True, *(above[0] != own[0] for above, own in pairwise(states))]
        starts = list(map(any, zip(*self.partings, new_isotherm, strict=True)))
        written = [i for i, cell in enumerate(column) if cell]
        on_top = self.forced or all(starts[i] for i in written)
        # A value that is written again in one system is a row's, or an isotherm's, and reaches no further.
        names, per_isotherm = self._names(), False
        last: dict[tuple, int] = {}
        for i in () if self.forced else written:
            before = last.get(key := (column[i], names[i], states[i][2:]))
            if before is not None and states[before][0] == states[i][0] and not starts[i]:
                return column
            per_isotherm |= (
                before is not None and states[before][0] != states[i][0] and any(names) == bool(names[i])
            )
            last[key] = i
        placements = [] if self.forced else list(self._placements(list(range(len(column)))))
        if len(written) > 1 and not (on_top and column[0]) and (whole := next(filter(all, placements), None)):
            return whole
        if self.role not in _THIRD_COMPONENTS:
            return self._fill_down(starts, per_isotherm)
        filled = self._fill_down(starts, per_isotherm) if on_top else column
        if on_top and (column[0] or self.forced or not self._recurs(filled)):
            if not (column[0] or self.forced or per_isotherm) and set(states[: written[0]]).isdisjoint(
                states[written[0] :]
            ):
                self._warn(
                    0,
                    f"is taken as none above row {self.cells.rows[written[0]]}. If that is wrong, fill it in",
                )
            return filled
        placed = next((values for values in placements if not self._recurs(values)), None)
        if placed or not on_top:
            outcome = "each value is taken for its whole series" if placed else "its blanks are taken as none"
            self._warn(
                written[0], f"is not written where its block starts, so {outcome}. Write it in every row"
            )
        return placed or filled

    def _fill_down(self, starts: list[bool], per_isotherm: bool) -> list[str]:
        """Each value holds until another system, or until T and P start again with nothing written."""
        filled, names, states = list(self.column), self._names(), self._states()
        taken = set(zip(filled, names, states, strict=True))
        value, name = filled[0], names[0]
        for i, (above, own) in enumerate(pairwise(states), 1):
            other_system = above[2:] != own[2:] and self.role not in _CITATIONS
            if (
                filled[i]
                or names[i] not in ("", name)
                or other_system
                or (per_isotherm and above[0] != own[0])
            ):
                value, name = filled[i], names[i]
            elif (
                starts[i]
                and (value, name, own) in taken
                and self.role in _THIRD_COMPONENTS
                and not self.forced
            ):
                if is_some_amount(value):
                    self._warn(
                        i,
                        f"is taken as none where T and P restart. If {quoted(value)} still applies, write it",
                    )
                value = ""
            filled[i] = value
            taken.add((value, name, own))
        return filled
