"""Search the PubChem records of `chemicals` without loading them all, which takes 2 s and 400 MB."""

import tempfile
from functools import cache
from pathlib import Path
from typing import Any, Literal

_MAX_SCANS = 50  # after this many, loading the records is the quicker way


@cache
def search(key: Literal["CAS", "InChI_key", "name", "smiles"], text: str) -> Any:
    """What `chemicals`' own `search_KEY(text)` finds, or None."""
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
