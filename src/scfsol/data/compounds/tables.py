"""The user's table of compounds and the bundled ones."""

import math
from collections.abc import Iterator
from functools import cache
from typing import Any, NamedTuple

import pandas as pd

from scfsol.data.compounds.identity import Identity, from_bundled, name_key
from scfsol.data.compounds.property_candidates import CRITICAL, GROUPS, Candidate, Group
from scfsol.data.records import COMPOUND_COLUMNS, USER_COMPOUND_COLUMNS, table
from scfsol.resources import bundled_data

_CHENG = "published/cheng2003_compounds.csv"
_USER = "user's table"
_ENTRY_COLUMNS = {**USER_COMPOUND_COLUMNS, "row": "Int64"}


class Entry(NamedTuple):
    """One row of a table of compounds."""

    name: str
    identity: Identity | None  # as far as the row and the bundled identities tell
    formula: str
    coolprop_name: str
    values: dict[str, float]
    source: str
    file: str
    row: int | None

    def candidates(self, group: Group) -> Iterator[Candidate]:
        values = {name: self.values[name] for name in group if name in self.values}
        notes, estimated = [], []
        for name, value in list(values.items()):
            match _remarks().get((self.source, name_key(self.name), name, value)):
                case ("skip", _):
                    del values[name]
                case ("flag", reason):
                    notes.append(f"{name} = {values[name]:g} is used as printed, but {reason}")
                case ("estimate", _):
                    estimated.append(name)
        if values:
            source = self._source_of(values)
            yield Candidate(values, source, tuple(estimated), self.file, self.row, ". ".join(notes))

    def _source_of(self, values: dict[str, float]) -> str:
        """Users edit the thesis's rows and leave `source` as it was; their values are not the thesis's."""
        if self.source != "escobar2006":
            return self.source
        printed = _thesis_values().get(name_key(self.name), {})
        unchanged = all(math.isclose(value, printed.get(name, math.nan)) for name, value in values.items())
        return self.source if unchanged else _USER


def cheng_compounds() -> pd.DataFrame:
    """Table 1 of Cheng, Tang and Chen (2003) as printed, misprints included."""
    return table(COMPOUND_COLUMNS, pd.read_csv(bundled_data(_CHENG)))


def entries(frame: pd.DataFrame, default_source: str = _USER) -> list[Entry]:
    return [
        Entry(
            row["name"].strip(),
            _identity(row),
            row["formula"],
            row["coolprop_name"],
            {name: row[name] for group in GROUPS for name in group if not math.isnan(row[name])},
            row["source"] or default_source,
            row["file"],
            None if pd.isna(row["row"]) else int(row["row"]),
        )
        for row in table(_ENTRY_COLUMNS, frame).to_dict("records")
    ]


def bundled_entries() -> list[Entry]:
    """The thesis's table, then Cheng's."""
    # Imported here, since a fit needs this package for names but has no use for the readers.
    from scfsol.data.readers.compounds import read_compounds

    # In a checkout the first is also the user's own table, which a spreadsheet may have saved in any form.
    thesis = read_compounds(bundled_data("compounds.csv")).assign(file="data/raw/compounds.csv")
    cheng = cheng_compounds().assign(file=f"data/raw/{_CHENG}", row=lambda frame: frame.index + 2)
    return entries(thesis) + entries(cheng, "cheng2003")


def reference_candidates(row: dict[str, Any], group: Group) -> Iterator[Candidate]:
    """What the bundled identities hold from CoolProp and `chemicals`, which saves importing either."""
    values = {name: row.get(name, math.nan) for name in group}
    if not any(math.isnan(value) for value in values.values()):
        yield Candidate(values, "CoolProp" if group == CRITICAL else "chemicals")


def _identity(row: dict[str, Any]) -> Identity | None:
    cas, inchikey = row["cas"].strip(), row["inchikey"].strip().upper()
    if cas or inchikey:
        return from_bundled(cas, inchikey) or Identity(cas, inchikey, row["formula"])
    return from_bundled(row["name"])


@cache
def _thesis_values() -> dict[str, dict[str, float]]:
    frame = pd.read_csv(bundled_data("published/escobar2006_compounds.csv"))
    frame["solid_volume_cm3_mol"] = 1000 * frame["solid_volume_L_mol"]
    return {name_key(row["name"]): row for row in frame.to_dict("records")}


@cache
def _remarks() -> dict[tuple[str, str, str, float], tuple[str, str]]:
    """What to do with a printed value, and why. The value is in the key, so correcting it ends the remark."""
    frame = pd.read_csv(bundled_data("published/compound_remarks.csv"))
    return {
        (source, name_key(name), column, printed): (action, reason)
        for source, name, column, printed, action, reason in frame.itertuples(index=False)
    }
