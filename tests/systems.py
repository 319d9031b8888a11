"""Systems for the tests of the models: the bundled measurements, and data that a model generates."""

from functools import cache

import numpy as np
import pandas as pd

from scfsol.data.density import solvent_density
from scfsol.data.ingest import ingest
from scfsol.data.readers import read_file
from scfsol.data.records import SOLUBILITY_COLUMNS, Measurements, table
from scfsol.models.batches import batch_of
from scfsol.models.registry import get_model
from scfsol.papers.escobar2006.reconstruction import reconstruct
from scfsol.resources import bundled_data
from scfsol.thermo.cubics import Components

MCHUGH, SAKO = bundled_data("solubility/mchugh1980.csv"), bundled_data("solubility/sako1994.csv")
# Tc, Pc, omega, molar mass and kappa1: the thesis's, and for the last two made up.
CO2 = (304.25, 7.38e6, 0.225, 44.010, 0.0)
NAPHTHALENE = (748.15, 4.05e6, 0.302, 128.174, 0.0)
MIDDLING = (510.0, 4.7e6, 0.31, 58.0, 0.03)
LIKE_HYDROGEN = (33.0, 1.3e6, -0.22, 2.0, 0.0)  # gives Patel-Teja a negative c, and a negative discriminant
MST_COSOLVENT = {"a": -10500.0, "b": 3.0, "c": 22.0, "d": 8000.0}


def components(*compounds, points=1):
    return Components(*np.repeat(np.array(compounds).T[:, :, None], points, axis=2))


def dataset_of(frame):
    """Ingest rows with the standard input columns."""
    rows = {"file": "made-up.csv", "source": "made-up", "origin": "measured", "basis": "mole_fraction"}
    rows = pd.DataFrame(
        {**rows, **frame, "solubility": frame["mole_fraction"], "row": np.arange(len(frame)) + 2}
    )
    return ingest(Measurements(solubility=table(SOLUBILITY_COLUMNS, rows)))


@cache
def bundled():
    """Every bundled solubility isotherm, measured and reconstructed. Do not change it."""
    frames = [pd.read_csv(path).assign(source=path.stem, origin="measured") for path in (MCHUGH, SAKO)]
    return dataset_of(pd.concat([*frames, reconstruct()], ignore_index=True))


@cache
def mchugh_308():
    dataset = ingest(read_file(MCHUGH))
    dataset.points = dataset.points[dataset.points["temperature_K"] < 310]
    return dataset


def generated(
    name, values, solute="phenanthrene", temperatures=(308, 318, 328), pressures=None, noise=0.0, seed=0
):
    """A dataset in CO2 from this model. A value may be a function of the temperature."""
    pressures = np.linspace(12, 33, 8) if pressures is None else pressures
    temperature, pressure = (axis.ravel() for axis in np.meshgrid(temperatures, pressures, indexing="ij"))
    frame = pd.DataFrame({"temperature_K": temperature * 1.0, "pressure_MPa": pressure * 1.0})
    dataset = dataset_of(frame.assign(solute=solute, solvent="carbon dioxide", mole_fraction=1e-4))
    conditions, model = batch_of(dataset.points, dataset.compounds).conditions, get_model(name)
    at = conditions.temperature_K
    rows = [v(at) if callable(v := values[term.name]) else np.full_like(at, v) for term in model.terms]
    scatter = np.exp(noise * np.random.default_rng(seed).normal(size=len(at)))
    dataset.points["mole_fraction"] = model.solubility(conditions, np.array(rows)) * scatter
    assert dataset.points["mole_fraction"].between(1e-12, 0.2).all()
    return dataset


def cosolvent_frame(fractions=(0, 0.02, 0.04, 0.06), temperatures=(308, 318, 328), name="ethanol", noise=0.0):
    """Made-up points on T ln(y P / bar) = a + b rho + c T + d z, with the constants `MST_COSOLVENT`."""
    z, t, p = (axis.ravel() * 1.0 for axis in np.meshgrid(fractions, temperatures, [12, 16, 22, 30]))
    a, b, c, d = MST_COSOLVENT.values()
    scatter = noise * np.random.default_rng(0).normal(size=len(z))
    y = np.exp((a + b * solvent_density("CO2", t, p) + c * t + d * z) / t + scatter) / (10 * p)
    frame = pd.DataFrame({"temperature_K": t, "pressure_MPa": p, "mole_fraction": y})
    names = {"solute": "benzoic acid", "solvent": "carbon dioxide", "cosolvent": name}
    return frame.assign(**names, cosolvent_mole_fraction=z)
