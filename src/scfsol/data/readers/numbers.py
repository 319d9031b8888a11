"""Numbers as people type them: `1,5`, `1 234.5`, `1.2×10⁻⁴`, `1.2 ± 0.1`, `1.23(4)`, `2.10a` and `308 K`."""

import math
import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from scfsol.data.readers.units import plain

# What people write for "no value".
ABSENT = frozenset(("", "-", "--", "---", "na", "n/a", "#n/a", "n.a.", "nan", "null", "none", "nd", "n.d."))

_DIGITS = (
    r"(?:\d{1,3}(?:[ ']\d{3})+(?![\d])[\d.,]*|[.,]?\d[\d.,]*)(?:(?<=[.,]\d{3})(?: \d{3})*(?: \d{1,2})?)?"
)
_POWER = r"(?: ?[ed] ?[+-]?\d+| ?[×x*·] ?10 ?(?:(?:\^|\*\*) ?[({]?[+-]?\d+[)}]?|-\d+))"
_NUMBER = re.compile(
    rf"(?P<open>\()? ?(?P<sign>[+-]?)(?P<digits>{_DIGITS})(?: ?\((?P<last>\d+)\))?(?P<power>{_POWER})?"
    rf"(?: ?(?P<aside>\()? ?(?:±|\+/?-|(?<=\()) ?(?P<spread>{_DIGITS})(?P<spread_power>{_POWER})?"
    rf"(?P<percent> ?%)?(?(aside)\)))?(?(open) ?\))(?P<shared_power>{_POWER})? ?(?P<unit>(?:[^\W\d]|[°%]).*)?"
)
_GROUPED = {mark: re.compile(rf"[1-9]\d{{0,2}}(?:\{mark}\d{{3}})+") for mark in ".,"}
_MAX_LENGTH = 100
# A footnote's mark. A plain c or f may be a temperature's unit, and a raised digit after 10 is a power.
FOOTNOTE = re.compile(
    r"(?<=[\d)%])(?: ?(?:[*†‡§]+|[abde](?:, ?[a-f])*|\^[a-z*†](?:,[a-z])*|[ᵃᵇᶜᵈᵉᶠ][ᵃᵇᶜᵈᵉᶠ,˒]*|\([a-f]\)"
    r"|\[[\w,]+\])|(?:(?<!10)|(?<=[\d.,]10))(?:\^\d|[¹²³⁴⁵⁶⁷⁸⁹]))$"
)
# Stands for a workbook's formula that no spreadsheet has yet worked out.
UNSAVED = "#UNSAVED!"
UNSAVED_CAUSE = "a formula has no saved value. Open the workbook in a spreadsheet, and save it"
_OTHER = {".": ",", ",": "."}


class StoredNumber(str):
    """A workbook's numeric cell, whose decimal mark is a point whatever the user's locale."""


class AmbiguousMarkError(ValueError):
    """`1,234`, with nothing to tell a decimal mark from a thousands separator."""


class Number(NamedTuple):
    value: float
    uncertainty: float = math.nan
    unit: str = ""


def is_number(cell: str) -> bool:
    """Whether the cell is a number with no unit."""
    match = _NUMBER.fullmatch(_bare(cell))
    return bool(match and not match["unit"])


@lru_cache(maxsize=4096)
def rough_number(cell: str) -> float | None:
    """The cell's number, whatever its unit, for telling where a series rises or starts again."""
    try:
        return parse_number(cell, "." if re.search(r"\.|,\d{3}$", cell) else ",").value
    except ValueError:
        return None


def is_some_amount(cell: str) -> bool:
    return rough_number(cell) != 0 and plain(cell) not in ABSENT


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """The marks that these cells prove to be decimal: `0,5` proves the comma, and `1,234` nothing."""
    marks = set()
    for cell in {cell for cell in cells if len(cell) <= _MAX_LENGTH and not isinstance(cell, StoredNumber)}:
        for digits in re.findall(r"[\d.,]*[.,]\d+(?:[eE×])?", cell):
            last = max(".,", key=digits.rfind)
            if not _GROUPED[last].fullmatch(digits):
                marks.add(last)
            elif digits.count(last) > 1:
                marks.add(_OTHER[last])
    return marks


def parse_number(cell: str, mark: str | None) -> Number:
    """Read a cell, or raise ValueError with the cause. `mark` settles `1,234` and `1.234`."""
    match = _NUMBER.fullmatch(_bare(cell))
    if not match or (match["open"] and not (match["spread"] or match["shared_power"])):
        raise ValueError("is not a number")
    mark = "." if isinstance(cell, StoredNumber) else mark
    digits = _with_point(match["digits"], "." if match["power"] and "," not in cell else mark)
    shared = _exponent(match["shared_power"])
    exponent = _exponent(match["power"]) + shared
    uncertainty = math.nan
    if match["last"]:
        uncertainty = float(f"{match['last']}e{exponent - len(digits.partition('.')[2])}")
    elif match["spread"]:
        spread = _with_point(match["spread"], mark)
        own = _exponent(match["spread_power"])
        if own and not match["power"] and not match["open"] and float(spread) < float(digits):
            # `1.2 ± 0.1×10⁻⁴` shares its power of ten, and `0.00012 ± 1×10⁻⁵` does not.
            if float(spread) >= 1:
                raise ValueError(
                    "does not show whether its power of ten applies to both numbers. Add brackets"
                )
            exponent = own
        uncertainty = float(f"{spread}e{own + shared}")
        if match["percent"]:
            uncertainty = float(f"{spread}e{own}") / 100 * float(f"{digits}e{exponent}")
    value = float(f"{match['sign']}{digits}e{exponent}")
    if math.isinf(value):
        raise ValueError("is too large")
    return Number(value, uncertainty, match["unit"] or "")


def _bare(cell: str) -> str:
    """Without a footnote's mark, and the wrappers that keep a cell as text: `'1.5` and `="1.5"`."""
    text = plain(FOOTNOTE.sub("", cell)) if len(cell) <= _MAX_LENGTH else ""
    return re.sub(r"^(?=10 ?(\^|\*\*))", "1×", re.sub(r"""^'|^="(.*)"$""", r"\1", text))


def _exponent(power: str | None) -> int:
    return int(re.findall(r"[+-]?\d+", power)[-1]) if power else 0


def _with_point(digits: str, mark: str | None) -> str:
    spaced = " " in digits or "'" in digits
    digits = digits.replace(" ", "").replace("'", "")
    last = max(".,", key=digits.rfind)
    if last not in digits:
        return digits
    if _GROUPED[last].fullmatch(digits) and not spaced:
        if digits.count(last) > 1 or mark == _OTHER[last]:
            return digits.replace(last, "")
        if mark is None:
            raise AmbiguousMarkError("could have a decimal mark or a thousands separator")
    whole, _, fraction = digits.rpartition(last)
    if whole and not whole.isdigit() and not _GROUPED[_OTHER[last]].fullmatch(whole):
        raise ValueError("is not a number")
    return f"{whole.replace(_OTHER[last], '')}.{fraction}"
