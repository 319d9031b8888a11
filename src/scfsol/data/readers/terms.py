"""The names that each role of a column goes by."""

from typing import NamedTuple

from scfsol.data.readers.labels import AMOUNT

TEXT = "text"


class Term(NamedTuple):
    """A role, and the names that it goes by once spaces and punctuation are gone."""

    role: str
    quantity: str  # a key of the units' table, TEXT, or "" for a pure number
    names: str


_OF_SOLUTE = "(of)?(the)?(solute|drug|solid)?"
_OF_SOLVENT = "(of|in)?((sc|supercritical)?(co2|carbondioxide)|solvent|fluid)?"
_FRACTION = "(mol(e|ar)?|mass|weight|wt)frac(tion)?"
_MOLAR_MASS = "(mw|mol(ar|ecular)?(mass|weight|wt))"
MEASUREMENT_TERMS = (
    Term("temperature", "temperature", "(temperature|temperatura|temperatur|temp)t?|t|θ"),
    Term("pressure", "pressure", "(total|bubble)?(pressure|presi[oó]n|pression|druck|press|pres)p?|p(abs)?"),
    Term("y1", "solubility", "(vapou?r)?(mole?fraction)?y1?"),
    Term("y2", "solubility", "(vapou?r)?(mole?fraction)?y2"),
    Term("x1", "solubility", "(liquid)?(mole?fraction)?x1?"),
    Term("x2", "solubility", "(liquid)?(mole?fraction)?x2"),
    Term(
        "solubility",
        "solubility",
        f"(s|[yw]2?)?{_OF_SOLUTE}({_FRACTION})?(solubility|solubilidad|sol|concentration){_OF_SOLUTE}"
        f"(in(sc|supercritical)?co2)?({_FRACTION})?(s|c|[xyw]2?)?"
        f"|{_OF_SOLUTE}{_FRACTION}{_OF_SOLUTE}([wy]2?)?|[sc]2?|w2?|y(solute|drug)",
    ),
    Term("third_fraction", "solubility", "(mole?fraction)?([xyzw]3|z)"),
    Term("uncertainty", "solubility", "uncertainty"),
    Term("density", "density", f"{_OF_SOLVENT}(density|dens|rho|ρ)(rho|ρ)?1?{_OF_SOLVENT}"),
    Term("molar_mass", "molar_mass", f"{_OF_SOLUTE}{_MOLAR_MASS}{_OF_SOLUTE}"),
    Term("solute", TEXT, "(solute|soluto|drug|solid|compound|substance|dye)(name)?|solute1"),
    Term("solvent", TEXT, "(solvent|solvente|fluid|scf)(name)?"),
    Term("cosolvent", TEXT, "(cosolvent|modifier|entrainer)(name)?"),
    Term(AMOUNT, "amount", "(cosolvent|modifier|entrainer)(fraction|conc(entration)?)?"),
    Term("label", TEXT, "system|medium|mixture|conditions?"),
    Term("second_solute", TEXT, "secondsolute|solute2|cosolute"),
    Term("third_solute", TEXT, "thirdsolute|solute3"),
    *(Term(f"component_{n}", TEXT, f"(component|comp|compound|fluid){n}") for n in (1, 2, 3)),
    Term("source", TEXT, "source|reference|ref|doi"),
    Term("origin", TEXT, "origin"),
)
COMPOUND_TERMS = (
    Term("name", TEXT, "(compound|component|substance|solute)(name)?|name"),
    Term("cas", TEXT, "cas(rn|no|number)?"),
    Term("source", TEXT, "source|reference"),
    *(Term(role, TEXT, role.replace("_", "")) for role in ("inchikey", "formula", "coolprop_name")),
    Term("Tc_K", "temperature", "tc|tcrit|criticaltemperature"),
    Term("Pc_MPa", "pressure", "pc|pcrit|criticalpressure"),
    Term("omega", "", "omega|ω|acentricfactor"),
    Term("kappa1", "", "(kappa|κ)1"),
    Term("molar_mass_g_mol", "molar_mass", f"m|{_MOLAR_MASS}"),
    Term("solid_volume_cm3_mol", "molar_volume", "solid(molar)?volume|vs|vsolid"),
    Term("sublimation_A", "", "sublimationa"),
    Term("sublimation_B_K", "", "sublimationbk?"),
    Term("Tm_K", "temperature", "tm|melting(point|temperature)"),
    Term(
        "fusion_enthalpy_kJ_mol",
        "molar_energy",
        "fusionenthalpy|(enthalpy|heat)of(fusion|melting)|(δ|d|delta)?(hfus|hm|fush)",
    ),
    Term("dipole_D", "dipole", "dipole(moment)?"),
)
