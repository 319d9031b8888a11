"""The self-consistency test of Méndez-Santiago and Teja: T ln(y P) = A + B ρ + C T within a system."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from scfsol.data.screening.checks import gather, hits

MIN_POINTS = 6
MIN_FACTOR = 2.0
MIN_DEVIATIONS = 5.0
# Sound data bend away from the line as the density falls, so the limit widens and then the test stops.
STRAIGHT_SHARE_OF_TOP_DENSITY = 0.75
MIN_SHARE_OF_TOP_DENSITY = 0.35
POWER_OF_TEN_WITHIN = 0.2  # in log10
MIN_ISOTHERM_POINTS = 3
# At one density, y rises with T as a heat of solution of 0 to about 100 kJ/mol dictates.
MAX_HEAT_OVER_R_K = 12000.0
ISOTHERM_STEP_FACTOR = 3.0
_ITERATIONS = 25
_MAD_TO_DEVIATION = 1.4826


def _line_residuals(points: pd.DataFrame, groups: pd.Series) -> pd.Series:
    """ln(y / the line's y). Each line has the least absolute residuals, so outliers do not pull it."""
    code, names = pd.factorize(groups)
    temperature, density = points["temperature_K"], points["density_kg_m3"]
    terms = pd.DataFrame({"heat": 3000 / temperature, "density": density / temperature})
    terms -= terms.groupby(code).transform("mean")
    design = np.column_stack([np.ones(len(points)), terms])
    target = np.log(points["mole_fraction"] * points["pressure_MPa"]).to_numpy()

    def total(values: NDArray[np.float64]) -> NDArray[np.float64]:
        return np.stack([np.bincount(code, column, len(names)) for column in values.T], axis=-1)

    products = np.asfortranarray((design[:, :, None] * design[:, None, :]).reshape(-1, 9))
    residual = np.ones(len(points))
    for _ in range(_ITERATIONS):
        weight = 1 / np.maximum(np.abs(residual), 0.02)[:, None]
        # The ridge drops a term that the data do not fix, such as T in a single isotherm.
        normal = total(weight * products).reshape(-1, 3, 3) + np.diag([0, 1e-2, 1e-2])
        coefficients = np.linalg.solve(normal, total(weight * design * target[:, None])[..., None])[..., 0]
        residual = target - (design * coefficients[code]).sum(axis=1)
    return pd.Series(residual, index=points.index)


def outliers(points: pd.DataFrame) -> pd.DataFrame:
    """Points far from their system's line, both outright and against the scatter of the others."""
    share = points["density_kg_m3"] / points.groupby("system_id")["density_kg_m3"].transform("max")
    points = points.assign(share=share)[share >= MIN_SHARE_OF_TOP_DENSITY]
    shifted = _shifted_isotherms(points)
    points = points.drop(shifted.index)
    points = points[points.groupby("system_id")["row"].transform("size") >= MIN_POINTS]
    if points.empty:
        return shifted
    residual = _line_residuals(points, points["system_id"])
    scatter = _MAD_TO_DEVIATION * residual.abs().groupby(points["system_id"]).transform("median")
    slack = (STRAIGHT_SHARE_OF_TOP_DENSITY / points["share"]).clip(lower=1)
    far = residual.abs() > np.maximum(slack * np.log(MIN_FACTOR), MIN_DEVIATIONS * scatter)
    decades = residual / np.log(10)
    power = far & (decades.round() != 0) & ((decades - decades.round()).abs() < POWER_OF_TEN_WITHIN)
    points = points.assign(factor=np.exp(residual.abs()), side=np.where(residual > 0, "above", "below"))
    off = "This point is {factor:.1f} times {side} the trend of the others."
    return gather(
        [
            shifted,
            hits("power_of_ten", points[power], f"{off} Check its power of ten."),
            hits("mst_outlier", points[far & ~power], f"{off} Check it for a typing error."),
        ]
    )


def _shifted_isotherms(points: pd.DataFrame) -> pd.DataFrame:
    """A whole isotherm with the wrong power of ten tilts the line, but shows as a step to its neighbours."""
    points = points[points.groupby("isotherm_id")["row"].transform("size") >= MIN_ISOTHERM_POINTS]
    system, isotherm = points["system_id"], points["isotherm_id"]
    log_y, log_density = np.log(points["mole_fraction"]), np.log(points["density_kg_m3"])
    spread = log_density - log_density.groupby(isotherm).transform("mean")
    slope = (spread * log_y).groupby(system).transform("sum") / (spread**2).groupby(system).transform("sum")
    levels = (
        points.assign(level=log_y - slope * log_density, coldness=1 / points["nominal_K"])
        .groupby(["system_id", "nominal_K", "isotherm_id"])[["level", "coldness"]]
        .median()
    )
    step = levels.groupby("system_id").diff()
    margin = np.log(ISOTHERM_STEP_FACTOR)
    up, down = step["level"] > margin - MAX_HEAT_OVER_R_K * step["coldness"], step["level"] < -margin
    shift = (up.astype(int) - down).groupby("system_id").cumsum()
    # The majority is taken to be right. With none, every isotherm is in doubt.
    agreeing = shift.groupby([shift.index.get_level_values("system_id"), shift]).transform("size")
    odd = levels.index[2 * agreeing <= shift.groupby("system_id").transform("size")]
    return hits(
        "power_of_ten",
        points[isotherm.isin(odd.get_level_values("isotherm_id"))],
        "The isotherm at {nominal_K:g} K is further from the others than its temperature can explain. "
        "Check its power of ten.",
    )
