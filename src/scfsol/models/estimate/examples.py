"""The estimate's training data: solubility curves in CO2, and properties of pure compounds."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from scfsol.data.compounds.measured import measured_candidates
from scfsol.data.density import solvent_density
from scfsol.data.ingest import ingest
from scfsol.data.records import VLE_COLUMNS, Dataset, Measurements, table
from scfsol.data.thermoml import read_archive
from scfsol.errors import InputError
from scfsol.models.auto.predictive import logit
from scfsol.models.estimate.coefficients import curve_terms
from scfsol.models.estimate.curve import DENSITY_RANGE_KG_M3, TEMPERATURE_RANGE_K
from scfsol.models.estimate.descriptors import describe
from scfsol.models.estimate.solute import SOLVENT, Molecule, Structure, from_inchi, from_smiles

CURVE = ["level", "density_slope", "temperature_slope"]
CURVE_SPREAD = [f"{name}_spread" for name in CURVE]

_CONSTANTS = ["smiles", "Tm_K", "k", "a", "b", "t_min_K", "t_max_K", "p_min_bar", "p_max_bar", "flags"]
_EXCLUDED_FLAGS = "power_of_ten|duplicate|copied_series|filled_down|doubtful"  # wrong or repeated points
_WEAK_FLAGS = (
    "poor_fit|flat_in_density|low_density|rows_disagree|falls_with_T"  # such a curve counts for half
)
_HIGHEST_MOLE_FRACTION = 0.2
_MIN_POINTS = 3
# A loose prior, so that a single isotherm has a curve too. Neighbouring points share their errors.
_USUAL_CURVE, _USUAL_SPREAD = np.array([-9, 4.5, 1.7]), np.array([10, 2, 0.7])
_SCATTER, _INDEPENDENT_POINTS = 0.2, 8

_PRESSURE_AT_K = 350.0
_PLAUSIBLE_LN_PA, _PLAUSIBLE_ENTHALPY_OVER_R_K = (-35, 15), (2500, 25000)
_MIN_ATOMS = 5


class Examples(NamedTuple):
    dataset: Dataset  # the archive's points, as a study would fit them
    structures: dict[str, Structure]  # of every solute in either set, by skeleton
    curves: pd.DataFrame  # a row per system; its `source` is "" if it comes from published constants
    properties: pd.DataFrame  # a row per value of a compound that is not among `structures`


def read_examples(archive: Path, constants: Path) -> Examples:
    published, structures = _published_points(constants)
    measurements = read_archive(archive)
    measurements.vle = table(VLE_COLUMNS)
    dataset = ingest(measurements)
    inchis = measurements.identities.drop_duplicates("inchikey").set_index("inchikey")["inchi"]
    measured = measured_points(dataset)
    for inchikey in measured["inchikey"].unique():
        if structure := from_inchi(inchis.get(inchikey, "")):
            structures[inchikey[:14]] = structure
    points = pd.concat([measured[measured["skeleton"].isin(structures)], published], ignore_index=True)
    curves = _curves(points)
    descriptions = {skeleton: describe(structure.molecule) for skeleton, structure in structures.items()}
    curves["description"] = [descriptions[skeleton] for skeleton in curves["skeleton"]]
    return Examples(dataset, structures, curves, _properties(measurements, set(structures)))


def measured_points(dataset: Dataset) -> pd.DataFrame:
    """The measured points in pure CO2, with each solute's InChIKey, skeleton and melting point."""
    compounds = dataset.compounds.set_index("name")
    points = dataset.points[(dataset.points["kind"] == "binary") & (dataset.points["origin"] == "measured")]
    points = points[(points["solvent"] == SOLVENT) & (points["density_kg_m3"] > 0)]
    points = points.join(compounds[["inchikey", "Tm_K"]], on="solute")
    return points.assign(skeleton=points["inchikey"].str[:14])


def _published_points(path: Path) -> tuple[pd.DataFrame, dict[str, Structure]]:
    """Each of Chrastil's curves, ln y = k ln(density) + a/T + b, on a grid over its stated range."""
    try:
        constants = pd.read_csv(path, usecols=_CONSTANTS, dtype={"flags": "str"}).fillna({"flags": ""})
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: cannot be read as a table of Chrastil constants ({error}).") from None
    grids, structures = [], {}
    for row in constants.itertuples():
        structure = from_smiles(row.smiles)
        structures[structure.skeleton] = structure
        axes = np.linspace(row.t_min_K, row.t_max_K, 3), np.linspace(row.p_min_bar, row.p_max_bar, 6) / 10
        temperature, pressure = (axis.ravel() for axis in np.meshgrid(np.unique(axes[0]), axes[1]))
        density = solvent_density("CO2", temperature, pressure)
        grid = {
            "temperature_K": temperature,
            "density_kg_m3": density,
            "mole_fraction": np.exp(row.k * np.log(density) + row.a / temperature + row.b),
        }
        labels = {"system_id": f"constants-{row.Index}", "source": "", "skeleton": structure.skeleton}
        grids.append(pd.DataFrame(grid | labels | {"Tm_K": row.Tm_K, "flags": row.flags}))
    return pd.concat(grids), structures


