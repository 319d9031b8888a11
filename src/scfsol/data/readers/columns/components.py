"""Headers that name a compound: a column for each solute, or one for a cosolvent's amount."""

import re

from scfsol.data.readers.grids import Row
from scfsol.data.readers.headers import LABEL_MARK, Column, Heading, parse_header, parse_header_as
from scfsol.data.readers.labels import AMOUNT, COSOLVENT, read_label
from scfsol.data.readers.layouts.tables import Table
from scfsol.data.readers.log import Log
from scfsol.data.readers.options import ReadOptions
from scfsol.data.readers.units import find_unit, plain

MEASURED = ("solubility", "x1", "x2", "y1", "y2")
# Where a name stands in a header: in brackets, after `of`, after the symbol, in front, or after a comma.
_NAME_PLACES = (
    r"[(\[]([^()\[\]]+)[)\]]",
    r"\bof ([^()\[\],/×]+)",
    r"(?<=\b[xySw])2?[ _]([^()\[\]/×*]+)",
    r"^(.+?)[ ,:_]+(?=(?:10\S* ?)?(?:[yS]2?\b|[Ss]olubility|[Mm]ole))",
    r"[,:] ?([^()\[\]]+)$",
)


def with_standard_symbols(header: str, options: ReadOptions) -> str:
    """`xCO2` as `x1` and `menthol (mol%)` as `cosolvent (mol%)`, where the options say so."""
    for number, name in (("1", options.component_1), ("2", options.component_2)):
        if name:
            named = re.escape(plain(name))
            pattern = rf"(?<![a-z])([xy])[ _]?(\({named}\)|{named}(?!\w))"
            text, count = re.subn(pattern, rf"\g<1>{number}", plain(header))
            if count:
                return text

    def replaced(name: str, word: str) -> str:
        return re.sub(rf"(?i)(?<![^\W_]){re.escape(name)}(?![^\W_])", word, header).strip()

    if options.solute and COSOLVENT.fullmatch(options.solute):  # `y (water)`, where water is the solute
        return replaced(options.solute, " ") or header
    if options.cosolvent and not COSOLVENT.fullmatch(options.cosolvent):
        text = replaced(options.cosolvent, " cosolvent ")
        return text if parse_header(text).role == AMOUNT else header
    return header


def with_named_solubilities(columns: list[Column], header: Row, options: ReadOptions) -> list[Column]:
    """`y (caffeine)` is a solubility where an option names that solute, or beside `y (theophylline)`."""
    settled = {c.position for c in columns if c.given or c.heading.unit or not c.heading.unit_text}
    named = [
        Column(position, text, heading)
        for position, text in enumerate(header.cells)
        if position not in settled and (heading := _without_name(text, options.solute))
    ]
    wanted = [
        c for c in named if plain(dict(c.heading.said).get("title", "?")) == plain(options.solute or "")
    ]
    if "solubility" in options.columns:
        named = []
    elif (
        any(c.heading.role in MEASURED and c.heading.unit for c in columns)
        or len({column.heading.said for column in named}) < 2
    ):
        named = wanted
    taken = {column.position for column in named}
    return sorted([column for column in columns if column.position not in taken] + named)


def _without_name(header: str, solute: str | None) -> Heading | None:
    """The heading of a solubility whose header also holds a name."""
    header, *labels = header[:300].split(LABEL_MARK)
    places = (rf"(?i)(?:of |_)?\(?({re.escape(solute)})\)?", *_NAME_PLACES) if solute else _NAME_PLACES
    for found in (found for place in places for found in re.finditer(place, header)):
        rest, name = f"{header[: found.start()]} {header[found.end() :]}".strip(" ,"), found[1].strip()
        heading = parse_header(LABEL_MARK.join([rest, *labels]))
        if heading.role not in MEASURED or heading.label_only or (heading.unit_text and not heading.unit):
            continue
        if solute and plain(name) == plain(solute):
            return heading._replace(said=tuple(sorted((dict(heading.said) | {"title": name}).items())))
        if read_label(name) and not re.search(r"[/%^]|^ppm", name):
            return parse_header(LABEL_MARK.join([rest, *labels, name]))
    return None


def with_third_components(columns: list[Column], table: Table, log: Log) -> list[Column]:
    """Settle which of `y3`, `y (ethanol)` and `mol%` are a cosolvent's amount, and which a solubility."""
    options = log.options
    roles = {*options.columns, *(column.heading.role for column in columns)}
    measured = [column for column in columns if column.heading.role in MEASURED]
    has_name = options.cosolvent or "cosolvent" in roles or "cosolvent" in table.stated[0]
    lacks_amount = has_name and AMOUNT not in roles
    settled = {column.position: column for column in columns}
    for position, header in enumerate(table.header.cells):
        column = settled.get(position) or Column(position, header, parse_header(header))
        if column.given or header == "Z":  # a compressibility factor
            continue
        if "solubility" not in options.columns and _is_solubility(column, measured, table):
            settled[position] = column.with_heading(role="y2", quantity="solubility")
        elif lacks_amount and (
            column.heading.role == "third_fraction"
            or _is_bare_amount(column, measured)
            or _follows_cosolvent(column, columns, table)
        ):
            settled[position] = column._replace(heading=parse_header_as(header, AMOUNT))
            lacks_amount = False
            message = f"{column.label} is taken as the cosolvent's amount"
            log.note(table.header.number, "info", "layout", message)
    return sorted(settled.values())


def _is_solubility(column: Column, measured: list[Column], table: Table) -> bool:
    heading = column.heading
    if heading.role == "third_fraction":  # some papers number the cosolvent 2 and the solute 3
        scales = [abs(other.heading.exponent) for other in measured if other.basis == column.basis]
        return not measured or abs(heading.exponent) > max(2, min(scales, default=99))
    if heading.role == AMOUNT and heading.said and re.match(r"(10\S* ?)?y2?(?![a-z3])", plain(column.header)):
        return not (measured and _keeps_few_levels(column, table))
    return False


def _keeps_few_levels(column: Column, table: Table) -> bool:
    """As an amount does, whereas a solubility changes from row to row."""
    return 2 * len({row.cells[column.position] for row in table.rows}) <= len(table.rows) + 1


def _follows_cosolvent(column: Column, columns: list[Column], table: Table) -> bool:
    """`x (mol %)` next to the cosolvent's name, where another column holds the solubility."""
    measured = [other for other in columns if other.heading.role in MEASURED]
    return (
        column in measured
        and any(c.heading.role == "cosolvent" and c.position == column.position - 1 for c in columns)
        and _keeps_few_levels(column, table)
        and not all(_keeps_few_levels(other, table) for other in measured)
    )


def _is_bare_amount(column: Column, measured: list[Column]) -> bool:
    """`mol%` and `Concentration (wt%)`, unless that is the only solubility."""
    rest = re.sub(r"^(amount|content|conc(entration|\.)?)", "", plain(column.header))
    if column in measured and (len(measured) == 1 or rest == plain(column.header)):
        return False
    return rest.strip("() ") == "%" or bool(find_unit(rest, "amount"))
