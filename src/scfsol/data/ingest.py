"""From measurements as read to points that are ready to fit."""

import re

import numpy as np
import pandas as pd

from scfsol.data import records
from scfsol.data.compounds import Resolved, resolve_compounds
from scfsol.data.enrichment import (
    add_constants,
    add_cosolvent_mole_fractions,
    add_densities,
    add_mole_fractions,
    with_stated_molar_masses,
)
from scfsol.data.grouping import align_components, group_points, group_vle
from scfsol.data.options import IngestOptions
from scfsol.data.records import Dataset, Measurements, table
from scfsol.data.screening import conditions, consistency, mst, repeats, solute
from scfsol.data.screening.checks import DOUBTFUL, hits
from scfsol.data.screening.policy import Screen
from scfsol.data.screening.vle import contradicted_rows
from scfsol.data.split import assign_halves
from scfsol.data.validation import validate_solubility, validate_vle

__all__ = ["IngestOptions", "ingest"]

_SOLIDS = ["solute", "second_solute", "third_solute"]
_SOLUBILITY_NAMES = [*_SOLIDS, "solvent", "cosolvent"]
_VLE_NAMES = ["component_1", "component_2"]
_DEFAULTS = IngestOptions()


def ingest(
    measurements: Measurements,
    options: IngestOptions = _DEFAULTS,
    user_table: pd.DataFrame | None = None,
    *,
    densities: bool = True,
    melting: bool = False,
) -> Dataset:
    """Make one file's measurements ready to fit. Every row left out has a finding that says why.

    `densities=False` is quicker: it skips the densities, the slower sources of properties, and the
    warnings that need them. It keeps the same points. `melting=True` still asks every source of properties.
    """
    thorough = densities or not set(options.exclude_checks).isdisjoint(DOUBTFUL)
    solubility = table(records.SOLUBILITY_COLUMNS, measurements.solubility)
    vle = table(records.VLE_COLUMNS, measurements.vle)
    # A zero concentration is the binary system, which papers list beside the others.
    amounts = ["cosolvent_mole_fraction", "cosolvent_mass_fraction"]
    solubility.loc[solubility[amounts].eq(0).any(axis=1), ["cosolvent", *amounts]] = ["", np.nan, np.nan]

    mentions = pd.concat([_mentions(solubility, _SOLUBILITY_NAMES), _mentions(vle, _VLE_NAMES)])
    resolved = resolve_compounds(
        sorted(set(mentions["name"])),
        solids=sorted(set(mentions.loc[mentions["role"].isin(_SOLIDS), "name"])),
        user_table=user_table,
        identities=measurements.identities,
        sublimation=measurements.sublimation,
        melting=measurements.melting,
        complete=thorough or melting,
    )
    dataset = Dataset(
        compounds=resolved.compounds,
        properties=resolved.properties,
        citations=measurements.citations,
        names=resolved.names,
    )
    found = [_attributed(resolved, mentions)]
    if len(solubility):
        screen = Screen(solubility, options)
        named = _renamed(solubility.assign(stated_solute=solubility["solute"]), _SOLUBILITY_NAMES, resolved)
        points = _screen_solubility(named, resolved.compounds, screen, options, thorough)
        points = points.assign(
            half=assign_halves(points, options.split_by), flags=screen.flags()[points.index]
        )
        dataset.points = table(records.POINT_COLUMNS, points)
        dataset.compounds, dataset.properties = with_stated_molar_masses(resolved, points)
        found.append(screen.findings())
    if len(vle):
        screen = Screen(vle, options)
        points = _screen_vle(_renamed(vle, _VLE_NAMES, resolved), resolved.compounds, screen, options)
        dataset.vle_points = table(records.VLE_POINT_COLUMNS, points)
        found.append(screen.findings())
    dataset.findings = _merged(measurements.findings, pd.concat(found, ignore_index=True))
    return dataset


