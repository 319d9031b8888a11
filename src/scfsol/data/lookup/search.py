"""Find a solute in the index."""

import re
import shlex
from collections.abc import Iterable
from difflib import get_close_matches
from typing import NamedTuple

import pandas as pd

from scfsol.data.compounds.identity import may_be_one_compound, name_key
from scfsol.data.findings import describe
from scfsol.data.lookup.index import Index
from scfsol.errors import InputError

_INCHIKEY = re.compile(r"(?:inchikey=)?([a-z]{14}-[a-z]{10}-[a-z])", re.IGNORECASE)
_SMILES = re.compile(r"(?:Cl|Br|[BCNOPSFIbcnops\d()=#$:/\\.%-]|\[[^\[\]]+\])+")
_MOST_NEAR_NAMES = 5
_SHORTEST_PART_OF_A_NAME = 5
_STATE = ["temperature_K", "pressure_MPa"]
_COLUMNS = ["source", "solute", "solvent", *_STATE, "mole_fraction", "uncertainty"]


class Found(NamedTuple):
    """What the archive holds on one solute, and on its forms whose stereochemistry is not stated."""

    solutes: pd.DataFrame  # COMPOUND_COLUMNS
    points: pd.DataFrame  # POINT_COLUMNS
    findings: pd.DataFrame
    citations: dict[str, str]  # of each source

    def measurements(self) -> pd.DataFrame:
        """The points as a table that the readers take back unchanged."""
        if self.points.empty:
            names = ", ".join(self.solutes["name"])
            reasons = describe(self.findings[self.findings["excluded"]], most_per_check=1)
            raise InputError(
                "\n".join([f"The archive holds {names}, but none of its points can be used.", *reasons])
            )
        # In a user's table a blank may mean "as above", so no blank name follows a filled one.
        points = self.points.sort_values(
            ["third_solute", "second_solute", "cosolvent", "source", "solute", "solvent", "row"]
        )
        columns = list(_COLUMNS)
        if (points["cosolvent"] != "").any():
            columns += ["cosolvent", "cosolvent_mole_fraction"]
        columns += [name for name in ("second_solute", "third_solute") if (points[name] != "").any()]
        masses = points["solute"].map(self.solutes.set_index("name")["molar_mass_g_mol"])
        table = points[columns].assign(solute_molar_mass_g_mol=masses)
        return table.fillna({"cosolvent_mole_fraction": 0.0}).reset_index(drop=True)


def find(text: str, index: Index) -> Found:
    """By name, synonym, CAS number, SMILES, InChI or InChIKey. A miss is an InputError with advice."""
    if not isinstance(text, str) or not (text := text.strip()):
        raise InputError("Give the solute's name, CAS number, SMILES or InChIKey.")
    inchikey = _inchikey_of(text)
    names = solutes_meant(index, "" if inchikey else text, inchikey)
    if not names:
        raise InputError(_miss(text, inchikey, index))
    points, findings = (frame[frame["solute"].isin(names)] for frame in (index.points, index.findings))
    citations = dict(zip(index.citations["source"], index.citations["citation"], strict=True))
    return Found(
        index.compounds[index.compounds["name"].isin(names)],
        points,
        findings,
        {source: citations.get(source, "") for source in sorted({*points["source"], *findings["source"]})},
    )


def solutes_meant(index: Index, name: str, inchikey: str = "") -> set[str]:
    """The index's solutes with this structure or, if none is given, with this name."""
    stated = index.names[index.names["spelling"] == index.names["solute"]]
    named = index.names[(index.names["key"] == name_key(name)) & (not inchikey)]
    # The archive's own use of a name outranks the databank's.
    own = named.merge(stated[["solute", "inchikey"]])
    structures = {inchikey, *(own if len(own) else named)["inchikey"]}
    return set(own["solute"]) | {
        solute
        for solute, theirs in zip(stated["solute"], stated["inchikey"], strict=True)
        if any(may_be_one_compound(theirs, structure) for structure in structures)
    }


def _inchikey_of(text: str) -> str:
    """The key of a structure, however it is written; "" for a name."""
    if key := _INCHIKEY.fullmatch(text):
        return key[1].upper()
    is_inchi = text.startswith("InChI=")
    if not (is_inchi or (_SMILES.fullmatch(text) and re.search("[A-Za-z]", text))):
        return ""
    from rdkit import Chem, rdBase

    with rdBase.BlockLogs():
        molecule = Chem.MolFromInchi(text) if is_inchi else Chem.MolFromSmiles(text)
        return Chem.MolToInchiKey(molecule) if molecule else ""


def _miss(text: str, inchikey: str, index: Index) -> str:
    lines = [f"The ThermoML Archive ({index.archive}) has no solubility of {text} in a dense fluid."]
    if near := _near_names(text, inchikey, index.names):
        lines.append(f"It has these similar names: {'; '.join(near)}.")
    if inchikey and _SMILES.fullmatch(text):
        subject = f'--smiles "{text}"'
    elif _SMILES.fullmatch(text) and re.search(r"[=(]|c\d|C\dC", text):
        lines.append("If that is meant as SMILES, it is not valid.")
        subject = "--smiles SMILES"
    else:
        subject = text if shlex.quote(text) == text else f'"{text}"'  # Windows takes no single quotes
    lines.append(f"For an estimate in CO2: scfsol estimate {subject} --temperature 318K --pressure 20MPa")
    return "\n".join(lines)


def _near_names(text: str, inchikey: str, names: pd.DataFrame) -> list[str]:
    """Other stereoisomers first, then similar spellings, then names that hold this one or are part of it."""
    key = name_key(text)
    if inchikey:
        return _listed(names.loc[names["inchikey"].str[:14] == inchikey[:14], "solute"])
    isomers = names[names["key"] == key]
    words = names[names["key"].str.contains("[a-z]{3}")].drop_duplicates("key").set_index("key")
    keys = words.index.tolist()
    similar = get_close_matches(key, keys, n=4 * _MOST_NEAR_NAMES, cutoff=0.8)
    parts = [
        other
        for other in keys
        if min(len(key), len(other)) >= _SHORTEST_PART_OF_A_NAME and (key in other or other in key)
    ]
    near = words.loc[similar + sorted(parts, key=lambda other: abs(len(other) - len(key)))]
    near = near[~near["solute"].isin(isomers["solute"])].drop_duplicates("solute")
    spelt = [
        row.solute if row.spelling.casefold() == row.solute.casefold() else f"{row.spelling} ({row.solute})"
        for row in near.itertuples()
    ]
    return _listed([*isomers["solute"], *spelt])


def _listed(names: Iterable[str]) -> list[str]:
    return list(dict.fromkeys(names))[:_MOST_NEAR_NAMES]
