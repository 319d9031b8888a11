"""Solids in dense fluids: binary, with a cosolvent, or two or three solids together."""

from dataclasses import replace

import numpy as np

from scfsol.data.thermoml.composition import (
    BASIS_OF,
    UnconvertibleError,
    describes_solvent,
    mole_fractions,
    subject,
)
from scfsol.data.thermoml.compounds import Compound
from scfsol.data.thermoml.document import Phase, Quantity, Series
from scfsol.data.thermoml.extract import Block, Extract, Note

_DENSE_KPA = 1000
_BELOW_AMBIENT_KPA = 80
_IMPOSSIBLE_K = 2000
_SMALL_FRACTION = 0.1


class _OutOfScopeError(Exception):
    """Its arguments are the name of the check, the reason and, unless it is "info", the severity."""


def extract_solubility(series: Series, extract: Extract) -> None:
    crystals = [phase for phase in series.phases if phase.is_crystal]
    fluids = [phase for phase in series.phases if phase.is_liquid or phase.is_vapour]
    if len(series.components) < 2 or not crystals or not fluids or not _looks_relevant(series, fluids):
        return
    extract.recognised.add(series.number)
    try:
        _extract(series, crystals, fluids, extract)
    except _OutOfScopeError as error:
        extract.note(series, *error.args)
    except UnconvertibleError as error:
        extract.note(series, "unconvertible_composition", str(error), "warning")


def _looks_relevant(series: Series, fluids: list[Phase]) -> bool:
    """Whether a series deserves rows or a finding. A solid in an ordinary liquid gets neither."""
    gases = [compound for compound in series.components if compound.gas]
    if len(fluids) > 1:
        solids = [phase.compound for phase in series.phases if phase.is_crystal and phase.compound]
        return bool(gases) and any(not solid.gas for solid in solids) and len(series.rows) > 0
    if not series.measures_equilibrium or not series.compositions:
        return False
    compressed = series.pressure is not None and (series.pressure.values >= _DENSE_KPA).any()
    return bool(compressed or (gases and (fluids[0].is_vapour or len(series.components) == 2)))


def _extract(series: Series, crystals: list[Phase], fluids: list[Phase], extract: Extract) -> None:
    if len(fluids) > 1:
        raise _OutOfScopeError(
            "melting_line", "the solid coexists with two fluid phases, so this is a melting line"
        )
    if series.temperature is None or series.pressure is None:
        raise _OutOfScopeError("incomplete_state", "the temperature or the pressure is not stated")
    temperature_K, pressure_kPa = series.temperature.values, series.pressure.values
    solids = _solids(series, crystals, temperature_K)
    solvents = [compound for compound in series.components if compound not in solids]
    _check_solvents(solvents, solids, fluids[0], temperature_K)
    _check_pressure(solvents, temperature_K, pressure_kPa)

    statements = [q for q in series.compositions if describes_solvent(q) or not q.phase.is_crystal]
    if not statements:
        raise _OutOfScopeError("incomplete_state", "the composition of the fluid is not stated")
    stated = _by_compound(statements, series.components, solids)
    if len(series.components) > 2 and not stated.keys() & solids:
        for compound in stated:
            if compound.gas and _is_small_fraction(stated[compound]):
                _report_solvent_fraction(series, compound, stated[compound], extract)
                return

    state: Block = {
        "row": series.rows,
        "origin": "measured",
        "temperature_K": temperature_K,
        "pressure_MPa": pressure_kPa / 1000,
        "solvent": solvents[0],
    }
    required = ["temperature_K", "pressure_MPa", "solubility"]
    if len(solvents) == 2:
        state |= _mixed_solvent(series, statements, solids[0], solvents, fluids[0])
        required.append("cosolvent_mole_fraction")
    for solute in [solid for solid in solids if solid in stated] or solids:
        others = sorted(solid for solid in solids if solid != solute)
        block = (
            state | {"solute": solute} | dict(zip(("second_solute", "third_solute"), others, strict=False))
        )
        block |= _solubility(solute, stated, statements, series.components, solids)
        extract.solubility.append(extract.complete_rows(block, *required))


def _solids(series: Series, crystals: list[Phase], temperature_K: np.ndarray) -> list[Compound]:
    if any("intercomponent" in phase.name for phase in crystals):
        raise _OutOfScopeError("solid_not_pure", "the solid is a hydrate, solvate or cocrystal")
    solids = list(dict.fromkeys(phase.compound for phase in crystals if phase.compound))
    if any(phase.compound is None for phase in crystals):
        solids = [compound for compound in series.components if not compound.gas]
        if len(solids) != 1 or any(q.phase.is_crystal for q in series.compositions):
            raise _OutOfScopeError("solid_not_pure", "the solid is a mixture, or is not identified")
    for solid in solids:
        if solid.gas and (temperature_K > 1.25 * solid.gas.triple_K).all():
            reason = f"the crystal is labelled as {solid.name}, which is not solid at these temperatures"
            raise _OutOfScopeError("solid_mislabelled", reason, "warning")
        if solid.gas:
            raise _OutOfScopeError("frozen_gas", f"the solid is {solid.name}, a gas at room temperature")
    return solids