def _curves(points: pd.DataFrame) -> pd.DataFrame:
    usable = (
        points["density_kg_m3"].between(*DENSITY_RANGE_KG_M3)
        & points["temperature_K"].between(*TEMPERATURE_RANGE_K)
        & (points["mole_fraction"] < _HIGHEST_MOLE_FRACTION)
        & ~points["flags"].str.contains(_EXCLUDED_FLAGS)
    )
    rows = []
    for system_id, own in points[usable].groupby("system_id"):
        if len(own) < _MIN_POINTS:
            continue
        terms = curve_terms(own["temperature_K"].to_numpy(), own["density_kg_m3"].to_numpy())
        precision = _SCATTER**-2 * min(1, _INDEPENDENT_POINTS / len(own))
        covariance = np.linalg.inv(precision * terms @ terms.T + np.diag(_USUAL_SPREAD**-2.0))
        pull = precision * terms @ logit(own["mole_fraction"].to_numpy()) + _USUAL_CURVE / _USUAL_SPREAD**2
        fitted = zip(CURVE + CURVE_SPREAD, np.r_[covariance @ pull, np.diag(covariance) ** 0.5], strict=True)
        quality = 0.5 if own["flags"].str.contains(_WEAK_FLAGS).any() else 1.0
        labels = own.iloc[0][["source", "skeleton", "Tm_K"]].to_dict()
        rows.append({"system_id": system_id, **labels, "quality": quality, **dict(fitted)})
    curves = pd.DataFrame(rows)
    return curves.assign(Tm_K=curves["Tm_K"].fillna(curves.groupby("skeleton")["Tm_K"].transform("median")))


def _properties(measurements: Measurements, solutes: set[str]) -> pd.DataFrame:
    """The solutes are left out, so that their predicted properties are as rough as a new molecule's."""
    molecules, rows = {}, []
    for name, skeleton, molecule, value in (*_tabulated(), *_measured_sublimation(measurements)):
        usable = molecule and molecule.GetNumHeavyAtoms() >= _MIN_ATOMS and np.isfinite(value)
        if usable and skeleton and skeleton not in solutes:
            molecules[skeleton] = molecule
            rows.append((name, skeleton, value))
    values = pd.DataFrame(rows, columns=["property", "skeleton", "value"])
    values = values.groupby(["property", "skeleton"], as_index=False)["value"].median()
    vectors = {skeleton: describe(molecule).vector for skeleton, molecule in molecules.items()}
    return values.assign(vector=[vectors[skeleton] for skeleton in values["skeleton"]])


def _measured_sublimation(measurements: Measurements) -> Iterator[tuple[str, str, Molecule, float]]:
    inchis = measurements.identities.drop_duplicates("name").set_index("name")["inchi"]
    for name, rows in measurements.sublimation.groupby("compound"):
        offer, structure = next(measured_candidates(rows), None), from_inchi(inchis.get(name, ""))
        if offer and structure:
            A, B_K = np.log(10) * np.array(list(offer.values.values()))
            yield "sublimation", structure.skeleton, structure.molecule, _ln_pressure(A, B_K)


def _tabulated() -> Iterator[tuple[str, str, Molecule, float]]:
    """The measured melting points and vapour pressures that `chemicals` holds."""
    from chemicals import miscdata, phase_change
    from chemicals.data_reader import data_source
    from chemicals.identifiers import get_pubchem_db, int_to_CAS
    from rdkit import Chem, rdBase

    values = [
        ("melting_point", cas if isinstance(cas, str) else int_to_CAS(cas), melting_K)
        for source in (phase_change.Tm_ON_data, miscdata.CRC_organic_data)
        for cas, melting_K in source["Tm"].dropna().items()
    ]
    antoine = {
        "sublimation": "Landolt_antoine_sublimation_V20.tsv",
        "vaporisation": "Landolt_antoine_V20.tsv",
    }
    for name, file in antoine.items():
        for row in data_source(file).query("Tmax > Tmin").itertuples():
            # A straight line through the coldest 40 K of the equation's range.
            ends_K = np.array([row.Tmin, min(row.Tmax, row.Tmin + 40)])
            B_K, A = np.polyfit(-1 / ends_K, row.A - row.B / (ends_K + row.C), 1)
            values.append((name, row.Index, _ln_pressure(A, B_K)))
    with rdBase.BlockLogs():
        for name, cas, value in values:
            if (found := get_pubchem_db().search_CAS(cas)) and found.InChI_key and "." not in found.smiles:
                yield name, found.InChI_key[:14], Chem.MolFromSmiles(found.smiles), value


def _ln_pressure(A: float, B_K: float) -> float:
    """ln(P / Pa) = A − B / T at 350 K. It is NaN for a gas, or for constants that cannot be right."""
    value = A - B_K / _PRESSURE_AT_K
    bounded = ((value, _PLAUSIBLE_LN_PA), (B_K, _PLAUSIBLE_ENTHALPY_OVER_R_K))
    return value if all(low < number < high for number, (low, high) in bounded) else np.nan
