"""Apply the options for units and scale to a series' columns, and say where they overrule a header."""

import re

from scfsol.data.readers.grids import Row
from scfsol.data.readers.headers import Column
from scfsol.data.readers.labels import AMOUNT
from scfsol.data.readers.log import Log, quoted
from scfsol.data.readers.units import find_unit, plain

# By role, the option that gives its unit.
UNIT_OPTIONS = {
    **{
        role: f"{role}_unit"
        for role in ("temperature", "pressure", "density", "second_solubility", "solubility")
    },
    AMOUNT: "cosolvent_unit",
}
_FRACTIONS = ("mole_fraction", "mass_fraction", "mole_ratio")
_PARTS = {"%": 1e-2, "ppm": 1e-6}  # of what, the option says
# Words that change what a number means, in a header that is not understood.
_MEANINGFUL = re.compile(r"(?<![a-z])(gauge|gage|log|ln|[sn]tp|reduced|calc\w*|pred\w*)(?![a-z])")


def apply_options(chosen: dict[str, Column], header: Row, log: Log) -> None:
    for role in UNIT_OPTIONS:
        if role in chosen:
            _apply_unit(chosen, role, header, log)
    for role in ("solubility", "second_solubility", "x1", "x2", "y1", "y2"):
        if role in chosen:
            chosen[role] = _with_settled_scale(chosen[role], header, log)


def _apply_unit(chosen: dict[str, Column], role: str, header: Row, log: Log) -> None:
    column, hint = chosen[role], log.options.hint(UNIT_OPTIONS[role])
    heading, text = column.heading, getattr(log.options, UNIT_OPTIONS[role])
    unit = find_unit(text or "", heading.quantity)
    understood = (
        heading.gauge
        or heading.log_base
        or any(u and (u.offset or u.basis in ("g_per_mol", "mole_ratio")) for u in (unit, heading.unit))
    )
    if column.given and not understood and (word := _MEANINGFUL.search(plain(column.header))):
        message = (
            f"The word {quoted(word[0])} in {column.label} is ignored, and the numbers are read as written"
        )
        log.note(header.number, "warning", "unit", message)
    if unit is None:
        return
    second = chosen.get("second_solubility")
    # With two solubility columns, the option is for the one that lacks a unit.
    if role == "solubility" and second and not second.basis and column.basis not in ("", unit.basis):
        role, column, heading = "second_solubility", second, second.heading
    if heading.unit_text in _PARTS and unit.basis in _FRACTIONS and unit.factor == 1:
        unit = unit._replace(factor=_PARTS[heading.unit_text])
    completes = _PARTS.get(heading.unit_text) == unit.factor / (1000 if unit.basis == "g_per_kg" else 1)
    if heading.unit not in (None, unit) or (heading.unit is None and heading.unit_text and not completes):
        stated = quoted(heading.unit_text) if heading.unit_text else "unit"
        message = f"{column.label} is read in {text}, as {hint} says, and not in its header's {stated}"
        log.note(header.number, "warning", "unit", f"{message}. The option does not convert the numbers")
    chosen[role] = column.with_heading(unit=unit)


def _with_settled_scale(column: Column, header: Row, log: Log) -> Column:
    """People write both `y × 10^4` and `y × 10^-4` over the same numbers."""
    unit, exponent = column.heading.unit, column.heading.exponent
    scale, remedy = log.options.scale, log.options.hint("scale")
    if column.heading.role == "solubility" and scale is not None:
        ambiguous = exponent > 0 and column.basis not in _FRACTIONS
        if exponent and scale not in (float(f"1e{abs(exponent)}"), ambiguous and float(f"1e{-exponent}")):
            message = f"{column.label} is divided by {scale:g}, as {remedy} says, not by its header's scale"
            log.note(header.number, "warning", "scale", message)
        return column.with_heading(exponent=0, divisor=scale)
    if exponent <= 0 or unit is None:
        return column
    if unit.basis not in _FRACTIONS:
        doubt = f"in {column.label}, a cell of 1 could mean 1e-{exponent} or 1e{exponent}"
        if column.heading.role == "second_solubility":
            log.note(header.number, "warning", "unused_column", f"{doubt}, so the column is not used")
            return column.with_heading(divisor=float("nan"))
        log.refuse(
            header.number,
            f"{doubt}. Give 1e{exponent} for the first, or 1e-{exponent} for the second, with {remedy}",
        )
    elif column.heading.negative_power:
        message = f"in {column.label}, a cell of 1 is read as 1e-{exponent}, since a fraction is below 1"
        log.note(header.number, "info", "scale", f"{message}. To change that, use {remedy}")
    return column.with_heading(exponent=-exponent)
