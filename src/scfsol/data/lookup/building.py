"""From the archive to the index's tables. All that is slow happens here, once."""

import re
import sys
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import pandas as pd

from scfsol.data.compounds.identity import (
    bundled_row,
    from_chemicals,
    may_be_one_compound,
    name_key,
    names_in_chemicals,
)
from scfsol.data.ingest import ingest
from scfsol.data.records import FINDING_COLUMNS, Dataset, Measurements, table
from scfsol.data.screening import compare_sources
from scfsol.data.thermoml import read_archive

_ROLES = ["solute", "second_solute", "third_solute", "solvent", "cosolvent"]
_PLAIN_NAME = re.compile(r"(?:\w+-)?[A-Za-z ]+")
_STEREO_PREFIX = re.compile(r"^(?:\((?:[-+±,/RSEZ]|\.\+-\.)+\)-)+")
_NAME_COLUMNS = {"spelling": "str", "key": "str", "inchikey": "str", "solute": "str"}


def index_tables(archive: Path) -> dict[str, pd.DataFrame]:
    read = read_archive(archive)
    print("Screening the solubilities and indexing their names, this once.", file=sys.stderr, flush=True)
    identities = read.identities[read.identities["name"].isin(read.solubility[_ROLES].stack())]
    usual = _usual_names(identities)
    rows = read.solubility.assign(**{role: read.solubility[role].replace(usual) for role in _ROLES})
    identities = identities.assign(stated=identities["name"], name=identities["name"].replace(usual))
    dataset = ingest(Measurements(solubility=rows, identities=identities, melting=read.melting))

    canonical = dict(zip(dataset.names["given"], dataset.names["name"], strict=True))
    solutes = identities[identities["name"].isin(rows["solute"])]
    solutes = solutes.assign(solute=solutes["name"].map(canonical))
    rows = rows.assign(solute=rows["solute"].map(canonical).astype("str"))
    return {
        "points": dataset.points,
        "compounds": dataset.compounds.assign(is_solute=dataset.compounds["name"].isin(solutes["solute"])),
        "names": table(_NAME_COLUMNS, _names(solutes)).drop_duplicates(["key", "inchikey", "solute"]),
        "findings": _findings(dataset, replace(read, solubility=rows), solutes),
        "citations": read.citations,
    }


def _usual_names(identities: pd.DataFrame) -> dict[str, str]:
    """For each of the archive's names, one by which `fit` finds the compound's constants, if there is one."""
    usual, taken = {}, set(identities["name"].map(name_key))
    for compound in identities.itertuples():
        record = from_chemicals(compound.inchikey) if compound.inchikey else None
        if record is None:
            continue
        # Either side may prefer a trade name or a systematic one, so a plain name that both use comes first.
        synonyms = compound.synonyms.split("|")
        shared = [record.label] if name_key(record.label) in map(name_key, synonyms) else []
        names = sorted([*shared, compound.name, *synonyms], key=lambda name: not _PLAIN_NAME.fullmatch(name))
        for name in [*names, record.label]:
            found = from_chemicals(name)
            is_free = name_key(name) == name_key(compound.name) or name_key(name) not in taken
            if found and is_free and may_be_one_compound(found.inchikey, compound.inchikey):
                usual[compound.name] = name
                taken.add(name_key(name))
                break
    return usual


def _names(solutes: pd.DataFrame) -> Iterator[dict[str, str]]:
    """Every spelling of every solute, so that a look-up need not load `chemicals`."""
    known = names_in_chemicals(set(solutes["inchikey"]) - {""})
    for compound in solutes.itertuples():
        bundled = bundled_row(compound.solute)
        own = [compound.solute, compound.stated, compound.cas, *compound.synonyms.split("|")]
        own += [_STEREO_PREFIX.sub("", name) for name in own]  # "(+)-Simvastatin" is asked for without it
        own += [bundled.get("cas", ""), *bundled.get("aliases", "").split("|")]
        meanings = [(spelling, compound.inchikey) for spelling in own if spelling]
        for spelling, inchikey in meanings + known.get(compound.inchikey[:14], []):
            key = name_key(spelling)
            yield {"spelling": spelling, "key": key, "inchikey": inchikey, "solute": compound.solute}


def _findings(dataset: Dataset, read: Measurements, solutes: pd.DataFrame) -> pd.DataFrame:
    """The findings on measurements, each with its solute."""
    places = read.solubility[["file", "row", "solute"]].drop_duplicates()
    found = [dataset.findings.dropna(subset="row").merge(places, on=["file", "row"])]
    for solute, points in dataset.points.groupby("solute"):
        if points["source"].nunique() > 1:
            found.append(compare_sources(points).assign(solute=solute))
    # A series that was not read names its compounds, as in "a + b, series 3".
    series = read.findings[~read.findings["check"].str.startswith("vle_")]
    series = series.assign(stated=series["message"].map(lambda text: text.split(", series ")[0].split(" + ")))
    found.append(series.explode("stated").merge(solutes[["stated", "solute"]], on="stated"))
    return table({**FINDING_COLUMNS, "solute": "str"}, pd.concat(found))
