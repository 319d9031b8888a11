"""Which compound a text names. Every match is exact: no match is better than a wrong one."""

import re
import unicodedata
from functools import cache
from typing import Any, NamedTuple

import pandas as pd

from scfsol.data.compounds import pubchem
from scfsol.resources import bundled_data

_CAS = re.compile(r"\d{2,7}-\d\d-\d")
_INCHIKEY = re.compile(r"[A-Z]{14}-[A-Z]{10}-[A-Z]")
_NO_STEREOCHEMISTRY = "UHFFFAOY"
# C60 and C70 are fullerenes, so the shorthand stops short of them.
_N_ALKANE = re.compile(r"n?c([1-9]|[1-3]\d|40)")
_PUNCTUATION = str.maketrans(dict.fromkeys("‐‑‒–—−", "-") | dict.fromkeys("’′`", "'"))
_GREEK = {
    chr(code): unicodedata.name(chr(code)).split()[-1].lower() for code in range(ord("α"), ord("ω") + 1)
}
_GREEK |= {"λ": "lambda"}  # Unicode spells it "lamda"
_GREEK_NAME = "|".join(_GREEK.values())


class Identity(NamedTuple):
    """A compound's identifiers; "" where unknown."""

    cas: str = ""
    inchikey: str = ""
    formula: str = ""
    inchi: str = ""
    label: str = ""  # what the source of these identifiers calls it

    def same_as(self, other: "Identity") -> bool:
        return any(mine and mine == theirs for mine, theirs in zip(self[:2], other[:2], strict=True))

    def same_skeleton(self, other: "Identity") -> bool:
        """Whether the two differ in stereochemistry at most."""
        return bool(self.inchikey) and self.inchikey[:14] == other.inchikey[:14]


def may_be_one_compound(inchikey: str, other: str) -> bool:
    """Whether two InChIKeys are equal, or differ only in that one leaves the stereochemistry unstated."""
    if not inchikey or inchikey[:14] != other[:14] or inchikey[-1] != other[-1]:
        return False
    return inchikey == other or _NO_STEREOCHEMISTRY in (inchikey[15:23], other[15:23])


def _tidy(text: str) -> str:
    """In lower case, with Greek letters spelt out: `β`, NIST's `.beta.` and the look-alike `ß` are `beta`."""
    text = re.sub(r"(?<![^\W\d])ß", "β", unicodedata.normalize("NFKC", text))
    text = text.translate(_PUNCTUATION).casefold().translate(str.maketrans(_GREEK))
    return " ".join(re.sub(rf"\.({_GREEK_NAME})\.", r"\1", text).split()).rstrip(".")


@cache
def name_key(text: str) -> str:
    """The text without what spellings of one name differ in: case, spaces, and hyphens next to a letter."""
    return re.sub(r"(?<=[a-z])-(?=\w)|(?<=\w)-(?=[a-z])", "", re.sub(r"[\s_]", "", _tidy(text)))


def is_identifier(text: str) -> bool:
    return bool(_CAS.fullmatch(_tidy(text)) or _INCHIKEY.fullmatch(_tidy(text).upper()))


@cache
def bundled_identities() -> list[dict[str, Any]]:
    """The bundled compounds and CoolProp's fluids, with what `chemicals` and CoolProp say of them."""
    frame = pd.read_csv(bundled_data("published/compound_identities.csv"))
    return frame.fillna({"aliases": "", "coolprop_name": ""}).to_dict("records")


@cache
def _bundled_index() -> dict[str, dict[str, Any]]:
    return {
        name_key(text): row
        for row in bundled_identities()
        for text in (row["name"], row["cas"], row["inchikey"], *row["aliases"].split("|"))
        if text
    }


def bundled_row(*texts: str) -> dict[str, Any]:
    """The bundled identity of the first name, alias, CAS number or InChIKey that has one, or {}."""
    return next((row for text in texts if (row := _bundled_index().get(name_key(text)))), {})


def from_bundled(*texts: str) -> Identity | None:
    row = bundled_row(*texts)
    return Identity(row["cas"], row["inchikey"], row["formula"], label=row["name"]) if row else None


