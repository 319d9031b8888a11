"""What the `chemicals` package tabulates. Its own predictions are left to `estimates`."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from scfsol.data.compounds import property_candidates as groups
from scfsol.data.compounds.identity import Identity
from scfsol.data.compounds.measured import (
    TYPICAL_TEMPERATURE_K,
    Line,
    extrapolation_note,
    least_squares_line,
)
from scfsol.data.compounds.property_candidates import Candidate, Group

# Each in order of trust: evaluated data first, and collections that mix in estimates last.
_CRITICAL_TABLES = ("HEOS", "IUPAC", "CRC", "MATTHEWS", "PD", "PSRK", "WEBBOOK", "PINAMARTINES", "YAWS")
_OMEGA_TABLES = ("HEOS", "PSRK", "PD", "YAWS")
_MELTING_TABLES = ("CRC_ORG", "CRC_INORG", "OPEN_NTBKM", "COMMON_CHEMISTRY", "WEBBOOK", "WIKIDATA")
_FUSION_TABLES = ("CRC", "WEBBOOK", "WIKIDATA")
_BOILING_TABLES = ("HEOS", "CRC_ORG", "CRC_INORG", "WEBBOOK", "YAWS")
_DIPOLE_TABLES = ("CCCBDB", "MULLER", "POLING", "PSI4_2022A")
_PARTLY_ESTIMATED = ("PSRK", "YAWS", "PINAMARTINES", "PSI4_2022A")
_USUAL_SUBLIMATION_A = (13, 15.5)  # an entropy of sublimation from 150 to 200 J/(mol K)


def databank_candidates(identity: Identity, group: Group, molar_mass_g_mol: float) -> Iterator[Candidate]:
    import chemicals

    if group == groups.MOLAR_MASS and (atoms := atom_counts(identity.formula)):
        yield Candidate({group[0]: chemicals.molecular_weight(atoms)}, "formula")
    if not (cas := identity.cas):
        return
    if group == groups.CRITICAL:
        yield from _critical(cas)
    elif group == groups.MELTING:
        yield from _single(group[0], _tabulated(chemicals.Tm, cas, _MELTING_TABLES))
    elif group == groups.FUSION:
        enthalpies_J_mol = _tabulated(chemicals.Hfus, cas, _FUSION_TABLES)
        yield from _single(group[0], {table: value / 1000 for table, value in enthalpies_J_mol.items()})
    elif group == groups.DIPOLE:
        yield from _single(group[0], _tabulated(chemicals.dipole_moment, cas, _DIPOLE_TABLES))
    elif group == groups.VOLUME:
        yield from _single(group[0], _solid_volumes(cas, molar_mass_g_mol))
    elif group == groups.SUBLIMATION:
        yield from _sublimation(cas)


def atom_counts(formula: str) -> dict[str, float]:
    """Empty unless the text is a formula."""
    from chemicals.elements import nested_formula_parser, periodic_table

    try:
        atoms = nested_formula_parser(formula)
    except (ValueError, IndexError):
        return {}
    return atoms if all(symbol in periodic_table for symbol in atoms) else {}


def boiling_point_K(cas: str) -> float | None:
    import chemicals

    return next(iter(_tabulated(chemicals.Tb, cas, _BOILING_TABLES).values()), None) if cas else None


def _tabulated(lookup: Any, cas: str, tables: tuple[str, ...]) -> dict[str, float]:
    values = {name: lookup(cas, method=name) for name in tables}
    return {name: float(value) for name, value in values.items() if value is not None}


def _single(name: str, by_table: dict[str, float]) -> Iterator[Candidate]:
    for table, value in by_table.items():
        estimated = (name,) if table in _PARTLY_ESTIMATED else ()
        yield Candidate({name: value}, f"chemicals ({table})", estimated)


def _critical(cas: str) -> Iterator[Candidate]:
    """Tc and Pc from one table, with an acentric factor that belongs to that pair."""
    import chemicals

    Tc = _tabulated(chemicals.Tc, cas, _CRITICAL_TABLES)
    Pc = _tabulated(chemicals.Pc, cas, _CRITICAL_TABLES)
    omega = _tabulated(chemicals.omega, cas, _OMEGA_TABLES)
    pairs = [table for table in Tc if table in Pc]
    for table in pairs:
        agreeing = (
            other
            for other in (table, *omega)
            if other in omega
            and other in pairs
            and math.isclose(Tc[other], Tc[table], rel_tol=0.005)
            and math.isclose(Pc[other], Pc[table], rel_tol=0.03)
        )
        estimated: Group = ()
        if other := next(agreeing, None):
            acentric = omega[other]
            source = f"chemicals ({table})" if other == table else f"chemicals ({table}; omega {other})"
            estimated = ("omega",) if other in _PARTLY_ESTIMATED else ()
        elif (boiling_K := boiling_point_K(cas)) and boiling_K < Tc[table] and Pc[table] > 0:
            acentric = chemicals.LK_omega(boiling_K, Tc[table], Pc[table])
            source, estimated = f"chemicals ({table}; omega by Lee-Kesler)", ("omega",)
        else:
            continue
        values = {"Tc_K": Tc[table], "Pc_MPa": Pc[table] / 1e6, "omega": acentric}
        yield Candidate(values, source, groups.CRITICAL if table in _PARTLY_ESTIMATED else estimated)


def _solid_volumes(cas: str, molar_mass_g_mol: float) -> dict[str, float]:
    from chemicals import miscdata

    volume_m3_mol = miscdata.common_chemistry_data["Vms"].get(int(cas.replace("-", "")), np.nan)
    density_kg_m3 = miscdata.CRC_organic_data["rho"].get(cas, np.nan)
    volumes = {"COMMON_CHEMISTRY": 1e6 * volume_m3_mol, "CRC_ORG": 1e3 * molar_mass_g_mol / density_kg_m3}
    return {table: float(volume) for table, volume in volumes.items() if np.isfinite(volume)}


def _sublimation(cas: str) -> Iterator[Candidate]:
    """Landolt-Börnstein's Antoine equation, made straight over the 40 K of its range nearest to our use."""
    from chemicals.data_reader import data_source

    antoine = data_source("Landolt_antoine_sublimation_V20.tsv")
    if cas not in antoine.index:
        return
    row = antoine.loc[cas]
    lowest = max(row.Tmin, min(TYPICAL_TEMPERATURE_K - 20, row.Tmax - 40))
    highest = min(row.Tmax, lowest + 40)
    if highest > lowest:
        temperature = np.linspace(lowest, highest, 9)
        line = least_squares_line(temperature, (row.A - row.B / (temperature + row.C)) / np.log(10))
        note = _sublimation_doubt(cas, line) or extrapolation_note(row.Tmin, row.Tmax)
        yield Candidate(line.as_values(), "chemicals (LANDOLT)", note=note)


