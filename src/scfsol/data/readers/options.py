"""What a file does not say about itself, given on the command line or in the workflow's config."""

import argparse
import math
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any, Self

from scfsol.data.readers.numbers import parse_number
from scfsol.data.readers.quantities import parse_quantities
from scfsol.data.readers.units import EXAMPLES, find_unit
from scfsol.errors import InputError

SUFFIXES = (".csv", ".tsv", ".txt", ".dat", ".xlsx", ".xlsm", ".xls", ".ods", ".xml")
ROLES = (
    *("temperature", "pressure", "solubility", "uncertainty", "solute", "solvent", "source", "origin"),
    *("cosolvent", "cosolvent_mole_fraction", "second_solute", "third_solute"),
    *("density", "second_solubility", "molar_mass"),
    *("component_1", "component_2", "component_3", "x1", "x2", "y1", "y2"),
)
DELIMITERS = {"tab": "\t", "semicolon": ";", "comma": ",", "pipe": "|", "space": " "}
DECIMAL_MARKS = {"point": ".", "comma": ","}
_CHOICES = {"layout": ("table", "blocks", "thesis"), "kind": ("solubility", "vle")}


def _option(description: str) -> Any:
    return field(default=None, metadata={"help": description})


@dataclass(frozen=True)
class ReadOptions:
    """Each field is a config key and, with dashes, a flag. `columns` maps a role to a header or number."""

    columns: Mapping[str, str] = field(default_factory=dict, hash=False)
    solute: str | None = _option("the solute's name. If the file has several, only this one is read")
    solvent: str | None = _option("the solvent's name. If the file has several, only this one is read")
    component_1: str | None = _option("VLE: the compound whose mole fractions are x1 and y1")
    component_2: str | None = _option("VLE: the other compound")
    source: str | None = _option("the name of the data's source (default: the file's stem)")
    isotherm: str | None = _option("the temperature of a file that states none, such as 318K")
    temperature_unit: str | None = _option(EXAMPLES["temperature"])
    pressure_unit: str | None = _option(EXAMPLES["pressure"])
    solubility_unit: str | None = _option(EXAMPLES["solubility"])
    second_solubility_unit: str | None = _option("the unit of a second solubility column")
    density_unit: str | None = _option(EXAMPLES["density"])
    scale: float | None = _option("what the solubilities were multiplied by: 1e4 for a column of y × 10^4")
    kind: str | None = _option("solubility or vle (default: from the columns)")
    layout: str | None = _option("table, blocks (a blank T repeats the one above) or thesis")
    header_row: int | None = _option("the line or sheet row that holds the headers")
    sheet: str | None = _option("a workbook's sheet, by name or by number from 1")
    encoding: str | None = _option("a text file's encoding, such as cp1250")
    delimiter: str | None = _option("comma, semicolon, tab, pipe, space or any one character")
    decimal: str | None = _option("the decimal mark: point or comma")
    cosolvent: str | None = _option(
        "the cosolvent's name. Of several in the file, only this one is used. "
        "If the file has none, its effect is estimated"
    )
    cosolvent_unit: str | None = _option("the unit of the cosolvent's amount: " + EXAMPLES["amount"])
    cosolvent_amount: str | None = _option("the cosolvent's amount in a file that states none, such as 3mol%")

    def __post_init__(self) -> None:
        faults = [
            f"{self.hint('columns')}: {role!r} is not a role. Use one of {', '.join(ROLES)}."
            for role in self.columns
            if role not in ROLES
        ]
        for key in _KEYS:
            value = getattr(self, key)
            if value is not None and (cause := _fault(key, value)):
                faults.append(f"{self.hint(key)}: {value!r} {cause}.")
        if faults:
            raise InputError("\n".join(faults))

    def hint(self, key: str, role: str = "ROLE") -> str:
        """How a message names an option, for users of the command and of the workflow alike."""
        if key == "columns":
            return f"--column {role}=HEADER (in a study's config: columns: {{{role}: HEADER}})"
        return f"--{key.replace('_', '-')} (in a study's config: {key})"

    @classmethod
    def from_config(cls, mapping: Mapping[str, Any] | None) -> Self:
        """The options of one entry under the config's `files`."""
        mapping = mapping or {}
        if not isinstance(mapping, Mapping):
            raise InputError(
                f"A file's options must be keys with values, as in `solute: urea`, not {mapping!r}."
            )
        known = ["columns", *_KEYS]
        if unknown := [repr(key) for key in mapping if key not in known]:
            raise InputError(f"Unknown file option {', '.join(unknown)}. The options are {', '.join(known)}.")
        columns = mapping.get("columns") or {}
        if not isinstance(columns, Mapping):
            raise InputError(
                f"`columns` must map roles to headers, as in {{pressure: P_abs}}, not {columns!r}."
            )
        return cls(
            columns={role: "" if header is None else str(header) for role, header in columns.items()},
            **{key: _typed(key, mapping[key]) for key in _KEYS if mapping.get(key) is not None},
        )

    @classmethod
    def from_arguments(cls, namespace: argparse.Namespace) -> Self:
        """The options of a parser that `add_read_arguments` prepared."""
        columns = {}
        for pair in namespace.columns or ():
            role, equals, header = pair.partition("=")
            if not equals:
                raise InputError(f"--column {pair!r} has no =. Write ROLE=HEADER, such as pressure=P_abs.")
            columns[role.strip()] = header
        return cls.from_config({"columns": columns, **{key: getattr(namespace, key) for key in _KEYS}})


