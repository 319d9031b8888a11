"""What ingest adds to a solubility row: its compounds' constants, its density and its mole fraction."""

import numpy as np
import pandas as pd

from scfsol.data.compounds import Resolved
from scfsol.data.conversion import (
    BY_SOLUTE_MASS,
    PER_LITRE,
    Floats,
    cosolvent_mole_fraction,
    to_mole_fraction,
)
from scfsol.data.density import solvent_density
from scfsol.data.records import PROPERTY_COLUMNS, table
from scfsol.data.screening.checks import gather, hits


def add_constants(rows: pd.DataFrame, compounds: pd.DataFrame) -> pd.DataFrame:
    """The constants that conversion and screening need. A molar mass in the file wins."""
    by_name = compounds.set_index("name")

    def look_up(role: str, constant: str) -> pd.Series:
        codes, names = pd.factorize(rows[role], use_na_sentinel=False)
        return by_name[constant].reindex(names).take(codes).set_axis(rows.index)

    reference = look_up("solute", "molar_mass_g_mol")
    return rows.assign(
        reference_molar_mass_g_mol=reference,
        solute_molar_mass_g_mol=rows["solute_molar_mass_g_mol"].fillna(reference),
        solute_known=look_up("solute", "inchikey") != "",
        solute_Tm_K=look_up("solute", "Tm_K"),
        solvent_molar_mass_g_mol=look_up("solvent", "molar_mass_g_mol"),
        solvent_Tc_K=look_up("solvent", "Tc_K"),
        solvent_Pc_MPa=look_up("solvent", "Pc_MPa"),
        coolprop_name=look_up("solvent", "coolprop_name"),
        cosolvent_molar_mass_g_mol=look_up("cosolvent", "molar_mass_g_mol"),
    )


def add_cosolvent_mole_fractions(rows: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The rows with each cosolvent's mass fraction converted, and a hit for each that cannot be."""
    masses = rows["cosolvent_molar_mass_g_mol"], rows["solvent_molar_mass_g_mol"]
    converted = pd.Series(cosolvent_mole_fraction(rows["cosolvent_mass_fraction"], *masses), index=rows.index)
    failed = rows[rows["cosolvent_mass_fraction"].notna() & converted.isna()]
    message = (
        "An amount by mass needs the molar masses of {cosolvent} and {solvent}. Give them with --compounds."
    )
    rows = rows.assign(cosolvent_mole_fraction=rows["cosolvent_mole_fraction"].fillna(converted))
    return rows, hits("not_convertible", failed, message)


def add_densities(rows: pd.DataFrame, *, everywhere: bool) -> pd.DataFrame:
    """The pure solvent's density where the file gives none: everywhere, or only where a unit needs it."""
    wanted = everywhere | (rows["basis"].isin(PER_LITRE) & rows["density_kg_m3"].isna())
    reference = pd.Series(np.nan, index=rows.index)
    for fluid, own in rows[wanted & (rows["coolprop_name"] != "")].groupby("coolprop_name"):
        states, state = np.unique(own[["temperature_K", "pressure_MPa"]], axis=0, return_inverse=True)
        reference[own.index] = solvent_density(fluid, *states.T)[state]
    return rows.assign(
        reference_density_kg_m3=reference, density_kg_m3=rows["density_kg_m3"].fillna(reference)
    )


def add_mole_fractions(rows: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The rows with `mole_fraction` and its uncertainty, and a hit for each that cannot be converted."""
    mole_fraction, uncertainty = _converted(rows, "solubility", "basis")
    rows = rows.assign(
        mole_fraction=mole_fraction,
        uncertainty=uncertainty,
        second_mole_fraction=_converted(rows, "second_solubility", "second_basis")[0],
    )
    failed = rows[~rows["mole_fraction"].between(0, 1, inclusive="neither")]
    per_litre = failed["basis"].isin(PER_LITRE)
    no_solute_mass = failed["basis"].isin(BY_SOLUTE_MASS) & failed["solute_molar_mass_g_mol"].isna()
    no_solvent_mass = failed["solvent_molar_mass_g_mol"].isna()
    no_density = per_litre & failed["density_kg_m3"].isna()
    no_fluid_mass = ~per_litre & _fluid_molar_mass(failed).isna()
    causes = {
        "The molar mass of {solute} is unknown. Give it with --compounds.": no_solute_mass,
        "The molar mass of {solvent} is unknown. Give it with --compounds.": no_solvent_mass,
        "The density of {solvent} at this T and P is unknown. Add a density column.": no_density,
        "The amount or the molar mass of {cosolvent} is unknown. Give both.": no_fluid_mass,
    }
    cause = np.select(list(causes.values()), list(causes), "It is not of a plausible size. Check its unit.")
    start = "The solubility {solubility:g} ({basis}) cannot be converted to a mole fraction. "
    return rows, gather(
        hits("not_convertible", failed[cause == own], start + own) for own in np.unique(cause)
    )


def with_stated_molar_masses(resolved: Resolved, points: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The compounds and their properties, with the file's molar mass for a solute that has no other."""
    stated = points[points["reference_molar_mass_g_mol"].isna()].dropna(subset="solute_molar_mass_g_mol")
    if stated.empty:
        return resolved.compounds, resolved.properties
    masses = stated.groupby("solute").agg(value=("solute_molar_mass_g_mol", "median"), source=("file", "min"))
    compounds = resolved.compounds.fillna(
        {"molar_mass_g_mol": resolved.compounds["name"].map(masses["value"])}
    )
    added = masses.assign(name=masses.index, property="molar_mass_g_mol", estimated=False)
    return compounds, table(PROPERTY_COLUMNS, pd.concat([resolved.properties, added]))


def _converted(rows: pd.DataFrame, value: str, basis: str) -> tuple[Floats, Floats]:
    # A litre of fluid is taken to hold as many moles as a litre of the pure solvent.
    fluid = rows["solvent_molar_mass_g_mol"].where(rows[basis].isin(PER_LITRE), _fluid_molar_mass(rows))
    return to_mole_fraction(
        rows[value],
        rows[basis],
        solute_molar_mass_g_mol=rows["solute_molar_mass_g_mol"],
        solvent_molar_mass_g_mol=fluid,
        density_kg_m3=rows["density_kg_m3"],
        uncertainty=rows["uncertainty"],
    )


def _fluid_molar_mass(rows: pd.DataFrame) -> pd.Series:
    solvent, fraction = rows["solvent_molar_mass_g_mol"], rows["cosolvent_mole_fraction"]
    mixed = (1 - fraction) * solvent + fraction * rows["cosolvent_molar_mass_g_mol"]
    return solvent.where(rows["cosolvent"] == "", mixed)
