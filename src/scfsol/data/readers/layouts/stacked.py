"""Join a header of several rows into one. A column's labels follow its name: `10^5 y | 308 K`."""

import re
from itertools import takewhile

from scfsol.data.readers.grids import Row
from scfsol.data.readers.headers import LABEL_MARK, POWER, Heading, parse_header
from scfsol.data.readers.labels import AMOUNT, STATES, read_label
from scfsol.data.readers.layouts.statements import statements, states_facts, states_key_and_value
from scfsol.data.readers.numbers import ABSENT
from scfsol.data.readers.options import ReadOptions
from scfsol.data.readers.terms import TEXT
from scfsol.data.readers.units import EXAMPLES, find_unit, plain

_PER_SERIES = ("solubility", "density")  # the quantities that each isotherm has its own column for
_MAX_TITLE_WORDS = 40


def named(cell: str) -> Heading:
    """The cell's heading, unless it is a mere label, such as `308 K` or `ethanol`."""
    heading = parse_header(cell)
    is_label = heading.label_only or (heading.role == AMOUNT and not (heading.unit or heading.unit_text))
    return Heading() if is_label else heading


def is_unit(cell: str) -> bool:
    """Whether a cell holds only a unit or a power of ten."""
    text = plain(cell).strip("()[] ")
    rest = text if re.match(r"[\d,]+(?![\d,e^-])|1e\S+ ", text) else POWER.sub("", text)  # not `100 bar`
    return bool(text) and (rest.strip("()[] ") in ("", "%") or any(find_unit(rest, q) for q in EXAMPLES))


def with_unit(name: str, unit: str) -> str:
    if unit == name or plain(unit).strip("()[]") in ABSENT:
        return name
    unit = unit.strip("()[] ")
    if parse_header(name).unit and plain(unit) in (parse_header(name).unit_text, *re.findall("%", name)):
        return name
    both = f"{name} ({unit})"
    return both if name and (parse_header(name).quantity != TEXT or parse_header(both).role) else name or unit


def joined(rows: list[Row], options: ReadOptions) -> list[Row]:
    """The rows that stand over a table's points, with those that make up its header as one."""
    stack = _stack(rows)
    width = max((len(row.cells) for row in stack), default=0)
    grid = [row.cells + [""] * (width - len(row.cells)) for row in stack]
    names, used = _names(grid)
    if not any(parse_header(name).role in STATES for name in names):
        return rows
    if not any(parse_header(name).quantity == "solubility" for name in names):
        level = max(level for level, cells in enumerate(grid) if sum(map(bool, cells)) > 1)
        titles = [cell for row in rows if row is not stack[level] for cell in row.cells if cell]
        names = _with_title_quantity(names, grid[level], titles, options)
    heads = list(map(parse_header, names))
    axes = [head.role for head in heads if head.role in STATES]
    members = [i for i, head in enumerate(heads) if head.quantity in _PER_SERIES]
    kinds = [(h.role, h.unit and h.unit.basis, h.said) for h in heads if h.quantity == "solubility"]
    # Above the names, labels part columns that are otherwise alike. Whole groups are left to statements.
    alike, top = len(kinds) > len(set(kinds)) and len(axes) == len(set(axes)), min(used)
    header = list(names)
    for level, cells in enumerate(grid):
        labels = _labels(cells, members, names)
        if labels and (level >= top or (alike and len(set(labels.values())) > 1)):
            used.add(level)
            for i, label in labels.items():
                header[i] += LABEL_MARK + label
    if len(used) < 2 and header == names:
        return rows
    levels = sorted(used)
    for i in range(width):
        header[i] = header[i] or " ".join(dict.fromkeys(filter(None, (grid[level][i] for level in levels))))
    *upper, last = (stack[level] for level in levels)
    return [Row(row.number, header) if row is last else row for row in rows if row not in upper]


def _stack(rows: list[Row]) -> list[Row]:
    """The rows that may be part of the header: not titles, nor those that open a block below it."""

    def may_be(row: Row) -> bool:
        filled = [(i, cell) for i, cell in enumerate(row.cells) if cell]
        if len(filled) > 1:
            return not states_key_and_value(row.cells)
        position, cell = filled[0]
        return named(cell).role in STATES or (position > 0 and named(cell).quantity in _PER_SERIES)

    stack = list(filter(may_be, rows))
    levels = [n for n, row in enumerate(stack) if any(named(cell).role in STATES for cell in row.cells)]
    if not levels or all(sum(map(bool, row.cells)) < 2 for row in stack):
        return []
    shared = [i for i, cell in enumerate(stack[levels[-1]].cells) if named(cell).quantity in (*STATES, TEXT)]

    def continues(row: Row) -> bool:
        under = [row.cells[i] for i in shared if i < len(row.cells) and row.cells[i]]
        return any(map(is_unit, row.cells)) or all(named(cell).role for cell in under)

    return stack[: levels[-1] + 1] + list(takewhile(continues, stack[levels[-1] + 1 :]))