_KEYS = {option.name: option.metadata["help"] for option in fields(ReadOptions) if option.metadata}


def _typed(key: str, value: object) -> Any:
    """YAML makes a number of `sheet: 2` and text of `scale: 1e4`."""
    try:
        if key == "scale" and not (number := parse_number(str(value).lstrip("×x* "), ".")).unit:
            return number.value
        return int(str(value)) if key == "header_row" else str(value)
    except ValueError:
        return value  # __post_init__ reports it with the other faults


def _fault(key: str, value: Any) -> str | None:
    if key.endswith("_unit"):
        quantity = "amount" if key == "cosolvent_unit" else key.split("_")[-2]
        return None if find_unit(value, quantity) else f"is not one of {EXAMPLES[quantity]}"
    if key in _CHOICES and value not in _CHOICES[key]:
        return f"is not one of {', '.join(_CHOICES[key])}"
    if key in ("scale", "header_row") and not (isinstance(value, int | float) and 0 < value < math.inf):
        return "is not a positive number"
    if key == "decimal" and DECIMAL_MARKS.get(value, value) not in DECIMAL_MARKS.values():
        return "is neither point nor comma"
    if key == "delimiter" and value not in DELIMITERS and (len(value) != 1 or value in '"\r\n'):
        return f"is not one character, or one of {', '.join(DELIMITERS)}"
    if key == "encoding":
        try:
            "a".encode(value)
        except (LookupError, ValueError):
            return "is not a known encoding"
    if key == "cosolvent_amount":
        try:
            unit = find_unit(parse_number(value, ".").unit, "amount")
        except ValueError:
            unit = None
        return None if unit else f"is not a number with one of the units {EXAMPLES['amount']}"
    if key == "isotherm":
        try:
            (_,) = parse_quantities(value, "temperature")
        except ValueError:
            return "is not one temperature with its unit, such as 318K or 45C"
    return "is blank" if key != "delimiter" and not str(value).strip() else None


def add_read_arguments(parser: argparse.ArgumentParser) -> None:
    """Add a flag for each field of `ReadOptions`."""
    group = parser.add_argument_group("reading the file", "Needed only for what the file does not say.")
    group.add_argument(
        "--column",
        dest="columns",
        action="append",
        metavar="ROLE=HEADER",
        help=f"say what a column holds, by its header or its number from 1. Repeat as needed. "
        f"Roles: {', '.join(ROLES)}",
    )
    for key, description in _KEYS.items():
        ending = key.rpartition("_")[2].upper()
        metavar = ending if ending in ("UNIT", "AMOUNT") else "NAME" if key.startswith(("so", "co")) else None
        group.add_argument(f"--{key.replace('_', '-')}", metavar=metavar, help=description.replace("%", "%%"))
