"""Search the PubChem records of `chemicals`, and judge whether a name really means the record that it finds.

The synonyms are PubChem's, which anyone may deposit. They include formulas, acronyms, trade names that
are ordinary words, and the names of a compound's salts, hydrates and esters.
"""

import re
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, Literal

_MAX_SCANS = 50  # after this many, loading the records is the quicker way
Record = Any  # a ChemicalMetadata of `chemicals`

_LONGEST_ACRONYM = 4
_FORMULA = re.compile(r"c\d*h\d+(?:[a-z]{1,2}\d*){0,6}")
_LOCANTS = re.compile(r"\b(?:\d+'*|[omp])(?:,\d+'*)*-")
# What people call a sample when they do not name it, alone or with a short tag: `Compound B`, `run 12`.
_LABEL = re.compile(
    r"(?:agent|analyte|baseline|batch|blank|comp|component|compound|concentrate|control|cpd|crystal|drug"
    r"|duplicate|dye|exp|experiment|extract|factor|filtrate|form|fraction|isolate|liquid|lot|material"
    r"|matrix|mixture|polymer|powder|precipitate|product|protocol|reference|replicate|run|sample|series"
    r"|set|solid|solute|species|standard|substance|system|target|test|trial|unknown)s?"
    r"(?:[ -]?\d+\w?|[ -]\w{1,4})?"
)
_CHEMICAL_WORD = re.compile(
    r"\d|(?:acid|[aeioy]ne|[ioy]l|[nr]al|[ao]le|[ae]n|[^i]on|thion|in|[mz]id|ide|[ai]te|ose|yde|ium|am"
    r"|ether|ester|urea|gas|salt)\b"
)

_COUNTS = {"hemi": 0.5, "mono": 1, "sesqui": 1.5, "di": 2, "tri": 3, "tetra": 4, "penta": 5, "hexa": 6}
_COUNT = rf"(?:{'|'.join(_COUNTS)}|hepta|octa|nona|deca|bis?)?"
_HYDRATE = re.compile(rf"\b({_COUNT})hydrate\b|\b\d*h2o\b")
_ELEMENTS = {
    "hydrochloride|hcl": "Cl", "hydrobromide|hbr": "Br", "sodium": "Na", "potassium": "K",
    "lithium": "Li", "calcium": "Ca", "magnesium": "Mg", "zinc": "Zn",
}  # fmt: skip
# A word that adds atoms to the compound named beside it.
_ADDITION = re.compile(
    rf"(?!anhydrate|concentrate|granulate|\w*cide)(?:[a-z]+(?:ate|ide|ite)|{_COUNT}(?:{'|'.join(_ELEMENTS)}"
    r"|ammonium|aluminum|lysine|arginine|meglumine|choline|tromethamine|trometamol|olamine"
    r"|(?:m?eth|(?:iso)?prop|but|benz)yl|[a-z]+xetil|[a-z]+oxil|mofetil)"
    r"|salts?|esters?|ether|complex|adduct|co-?crystal|(?:homo|co)?polymers?|dimer|oil|extract|\d*h2o)"
)


@cache
def search(key: Literal["CAS", "InChI_key", "name", "smiles"], text: str) -> Any:
    """What `chemicals`' own `search_KEY(text)` finds, or None.

    It scans the file for the matching records, since loading them all takes 2 s and 400 MB.
    """
    from chemicals.identifiers import ChemicalMetadataDB, get_pubchem_db

    database, method = get_pubchem_db(), f"search_{key}"
    load_all = _lines_with.cache_info().misses > _MAX_SCANS or not text.isascii()
    found = getattr(database, method)(text, autoload=load_all)
    if found or database.finished_loading:
        return found or None
    if not (lines := _lines_with(text.lstrip("0") if key == "CAS" else text, database.main_db)):
        return None
    with tempfile.TemporaryDirectory() as folder:
        (excerpt := Path(folder, "records.tsv")).write_bytes(b"".join(lines))
        return getattr(ChemicalMetadataDB(False, None, [excerpt]), method)(text) or None


@cache
def _lines_with(field: str, path: str) -> list[bytes]:
    """The records that have this field, in any case."""
    records, searchable = _records(path)
    wanted, lines, end = f"\t{field.lower()}\t".encode(), [], 0
    while (place := searchable.find(wanted, end)) >= 0:
        start, end = (
            records.rfind(b"\n", 0, place + 1) + 1,
            records.find(b"\n", place + 1) + 1 or len(records),
        )
        lines.append(records[start:end])
    return lines


