"""The quick search against `chemicals`' own, fully loaded."""

import random

from chemicals import identifiers

from scfsol.data.compounds import pubchem


def test_a_scan_finds_what_the_loaded_records_give(monkeypatch):
    loaded, unloaded = identifiers.ChemicalMetadataDB(), identifiers.ChemicalMetadataDB()
    loaded.finish_loading()
    monkeypatch.setattr(identifiers, "get_pubchem_db", lambda: unloaded)
    monkeypatch.setattr(pubchem, "_MAX_SCANS", float("inf"))
    pubchem.search.cache_clear()
    queries = [("name", "no such compound"), ("name", "C10H8"), ("CAS", "1-11-1")]
    for record in random.Random(0).sample(list(loaded), 20):
        queries += [("CAS", record.CASs), ("InChI_key", record.InChI_key), ("smiles", record.smiles)]
        queries += [
            ("name", name) for name in (record.common_name, record.synonyms[-1].lower()) if name.isascii()
        ]
    for key, text in queries:
        found, expected = pubchem.search(key, text), getattr(loaded, f"search_{key}")(text)
        assert (found and found.CASs) == (expected.CASs if expected else None), (key, text)
    assert not unloaded.finished_loading
