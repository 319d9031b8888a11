"""The shipped priors on the ThermoML sample's CO2 systems, against Chrastil by plain least squares."""

import numpy as np
import pytest

from scfsol.arrays import take
from scfsol.data.ingest import ingest
from scfsol.data.records import Measurements
from scfsol.fitting.pool import SystemKey
from scfsol.models.auto.posterior import ENOUGH_POINTS, condition
from scfsol.models.auto.priors import ShippedPriors


@pytest.fixture(scope="module")
def systems(thermoml_sample, made_up):
    dataset = ingest(
        Measurements(solubility=thermoml_sample.solubility, identities=thermoml_sample.identities)
    )
    co2 = dataset.compounds.set_index("name").loc["carbon dioxide"]
    solvent = co2.Tc_K, co2.Pc_MPa * 1e6, co2.molar_mass_g_mol
    points = dataset.points.query("kind == 'binary' and solvent == 'carbon dioxide' and density_kg_m3 > 0")
    return [
        (
            ShippedPriors().without(SystemKey(rows.source.iloc[0], "", "")).binary,
            made_up.conditions(rows.temperature_K, rows.pressure_MPa, rows.density_kg_m3.to_numpy(), solvent),
            rows.mole_fraction.to_numpy(),
            rows.isotherm_id.factorize()[0],
        )
        for _, rows in points.groupby("system_id")
        if rows.isotherm_id.nunique() >= 3
    ]


def chrastil(at, y, kept, left_out):
    ln_density = np.log(at.density_kg_m3)
    design = np.column_stack([np.ones_like(y), ln_density, 300 / at.temperature_K])
    ln_concentration = np.log(y / (1 - y)) + ln_density
    ln_ratio = design @ np.linalg.lstsq(design[kept], ln_concentration[kept])[0] - ln_density
    return np.exp(-np.logaddexp(0, -ln_ratio[left_out]))


def each_isotherm(at, isotherm):
    return [isotherm == label for label in np.unique(isotherm)]


def highest_pressures(at, isotherm):
    return [at.pressure_Pa >= np.quantile(at.pressure_Pa, 0.75)]


@pytest.mark.parametrize("scheme", [each_isotherm, highest_pressures])
def test_auto_beats_chrastil_with_honest_intervals(systems, scheme):
    aards, covered = [], []
    for prior, at, y, isotherm in systems:
        errors = []
        for mask in scheme(at, isotherm):
            kept, left_out = np.flatnonzero(~mask), np.flatnonzero(mask)
            if len(kept) < ENOUGH_POINTS:
                continue
            predictive = condition(prior, *take((at, y, isotherm), kept)).predict(take(at, left_out))
            both = np.array([np.exp(predictive.ln_y), chrastil(at, y, kept, left_out)])
            errors.append(np.abs(both / y[left_out] - 1))
            low, high = np.exp(predictive.interval(0.9))
            covered.extend((low <= y[left_out]) & (y[left_out] <= high))
        if errors:
            aards.append(np.hstack(errors).mean(axis=1))
    ours, theirs = np.median(aards, axis=0)
    assert len(aards) > 150
    assert ours <= 0.85 * theirs
    assert 0.85 <= np.mean(covered) <= 0.95
