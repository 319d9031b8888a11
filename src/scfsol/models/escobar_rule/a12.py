"""Back-calculate the solvent-solute attraction a12 from each measured point (Escobar 2006, chapter 4).

With it come ξ = (a12 − a11)/(a22 − a11) and ψ = a22/a11. Each isotherm is then fitted by ξ = C0 + C1/Pr.
"""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from scfsol.arrays import Array
from scfsol.data.columns import ISOTHERM, counts, flags, numbers, stacked, text
from scfsol.data.records import Dataset
from scfsol.equilibrium.solid import SolidInFluid
from scfsol.models.batches import batch_of, binary_points, isotherm_labels
from scfsol.models.eos import EosModel
from scfsol.models.solid_routes import SUBLIMATION, Solid
from scfsol.thermo.cubics import Pure, R
from scfsol.thermo.mixing import van_der_waals

TABLES = {
    "a12": text("eos")
    | ISOTHERM
    | numbers("pressure_MPa", "reduced_pressure", "mole_fraction", "a12", "a12_geometric_mean", "xi", "psi")
    | flags("beyond_dilute"),
    "isotherm_coefficients": text("eos")
    | ISOTHERM
    | counts("n_points")
    | text("status")
    | numbers("psi", "reduced_temperature", "C0", "C1")
    | flags("beyond_dilute"),
}
_DILUTE_LIMIT = 0.01  # above this mole fraction, taking φ at infinite dilution biases a12
_MIN_POINTS = 3


def a12_tables(
    dataset: Dataset, cubics: Iterable[str], solid: Solid = SUBLIMATION
) -> dict[str, pd.DataFrame]:
    """a12 is in Pa·m⁶/mol². An isotherm that lacks a property gets a status, and has no rows in `a12`."""
    points = binary_points(dataset.points)
    batch = batch_of(points, dataset.compounds).by_isotherm()
    conditions, groups, y = batch.conditions, batch.isotherms, batch.mole_fraction
    scale = (R * conditions.temperature_K) ** 2
    reduced_pressure = conditions.pressure_Pa / conditions.components.Pc_Pa[0]
    by_point, by_isotherm = [], []
    for eos in cubics if len(points) else ():
        model = EosModel(eos, "vdw", solid=solid)
        with np.errstate(all="ignore"):
            status = model.precheck_status(batch)
            pure, pressure, ln_ideal, _ = model.prepare(conditions)
            a11, a22 = pure.a
            a12 = experimental_a12(pure, pressure, ln_ideal, y)
            xi = (a12 - a11) / (a22 - a11)
            centred = 1 / reduced_pressure - groups.spread(groups.mean(1 / reduced_pressure))
            c1 = groups.sum(centred * xi) / groups.sum(centred * centred)
            c0 = groups.mean(xi) - c1 * groups.mean(1 / reduced_pressure)
        rows = points.assign(
            eos=eos,
            reduced_pressure=reduced_pressure,
            a12=a12 * scale,
            a12_geometric_mean=np.sqrt(a11 * a22) * scale,
            xi=xi,
            psi=a22 / a11,
            beyond_dilute=y > _DILUTE_LIMIT,
        )
        by_point.append(rows[groups.spread(status == "ok")])
        too_few = (groups.sizes < _MIN_POINTS) | (groups.max(pressure) == groups.min(pressure))
        status[(status == "ok") & too_few] = "too_few_points"
        status[(status == "ok") & ~np.isfinite(c0)] = "undefined"
        by_isotherm.append(
            isotherm_labels(points, batch).assign(
                eos=eos,
                n_points=groups.sizes,
                status=status,
                psi=groups.mean(a22 / a11),
                reduced_temperature=groups.mean(conditions.temperature_K / conditions.components.Tc_K[0]),
                C0=np.where(status == "ok", c0, np.nan),
                C1=np.where(status == "ok", c1, np.nan),
                beyond_dilute=groups.max(y) > _DILUTE_LIMIT,
            )
        )
    return {
        solid.table(name): stacked(TABLES[name], rows)
        for name, rows in zip(TABLES, (by_point, by_isotherm), strict=True)
    }


def experimental_a12(pure: Pure, pressure_Pa: Array, ln_ideal: Array, mole_fraction: Array) -> Array:
    """The a12/(RT)² that gives each measured solubility, with φ at infinite dilution as in the thesis."""
    zero = np.zeros_like(pressure_Pa)
    # At infinite dilution ln φ is linear in a12, so two values of it give the answer.
    without, geometric = (
        SolidInFluid(van_der_waals, pure, pressure_Pa, ln_ideal, {"k12": (k12,)}).ln_solubility_at(zero)
        for k12 in (1.0, 0.0)
    )
    return np.sqrt(pure.a[0] * pure.a[1]) * (np.log(mole_fraction) - without) / (geometric - without)
