"""The rows and findings taken from one ThermoML file, and the tables that join those of many files."""

from dataclasses import asdict, dataclass, field
from pathlib import PurePosixPath
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from scfsol.data import records
from scfsol.data.records import Measurements, Severity
from scfsol.data.thermoml.compounds import Compound, canonical
from scfsol.data.thermoml.document import Series
from scfsol.phrases import sentence

# Rows of one table: "row" is an array, and each other column an array or one value for them all.
Block = dict[str, Any]


class Note(NamedTuple):
    """A finding that does not yet know its file."""

    row: int | None
    severity: Severity
    check: str
    message: str
    excluded: bool


@dataclass
class Extract:
    doi: str = ""
    citation: str = ""
    solubility: list[Block] = field(default_factory=list)
    vle: list[Block] = field(default_factory=list)
    sublimation: list[Block] = field(default_factory=list)
    melting: list[Block] = field(default_factory=list)  # these carry their own identifiers, not a Compound
    notes: list[Note] = field(default_factory=list)
    recognised: set[int] = field(default_factory=set)  # the series that gave rows or findings

    def note(
        self, series: Series, check: str, reason: str, severity: Severity = "info", excluded: bool = True
    ) -> None:
        """One finding for a whole series, at its first row."""
        first, last = series.rows[[0, -1]]
        system = " + ".join(compound.name for compound in series.components)
        message = f"{system}, series {series.number} (rows {first} to {last}): {sentence(reason)}"
        self.notes.append(Note(int(first), severity, check, message, excluded))

    def complete_rows(self, block: Block, *required: str) -> Block:
        """The rows that have every required value. Each of the others gets a finding."""
        missing = np.array([np.isnan(block[column]) for column in required])
        dropped = missing.any(axis=0)
        for index in np.flatnonzero(dropped):
            message = f"The point has no value for {required[missing[:, index].argmax()]}, or only a limit."
            self.notes.append(Note(int(block["row"][index]), "warning", "missing_value", message, True))
        return {k: v[~dropped] if isinstance(v, np.ndarray) else v for k, v in block.items()}

    def compounds(self) -> set[Compound]:
        blocks = [b for b in (*self.solubility, *self.vle, *self.sublimation) if len(b["row"])]
        return {value for block in blocks for value in block.values() if isinstance(value, Compound)}


def assemble(extracts: dict[str, Extract]) -> Measurements:
    """Join the extracts of files, by name, in an order that depends on the names alone."""
    identity = canonical(compound for extract in extracts.values() for compound in extract.compounds())
    blocks: dict[str, list[Block]] = {"solubility": [], "vle": [], "sublimation": [], "melting": []}
    findings = []
    citations: dict[str, str] = {}
    for file, extract in sorted(extracts.items()):
        origin = {"file": file, "source": extract.doi or PurePosixPath(file).stem}
        for kind, collected in blocks.items():
            collected += [origin | block for block in getattr(extract, kind) if len(block["row"])]
        findings += [origin | note._asdict() for note in sorted(extract.notes, key=lambda n: n.row or 0)]
        if extract.citation and (extract.notes or extract.compounds()):
            citations.setdefault(origin["source"], extract.citation)
    return Measurements(
        solubility=_table(records.SOLUBILITY_COLUMNS, blocks["solubility"], identity),
        vle=_table(records.VLE_COLUMNS, blocks["vle"], identity),
        sublimation=_table(records.SUBLIMATION_COLUMNS, blocks["sublimation"], identity),
        melting=_table(records.MELTING_COLUMNS, blocks["melting"], identity),
        identities=records.table(records.IDENTITY_COLUMNS, map(asdict, sorted(set(identity.values())))),
        citations=records.table(
            records.CITATION_COLUMNS, {"source": list(citations), "citation": list(citations.values())}
        ),
        findings=records.table(records.FINDING_COLUMNS, findings),
    )


def _table(columns: dict[str, str], blocks: list[Block], identity: dict[Compound, Compound]) -> pd.DataFrame:
    if not blocks:
        return records.table(columns)
    sizes = [len(block["row"]) for block in blocks]
    data = {}
    for column, dtype in columns.items():
        if dtype == "str":
            texts = [block.get(column, "") for block in blocks]
            texts = [identity[text].name if isinstance(text, Compound) else text for text in texts]
            data[column] = np.repeat(np.array(texts, dtype=object), sizes)
        else:
            parts = [np.broadcast_to(block.get(column, np.nan), len(block["row"])) for block in blocks]
            data[column] = np.concatenate(parts)
    return records.table(columns, data)
