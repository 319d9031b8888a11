"""Made-up isotherms for the benchmarks: Peng-Robinson curves of the thesis's solutes in CO2, with noise."""

import numpy as np
import pandas as pd

from scfsol.data.compounds import resolve_compounds
from scfsol.models.batches import conditions_of
from scfsol.models.registry import get_model

# teqp changes its alpha function above an acentric factor of 0.491, so all of these lie below it.
SOLUTES = (
    "naphthalene",
    "phenanthrene",
    "anthracene",
    "fluorene",
    "2,6-dimethylnaphthalene",
    "2,3-dimethylnaphthalene",
)
POINTS_PER_ISOTHERM = 8
_TEMPERATURES_K = (308.0, 313.0, 318.0, 323.0)


def isotherms(count: int, seed: int = 0) -> pd.DataFrame:
    """In the standard input columns. Each source has one solute at four temperatures."""
    rng = np.random.default_rng(seed)
    isotherm = np.repeat(np.arange(count), POINTS_PER_ISOTHERM)
    source = isotherm // len(_TEMPERATURES_K)
    pressure = np.tile(np.linspace(11, 32, POINTS_PER_ISOTHERM), count) + rng.uniform(-1, 1, len(isotherm))
    points = pd.DataFrame(
        {
            "source": [f"made-up {seed}-{number:05}" for number in source],
            "solute": np.take(SOLUTES, source, mode="wrap"),
            "solvent": "carbon dioxide",
            "temperature_K": np.take(_TEMPERATURES_K, isotherm, mode="wrap"),
            "pressure_MPa": pressure.round(3),
        }
    )
    compounds = resolve_compounds([*SOLUTES, "carbon dioxide"], solids=SOLUTES).compounds
    conditions = conditions_of(points.assign(density_kg_m3=np.nan), compounds)
    k12 = rng.uniform(0.095, 0.13, source.max() + 1)[source] + rng.normal(0, 0.002, count)[isotherm]
    exact = get_model("pr+vdw").solubility(conditions, k12[None])
    return points.assign(mole_fraction=exact * rng.lognormal(0, 0.08, len(points)))