def from_chemicals(text: str) -> Identity | None:
    """Look a name, CAS number or InChIKey up in `chemicals`, whose own search would also guess."""
    name = _tidy(text)
    if _CAS.fullmatch(name):
        found = pubchem.search("CAS", name)
        # A retired CAS number is listed among the synonyms, but so are those of salts filed with their base.
        if not found and (listed := pubchem.search("name", name)) and not pubchem.lists_salts(listed):
            found = listed
    elif _INCHIKEY.fullmatch(name.upper()):
        found = pubchem.search("InChI_key", name.upper())
    elif alkane := _N_ALKANE.fullmatch(name_key(name)):
        found = pubchem.search("smiles", "C" * int(alkane[1]))
    else:
        found = _search_name(name)
        if found and (_is_another_form(name, found) or pubchem.is_ambiguous(name, found)):
            return None
    if not found:
        return None
    inchi = f"InChI=1S/{found.InChI}" if found.InChI else ""
    return Identity(found.CASs, found.InChI_key or "", found.formula, inchi, found.common_name)


def names_in_chemicals(inchikeys: set[str]) -> dict[str, list[tuple[str, str]]]:
    """By each key's first block: the trusted names and CAS numbers of its stereoisomers, with their keys."""
    from chemicals.identifiers import get_pubchem_db

    database, skeletons = get_pubchem_db(), {inchikey[:14] for inchikey in inchikeys}
    database.autoload_main_db()
    names: dict[str, list[tuple[str, str]]] = {}
    for inchikey, record in sorted(database.InChI_key_index.items()):
        if inchikey[:14] in skeletons:
            for name in dict.fromkeys([record.common_name, record.CASs, *record.synonyms]):
                if (found := from_chemicals(name)) and found.inchikey == inchikey:
                    names.setdefault(inchikey[:14], []).append((name, inchikey))
    return names


def from_two_names(text: str) -> Identity | None:
    """`Vitamin K3 (menadione)`, if both are one compound. The bracket may also hold a salt or an isomer."""
    if not (match := re.fullmatch(r"(.+) \((.+)\)", _tidy(text))):
        return None
    for name, other in (match.groups(), match.groups()[::-1]):
        if found := from_bundled(name) or from_chemicals(name):
            # An acronym is too loose to identify a compound, but can confirm one.
            loose = _search_name(other)
            confirms = loose and not _is_another_form(other, loose)
            second = from_bundled(other) or Identity(loose.CASs if confirms else "")
            if found.same_as(second):
                return found
    return None


def with_all_identifiers(identity: Identity, name: str) -> Identity:
    """Add the identifiers that `chemicals` has for this very compound."""
    if not (identity.cas or identity.inchikey):
        return from_chemicals(name) or identity
    found = from_chemicals(identity.cas or identity.inchikey)
    if found is None and (by_name := from_chemicals(name)):
        listed = _search_name(identity.cas)  # the name tells a retired CAS number from a salt's
        if by_name.same_skeleton(identity) or (listed and by_name.cas == listed.CASs):
            found = by_name
    return Identity(*(mine or theirs for mine, theirs in zip(identity, found or identity, strict=True)))


def advice_on_unknown_name(text: str) -> str:
    """For a name that is not matched, the compound that it might be mistaken for, as advice; or ""."""
    name = _tidy(text)
    if (parent := pubchem.parent_name(name)) and (from_bundled(parent) or from_chemicals(parent)):
        return (
            f"It reads as a salt, hydrate or ester of {parent}, whose constants would be wrong for it. "
            "Give its own `formula` or `molar_mass_g_mol` with --compounds"
        )
    if found := _search_name(name):
        return f"If it means {found.common_name} ({found.formula}), call it {found.CASs}"
    return ""


def _search_name(name: str) -> Any:
    """The record with this synonym, however a Greek letter in it is joined on; None for a mere label."""
    if not name or pubchem.is_label(name):
        return None
    letter = rf"(?<![a-z])({_GREEK_NAME})"
    spellings = [name, re.sub(rf"{letter}[ -]?(?=\w)", r"\1-", name), re.sub(letter, r".\1.", name)]
    return next(filter(None, (pubchem.search("name", spelling) for spelling in spellings)), None)


def _is_another_form(name: str, found: Any) -> bool:
    return pubchem.is_another_form(name, found, _search_name)