def _check_solvents(
    solvents: list[Compound], solids: list[Compound], fluid: Phase, temperature_K: np.ndarray
) -> None:
    # The archive sometimes labels a cold liquid as a fluid.
    cold = all(c.fluid and (temperature_K < c.fluid.boiling_K).all() for c in solvents)
    if (fluid.is_liquid or cold) and not any(solvent.gas for solvent in solvents):
        raise _OutOfScopeError("liquid_solvent", "the solvent is an ordinary liquid, not a dense gas")
    if len(solvents) > 2 or len(solids) > 3 or (len(solvents) > 1 and len(solids) > 1):
        reason = "the models take one solid with one cosolvent, or up to three solids with none"
        raise _OutOfScopeError("too_many_components", reason)


def _check_pressure(solvents: list[Compound], temperature_K: np.ndarray, pressure_kPa: np.ndarray) -> None:
    """Refuse low pressures, unless they look like typing errors, which the screening will report."""
    boiling_K = min((solvent.gas.boiling_K for solvent in solvents if solvent.gas), default=np.inf)
    wrong_unit = ((pressure_kPa < _BELOW_AMBIENT_KPA) & (temperature_K > boiling_K)).all()
    swapped = (temperature_K > _IMPOSSIBLE_K).any()
    if (pressure_kPa < _DENSE_KPA).all() and not wrong_unit and not swapped:
        raise _OutOfScopeError("low_pressure", f"the pressure stays below {_DENSE_KPA / 1000:g} MPa")


def _by_compound(
    statements: list[Quantity], components: list[Compound], solids: list[Compound]
) -> dict[Compound, Quantity]:
    """What is stated of each compound in the whole fluid phase, on a basis that ingest knows if possible."""
    stated: dict[Compound, Quantity] = {}
    for statement in sorted(statements, key=lambda q: (q.name not in BASIS_OF, q.name != "Mole fraction")):
        compound = subject(statement, components) or (solids[0] if len(solids) == 1 else None)
        if compound and not describes_solvent(statement):
            stated.setdefault(compound, statement)
    return stated


def _is_small_fraction(statement: Quantity) -> bool:
    is_fraction = statement.name in ("Mole fraction", "Mass fraction")
    return is_fraction and bool((statement.values < _SMALL_FRACTION).all())


def _report_solvent_fraction(
    series: Series, solvent: Compound, statement: Quantity, extract: Extract
) -> None:
    for row, value in zip(series.rows, statement.values, strict=True):
        message = (
            f"The {statement.name.lower()} {value:g} is labelled as that of the solvent, {solvent.name}. "
            "It is probably a solute's. Check it against the paper."
        )
        extract.notes.append(Note(int(row), "error", "solvent_fraction", message, True))


def _solubility(
    solute: Compound,
    stated: dict[Compound, Quantity],
    statements: list[Quantity],
    components: list[Compound],
    solids: list[Compound],
) -> Block:
    if solute in stated and stated[solute].name in BASIS_OF:
        statement = stated[solute]
        basis, factor = BASIS_OF[statement.name]
        return {
            "basis": basis,
            "solubility": statement.values * factor,
            "uncertainty": statement.uncertainties * factor,
        }
    measured = stated.get(solute) or next((q for q in stated.values() if q.is_property), statements[0])
    if len(components) == 2 and measured.name in ("Mole fraction", "Mass fraction"):
        basis, _ = BASIS_OF[measured.name]
        remainder = (1 - measured.values).round(15)
        return {"basis": basis, "solubility": remainder, "uncertainty": measured.uncertainties}

    def fraction(given: list[Quantity]) -> np.ndarray:
        return mole_fractions(given, components, tuple(solids))[solute]

    shifted = replace(measured, values=measured.values + measured.uncertainties)
    value = fraction(statements)
    uncertainty = abs(fraction([shifted if q is measured else q for q in statements]) - value)
    return {"basis": "mole_fraction", "solubility": value, "uncertainty": uncertainty}


def _mixed_solvent(
    series: Series, statements: list[Quantity], solute: Compound, solvents: list[Compound], fluid: Phase
) -> Block:
    """Which of two fluids is the cosolvent, and its share of the solute-free fluid."""
    try:
        fractions = mole_fractions(statements, series.components, (solute,))
    except UnconvertibleError:
        # The solute is stated per litre, and is dilute enough to be left out.
        fractions = mole_fractions([q for q in statements if q.compound in solvents], solvents)
    solvent, cosolvent = sorted(solvents, key=lambda c: (not c.gas, -np.nansum(fractions[c]), c))
    if fluid.is_liquid and (fractions[solvent] < 0.5).any():
        reason = f"the phase is a liquid in which {solvent.name} falls below 50 mol %"
        raise _OutOfScopeError("gas_expanded_liquid", reason)
    with np.errstate(invalid="ignore", divide="ignore"):
        share = (fractions[cosolvent] / (fractions[cosolvent] + fractions[solvent])).round(10)
    return {"solvent": solvent, "cosolvent": cosolvent, "cosolvent_mole_fraction": share}
