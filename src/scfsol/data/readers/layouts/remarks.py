"""Lines that are neither a header nor a point. They are skipped, with a warning if they may matter."""

import re
from typing import NamedTuple

from scfsol.data.readers.grids import Row
from scfsol.data.readers.headers import Heading
from scfsol.data.readers.labels import AMOUNT, is_footnote, mentions_cosolvent
from scfsol.data.readers.layouts.statements import Stated, states_facts
from scfsol.data.readers.log import Log, quoted
from scfsol.data.readers.numbers import is_number
from scfsol.data.readers.units import plain

SUMMARIES = frozenset(("total", "totals", "sum", "mean", "average"))
# `y × 10^4` and `10^4 y`, but not the number `2 × 10^-6`.
_SCALE = re.compile(r"(?<![\d.])(?<!\d )[×*·x] ?10(\^|-\d|[3-9]\b)|10\^\d+ ?[·×*]? ?[yxsw]\d?\b|(by|of) 10\^")
_WORD = re.compile(r"[^\W_]")
_GAUGE = re.compile(r"\b(psig|barg)\b|gauge (pressure|read)|(are|is|as|in) gauge|\(gauge\)|^gauge$")
_STANDARD_GAS = re.compile(r"\b[sn]tp\b|(standard|normal) (lit|cubic)|expanded (gas|co2)")


class Aside(NamedTuple):
    """A title, a statement or a remark."""

    row: Row
    said: Stated
    in_table: bool

    @property
    def text(self) -> str:
        return " ".join(filter(None, self.row.cells))


def is_plainly_data(cells: list[str]) -> bool:
    """The quick test that nearly every row passes: two cells that begin and end with a digit."""
    count = 0
    for cell in cells:
        if cell[:1].isdigit() and cell[-1].isdigit() and "y" not in cell:
            count += 1
            if count == 2:
                first = next(filter(None, cells))
                return first[0] != "#" and first.lower().rstrip(":") not in SUMMARIES
    return False


def is_remark(cells: list[str]) -> bool:
    """A `#` comment, a ruled line, a row of totals, or a lone cell of words."""
    filled = [cell for cell in cells if cell]
    if filled[0].lower().rstrip(":") in SUMMARIES:
        return True
    if re.match(r"#(?!\d|[A-Z/0]+[!?]|N/A)", cells[0]) or all(
        re.fullmatch(r"[-=_:+]{3,}", c) for c in filled
    ):
        return True
    # Several numbers in one cell are a row with the wrong delimiter, and so a fault.
    numbers = sum(map(is_number, re.split(r"[\s;,|]+", filled[0])))
    return (
        len(filled) == 1 and not is_number(filled[0]) and (numbers < 3 or filled[0].count(" ") > 2 * numbers)
    )


def report_unread_lines(
    asides: list[Aside], points: range, headings: list[Heading], names: set[str], kind: str, log: Log
) -> None:
    """Warn of what these lines say that was not read, and that may change what the points mean.

    `points` spans the rows that were read, and `names` holds the words that were taken to name a system.
    """
    seen = set(map(plain, (*names, "CO2", "", log.options.solute or "")))
    for aside in asides:
        number, text = aside.row.number, aside.text
        roles = ("pair",) if kind == "vle" and "pair" in aside.said else ("title", "remark", "fluid")
        words = {word: position for role in roles for position, word in aside.said.get(role, ())}
        new = sorted(position for word, position in words.items() if plain(word) not in seen)
        seen |= set(map(plain, words))
        side_by_side = len(new) > 1 and "" in aside.row.cells[new[0] : new[-1]]
        if new and number < points.stop and (number > points.start or side_by_side) and not is_footnote(text):
            message = (
                f"{quoted(text)} is taken as a remark, so the points under it are pooled with the others"
            )
            remedy = "If it starts another system, write `Solute: NAME` above each, or add a solute column"
            log.note(number, "warning", "subheading", f"{message}. {remedy}")
        elif (
            aside.in_table and not states_facts(aside.said) and names.isdisjoint(words) and _WORD.search(text)
        ):
            log.note(number, "info", "skipped_row", f"{quoted(text)} is skipped as a remark")
        _report_unapplied_units(aside, headings, log)
        is_read = number < points.stop and (AMOUNT in aside.said or "cosolvent" in aside.said)
        if (
            kind != "vle"
            and not is_read
            and mentions_cosolvent(text)
            and all(h.role != AMOUNT for h in headings)
        ):
            hint = log.options.hint
            remedy = f"If every row has a cosolvent, give {hint('cosolvent')} and {hint('cosolvent_amount')}"
            message = (
                f"{quoted(text)} is not read. {remedy}. If only some do, add a column like `ethanol (mol%)`"
            )
            log.note(number, "warning", "subheading", message)


def _report_unapplied_units(aside: Aside, headings: list[Heading], log: Log) -> None:
    """A scale or a unit that only a title or a footnote gives is not applied."""
    number, shown, text, hint = aside.row.number, quoted(aside.text), plain(aside.text), log.options.hint
    scaled = log.options.scale or any(h.exponent for h in headings if h.role in ("solubility", "x1", "y1"))
    gauge = any(h.gauge or (h.unit and h.unit.offset) for h in headings if h.role == "pressure")
    if _SCALE.search(text) and not scaled:
        remedy = f"If it scales the solubilities, give {hint('scale')}, as 1e4 for y × 10^4 or y (×10^-4)"
        log.note(number, "warning", "scale", f"the power of ten in {shown} is not applied. {remedy}")
    if _GAUGE.search(text) and not gauge:
        remedy = f"If they are gauge pressures, give barg, psig or the like with {hint('pressure_unit')}"
        log.note(number, "warning", "unit", f"The pressures are read as absolute, despite {shown}. {remedy}")
    if _STANDARD_GAS.search(text) and any(h.unit and h.unit.basis.endswith("per_L") for h in headings):
        remedy = "If they are litres of gas at 0 °C and 1 atm, add STP to the header's unit, as in mg/L STP"
        log.note(number, "warning", "unit", f"Litres are read as at T and P, despite {shown}. {remedy}")
