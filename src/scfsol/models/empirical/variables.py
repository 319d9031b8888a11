"""The quantities that an equation may name, and the units that they give its constants."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from scfsol.arrays import Array
from scfsol.fitting.conditions import Conditions
from scfsol.models.empirical.expressions import Expression, Operation

Unit = Mapping[str, float]  # the power of each symbol


class Variable(NamedTuple):
    unit: Unit
    at: Callable[[Conditions], Array]  # its value at each point, in that unit
    column: str  # the column that holds it in the table of points
    per_column_unit: float = 1.0  # the factor from that column's unit to its own
    positive: bool = True
    of_cosolvent: bool = False  # whether it is an amount of cosolvent, and so zero in the pure solvent


VARIABLES = {
    "T": Variable({"K": 1}, lambda c: c.temperature_K, "temperature_K"),
    "P": Variable({"bar": 1}, lambda c: c.pressure_Pa / 1e5, "pressure_MPa", 10.0),
    "rho": Variable({"kg": 1, "m": -3}, lambda c: c.density_kg_m3, "density_kg_m3"),
    "z": Variable(
        {}, lambda c: c.cosolvent_fraction, "cosolvent_mole_fraction", positive=False, of_cosolvent=True
    ),
}
WITH_P_IN_MPA = VARIABLES | {"P": Variable({"MPa": 1}, lambda c: c.pressure_Pa / 1e6, "pressure_MPa")}


def _cosolvent_g_per_L(conditions: Conditions) -> Array:
    """m = rho·z·M(cosolvent)/M(solvent). A litre is taken to hold as many moles as one of pure solvent."""
    assert conditions.cosolvent is not None, "a model with this variable is given cosolvent systems only"
    solvent, cosolvent = conditions.cosolvent.molar_mass_g_mol
    return conditions.density_kg_m3 * conditions.cosolvent_fraction * cosolvent / solvent


WITH_M = VARIABLES | {
    "m": Variable({"g": 1, "L": -1}, _cosolvent_g_per_L, "cosolvent_g_per_L", of_cosolvent=True)
}
# The mole fraction, and the grams in a litre of solvent: S = rho·(M2/M1)·y/(1 − y).
SOLUBILITIES: dict[str, Unit] = {"y": {}, "S": {"g": 1, "L": -1}}


def unit_of(expression: Expression, units: Mapping[str, Unit]) -> Unit | None:
    """None if there is no simple unit. A logarithm has no unit, and a number in a sum takes the sum's."""
    if not isinstance(expression, Operation):
        return units.get(expression) if isinstance(expression, str) else {}
    operator, operands = expression.operator, expression.operands
    if operator in ("ln", "log10", "exp"):
        return {}
    parts = [unit_of(operand, units) for operand in operands]
    first, last = parts[0], parts[-1]
    if first is None or last is None:
        return None
    if operator in ("*", "/"):
        sign = 1 if operator == "*" else -1
        powers = {symbol: first.get(symbol, 0) + sign * last.get(symbol, 0) for symbol in (*first, *last)}
        return {symbol: power for symbol, power in powers.items() if power}
    if operator in ("^", "sqrt") and first:
        exponent = 0.5 if operator == "sqrt" else operands[1]
        return {symbol: p * exponent for symbol, p in first.items()} if isinstance(exponent, float) else None
    return first or last if first == last or not (first and last) else None


def unit_text(unit: Unit) -> str:
    """
    >>> unit_text({"K": 1, "m": 3, "kg": -1}), unit_text({"MPa": -1, "K": -1}), unit_text({})
    ('K m3/kg', '1/(MPa K)', '')
    """
    above, below = (
        [symbol + (f"{abs(p):g}" if abs(p) != 1 else "") for symbol, p in unit.items() if p * sign > 0]
        for sign in (1, -1)
    )
    if not below:
        return " ".join(above)
    return f"{' '.join(above) or 1}/" + (below[0] if len(below) == 1 else f"({' '.join(below)})")
