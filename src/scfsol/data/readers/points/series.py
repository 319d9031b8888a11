"""Turn the cells of one series into solubility or VLE records."""

import re
import unicodedata
from functools import lru_cache

import numpy as np
import pandas as pd

from scfsol.data.readers.columns.overrides import UNIT_OPTIONS
from scfsol.data.readers.columns.roles import list_headers
from scfsol.data.readers.labels import AMOUNT, STATES
from scfsol.data.readers.log import Log, quoted
from scfsol.data.readers.numbers import ABSENT, UNSAVED, UNSAVED_CAUSE
from scfsol.data.readers.points.cells import NAMES, Cells
from scfsol.data.readers.points.uncertainties import read_uncertainties
from scfsol.data.readers.points.values import (
    Floats,
    Values,
    explain_pressure,
    explain_solubility,
    file_decimal_mark,
    read_values,
    unit_remedy,
)
from scfsol.data.readers.terms import TEXT
from scfsol.data.readers.units import Unit, find_unit, plain
from scfsol.data.records import UNREAD_MARK

_INVISIBLE = re.compile(r"\x1b\[[\d;]*m|[\0-\x08\x0e-\x1f\x7f\xad\u200b\u200e\u200f]")
_RAISED_MARK = re.compile(r"(?<=[a-z]{3})(\^\w|[ᵃᵇᶜᵈ¹²³])$")
_ORIGINS = ("measured", "reconstructed")
# Twice what rounding to three digits can do to a pressure, and what 273 for 273.15 does to a temperature.
_PRESSURE_TOLERANCE = 0.01
_TEMPERATURE_TOLERANCE_K = 0.3


@lru_cache(maxsize=4096)
def clean_name(cell: str) -> str:
    """One spelling for names that look the same, and "" for a dash or `n/a`."""
    name = " ".join(_INVISIBLE.sub("", unicodedata.normalize("NFKC", _RAISED_MARK.sub("", cell))).split())
    return "" if plain(name) in ABSENT else name


