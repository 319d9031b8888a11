"""From a name or a SMILES to a molecule, with its measured melting point if there is one."""

import math
import re
from typing import Any, NamedTuple

from scfsol.data.compounds.databank import databank_candidates
from scfsol.data.compounds.estimates import molecule_from_inchi
from scfsol.data.compounds.identity import (
    Identity,
    advice_on_unknown_name,
    from_bundled,
    from_chemicals,
    from_two_names,
    with_all_identifiers,
)
from scfsol.data.compounds.property_candidates import MELTING
from scfsol.errors import InputError

Molecule = Any  # RDKit's

SOLVENT = "carbon dioxide"  # the training data have no other

_MELTING_RANGE_K = (100, 1500)
_MAX_ATOMS = 1000  # an InChI holds no more
_CHAIN_G_MOL = 2000  # a repeat unit stands for a chain of about this mass


class Structure(NamedTuple):
    """A molecule in one standard form, however it was written."""

    molecule: Molecule
    inchikey: str
    from_repeat_unit: bool = False

    @property
    def skeleton(self) -> str:
        """The InChIKey's first block, which stereoisomers share."""
        return self.inchikey[:14]

    @property
    def formula(self) -> str:
        from rdkit.Chem.rdMolDescriptors import CalcMolFormula

        return CalcMolFormula(self.molecule)


class Solute(NamedTuple):
    name: str
    structure: Structure
    melting_point_K: float  # NaN unless measured
    melting_point_source: str
    doubts: tuple[str, ...] = ()


def find_solute(name: str | None, smiles: str | None, melting_point_K: float | None) -> Solute:
    """If both are given, the SMILES defines the molecule and the name is only its label."""
    if not all(text is None or isinstance(text, str) for text in (name, smiles)):
        raise InputError("The solute's name and its SMILES must be text.")
    name = (name or "").strip()
    if not name and smiles is None:
        raise InputError("Give the solute's name, or its structure as a SMILES.")
    named = _identity(name) if name else None
    doubts: tuple[str, ...] = ()
    if smiles is not None:
        structure = from_smiles(smiles)
        if named and named.inchikey and named.inchikey[:14] != structure.skeleton:
            doubts = (f"the SMILES, which is used, is not that of {named.label} ({named.formula})",)
            named = None
        if named is None and melting_point_K is None and not structure.from_repeat_unit:
            named = from_bundled(structure.inchikey) or from_chemicals(structure.inchikey)
    elif named and (known := from_inchi(with_all_identifiers(named, name).inchi)):
        structure = known
    else:
        raise InputError(_unknown_name_message(name))
    melting = (
        _measured_melting_point(named)
        if melting_point_K is None
        else (_checked_melting_point(melting_point_K), "as given")
    )
    return Solute(name or str(smiles).strip(), structure, *melting, doubts)


def from_inchi(inchi: str) -> Structure | None:
    from rdkit import Chem

    molecule = molecule_from_inchi(inchi) if inchi else None
    return Structure(molecule, Chem.InchiToInchiKey(inchi)) if molecule else None


def from_smiles(smiles: str) -> Structure:
    """The molecule goes through its InChI, so that tautomers and metals are drawn as in the training data."""
    from rdkit import Chem, rdBase

    text = smiles.strip()
    with rdBase.BlockLogs():
        # RDKit would stop reading at a space or a non-ASCII letter, and silently use the part before it.
        molecule = Chem.MolFromSmiles(text) if re.fullmatch(r"[!-~]+", text) else None
        if molecule is None:
            raise InputError(
                f"{smiles!r} is not a valid SMILES. Check its brackets, ring numbers and valences, and that "
                "it has no spaces. For example, aspirin is CC(=O)Oc1ccccc1C(=O)O."
            )
        if not 0 < sum(atom.GetAtomicNum() > 1 for atom in molecule.GetAtoms()) <= _MAX_ATOMS:
            raise InputError(f"The SMILES must have from 1 to {_MAX_ATOMS} atoms other than hydrogen.")
        if is_unit := "*" in text:
            molecule = _chain_of(molecule)
        structure = from_inchi(Chem.MolToInchi(_without_dative_bonds(molecule)))
    if structure is None:
        raise InputError(f"The SMILES {text!r} has no standard form (InChI). Write it with plain bonds.")
    return structure._replace(from_repeat_unit=is_unit)


def molar_mass_g_mol(molecule: Molecule) -> float:
    from rdkit.Chem.Descriptors import MolWt  # type: ignore[attr-defined]

    return MolWt(molecule)


def _chain_of(unit: Molecule) -> Molecule:
    """A short polymer, from a repeat unit whose two ends are marked with *."""
    from rdkit import Chem

    ends = [atom for atom in unit.GetAtoms() if atom.GetAtomicNum() == 0]
    bonds = [[bond.GetBondType() for bond in end.GetBonds()] for end in ends]
    if bonds != [[Chem.BondType.SINGLE]] * 2 or len(Chem.GetMolFrags(unit)) > 1:
        raise InputError("A * marks an end of a polymer's repeat unit. Give two, on single bonds: *CCO*.")
    head, tail = (end.GetNeighbors()[0].GetIdx() for end in ends)
    size, repeats = unit.GetNumAtoms(), max(2, round(_CHAIN_G_MOL / molar_mass_g_mol(unit)))
    chain = Chem.RWMol()
    for start in range(0, size * repeats, size):
        chain.InsertMol(unit)
        if start:
            chain.AddBond(start - size + tail, start + head, Chem.BondType.SINGLE)
    return Chem.MolFromSmiles(Chem.MolToSmiles(Chem.DeleteSubstructs(chain, Chem.MolFromSmarts("[#0]"))))


def _without_dative_bonds(molecule: Molecule) -> Molecule:
    """An InChI cannot hold dative bonds, and it separates a metal from its ligands anyway."""
    from rdkit import Chem

    parted = Chem.RWMol(molecule)
    for bond in molecule.GetBonds():
        if bond.GetBondType() == Chem.BondType.DATIVE:
            parted.RemoveBond(bond.GetBeginAtomIdx(), bond.GetEndAtomIdx())
    return parted


def _identity(name: str) -> Identity | None:
    return from_bundled(name) or from_chemicals(name) or from_two_names(name)


def _unknown_name_message(name: str) -> str:
    polymer = "For a polymer, give the SMILES of its repeat unit, such as *CCO*"
    advice = [f"No structure is known by exactly the name {name!r}"]
    advice.append(polymer if name.casefold().startswith("poly") else advice_on_unknown_name(name))
    advice.append("Check the spelling, or give its CAS number, or its SMILES (--smiles; in Python, smiles=)")
    return ". ".join(filter(None, advice)) + "."


def _measured_melting_point(identity: Identity | None) -> tuple[float, str]:
    """The measured melting point and its source. One from group contributions is no better than ours."""
    offer = next(databank_candidates(identity, MELTING, math.nan), None) if identity else None
    return (offer.values["Tm_K"], f"from {offer.source}") if offer else (math.nan, "")


def _checked_melting_point(melting_point_K: Any) -> float:
    low, high = _MELTING_RANGE_K
    try:
        if low <= float(melting_point_K) <= high:
            return float(melting_point_K)
    except (TypeError, ValueError):
        pass
    raise InputError(
        f"The melting point is {melting_point_K!r} K; it must be a number from {low} to {high} K. "
        "Is it in °C? If it is unknown, leave it out."
    )
