"""Group the names in the data into compounds, and find each one's rows in the tables."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field

import pandas as pd

from scfsol.data.compounds.identity import (
    Identity,
    bundled_row,
    from_bundled,
    from_chemicals,
    from_two_names,
    is_identifier,
    name_key,
    with_all_identifiers,
)
from scfsol.data.compounds.property_candidates import CRITICAL, MOLAR_MASS, SUBLIMATION, VOLUME
from scfsol.data.compounds.tables import Entry, bundled_entries


@dataclass
class Compound:
    name: str
    identity: Identity
    user_entries: list[Entry]
    bundled_entries: list[Entry]
    spellings: list[str] = field(default_factory=list)
    solid: bool = False
    coolprop_name: str = ""
    matched_synonym: str = ""  # the spelling that only `chemicals` knew

    @property
    def entries(self) -> list[Entry]:
        return self.user_entries + self.bundled_entries

    @property
    def formula(self) -> str:
        return next(filter(None, [*(entry.formula for entry in self.entries), self.identity.formula]), "")

    def among(self, index: dict[str, list[str]]) -> list[str]:
        """Those names in a `name_index` that mean this compound."""
        texts = (self.name, *self.spellings, self.identity.cas, self.identity.inchikey)
        return [name for text in texts if text for name in index.get(name_key(text), [])]


def name_index(names: Iterable[str], stated: dict[str, Identity]) -> dict[str, list[str]]:
    """The names, filed under their own key and under those of their CAS number and InChIKey."""
    index: dict[str, list[str]] = {}
    for name in names:
        identity = stated.get(name_key(name)) or from_bundled(name) or Identity()
        for text in filter(None, (name, identity.cas, identity.inchikey)):
            index.setdefault(name_key(text), []).append(name)
    return index


def needed_by_fits(solid: bool) -> tuple[str, ...]:
    return MOLAR_MASS + CRITICAL + (VOLUME + SUBLIMATION if solid else ())


def archive_identities(identities: pd.DataFrame | None) -> dict[str, Identity]:
    """The identifiers that came with the data, by name key."""
    found: dict[str, Identity] = {}
    for row in [] if identities is None else identities.fillna("").to_dict("records"):
        if row["inchikey"] or row["cas"]:
            identity = Identity(row["cas"], row["inchikey"], row["formula"], row["inchi"], row["name"])
            found.setdefault(name_key(row["name"]), identity)
    return found


def identify(
    names: Iterable[str], solids: Collection[str], user: list[Entry], stated: dict[str, Identity]
) -> list[Compound]:
    """One compound for each set of spellings, whatever the order of `names`."""
    bundled = bundled_entries()
    compounds: dict[str, Compound] = {}
    by_identifier: dict[str, Compound] = {}
    # The first spelling names a compound that no table holds, so CAS numbers and InChIKeys come last.
    for given in sorted(set(names), key=lambda name: (is_identifier(name), name)):
        new = _compound(given, given in solids, user, bundled, stated)
        identifiers = [text for text in (new.identity.inchikey, new.identity.cas) if text]
        known = (by_identifier[text] for text in identifiers if text in by_identifier)
        compound = compounds.get(name_key(new.name)) or next(known, None)
        if compound is None or (new.user_entries and new.user_entries != compound.user_entries):
            compound = compounds.setdefault(name_key(new.name), new)
        by_identifier |= dict.fromkeys(identifiers, compound)
        compound.spellings.append(given)
        compound.solid |= given in solids
    return list(compounds.values())


def _compound(
    given: str, solid: bool, user: list[Entry], bundled: list[Entry], stated: dict[str, Identity]
) -> Compound:
    key = name_key(given)
    user_rows = [entry for entry in user if key in _keys(entry)]
    bundled_rows = [entry for entry in bundled if key in _keys(entry)]
    identity = next((entry.identity for entry in user_rows if entry.identity), None)
    identity = identity or _stated_or_bundled(given, stated.get(key))
    tabulated = {name for entry in user_rows + bundled_rows for name in entry.values}
    synonym = ""
    unsettled = identity is None and not tabulated.issuperset(needed_by_fits(solid))
    if unsettled and (found := from_chemicals(given) or from_two_names(given)):
        identity = from_bundled(found.cas, found.inchikey) or found
        synonym = given if key != name_key(found.label) and not is_identifier(given) else ""
    if identity:
        user_rows = [entry for entry in user if entry in user_rows or _describes(entry, identity)]
        bundled_rows = [
            entry
            for entry in bundled
            if (entry.identity.same_as(identity) if entry.identity else entry in bundled_rows)
        ]
    identity = identity or Identity()
    reference = bundled_row(identity.cas)
    names = [*(entry.name for entry in user_rows), reference.get("name"), *(row.name for row in bundled_rows)]
    fluids = [*(entry.coolprop_name for entry in user_rows), reference.get("coolprop_name")]
    return Compound(
        next(filter(None, names), given.strip()),
        identity,
        user_rows,
        bundled_rows,
        coolprop_name=next(filter(None, fluids), ""),
        matched_synonym=synonym,
    )


def _keys(entry: Entry) -> set[str]:
    identifiers = entry.identity[:2] if entry.identity else ()
    return {name_key(text) for text in (entry.name, *identifiers) if text}


def _stated_or_bundled(given: str, stated: Identity | None) -> Identity | None:
    """A structure that came with the data outranks the name, which may only settle the stereochemistry."""
    by_name = from_bundled(given)
    if stated is None or (by_name and by_name.same_skeleton(stated)):
        return by_name
    return from_bundled(stated.inchikey or stated.cas) or stated


def _describes(entry: Entry, identity: Identity) -> bool:
    """Whether a row of the user's table is this compound under another name."""
    own = entry.identity
    if own and ((own.inchikey and identity.inchikey) or (own.cas and identity.cas)):
        return own.same_as(identity)
    # Loading `chemicals` takes a second, which a different molar mass saves.
    mass = bundled_row(identity.cas).get("molar_mass_g_mol")
    if mass and abs(entry.values.get("molar_mass_g_mol", mass) / mass - 1) > 0.005:
        return False
    return with_all_identifiers(own or Identity(), entry.name).same_as(identity)