def _screen_solubility(
    rows: pd.DataFrame, compounds: pd.DataFrame, screen: Screen, options: IngestOptions, thorough: bool
) -> pd.DataFrame:
    rows = add_constants(screen.apply(*validate_solubility(rows)), compounds)
    rows = screen.apply(*add_cosolvent_mole_fractions(rows))
    rows = screen.apply(rows, conditions.impossible_conditions(rows, conditions.freezing_point_K(rows)))
    rows = screen.apply(*add_mole_fractions(add_densities(rows, everywhere=thorough)))
    rows = screen.apply(rows, solute.solvent_fractions(rows))

    kind = np.select(
        [rows["cosolvent"] != "", rows["second_solute"] != ""], ["cosolvent", "mixed_solids"], "binary"
    )
    rows = group_points(rows.assign(kind=kind), options.isotherm_tolerance_K)
    rows = screen.apply(rows, conditions.low_pressures(rows))
    doubts = [
        repeats.duplicates(rows, ["mole_fraction"]),
        repeats.conflicting_repeats(rows),
        repeats.copied_series(rows),
        repeats.filled_down(rows),
        repeats.similar_names(rows),
        conditions.high_pressures(rows),
        conditions.subcritical(rows),
        solute.molten(rows),
        solute.high_solubilities(rows),
        consistency.inconsistent_solubilities(rows),
        consistency.molar_mass_mismatches(rows),
        consistency.unknown_cosolvent_amounts(rows),
        consistency.rich_cosolvents(rows),
    ]
    if thorough:
        doubts += [
            consistency.missing_densities(rows),
            consistency.density_mismatches(rows),
            mst.outliers(rows),
        ]
    return screen.apply(rows, *doubts)


def _screen_vle(
    rows: pd.DataFrame, compounds: pd.DataFrame, screen: Screen, options: IngestOptions
) -> pd.DataFrame:
    rows = screen.apply(*validate_vle(rows))
    rows = screen.apply(rows, conditions.impossible_vle_conditions(rows, compounds))
    rows, turned = align_components(rows)
    rows = group_vle(rows, options.isotherm_tolerance_K)
    order = "restated with {component_1} as component 1, like this source's other rows of the pair"
    return screen.apply(
        rows,
        hits("component_order", rows[turned[rows.index]], order),
        repeats.duplicates(rows, ["x1", "y1"]),
        contradicted_rows(rows),
    )


def _mentions(rows: pd.DataFrame, roles: list[str]) -> pd.DataFrame:
    """Which file and source names which compound, and as what."""
    distinct = rows[["file", "source", *roles]].drop_duplicates()
    mentions = distinct.melt(["file", "source"], var_name="role", value_name="name")
    return mentions[mentions["name"] != ""]


def _renamed(rows: pd.DataFrame, roles: list[str], resolved: Resolved) -> pd.DataFrame:
    canonical = {**resolved.canonical, "": ""}
    return rows.assign(**{role: rows[role].map(canonical).astype("str") for role in roles})


def _attributed(resolved: Resolved, mentions: pd.DataFrame) -> pd.DataFrame:
    """A finding on a compound opens with its name, and belongs to every source that uses it."""
    users = mentions.assign(compound=mentions["name"].map(resolved.canonical))
    users = users[["file", "source", "compound"]].drop_duplicates()
    names = set(users["compound"])

    def subject(message: str) -> str:
        openings = (message[: colon.start()] for colon in re.finditer(": ", message))
        return max(names.intersection(openings), key=len, default="")

    found = resolved.findings.assign(compound=resolved.findings["message"].map(subject).astype("str"))
    # Those on a row of the user's table of compounds have their place already.
    unplaced = (found["file"] == "") & (found["compound"] != "")
    placed = found[unplaced].drop(columns=["file", "source"]).merge(users, on="compound")
    return table(records.FINDING_COLUMNS, pd.concat([found[~unplaced], placed]))


def _merged(read: pd.DataFrame, found: pd.DataFrame) -> pd.DataFrame:
    """The reader's findings and ours. A cell that it could not read is not reported again as missing."""
    place = ["file", "source", "row"]
    unreadable = pd.MultiIndex.from_frame(read.loc[read["excluded"], place])
    again = (found["check"] == "missing_value") & pd.MultiIndex.from_frame(found[place]).isin(unreadable)
    merged = table(records.FINDING_COLUMNS, pd.concat([read, found[~again]]))
    return merged.sort_values([*place, "check", "message"], na_position="first", ignore_index=True)
