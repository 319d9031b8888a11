"""Standard, absolute uncertainties, however the file states them."""

from collections.abc import Callable

import numpy as np

from scfsol.data.readers.log import Log
from scfsol.data.readers.numbers import rough_number
from scfsol.data.readers.points.cells import Cells
from scfsol.data.readers.points.values import Floats, Values
from scfsol.data.readers.units import Unit
from scfsol.data.records import Severity


def read_uncertainties(
    cells: Cells, role: str, measured: Values, read: Callable[[str], Values], header_row: int, log: Log
) -> Floats:
    """The measured column's uncertainties, from the uncertainty column or else from its own `±`."""
    own = (
        measured.uncertainties / cells.columns[role].heading.coverage
        if role in cells.columns
        else measured.uncertainties
    )
    column = cells.columns.get("uncertainty")
    if column is None or measured.unit is None:
        return own
    second = cells.columns.get("second_solubility")
    # The other statement of the solubility has the same relative uncertainty.
    of = "second_solubility" if second and column.beside == second.position else role
    beside, values = cells.columns[of], measured if of == role else read(of)
    heading, text = column.heading, [cell.removeprefix("±") for cell in cells.text["uncertainty"]]

    def note(severity: Severity, check: str, message: str) -> None:
        log.note(header_row, severity, check, message)

    percent = heading.unit_text == "%" or all(cell.endswith("%") for cell in text if cell)
    unit, exponent = heading.unit, -abs(heading.exponent)
    if heading.relative == "percent" and not (percent or exponent):
        percent = any((rough_number(cell) or 0) > 1 for cell in text)
        if not percent:
            note(
                "warning",
                "unused_column",
                f"{column.label} is not used, as it may be % or a fraction. Add (%) to it, or call it ur",
            )
            return own
    if percent or heading.relative:
        unit = Unit(1e-2 if percent else 1.0, basis="fraction")
    elif values.unit and not heading.unit_text:
        unit = Unit(values.unit.factor / (1 if exponent else beside.heading.divisor), basis=values.unit.basis)
        if beside.heading.exponent and not exponent:
            exponent = beside.heading.exponent
            note("info", "scale", f"{column.label} is taken to have the scale of {beside.label}")
    elif unit is None or values.unit is None or unit.basis != values.unit.basis:
        note(
            "warning",
            "unused_column",
            f"{column.label} is not used, as it is neither in % nor on the same basis as {beside.label}",
        )
        return own
    elif beside.heading.exponent and not exponent and unit[::2] == values.unit[::2]:
        exponent = _likelier_exponent(text, values.numbers / unit.factor, beside.heading.exponent)
    if exponent and values.scaled_already and not (percent or heading.relative):
        exponent = _likelier_exponent(text, values.numbers / unit.factor, exponent)
    cells.columns["uncertainty"] = column.with_heading(unit=unit._replace(offset=0.0), exponent=exponent)
    cells.text["uncertainty"] = text
    if heading.coverage != 1:
        note(
            "info",
            "unit",
            f"{column.label} is an expanded uncertainty, and is divided by {heading.coverage:g}",
        )
    stated = read("uncertainty").numbers / heading.coverage
    with np.errstate(divide="ignore", invalid="ignore"):
        if percent or heading.relative:
            stated = stated * abs(measured.numbers)
        elif beside.heading.log_base and not (heading.exponent or heading.unit):
            stated = (
                stated
                / unit.factor
                / 10.0**exponent
                * abs(np.log(beside.heading.log_base))
                * measured.numbers
            )
        elif of != role:
            stated = stated / values.numbers * measured.numbers
    return np.where(np.isnan(stated), own, stated)


def _likelier_exponent(cells: list[str], measured: Floats, exponent: int) -> int:
    """No scale if the cells are below the solubilities as they stand, and else the solubility's."""
    spreads = [number for cell in cells if (number := rough_number(cell))]
    return 0 if spreads and np.isfinite(measured).any() and max(spreads) < np.nanmax(measured) else exponent
