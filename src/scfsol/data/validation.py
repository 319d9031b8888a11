"""What a row must hold before any model can take it. Every fault of every row is reported at once."""

from typing import NamedTuple

import numpy as np
import pandas as pd
import pandera.pandas as pa

from scfsol.data.records import BASES
from scfsol.data.screening.checks import gather, hits


class _Rule(NamedTuple):
    column: str
    check: str
    holds: pa.Check
    cause: str


def _given(column: str) -> _Rule:
    holds = pa.Check(lambda values: values.notna() & (values != ""), ignore_na=False)
    return _Rule(column, "missing_value", holds, "is missing")


def _positive(column: str, check: str = "out_of_range", remedy: str = "") -> _Rule:
    holds = pa.Check.in_range(0, np.inf, include_min=False, include_max=False)
    return _Rule(column, check, holds, f"must be a finite number above zero{remedy}")


def _optional(column: str) -> _Rule:
    return _positive(column, "ignored_value", "; the row is read without it")


def _fraction(column: str) -> _Rule:
    return _Rule(column, "out_of_range", pa.Check.in_range(0, 1), "must be from 0 to 1; is it in percent?")


_STATE = [rule(column) for column in ("temperature_K", "pressure_MPa") for rule in (_given, _positive)]
_SOLUBILITY = [
    *map(_given, ("solute", "solvent", "solubility")),
    *_STATE,
    _positive("solubility", remedy="; a value below the detection limit cannot be fitted"),
    _Rule("basis", "out_of_range", pa.Check.isin(BASES), f"must be one of {', '.join(BASES)}"),
    _Rule(
        "fraction",
        "out_of_range",
        pa.Check.lt(1),
        "must be below 1; a power of ten in the header was probably lost, or this is the solvent's fraction",
    ),
    *(
        _Rule(
            column,
            "out_of_range",
            pa.Check.in_range(0, 1, include_max=False),
            "must be at least 0 and below 1; is it in percent, or the pure cosolvent?",
        )
        for column in ("cosolvent_mole_fraction", "cosolvent_mass_fraction")
    ),
    _Rule("unnamed_cosolvent_fraction", "missing_value", pa.Check.le(0), "needs the cosolvent's name"),
    _Rule("repeated_name", "same_compound", pa.Check.eq(""), "is two components of one mixture"),
    *map(_optional, ("uncertainty", "density_kg_m3", "solute_molar_mass_g_mol")),
]
_VLE = [
    *map(_given, ("component_1", "component_2", "x1")),
    *_STATE,
    *map(_fraction, ("x1", "y1")),
    _Rule("repeated_name", "same_compound", pa.Check.eq(""), "is both components"),
    _optional("uncertainty"),
]
_LABELS = {
    "fraction": "the solute's fraction",
    "unnamed_cosolvent_fraction": "cosolvent_mole_fraction",
    "repeated_name": "compound",
}


def validate_solubility(rows: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The rows without their unusable optional values, and a hit for each fault."""
    derived = rows.assign(
        fraction=rows["solubility"].where(rows["basis"].isin(("mole_fraction", "mass_fraction"))),
        unnamed_cosolvent_fraction=rows["cosolvent_mole_fraction"].where(rows["cosolvent"] == ""),
        repeated_name=rows["solute"].where(rows["solute"] == rows["solvent"], ""),
    )
    return _validate(rows, derived, _SOLUBILITY)


def validate_vle(rows: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The rows without their unusable optional values, and a hit for each fault."""
    repeated = rows["component_1"].where(rows["component_1"] == rows["component_2"], "")
    return _validate(rows, rows.assign(repeated_name=repeated), _VLE)


def _validate(
    rows: pd.DataFrame, derived: pd.DataFrame, rules: list[_Rule]
) -> tuple[pd.DataFrame, pd.DataFrame]:
    by_column: dict[str, list[_Rule]] = {}
    for rule in rules:
        by_column.setdefault(rule.column, []).append(rule)
    schema = pa.DataFrameSchema(
        {
            name: pa.Column(checks=[rule.holds for rule in own], nullable=True)
            for name, own in by_column.items()
        }
    )
    try:
        schema.validate(derived[list(by_column)], lazy=True)
    except pa.errors.SchemaErrors as errors:
        failures = errors.schema_errors
    else:
        return rows, gather([])
    rows, found = rows.copy(), []
    for failure in failures:
        rule = by_column[failure.schema.name][failure.check_index]
        failed = derived.loc[failure.check_output.index[~failure.check_output], [rule.column]]
        value = "" if rule.cause == "is missing" else f" = {{{rule.column}!r}}"
        found.append(hits(rule.check, failed, f"{_LABELS.get(rule.column, rule.column)}{value} {rule.cause}"))
        if rule.check == "ignored_value":
            rows.loc[failed.index, rule.column] = np.nan
    return rows, gather(found)