class SeriesReader:
    """Reads the columns by role. A row with a faulty cell is logged and left out of the result."""

    def __init__(self, cells: Cells, delimiter: str, log: Log) -> None:
        self.cells, self.header, self.log = cells, cells.header, log
        for role in (*STATES, AMOUNT):  # what titles and headers state may lack its unit too
            column, text = cells.columns.get(role), getattr(log.options, UNIT_OPTIONS[role])
            if column and column.position < 0 and text:
                cells.columns[role] = column.with_heading(unit=find_unit(text, column.heading.quantity))
        self.usable = np.ones(len(cells.rows), dtype=bool)
        numeric = [role for role, column in cells.columns.items() if column.heading.quantity != TEXT]
        self.mark = file_decimal_mark((cell for role in numeric for cell in cells.text[role]), delimiter, log)

    def solubility(self) -> pd.DataFrame:
        temperature, pressure = self._state()
        solubility = self._required("solubility")
        second = self._optional("second_solubility")
        if "solubility" in self.cells.columns:
            explain_solubility(
                self.cells.columns["solubility"], solubility.numbers, self.header.number, self.log
            )
        return self._records(
            **{role: self._required_names(role) for role in NAMES["solubility"]},
            **{role: self._names(role) for role in ("cosolvent", "second_solute", "third_solute")},
            origin=self._origins(),
            temperature_K=temperature.numbers,
            pressure_MPa=pressure.numbers,
            solubility=solubility.numbers,
            basis=solubility.unit.basis if solubility.unit else "",
            uncertainty=self._uncertainties("solubility", solubility),
            density_kg_m3=self._optional("density").numbers,
            **self._cosolvent_fractions(),
            second_solubility=second.numbers,
            second_basis=np.where(np.isnan(second.numbers), "", second.unit.basis if second.unit else ""),
            solute_molar_mass_g_mol=self._molar_masses(),
            unread=self._unread(),
        )

    def vle(self) -> pd.DataFrame:
        temperature, pressure = self._state()
        for index, name in enumerate(self._names("component_3")):
            if name:
                self._exclude(
                    index, "not_binary", f"{quoted(name)} is a third component, and only binaries are read"
                )
        return self._records(
            **{role: self._required_names(role, or_solute=True) for role in NAMES["vle"]},
            temperature_K=temperature.numbers,
            pressure_MPa=pressure.numbers,
            x1=self._first_fraction("x", may_be_blank=False),
            y1=self._first_fraction("y", may_be_blank=True),
            uncertainty=self._uncertainties("pressure", pressure),
        )

    def _records(self, **columns: object) -> pd.DataFrame:
        sources = [name or self.log.source for name in self._names("source")]
        frame = pd.DataFrame({"file": self.log.file, "row": self.cells.rows, "source": sources, **columns})
        return frame[self.usable]

    def _exclude(self, index: int, check: str, message: str) -> None:
        self.usable[index] = False
        self.log.note(self.cells.rows[index], "error", check, message)

    def _refuse_missing(self, role: str, remedy: str = "") -> None:
        self.log.refuse(
            self.header.number,
            f"There is no {role} column among {list_headers(self.header)}. "
            f"Name it with {self.log.options.hint('columns', role)}{remedy}",
        )

    def _read(self, role: str) -> Values:
        if role not in self.cells.columns:
            blank = np.full(len(self.cells.rows), np.nan)
            return Values(blank, blank, {}, None)
        return read_values(
            self.cells.columns[role], self.cells.text[role], self.cells.rows, self.mark, self.log
        )

    def _unit_remedy(self, role: str, index: int) -> str:
        return unit_remedy(role, self.cells.columns[role], self.cells.text[role][index], self.log.options)

    def _required(self, role: str, may_be_blank: bool = False) -> Values:
        values = self._read(role)
        options = self.log.options
        if role not in self.cells.columns:
            if not may_be_blank:
                isotherm = f", or give the one temperature with {options.hint('isotherm')}"
                self._refuse_missing(role, isotherm if role == "temperature" else "")
        elif values.unitless is not None:
            self.log.refuse(self.header.number, self._unit_remedy(role, values.unitless))
        else:
            for index in np.flatnonzero(np.isnan(values.numbers)).tolist():
                if index in values.faults:
                    self._exclude(index, "unreadable_cell", values.faults[index])
                elif not may_be_blank:
                    self._exclude_blank(role, index)
        return values

    def _exclude_blank(self, role: str, index: int) -> None:
        cell = self.cells.text[role][index]
        cause = f"{quoted(cell)} is not a value" if cell else "the cell is blank"
        message = f"In {self.cells.columns[role].label}, {cause}"
        if role not in ("pressure", "solubility", "x1", "x2") and not cell and index:
            message += f". If it repeats the one above, set {self.log.options.hint('layout')} to blocks"
        self._exclude(index, "missing_value", message)

    def _optional(self, role: str) -> Values:
        """A column that a fit can do without, so that its faults cost no row."""
        values = self._read(role)
        if values.unitless is not None:
            remedy = self._unit_remedy(role, values.unitless)
            self.log.note(
                self.header.number,
                "warning",
                "unused_column",
                f"{remedy}. Until then, the column is not used",
            )
        for index, fault in values.faults.items():
            self.log.note(
                self.cells.rows[index], "warning", "unreadable_cell", f"{fault}. The cell is ignored"
            )
        return values

    def _state(self) -> tuple[Values, Values]:
        temperature, pressure = self._required("temperature"), self._required("pressure")
        self._compare("temperature", temperature.numbers, _TEMPERATURE_TOLERANCE_K, "K")
        self._compare("pressure", pressure.numbers, _PRESSURE_TOLERANCE * abs(pressure.numbers), "MPa")
        if "pressure" in self.cells.columns:
            explain_pressure(self.cells.columns["pressure"], self.header.number, self.log)
        return temperature, pressure

    def _compare(self, role: str, first: Floats, tolerance: Floats | float, unit: str) -> None:
        second = self._optional(f"second_{role}").numbers
        for index in np.flatnonzero(abs(first - second) > tolerance):
            used, other = (self.cells.columns[name].label for name in (role, f"second_{role}"))
            message = f"{used} gives {first[index]:g} {unit}, which is used, "
            message += f"but {other} gives {second[index]:g} {unit}"
            self.log.note(self.cells.rows[index], "warning", f"{role}_columns_disagree", message)

    def _first_fraction(self, phase: str, may_be_blank: bool) -> Floats:
        first, second = f"{phase}1", f"{phase}2"
        if first not in self.cells.columns and second in self.cells.columns:
            return np.round(1 - self._required(second, may_be_blank).numbers, 14)
        fractions = self._required(first, may_be_blank).numbers
        totals = fractions + self._optional(second).numbers
        for index in np.flatnonzero(abs(totals - 1) > 0.005):
            message = (
                f"The fractions {first} and {second} add up to {totals[index]:g}, not 1. Only {first} is used"
            )
            self.log.note(self.cells.rows[index], "warning", "fractions_disagree", message)
        return fractions

    def _uncertainties(self, role: str, measured: Values) -> Floats:
        return read_uncertainties(self.cells, role, measured, self._optional, self.header.number, self.log)

    def _cosolvent_fractions(self) -> dict[str, Floats]:
        """The amounts that are by moles, and those by mass, which ingest converts."""
        by_moles, by_mass = np.full((2, len(self.cells.rows)), np.nan)
        text, options = self.cells.get(AMOUNT), self.log.options
        if column := self.cells.columns.get(AMOUNT):
            # Each cell may have its own unit, so they are read in groups of one basis.
            units = {cell: find_unit(cell.lstrip("0123456789.,"), "amount") for cell in set(text)}
            bases = {cell: unit.basis if unit else column.basis for cell, unit in units.items()}
            for basis in sorted(set(bases.values())):
                self.cells.text[AMOUNT] = [cell if bases[cell] == basis else "" for cell in text]
                bare = column.with_heading(unit=None, exponent=0)
                self.cells.columns[AMOUNT] = column if column.basis == basis else bare
                numbers = self._required(AMOUNT, may_be_blank=True).numbers
                fractions = by_moles if basis in ("", "mole_fraction") else by_mass
                np.fmax(
                    fractions, numbers / (1000 + numbers) if basis == "g_per_kg" else numbers, out=fractions
                )
        for cell in dict.fromkeys(text) if options.cosolvent_unit else ():
            if re.search("vol|v/v", cell, re.I):
                message = f"{quoted(cell)} is read in {options.cosolvent_unit}, without being converted"
                self.log.note(None, "warning", "unit", message)
        names = self._names("cosolvent")
        for index in np.flatnonzero(np.fmax(by_moles, by_mass) > 0).tolist():
            if not names[index]:
                message = f"the amount {quoted(text[index])} needs the cosolvent's name"
                self._exclude(index, "missing_value", f"{message}. Give {options.hint('cosolvent')}")
        return {"cosolvent_mole_fraction": by_moles, "cosolvent_mass_fraction": by_mass}

    def _unread(self) -> list[str]:
        """What else the file says of each row: cells of unread columns, and words of titles."""
        unread = self.cells.get("unread")
        for role in (role for role in ("title", "remark") if role in self.cells.text):
            entries = {
                cell: f"the {role} over it{UNREAD_MARK}{quoted(cell)}" for cell in set(self.cells.text[role])
            }
            unread = [
                f"{own}\n{entries[cell]}".strip()
                for own, cell in zip(unread, self.cells.text[role], strict=True)
            ]
        return unread

    def _molar_masses(self) -> Floats:
        column = self.cells.columns.get("molar_mass")
        if column and not column.heading.unit_text:
            self.cells.columns["molar_mass"] = column.with_heading(unit=Unit())
            self.log.note(
                self.header.number, "info", "unit", f"{column.label} has no unit, and is read in g/mol"
            )
        return self._optional("molar_mass").numbers

    def _names(self, role: str) -> list[str]:
        cells = self.cells.get(role)
        for index in (
            (index for index, cell in enumerate(cells) if cell == UNSAVED) if UNSAVED in cells else ()
        ):
            self._exclude(index, "unreadable_cell", f"In {self.cells.columns[role].label}, {UNSAVED_CAUSE}")
        return list(map(clean_name, cells))

    def _required_names(self, role: str, or_solute: bool = False) -> list[str]:
        names, options = self._names(role), self.log.options
        if role not in self.cells.columns:
            message = (
                f"The table does not name its {role}. Add a column {role!r}, or give {options.hint(role)}"
            )
            if or_solute and role == "component_1":
                message += f". If it holds solubilities and not VLE, set {options.hint('kind')} to solubility"
            self.log.refuse(None, message)
        else:
            for index, name in enumerate(names):
                if not name:
                    self._exclude_blank(role, index)
        return names

    def _origins(self) -> list[str]:
        origins = [name.lower() or "measured" for name in self._names("origin")]
        for index, origin in enumerate(origins):
            if origin not in _ORIGINS:
                message = f"The origin {quoted(origin)} is neither measured nor reconstructed"
                remedy = "To ignore the column, give --column origin= (config: columns: {origin: null})"
                self._exclude(index, "unreadable_cell", f"{message}. {remedy}")
        return origins
