"""The descriptors of a molecule: its groups, its size and polarity, and its atoms' surroundings."""

from functools import cache
from typing import Any, NamedTuple

import numpy as np

from scfsol.arrays import Array
from scfsol.models.estimate.solute import Molecule, molar_mass_g_mol

_GROUPS = {
    "methyl": "[CX4H3]",
    "chain_CH2": "[CX4H2;!R]",
    "chain_branch": "[CX4;H1,H0;!R]",
    "tert_butyl": "[CX4]([CH3])([CH3])[CH3]",
    "ring_CH2": "[CX4H2;R]",
    "ring_branch": "[CX4;H1,H0;R]",
    "alkene_C": "[CX3;$(C=C)]",
    "alkyne_C": "[CX2;$(C#C)]",
    "aromatic_CH": "[cH]",
    "aromatic_substituted": "[cH0;!$(c(:a)(:a):a)]",
    "aromatic_fused": "[c;$(c(:a)(:a):a)]",
    "biaryl": "a-!@a",
    "alcohol": "[OX2H][CX4]",
    "phenol": "[OX2H][c,$(C=C)]",
    "carboxylic_acid": "[OX2H][CX3]=O",
    "other_acid": "[OX2H][S,P,B,N]",
    "ester": "[#6,#7][#6X3](=O)[#8X2H0]",
    "ketone": "[#6][#6X3](=O)[#6]",
    "quinone": "O=[#6]1[#6]~[#6][#6](=O)[#6]~[#6]1",
    "aldehyde": "[CX3H1](=O)[#6]",
    "ether": "[OX2;!$(O[#6]=O)]([#6])[#6]",
    "aromatic_O": "o",
    "amide_NH2": "[NH2][#6]=O",
    "amide_NH": "[#7H1;$([#7][#6]=O)]",
    "amide_N": "[#7X3H0;$([#7][#6]=O)]",
    "urea": "[#7][#6](=O)[#7]",
    "aniline_NH2": "[NH2]a",
    "aniline_NH": "[NX3H1;$(Na);!$(N[C,S]=O)]",
    "aniline_N": "[NX3H0;$(Na);!$(N[C,S]=O);!$(N~O)]",
    "amine_NH": "[NX3;H1,H2;!$(Na);!$(N[#6,S]=O)]",
    "amine_N": "[NX3H0;!$(Na);!$(N[#6,S]=O);!$(N~O)]",
    "pyridine_N": "[nX2]",
    "pyrrole_NH": "[nH]",
    "pyrrole_N": "[nX3H0]",
    "imine": "[NX2]=[#6]",
    "azo": "[NX2]=[NX2]",
    "nitrile": "N#C",
    "nitro": "[NX3](~[OX1])~[OX1]",
    "sulfonyl": "[SX4](=O)=O",
    "sulfonamide_NH": "[N;!H0]S(=O)=O",
    "sulfide": "[#16X2]",
    "thiocarbonyl": "[SX1]",
    "phosphorus": "[#15]",
    "silicon": "[#14]",
    "fluorine": "F",
    "chlorine": "Cl",
    "bromine": "Br",
    "iodine": "I",
    # Such a donor bonds within its own molecule, as in salicylic acid, and so holds the crystal less.
    "inner_hydrogen_bond": "[$([O,N;!H0]-[#6]~[#6]~[#6,#7]=[OX1]),$([OH]-c:c-[#6,#7]=,:[#7X2]);"
    "$(*-a),$(*-C=C)]",
}
_NON_METALS = {"H", "B", "C", "N", "O", "F", "Si", "P", "S", "Cl", "As", "Se", "Br", "I"}
_NOBLE_GASES = {"He", "Ne", "Ar", "Kr", "Xe", "Rn"}
_IONIC_METALS = {"Li", "Na", "K", "Rb", "Cs", "Mg", "Ca", "Sr", "Ba"}
# A group's count enters as ln(1 + n), which this brings to the scale of a standardised descriptor.
GROUP_SCALE = 0.3
N_GROUPS = len(_GROUPS) + 2  # with "metal" and "salt"


class Description(NamedTuple):
    values: dict[str, float]  # the groups first
    environments: dict[int, int]  # how often each atom occurs with each set of neighbours
    molar_mass_g_mol: float

    @property
    def vector(self) -> Array:
        return np.array(list(self.values.values()))