@cache
def _records(path: str) -> tuple[bytes, bytes]:
    """The file, and a copy in lower case in which a tab ends every field."""
    records = Path(path).read_bytes() if Path(path).is_file() else b""
    return records, records.translate(bytes(range(256)).lower().replace(b"\n", b"\t").replace(b"\r", b"\t"))


@cache
def parent_name(name: str) -> str:
    """`morphine` for `morphine sulfate pentahydrate`; "" if the name has no such addition."""
    words = re.sub(r"\(\d+:\d+\)|[,·]|\.(?=\d*h)", " ", name).split()
    words = [word.strip("()") if _ADDITION.fullmatch(word.strip("()")) else word for word in words]
    # The first word is the compound itself, whatever it ends in, unless it is a metal.
    kept = [word for word in words[1:] if not _ADDITION.fullmatch(word)]
    if words and not (kept and re.fullmatch(rf"{_COUNT}(?:{'|'.join(_ELEMENTS)})", words[0])):
        kept.insert(0, words[0])
    return " ".join(kept) if len(kept) < len(words) else ""


def is_label(name: str) -> bool:
    return bool(_LABEL.fullmatch(name))


def is_another_form(name: str, found: Record, search: Callable[[str], Record]) -> bool:
    """Whether the name is of a salt, hydrate or ester and the record of the parent, or the reverse."""
    elements = set(re.findall("[A-Z][a-z]?", found.formula))
    if any(
        symbol not in elements and re.search(rf"\b{_COUNT}(?:{words})\b", name)
        for words, symbol in _ELEMENTS.items()
    ):
        return True
    if name in _proper_names(found):
        return False
    polymer = name.startswith("poly") and not found.common_name.lower().startswith("poly")
    anion = re.fullmatch(r"\w+ate", name) and found.common_name.lower() == f"{name[:-3]}ic acid"
    if polymer or anion or _waters_differ(name, found):
        return True
    is_salt = "." in found.smiles
    if not (parent := parent_name(name)):
        # A dye's number names its salt.
        longer = found.synonyms if is_salt and not name[-1].isdigit() else _proper_names(found)
        return (is_salt and " " not in name) or any(parent_name(other.lower()) == name for other in longer)
    if is_salt:
        return False
    if re.search(r"\bsalts?\b|hydro(?:chlor|brom|iod)ide|\bhcl\b", name):
        return True
    # Where the parent's name leads to the same formula, one of the two is misfiled.
    base = search(parent)
    derived = any(parent_name(proper) == parent for proper in _proper_names(found))
    return bool(base) and base.formula == found.formula and not derived


def lists_salts(found: Record) -> bool:
    """Whether the record of a single molecule has the names of its salts or hydrates among its synonyms."""
    own = _proper_names(found) - {""}
    return "." not in found.smiles and any(parent_name(other.lower()) in own for other in found.synonyms)


def is_ambiguous(name: str, found: Record) -> bool:
    """A formula, an acronym, a name without its locants, or a trade name that reads as an ordinary word."""
    proper_names = _proper_names(found)
    if name in proper_names:
        return False
    if len(name) <= _LONGEST_ACRONYM or _FORMULA.fullmatch(name):
        return True
    if any(_LOCANTS.sub("", proper) == name for proper in proper_names):
        return not (name.endswith("anol") and f"1-{name}" in proper_names)  # butanol means 1-butanol
    if _CHEMICAL_WORD.search(name):
        return False
    # A name in real use recurs inside other synonyms, with a grade, an isomer or a Latin ending.
    within = re.compile(rf"\b{re.escape(name)}\w{{0,2}}\b")
    return (
        sum(bool(within.search(other)) for other in set(map(str.lower, found.synonyms)) if name in other) < 3
    )


def _proper_names(found: Record) -> set[str]:
    return {found.common_name.lower(), found.iupac_name.lower()}


def _waters_differ(name: str, found: Record) -> bool:
    parts = found.smiles.split(".")
    waters = parts.count("O") if len(parts) > 1 else 0
    stated = _HYDRATE.search(name)
    if not (stated and waters):
        return bool(stated) or (waters > 0 and "hydrate" in " ".join(_proper_names(found)))
    per_molecule = waters / parts.count(max(parts, key=len))
    return stated[1] in _COUNTS and _COUNTS[stated[1]] not in (waters, per_molecule)
