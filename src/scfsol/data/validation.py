"""What a row must hold before any model can take it. Every fault of every row is reported at once."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd

from scfsol.data.records import BASES
from scfsol.data.screening.checks import gather, hits


class _Rule(NamedTuple):
    column: str
    check: str
    holds: Callable[[pd.Series], pd.Series]
    message: str  # {value} stands for the cell


def _given(column: str) -> _Rule:
    message = f"{column} is missing. Fill it in."
    return _Rule(column, "missing_value", lambda values: values.notna() & (values != ""), message)


def _positive(column: str, remedy: str = "Correct it.", check: str = "out_of_range") -> _Rule:
    message = f"{column} is {{value}}, but must be a finite number above zero. {remedy}"
    return _Rule(column, check, lambda values: ~((values <= 0) | (values == np.inf)), message)


def _optional(column: str) -> _Rule:
    return _positive(column, "The row is read without it.", "ignored_value")


def _fraction(column: str) -> _Rule:
    message = f"{column} is {{value}}, but must be from 0 to 1. If it is in percent, add mol% to its header."
    return _Rule(column, "out_of_range", lambda values: ~((values < 0) | (values > 1)), message)


def _cosolvent_fraction(column: str) -> _Rule:
    message = (
        f"{column} is {{value}}, but must be at least 0 and below 1. "
        "Check whether it is in percent, or the row is of the pure cosolvent."
    )
    return _Rule(column, "out_of_range", lambda values: ~((values < 0) | (values >= 1)), message)


def _different_compounds(roles: str) -> _Rule:
    message = f"{{value}} is named as both {roles}. Correct one of the names."
    return _Rule("repeated_name", "same_compound", lambda names: names == "", message)


# A comparison with a blank is false, so only `_given` objects to a blank.
_STATE = [rule(column) for column in ("temperature_K", "pressure_MPa") for rule in (_given, _positive)]
_SOLUBILITY = [
    *map(_given, ("solute", "solvent", "solubility")),
    *_STATE,
    _positive("solubility", "A value below the detection limit cannot be fitted."),
    _Rule(
        "basis",
        "out_of_range",
        lambda bases: bases.isin(BASES),
        f"The solubility's basis is {{value}}, but must be one of {', '.join(BASES)}.",
    ),
    _Rule(
        "fraction",
        "out_of_range",
        lambda fractions: ~(fractions >= 1),
        "The solute's fraction is {value}, but must be below 1. If 13.08 stands for 0.01308, write the "
        "header as y × 10^3, or give --scale 1e3. Also check that this is not the solvent's fraction.",
    ),
    *map(_cosolvent_fraction, ("cosolvent_mole_fraction", "cosolvent_mass_fraction")),
    _Rule(
        "unnamed_cosolvent_fraction",
        "missing_value",
        lambda fractions: ~(fractions > 0),
        "cosolvent_mole_fraction is {value}, but the cosolvent has no name. Fill it in.",
    ),
    _different_compounds("the solute and the solvent"),
    *map(_optional, ("uncertainty", "density_kg_m3", "solute_molar_mass_g_mol")),
]
_VLE = [
    *map(_given, ("component_1", "component_2", "x1")),
    *_STATE,
    *map(_fraction, ("x1", "y1")),
    _different_compounds("components"),
    _optional("uncertainty"),
]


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
    # Importing pandera takes a fifth of a short command's time, so it waits until there is a fault to report.
    if all(rule.holds(derived[rule.column]).all() for rule in rules):
        return rows, gather([])
    import pandera.pandas as pa

    by_column: dict[str, list[_Rule]] = {}
    for rule in rules:
        by_column.setdefault(rule.column, []).append(rule)
    schema = pa.DataFrameSchema(
        {
            name: pa.Column(checks=[pa.Check(rule.holds, ignore_na=False) for rule in own], nullable=True)
            for name, own in by_column.items()
        }
    )
    rows, found, failures = rows.copy(), [], []
    try:
        schema.validate(derived[list(by_column)], lazy=True)
    except pa.errors.SchemaErrors as errors:
        failures = errors.schema_errors
    for failure in failures:
        rule = by_column[failure.schema.name][failure.check_index]
        failed = derived.loc[failure.check_output.index[~failure.check_output], [rule.column]]
        found.append(hits(rule.check, failed, rule.message.replace("{value}", f"{{{rule.column}!r}}")))
        if rule.check == "ignored_value":
            rows.loc[failed.index, rule.column] = np.nan
    return rows, gather(found)