def describe(molecule: Molecule) -> Description:
    counts = {
        name: len(molecule.GetSubstructMatches(pattern, maxMatches=10_000))
        for name, pattern in _patterns().items()
    }
    counts |= _metal_and_salt(molecule)
    values = {name: float(np.log1p(count)) for name, count in counts.items()}
    values |= _whole_molecule(molecule, counts["inner_hydrogen_bond"])
    environments = _fingerprinter().GetSparseCountFingerprint(molecule).GetNonzeroElements()
    return Description(values, environments, molar_mass_g_mol(molecule))


def _metal_and_salt(molecule: Molecule) -> dict[str, int]:
    """An InChI separates a metal from its ligands, so only the kind of metal tells a complex from a salt."""
    from rdkit import Chem

    metals = {atom.GetSymbol() for atom in molecule.GetAtoms()} - _NON_METALS - _NOBLE_GASES
    in_parts = len(Chem.GetMolFrags(molecule)) > 1 or Chem.GetFormalCharge(molecule) != 0
    is_salt = bool(metals & _IONIC_METALS) or (in_parts and not metals)
    return {"metal": int(bool(metals)), "salt": int(is_salt)}


def _whole_molecule(molecule: Molecule, inner_bonds: int) -> dict[str, float]:
    """Size, polarisability, and the giving and taking of hydrogen bonds: the themes of Abraham's scales."""
    from rdkit import Chem
    from rdkit.Chem import rdMolDescriptors as rd

    atoms, size = list(molecule.GetAtoms()), molecule.GetNumHeavyAtoms()
    log_p, refractivity = rd.CalcCrippenDescriptors(molecule)
    area, polar_area = rd.CalcLabuteASA(molecule), rd.CalcTPSA(molecule, includeSandP=True)
    donors, acceptors = rd.CalcNumHBD(molecule), rd.CalcNumLipinskiHBA(molecule)
    free_donors = max(donors - inner_bonds, 0)
    hydrogens = sum(atom.GetTotalNumHs() for atom in atoms)
    amounts = {
        "mass": molar_mass_g_mol(molecule),
        "atoms": size,
        "area": area,
        "refractivity": refractivity,
        "polar_area": polar_area,
        "donors": donors,
        "free_donors": free_donors,
        "polar_hydrogens": rd.CalcNumLipinskiHBD(molecule),
        "acceptors": acceptors,
        "donor_acceptor_pairs": free_donors * acceptors,
        "heteroatoms": rd.CalcNumHeteroatoms(molecule),
        "nitrogens": sum(atom.GetSymbol() == "N" for atom in atoms),
        "aromatic_atoms": sum(atom.GetIsAromatic() for atom in atoms),
        "conjugated_bonds": sum(bond.GetIsConjugated() for bond in molecule.GetBonds()),
        "rotatable_bonds": rd.CalcNumRotatableBonds(molecule),
        "rings": rd.CalcNumRings(molecule),
        "aromatic_rings": rd.CalcNumAromaticRings(molecule),
        "hydrogen_deficit": size - hydrogens / 2,
    }
    shares = {
        "log_p": log_p,
        "donors": donors,
        "hydrogens": hydrogens,
        "distinct": len(set(Chem.CanonicalRankAtoms(molecule, breakTies=False, includeChirality=False))),
        **{name: amounts[name] for name in ("aromatic_atoms", "conjugated_bonds", "rotatable_bonds")},
    }
    return {
        **{name: float(np.sqrt(max(amount, 0))) for name, amount in amounts.items()},
        **{f"{name}_per_atom": amount / size for name, amount in shares.items()},
        "ln_atoms": float(np.log(size)),
        "log_p": log_p,
        # Less that of an alkane with the same area, as in Abraham's E.
        "excess_refractivity": refractivity - 0.73 * area,
        "refractivity_per_area": refractivity / area,
        "polar_share_of_area": polar_area / area,
        "saturated_share_of_carbons": rd.CalcFractionCSP3(molecule),
    }


@cache
def _patterns() -> dict[str, Any]:
    from rdkit import Chem

    return {name: Chem.MolFromSmarts(smarts) for name, smarts in _GROUPS.items()}


@cache
def _fingerprinter() -> Any:
    from rdkit.Chem.rdFingerprintGenerator import GetMorganGenerator

    return GetMorganGenerator(radius=1)
