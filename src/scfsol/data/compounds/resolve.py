"""Settle each property of each compound from the best source that gives a plausible value."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

import pandas as pd

from scfsol.data.compounds import property_candidates as offers
from scfsol.data.compounds.databank import databank_offers
from scfsol.data.compounds.estimates import crystal_volume_cm3_mol, estimated_offers
from scfsol.data.compounds.identity import Identity, bundled_row, completed, near_miss
from scfsol.data.compounds.melting import reported_offers, rows_on, walden_offers
from scfsol.data.compounds.naming import Compound, archive_identities, identify, name_index, needed_by_fits
from scfsol.data.compounds.property_candidates import Group, Offer, implausible
from scfsol.data.compounds.sublimation import measured_offers
from scfsol.data.compounds.tables import entries, reference_offers
from scfsol.data.records import (
    COMPOUND_COLUMNS,
    FINDING_COLUMNS,
    MELTING_COLUMNS,
    NAME_COLUMNS,
    PROPERTY_COLUMNS,
    SUBLIMATION_COLUMNS,
    Finding,
    Severity,
    table,
)

_GROUPS_OF_A_FLUID = (offers.MOLAR_MASS, offers.CRITICAL, offers.DIPOLE)
# The melting point comes first, so that a measured one can rule out an estimated Tc and not the reverse.
_GROUPS_OF_A_SOLID = (offers.MELTING, offers.FUSION, *_GROUPS_OF_A_FLUID, offers.VOLUME, offers.SUBLIMATION)


@dataclass(frozen=True)
class Resolved:
    canonical: dict[str, str]  # each given name, and the name that the tables use for it
    compounds: pd.DataFrame
    properties: pd.DataFrame
    findings: pd.DataFrame
    names: pd.DataFrame


def resolve_compounds(
    names: Iterable[str],
    *,
    solids: Iterable[str] = (),
    user_table: pd.DataFrame | None = None,
    identities: pd.DataFrame | None = None,
    sublimation: pd.DataFrame | None = None,
    complete: bool = True,
    melting: pd.DataFrame | None = None,
) -> Resolved:
    """Identify the named compounds and find their properties, as `docs/reference/compounds.md` describes.

    `solids` are the solutes, which also need a solid volume and a sublimation pressure. `identities`,
    `sublimation` and `melting` are those of `Measurements`. With `complete=False`, a compound for which the
    tables give those and the critical constants may lack its melting data, dipole and identifiers.
    """
    solids = set(solids)
    user = [] if user_table is None else entries(user_table)
    stated = archive_identities(identities)
    pressures = table(SUBLIMATION_COLUMNS) if sublimation is None else sublimation
    reported = table(MELTING_COLUMNS) if melting is None else melting
    measured_names = name_index(pressures["compound"].unique(), stated)
    sheets = [_Sheet(compound) for compound in identify({*names, *solids}, solids, user, stated)]
    for sheet in sheets:
        compound = sheet.compound
        _fill_from_tables(sheet, rows_on(compound, reported, stated))
        if sheet.lacks(needed_by_fits(compound.solid)) or (complete and _may_gain_extras(sheet)):
            own = compound.among(measured_names) if compound.solid else []
            _fill_from_elsewhere(sheet, pressures[pressures["compound"].isin(own)] if own else None)
        if compound.solid and complete:
            sheet.settle(offers.FUSION, walden_offers(sheet.values))
        _report_gaps(sheet)
    # The user's table is often a copy of the bundled one, whose faults would then be found twice.
    findings = table(FINDING_COLUMNS, [finding for sheet in sheets for finding in sheet.findings])
    matches = [
        {"given": given, "name": sheet.compound.name, "known_as": sheet.compound.identity.label}
        for sheet in sheets
        for given in sheet.compound.spellings
    ]
    return Resolved(
        {match["given"]: match["name"] for match in matches},
        table(COMPOUND_COLUMNS, [sheet.row() for sheet in sheets]),
        table(PROPERTY_COLUMNS, [row for sheet in sheets for row in sheet.properties]),
        findings.drop_duplicates("message", ignore_index=True),
        table(NAME_COLUMNS, matches),
    )


@dataclass
class _Sheet:
    """What is settled about one compound so far."""

    compound: Compound
    values: dict[str, float] = field(default_factory=dict)
    properties: list[dict[str, object]] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)

    def lacks(self, names: Group) -> list[str]:
        return [name for name in names if name not in self.values]

    def settle(self, group: Group, candidates: Iterator[Offer], crystal_volume: float = math.nan) -> None:
        """Take what the group lacks from the first plausible offers. Later ones are never computed."""
        while self.lacks(group) and (offer := next(candidates, None)):
            new = {name: value for name, value in offer.values.items() if name not in self.values}
            if fault := implausible(new, self.values, self.compound.solid, crystal_volume):
                severity: Severity = "warning" if offer.file else "info"
                self.report(
                    severity,
                    "implausible_property",
                    f"{fault}, so what {offer.source} gives is not used",
                    offer,
                )
            elif new:
                self._accept(group, new, offer)

    def _accept(self, group: Group, new: dict[str, float], offer: Offer) -> None:
        if earlier := [name for name in group if name in self.values]:
            message = (
                f"{' and '.join(new)} from {offer.source} may not suit {' and '.join(earlier)} from "
                "another source; give all three in one row"
            )
            self.report("warning", "mixed_constants", message, offer)
        if offer.note:
            self.report("warning", "doubtful_property", offer.note, offer)
        self.values |= new
        for name, value in new.items():
            row = (self.compound.name, name, value, offer.source, name in offer.estimated)
            self.properties.append(dict(zip(PROPERTY_COLUMNS, row, strict=True)))

    def report(self, severity: Severity, check: str, message: str, offer: Offer | None = None) -> None:
        file, row = (offer.file, offer.row) if offer else ("", None)
        self.findings.append(Finding(file, "", row, severity, check, f"{self.compound.name}: {message}."))

    def row(self) -> dict[str, object]:
        compound = self.compound
        return {
            "name": compound.name,
            "inchikey": compound.identity.inchikey,
            "formula": compound.formula,
            "coolprop_name": compound.coolprop_name,
            **self.values,
        }


def _fill_from_tables(sheet: _Sheet, reported: pd.DataFrame) -> None:
    compound = sheet.compound
    reference = bundled_row(compound.identity.cas)
    for group in offers.GROUPS:
        for entry in compound.user_entries:
            sheet.settle(group, entry.offers(group))
        if group in (offers.MELTING, offers.FUSION):
            sheet.settle(group, reported_offers(reported, group))
        for entry in compound.bundled_entries:
            sheet.settle(group, entry.offers(group))
        sheet.settle(group, reference_offers(reference, group))
        if group == offers.MOLAR_MASS and sheet.lacks(group):  # the checks on the other values need it
            sheet.settle(group, databank_offers(Identity(formula=compound.formula), group, math.nan))
    for number, entry in enumerate(compound.user_entries):
        place = Offer({}, entry.source, file=entry.file, row=entry.row)
        if number and any(sheet.values.get(name) != value for name, value in entry.values.items()):
            message = f"the row for {entry.name!r} repeats this compound, and the earlier row's values win"
            sheet.report("warning", "repeated_compound", message, place)
        mass, expected = entry.values.get("molar_mass_g_mol"), reference.get("molar_mass_g_mol")
        if mass and expected and mass == sheet.values["molar_mass_g_mol"] and abs(mass / expected - 1) > 0.01:
            message = f"molar_mass_g_mol = {mass:g} is kept, but {reference['formula']} gives {expected:g}"
            sheet.report("warning", "doubtful_property", message, place)


def _may_gain_extras(sheet: _Sheet) -> bool:
    """The bundled identities already hold the melting data and dipoles that `chemicals` has."""
    extra = offers.MELTING + offers.FUSION if sheet.compound.solid else offers.DIPOLE
    return bool(sheet.lacks(extra)) and not bundled_row(sheet.compound.identity.cas)


def _fill_from_elsewhere(sheet: _Sheet, pressures: pd.DataFrame | None) -> None:
    compound = sheet.compound
    identity = compound.identity = completed(compound.identity, compound.name)
    crystal_volume = crystal_volume_cm3_mol(identity.formula) if compound.solid else math.nan
    for group in _GROUPS_OF_A_SOLID if compound.solid else _GROUPS_OF_A_FLUID:
        if group == offers.SUBLIMATION and pressures is not None:
            sheet.settle(group, measured_offers(pressures))
        mass = sheet.values.get("molar_mass_g_mol", math.nan)
        sheet.settle(group, databank_offers(identity, group, mass), crystal_volume)
        sheet.settle(group, estimated_offers(identity, group), crystal_volume)


def _report_gaps(sheet: _Sheet) -> None:
    compound = sheet.compound
    if compound.matched_synonym:
        found = compound.identity
        message = f"{compound.matched_synonym!r} is taken to be {found.label} ({found.formula}, {found.cas})"
        sheet.report("info", "compound_synonym", message)
    if estimated := [row for row in sheet.properties if row["estimated"]]:
        sources = ", ".join(dict.fromkeys(str(row["source"]) for row in estimated))
        names = ", ".join(str(row["property"]) for row in estimated)
        sheet.report("info", "estimated_property", f"{names} estimated, from {sources}")
    missing = ", ".join(sheet.lacks(needed_by_fits(compound.solid)))
    if missing and compound.identity == Identity() and not compound.user_entries:
        message = (
            f"no compound is known by exactly this name, so it lacks {missing}. Check the spelling, or add "
            "a row with its `cas` number or its constants to the table of compounds"
        )
        advice = near_miss(compound.name)
        sheet.report("warning", "unknown_compound", f"{message}. {advice}" if advice else message)
    elif sheet.lacks(offers.MOLAR_MASS) and compound.identity.cas:
        message = (
            f"no compound is known by the CAS number {compound.identity.cas}, so it lacks {missing}. Give "
            "its `formula` or its constants in the table of compounds"
        )
        sheet.report("warning", "unknown_compound", message)
    elif missing:
        sheet.report("info", "missing_property", f"no source gives {missing}; the table of compounds can")