def _names(grid: list[list[str]]) -> tuple[list[str], set[int]]:
    """Each column's name with its unit, and the rows that gave them. A name may span the blanks after it."""
    names, used = [], set()
    spans = [""] * len(grid)
    of_units = [any(map(is_unit, cells)) for cells in grid]
    for column in zip(*grid, strict=True):
        own = [cell for cell in column if named(cell).role]
        for level, cell in enumerate(column):
            spans[level] = cell or spans[level]
            if not any(column) or (own and named(spans[level]).quantity != named(own[-1]).quantity):
                spans[level] = ""
        bottom = max((level for level, cell in enumerate(column) if cell), default=0)
        over = [(level, cell) for level, cell in enumerate(spans[: bottom + 1]) if named(cell).role]
        if not own and not is_unit(column[bottom]):
            over = [(level, cell) for level, cell in over if named(cell).quantity in _PER_SERIES]
        if not over:
            names.append("")
            continue
        level, name = over[-1]
        used.add(level)
        for upper, cell in over[:-1]:
            if cell == name or _says_more(named(cell), named(name)):
                name = cell
                used.add(upper)
        for lower, cell in enumerate(column[level + 1 :], level + 1):
            if cell and of_units[lower] and not parse_header(cell).label_only:
                name = with_unit(name, cell)
                used.add(lower)
        names.append(name)
    return names, used


def _says_more(upper: Heading, lower: Heading) -> bool:
    """As `Mole fraction × 10^5` does over `y`."""
    if "uncertainty" in (upper.role, lower.role):
        return False
    return bool(
        upper.unit
        and (not lower.unit or (upper.unit == lower.unit and upper.exponent and not lower.exponent))
    )


def _labels(cells: list[str], members: list[int], names: list[str]) -> dict[int, str]:
    """By column, the label of this row that stands over it."""
    of_units = any(map(is_unit, cells))
    written = {
        i: cell
        for i, cell in enumerate(cells)
        if cell and members and (i < members[0] or names[i]) and not named(cell).role
        if not of_units or parse_header(cell).label_only
    }
    size, uneven = divmod(len(members), len(written) or 1)
    if (
        len(written) > 1
        and not uneven
        and all(i in members[n * size :][:size] for n, i in enumerate(written))
    ):
        return {i: [*written.values()][n // size] for n, i in enumerate(members)}  # anywhere in its group
    labels, label = {}, ""
    for i, cell in enumerate(cells):
        label = written.get(i, "" if cell else label)
        if label and i in members:
            labels[i] = label
    return labels


def _with_title_quantity(
    names: list[str], cells: list[str], titles: list[str], options: ReadOptions
) -> list[str]:
    """Name the columns that are headed only `308 K` or `Caffeine` after what a title says they hold."""
    unnamed = {i: cell for i, cell in enumerate(cells) if cell and not names[i]}
    labelled = [i for i, cell in unnamed.items() if states_facts(statements([cell]))]
    solutes = {i: plain(cell) for i, cell in unnamed.items() if "title" in read_label(cell)}
    quantity = _quantity_in(titles) if labelled or len(solutes) > 1 else ""
    wanted = not options.solute or plain(options.solute) in solutes.values()
    if quantity and not labelled and wanted and not options.columns:
        labelled = list(solutes)
    return [quantity or "solubility" if i in labelled else name for i, name in enumerate(names)]


def _quantity_in(titles: list[str]) -> str:
    """The quantity's name and unit, out of a title such as `Table 2. Solubility (g/L) of caffeine`."""
    phrases = [""]
    for words in (title.split()[:_MAX_TITLE_WORDS] for title in reversed(titles)):
        for start in range(len(words)):
            for end in range(start + 1, start + 8):
                phrase = re.sub(r"^\((.*)\)$", r"\1", " ".join(words[start:end]).strip(",.:;"))
                heading = named(phrase)
                if heading.quantity in _PER_SERIES and heading.unit and not heading.said:
                    phrases += [phrase] * (heading.role != "uncertainty")
    return max(
        phrases, key=lambda one: (named(one).quantity == "solubility", bool(named(one).exponent), len(one))
    )
