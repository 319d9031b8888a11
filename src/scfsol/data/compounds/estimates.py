"""Properties from the molecule's structure, for compounds that no table holds."""

import math
import warnings
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from scfsol.data.compounds.databank import atom_counts, boiling_point_K
from scfsol.data.compounds.identity import Identity
from scfsol.data.compounds.property_candidates import CRITICAL, VOLUME, Candidate, Group

# Mean volumes of atoms in organic crystals at 298 K, in Å³: Hofmann, Acta Cryst. B 58 (2002).
_ATOM_VOLUMES = {
    "H": 5.08, "Li": 22.6, "B": 13.24, "C": 13.87, "N": 11.8, "O": 11.39, "F": 11.17, "Na": 26.0,
    "Mg": 36.0, "Al": 39.6, "Si": 37.3, "P": 29.5, "S": 25.2, "Cl": 25.8, "K": 36.0, "Ca": 45.0,
    "Ti": 27.3, "V": 24.0, "Cr": 28.1, "Mn": 31.9, "Fe": 30.4, "Co": 29.4, "Ni": 26.0, "Cu": 26.9,
    "Zn": 39.0, "As": 36.4, "Se": 30.3, "Br": 32.7, "Zr": 27.0, "Sn": 52.8, "I": 46.2,
}  # fmt: skip
_CM3_MOL_PER_CUBIC_ANGSTROM = 0.602214076
# Joback's boiling point is linear in the groups, and runs away for large molecules.
_HIGHEST_JOBACK_TB_K = 800


def estimated_candidates(identity: Identity, group: Group) -> Iterator[Candidate]:
    if group == VOLUME and math.isfinite(volume := crystal_volume_cm3_mol(identity.formula)):
        yield Candidate({VOLUME[0]: volume}, "Hofmann's atomic volumes", VOLUME)
    if group == CRITICAL and (molecule := _molecule(identity.inchi)):
        for source, constants in _critical_constants(molecule, identity.cas):
            if all(map(math.isfinite, constants)):
                yield Candidate(dict(zip(CRITICAL, map(float, constants), strict=True)), source, CRITICAL)


def crystal_volume_cm3_mol(formula: str) -> float:
    """NaN unless this is an organic compound whose atoms all have a tabulated volume."""
    atoms = atom_counts(formula)
    if "C" not in atoms:
        return math.nan
    return _CM3_MOL_PER_CUBIC_ANGSTROM * sum(
        n * _ATOM_VOLUMES.get(atom, math.nan) for atom, n in atoms.items()
    )


def _molecule(inchi: str) -> Any:
    """None for a salt, a solvate or a metal complex, to which the methods do not apply."""
    return molecule_from_inchi(inchi) if inchi and "." not in inchi else None


def molecule_from_inchi(inchi: str) -> Any:
    """RDKit's molecule, in its usual tautomer; None if the text cannot be read."""
    from rdkit import Chem, rdBase
    from rdkit.Chem.MolStandardize import rdMolStandardize

    with rdBase.BlockLogs():
        molecule = Chem.MolFromInchi(inchi)
        # An InChI leaves mobile hydrogens unplaced, so an amide is read back as N=C-OH, with other groups.
        if molecule and molecule.HasSubstructMatch(Chem.MolFromSmarts("[OX2H,SX2H][#6]=,:[#7X2]")):
            tautomers = rdMolStandardize.TautomerEnumerator()
            tautomers.SetMaxTautomers(100)
            with suppress(ValueError, RuntimeError):
                return tautomers.Canonicalize(molecule)
        return molecule


def _abdulelah_gani(molecule: Any) -> tuple[float, float, float]:
    """NaN where it fails. Its Tc grows as the logarithm of the groups' sum, which suits large molecules."""
    from rdkit import rdBase
    from ugropy import abdulelah_gani

    # It warns about what it cannot estimate, and rdkit raises a ValueError on some ring systems.
    with warnings.catch_warnings(action="ignore"), rdBase.BlockLogs(), suppress(ValueError):
        result = abdulelah_gani.get_groups(molecule, "mol")
        if result.critical_temperature is not None:
            Tc, Pc = result.critical_temperature, result.critical_pressure
            return Tc.m_as("K"), Pc.m_as("MPa"), result.acentric_factor.magnitude
    return math.nan, math.nan, math.nan


def _critical_constants(molecule: Any, cas: str) -> Iterator[tuple[str, tuple[float, float, float]]]:
    """Each method's name with its Tc in K, Pc in MPa and acentric factor, the most trusted first."""
    Tc_K, Pc_MPa, omega = _abdulelah_gani(molecule)
    yield "Abdulelah-Gani", (Tc_K, Pc_MPa, omega)

    from chemicals import LK_omega
    from thermo.group_contribution.joback import Joback
    from thermo.group_contribution.wilson_jasperson import Wilson_Jasperson

    # Wilson and Jasperson count atoms, so they cover almost any molecule. Their Tc and Pc are both
    # proportional to the boiling point.
    Tc_per_Tb, Pc_Pa_per_Tb, *lacks_atoms = Wilson_Jasperson(molecule, 1.0)
    if any(lacks_atoms) or not (Tc_per_Tb > 1 and Pc_Pa_per_Tb > 0):
        return
    # Abdulelah-Gani overestimates the Pc of polyphenols and sulfonamides.
    yield "Abdulelah-Gani with Wilson-Jasperson's Pc", (Tc_K, Tc_K * Pc_Pa_per_Tb / Tc_per_Tb / 1e6, omega)

    boiling_points = {"Wilson-Jasperson": boiling_point_K(cas)}
    if (joback := Joback(molecule)).success and Joback.Tb(joback.counts) < _HIGHEST_JOBACK_TB_K:
        boiling_points["Wilson-Jasperson on Joback's boiling point"] = Joback.Tb(joback.counts)
    for source, Tb_K in boiling_points.items():
        if Tb_K:
            Tc_K, Pc_Pa = Tc_per_Tb * Tb_K, Pc_Pa_per_Tb * Tb_K
            yield source, (Tc_K, Pc_Pa / 1e6, LK_omega(Tb_K, Tc_K, Pc_Pa))