def _sublimation_doubt(cas: str, line: Line) -> str:
    """One entry in six is over 10 times off, some by a wrong unit, so each needs independent support."""
    import chemicals
    from scipy.constants import R

    boiling_K = boiling_point_K(cas)
    melting_K = next(iter(_tabulated(chemicals.Tm, cas, _MELTING_TABLES).values()), None)
    if boiling_K and melting_K:
        expected = _log10_sublimation_pressure_Pa(boiling_K, melting_K, TYPICAL_TEMPERATURE_K)
        excess = float(line.log10_pressure(TYPICAL_TEMPERATURE_K)) - expected
        if abs(excess) <= 1:
            return ""
        side = "higher" if excess > 0 else "lower"
        doubt = f"is 10^{abs(excess):.1f} times {side} than the boiling and melting points imply"
    else:
        # A faulty measurement has the wrong slope, and a wrong unit the wrong intercept.
        enthalpy_J_mol = chemicals.phase_change.Hsub_data_Gharagheizi["Hsub"].get(cas, math.nan)
        slope_agrees = math.isclose(line.B_K * math.log(10) * R, enthalpy_J_mol, rel_tol=0.1)
        if slope_agrees and _USUAL_SUBLIMATION_A[0] <= line.A <= _USUAL_SUBLIMATION_A[1]:
            return ""
        doubt = "comes from a table that has large errors, and no other property confirms it"
    return (
        f"The sublimation pressure in the `chemicals` databank {doubt}. The equations of state depend on it. "
        "Give sublimation_A and sublimation_B_K with --compounds, or use a +psub model, which fits it"
    )


def _log10_sublimation_pressure_Pa(boiling_K: float, melting_K: float, temperature_K: float) -> float:
    """Kistiakowsky's entropy of boiling, with a falling enthalpy of vaporisation, and Walden's rule."""
    ratio = boiling_K / temperature_K
    liquid = -(4.4 + math.log(boiling_K)) * (1.8 * (ratio - 1) - 0.8 * math.log(ratio))
    fusion = -6.8 * max(melting_K / temperature_K - 1, 0)
    return math.log10(101325) + (liquid + fusion) / math.log(10)
