"""Temperatures, pressures and fractions as they are typed after a flag."""

import math
import re

from scfsol.data.readers.units import EXAMPLES, MOLE_FRACTION, Unit, find_unit, plain
from scfsol.errors import InputError

MAX_GRID_POINTS = 10_000
_AS_WRITTEN = {unit.lower(): unit for unit in ("K", "C", "°C", "F", "Pa", "kPa", "MPa")}
_FRACTION = "cosolvent fraction"
_QUANTITY = re.compile(r"([+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?) ?(.*)")


def parse_quantities(text: str, kind: str) -> list[float]:
    """Temperatures in K or pressures in MPa, from a list or an inclusive `start:stop:count`.

    >>> parse_quantities("35,45C", "temperature")
    [308.15, 318.15]
    >>> parse_quantities("100:300:3bar", "pressure")
    [10.0, 20.0, 30.0]
    """
    return [value for value, _ in _parse(text, kind)]


def parse_fractions(text: str) -> list[tuple[float, str]]:
    """A cosolvent's fractions, each with its basis. With no unit they are mole fractions.

    >>> parse_fractions("0,3mol%,4wt%")
    [(0.0, 'mole_fraction'), (0.03, 'mole_fraction'), (0.04, 'mass_fraction')]
    """
    return _parse(text, _FRACTION)


def _parse(text: str, kind: str) -> list[tuple[float, str]]:
    example = {
        "temperature": "318K or 45C, a list such as 308,318K, or start:stop:count such as 308:338:4K",
        "pressure": "15MPa or 150bar, or start:stop:count such as 100:300:21bar",
        _FRACTION: "0.03, 3mol%, 4wt%, 1,3,5mol% or 0:6:13mol%",
    }[kind]

    def refuse(cause: str) -> InputError:
        return InputError(f"The {kind} {text!r} cannot be read: {cause}. Write it as {example}.")

    def split(part: str) -> tuple[float, Unit | None]:
        match = _QUANTITY.fullmatch(part.strip())
        if not match:
            raise refuse(f"{part.strip()!r} is not a number")
        unit = find_unit(match[2], kind)
        if match[2] and unit is None:
            raise refuse(f"the unit is not one of {EXAMPLES[kind]}")
        return float(match[1]), unit

    # Amounts are small whole numbers, so that `1,3,5mol%` is surely a list.
    if readings := _two_readings(plain(text)) if kind != _FRACTION or text.count(",") == 1 else "":
        raise InputError(f"The {kind} {text!r} could be {readings}.")
    values: list[tuple[float, str]] = []
    unit = MOLE_FRACTION if kind == _FRACTION else None
    # From the right, since a unit also holds for the bare numbers before it.
    for item in reversed(plain(text).split(",")):
        parts = [split(part) for part in item.split(":")]
        if len(parts) not in (1, 3):
            raise refuse("a range is start:stop:count")
        converted, bases = [], []
        for number, own_unit in reversed(parts):
            unit = own_unit or unit
            converted.append(unit.convert(number) if unit else None)
            bases.append(unit.basis if unit else "")
        start, stop = converted[-1], converted[len(parts) // 2]
        if start is None or stop is None:
            raise refuse(f"it has no unit, such as {EXAMPLES[kind]}")
        if kind == _FRACTION and not all(0 <= value < 1 for value in (start, stop)):
            raise refuse("a fraction must be at least 0 and below 1, so a percentage needs its unit")
        if kind != _FRACTION and not all(0 < value < math.inf for value in (start, stop)):
            raise refuse(f"an absolute {kind} must be positive and finite")
        basis = bases[-1]
        if len(parts) == 1:
            values.insert(0, (start, basis))
            continue
        if bases[-1] != bases[-2]:
            raise refuse("the ends of a range must both be by mole, or both by mass")
        count = parts[2][0]
        if not (count.is_integer() and 2 <= count <= MAX_GRID_POINTS):
            raise refuse(f"the count of a range must be a whole number from 2 to {MAX_GRID_POINTS:,}")
        values[:0] = [
            (float(f"{start + (stop - start) * i / (count - 1):.14g}"), basis) for i in range(int(count))
        ]
    return values


def _two_readings(text: str) -> str:
    """Both ways to write a comma that may as well be a decimal mark or a thousands separator."""
    for found in re.finditer(r"(?<![\d.e+-])(?=(\d+),(\d+)(?![\d.]|e[\d+-])[\d.,: ]*([^\d,:]*))", text):
        left, right, unit = found.groups()
        if re.search(r":[^,:]*:$", text[: found.start()]):
            continue  # `left` is the count of a range
        first, second = float(left), float(right)
        padded = len(right) > 1 and right[0] == "0"
        dwarfed = second > 6 * first or unit.strip() in ("pa", "kpa")
        thousands = len(right) == 3 and len(left) <= 3 and (padded or dwarfed)
        # A list rises, or falls gently; the digits after a decimal comma seldom end in 0.
        falls = second < first and (len(right) == 1 or (second < first / 2 and len(right) == 2))
        odd = falls or right == "5" or (len(right) == 2 and second > 6 * first > 0)
        if thousands or padded or (odd and not right.endswith("0")):
            one = f"{left}{'' if thousands else '.'}{right}"
            unit = _AS_WRITTEN.get(unit.strip(), unit.strip())
            return f"one number or two. Write {one}{unit} for one, or {left}{unit},{second:g}{unit} for two"
    return ""
