"""Settle each property of each compound from the best source that gives a plausible value."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

import pandas as pd

from scfsol.data.compounds import property_candidates as groups
from scfsol.data.compounds.databank import databank_candidates
from scfsol.data.compounds.estimates import crystal_volume_cm3_mol, estimated_candidates
from scfsol.data.compounds.identity import Identity, advice_on_unknown_name, bundled_row, with_all_identifiers
from scfsol.data.compounds.measured import (
    measured_candidates,
    melting_rows,
    reported_candidates,
    walden_candidates,
)
from scfsol.data.compounds.naming import Compound, archive_identities, identify, name_index, needed_by_fits
from scfsol.data.compounds.property_candidates import Candidate, Group, implausible
from scfsol.data.compounds.tables import entries, reference_candidates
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
from scfsol.phrases import listed

_GROUPS_OF_A_FLUID = (groups.MOLAR_MASS, groups.CRITICAL, groups.DIPOLE)
# The melting point comes first, so that a measured one can rule out an estimated Tc and not the reverse.
_GROUPS_OF_A_SOLID = (groups.MELTING, groups.FUSION, *_GROUPS_OF_A_FLUID, groups.VOLUME, groups.SUBLIMATION)
_PROPERTY_NAMES = {
    "molar_mass_g_mol": "molar mass",
    "Tc_K": "critical temperature",
    "Pc_MPa": "critical pressure",
    "omega": "acentric factor",
    "kappa1": "Stryjek-Vera parameter",
    "Tm_K": "melting point",
    "fusion_enthalpy_kJ_mol": "enthalpy of fusion",
    "dipole_D": "dipole moment",
    "solid_volume_cm3_mol": "solid's molar volume",
    **dict.fromkeys(groups.SUBLIMATION, "sublimation pressure"),
}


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
    settled = [_Constants(compound) for compound in identify({*names, *solids}, solids, user, stated)]
    for found in settled:
        compound = found.compound
        _fill_from_tables(found, melting_rows(compound, reported, stated))
        if found.lacks(needed_by_fits(compound.solid)) or (complete and _databank_may_add(found)):
            own = compound.among(measured_names) if compound.solid else []
            _fill_from_elsewhere(found, pressures[pressures["compound"].isin(own)] if own else None)
        if compound.solid and complete:
            found.settle(groups.FUSION, walden_candidates(found.values))
        _report_gaps(found)
    # The user's table is often a copy of the bundled one, whose faults would then be found twice.
    findings = table(FINDING_COLUMNS, [finding for found in settled for finding in found.findings])
    matches = [
        {"given": given, "name": found.compound.name, "known_as": found.compound.identity.label}
        for found in settled
        for given in found.compound.spellings
    ]
    return Resolved(
        {match["given"]: match["name"] for match in matches},
        table(COMPOUND_COLUMNS, [found.row() for found in settled]),
        table(PROPERTY_COLUMNS, [row for found in settled for row in found.properties]),
        findings.drop_duplicates("message", ignore_index=True),
        table(NAME_COLUMNS, matches),
    )


@dataclass
class _Constants:
    """What is settled about one compound so far."""

    compound: Compound
    values: dict[str, float] = field(default_factory=dict)
    properties: list[dict[str, object]] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)

    def lacks(self, names: Group) -> list[str]:
        return [name for name in names if name not in self.values]

    def settle(self, group: Group, candidates: Iterator[Candidate], crystal_volume: float = math.nan) -> None:
        """Take what the group lacks from the first plausible candidates. Later ones are never computed."""
        while self.lacks(group) and (candidate := next(candidates, None)):
            new = {name: value for name, value in candidate.values.items() if name not in self.values}
            if fault := implausible(new, self.values, self.compound.solid, crystal_volume):
                severity: Severity = "warning" if candidate.file else "info"
                self.report(
                    severity,
                    "implausible_property",
                    f"{fault}, so the value from {candidate.source} is not used",
                    candidate,
                )
            elif new:
                self._accept(group, new, candidate)

    def _accept(self, group: Group, new: dict[str, float], candidate: Candidate) -> None:
        if earlier := [name for name in group if name in self.values]:
            message = (
                f"{' and '.join(new)} from {candidate.source} may not suit {' and '.join(earlier)} from "
                "another source. Give Tc_K, Pc_MPa and omega together with --compounds"
            )
            self.report("warning", "mixed_constants", message, candidate)
        if candidate.note:
            self.report("warning", "doubtful_property", candidate.note, candidate)
        self.values |= new
        for name, value in new.items():
            row = (self.compound.name, name, value, candidate.source, name in candidate.estimated)
            self.properties.append(dict(zip(PROPERTY_COLUMNS, row, strict=True)))

    def report(
        self, severity: Severity, check: str, message: str, candidate: Candidate | None = None
    ) -> None:
        file, row = (candidate.file, candidate.row) if candidate else ("", None)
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


def _fill_from_tables(found: _Constants, reported: pd.DataFrame) -> None:
    compound = found.compound
    reference = bundled_row(compound.identity.cas)
    for group in groups.GROUPS:
        for entry in compound.user_entries:
            found.settle(group, entry.candidates(group))
        if group in (groups.MELTING, groups.FUSION):
            found.settle(group, reported_candidates(reported, group))
        for entry in compound.bundled_entries:
            found.settle(group, entry.candidates(group))
        found.settle(group, reference_candidates(reference, group))
        if group == groups.MOLAR_MASS and found.lacks(group):  # the checks on the other values need it
            found.settle(group, databank_candidates(Identity(formula=compound.formula), group, math.nan))
    for number, entry in enumerate(compound.user_entries):
        place = Candidate({}, entry.source, file=entry.file, row=entry.row)
        if number and any(found.values.get(name) != value for name, value in entry.values.items()):
            message = f"The row for {entry.name!r} repeats this compound. The earlier row's values are used"
            found.report("warning", "repeated_compound", message, place)
        mass, expected = entry.values.get("molar_mass_g_mol"), reference.get("molar_mass_g_mol")
        if mass and expected and mass == found.values["molar_mass_g_mol"] and abs(mass / expected - 1) > 0.01:
            message = f"Your molar mass, {mass:g} g/mol, is used, but {reference['formula']} has {expected:g}"
            found.report("warning", "doubtful_property", message, place)


def _databank_may_add(found: _Constants) -> bool:
    """The bundled identities already hold the melting data and dipoles that `chemicals` has."""
    extra = groups.MELTING + groups.FUSION if found.compound.solid else groups.DIPOLE
    return bool(found.lacks(extra)) and not bundled_row(found.compound.identity.cas)


def _fill_from_elsewhere(found: _Constants, pressures: pd.DataFrame | None) -> None:
    compound = found.compound
    identity = compound.identity = with_all_identifiers(compound.identity, compound.name)
    crystal_volume = crystal_volume_cm3_mol(identity.formula) if compound.solid else math.nan
    for group in _GROUPS_OF_A_SOLID if compound.solid else _GROUPS_OF_A_FLUID:
        if group == groups.SUBLIMATION and pressures is not None:
            found.settle(group, measured_candidates(pressures))
        mass = found.values.get("molar_mass_g_mol", math.nan)
        found.settle(group, databank_candidates(identity, group, mass), crystal_volume)
        found.settle(group, estimated_candidates(identity, group), crystal_volume)


def _report_gaps(found: _Constants) -> None:
    compound = found.compound
    if compound.matched_synonym:
        known = compound.identity
        message = f"{compound.matched_synonym!r} is taken to be {known.label} ({known.formula}, {known.cas})"
        found.report("info", "compound_synonym", message)
    if estimated := [row for row in found.properties if row["estimated"]]:
        sources = ", ".join(dict.fromkeys(str(row["source"]) for row in estimated))
        names = _in_words([str(row["property"]) for row in estimated])
        found.report("info", "estimated_property", f"{names} estimated ({sources}), not measured")
    if not (missing := found.lacks(needed_by_fits(compound.solid))):
        return
    unknown = f"{_in_words(missing)} unknown"
    if compound.identity == Identity() and not compound.user_entries:
        sentences = [
            "No compound is known by exactly this name",
            unknown,
            "Check the spelling, or give its `cas` number or its constants with --compounds",
            advice_on_unknown_name(compound.name),
        ]
        found.report("warning", "unknown_compound", ". ".join(filter(None, sentences)))
    elif found.lacks(groups.MOLAR_MASS) and compound.identity.cas:
        message = (
            f"No compound is known by the CAS number {compound.identity.cas}. {unknown}. Give its `formula` "
            "or its constants with --compounds"
        )
        found.report("warning", "unknown_compound", message)
    else:
        found.report("info", "missing_property", f"{unknown}. Give {listed(missing)} with --compounds")


def _in_words(columns: list[str]) -> str:
    """The start of a sentence, such as `The sublimation pressure is`."""
    names = dict.fromkeys(_PROPERTY_NAMES[column] for column in columns)
    return f"The {listed(names)} {'are' if len(names) > 1 else 'is'}"
