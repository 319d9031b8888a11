"""Checks of a row's temperature and pressure, for solubility and VLE alike."""

import numpy as np
import pandas as pd

from scfsol.data.density import loaded_coolprop
from scfsol.data.screening.checks import gather, hits

MAX_TEMPERATURE_K = 1500.0
MAX_PRESSURE_MPA = 1000.0
HIGHEST_FIRST_PRESSURE_MPA = 70.0
USUAL_TEMPERATURES_K = (250.0, 700.0)
# Propane, which stays liquid unusually long, freezes at 0.23 Tc.
LOWEST_REDUCED_TEMPERATURE = 0.2
# Far below the critical pressure a gas is nearly ideal, and dissolves nothing.
IDEAL_GAS_REDUCED_PRESSURE = 0.05
_PRESSURE_UNITS_PER_MPA = {"MPa": 1.0, "bar": 10.0, "kPa": 1000.0}
_STATE = "{temperature_K:g} K and {pressure_MPa:g} MPa"


def impossible_conditions(rows: pd.DataFrame, lowest_K: pd.Series) -> pd.DataFrame:
    """Rows at which no fluid exists or no experiment is run, each with its probable cause."""
    temperature, pressure = rows["temperature_K"], rows["pressure_MPa"]
    frozen, too_hot = temperature < lowest_K, temperature > MAX_TEMPERATURE_K
    if not (frozen | too_hot | (pressure > MAX_PRESSURE_MPA)).any():
        return gather([])
    found, swapped = [], pd.Series(False, index=rows.index)
    for unit, per_MPa in _PRESSURE_UNITS_PER_MPA.items():
        as_K, as_MPa = pressure * per_MPa, temperature / per_MPa
        # 30 MPa is also 300 bar, so a Celsius value in the kelvin column could pass for a swap.
        match = (frozen | too_hot) & ~swapped & as_K.between(*USUAL_TEMPERATURES_K) & as_MPa.between(1, 200)
        if unit == "bar":
            match &= temperature > 100
        swapped |= match
        cause = f"T and P look swapped, since {{as_K:g}} K and {{temperature_K:g}} {unit} would be plausible."
        found.append(hits("swapped_t_p", rows.assign(as_K=as_K)[match], f"{_STATE} are impossible. {cause}"))
    too_cold = f"The fluid is frozen at {_STATE}. Check whether T is in °C, or swapped with P."
    too_warm = "{temperature_K:g} K is too hot for such an experiment. Check the temperature and its unit."
    too_high = "{pressure_MPa:g} MPa is implausible, and probably 1,000 times too large. Check its unit."
    return gather(
        [
            *found,
            hits("impossible_temperature", rows[frozen & ~swapped], too_cold),
            hits("impossible_temperature", rows[too_hot & ~swapped], too_warm),
            hits("pressure_scale", rows[(pressure > MAX_PRESSURE_MPA) & ~swapped], too_high),
        ]
    )


def impossible_vle_conditions(rows: pd.DataFrame, compounds: pd.DataFrame) -> pd.DataFrame:
    """A mixture can be liquid below either triple point, so the bound is a loose one."""
    critical = compounds.set_index("name")["Tc_K"]
    lighter = np.minimum(*(rows[name].map(critical).astype(float) for name in ("component_1", "component_2")))
    lowest = (LOWEST_REDUCED_TEMPERATURE * lighter).fillna(0)
    like_a_temperature = rows["pressure_MPa"].between(*USUAL_TEMPERATURES_K)
    return impossible_conditions(rows, lowest.mask(like_a_temperature, lowest.clip(lower=100)))


def freezing_point_K(rows: pd.DataFrame) -> pd.Series:
    """Below this the solvent is solid: its triple point, or a bound that no common solvent passes."""
    lowest = (LOWEST_REDUCED_TEMPERATURE * rows["solvent_Tc_K"]).fillna(100.0)
    # CoolProp is slow to import, so ask it only about rows that are cold enough to be in doubt.
    cold = (rows["temperature_K"] < np.minimum(0.75 * rows["solvent_Tc_K"], USUAL_TEMPERATURES_K[0])) & (
        rows["coolprop_name"] != ""
    )
    for fluid in rows.loc[cold, "coolprop_name"].unique():
        lowest[cold & (rows["coolprop_name"] == fluid)] = loaded_coolprop().PropsSI("Ttriple", fluid)
    return lowest


def low_pressures(points: pd.DataFrame) -> pd.DataFrame:
    """In a nearly ideal gas y = Psub / P, so y cannot rise with P. Where it does, P is wrong."""
    dilute_gas = (points["pressure_MPa"] < IDEAL_GAS_REDUCED_PRESSURE * points["solvent_Pc_MPa"]) & (
        points["temperature_K"] > 0.9 * points["solvent_Tc_K"]
    )
    if not dilute_gas.any():
        return gather([])
    low = points[dilute_gas]
    logs = np.log(low[["pressure_MPa", "mole_fraction"]])
    centred = logs - logs.groupby(low["isotherm_id"]).transform("mean")
    isotherm = (centred["pressure_MPa"] * centred["mole_fraction"]).groupby(low["isotherm_id"])
    rises = (isotherm.transform("sum") > 1e-9) & (isotherm.transform("size") >= 3)
    # A stray row: 1,000 times its pressure falls among the other pressures of its system.
    others = points["pressure_MPa"].mask(dilute_gas).groupby(points["system_id"])
    lowest, highest = (others.transform(name)[dilute_gas] for name in ("min", "max"))
    stray = (1000 * low["pressure_MPa"]).between(lowest / 2, 2 * highest) & (
        50 * low["pressure_MPa"] < lowest
    )
    wrong = (rises | stray) & (1000 * low["pressure_MPa"] < MAX_PRESSURE_MPA)
    cause = f"At {_STATE} the solvent is a nearly ideal gas"
    too_small = (
        f"{cause}, and cannot dissolve this much. P is probably 1,000 times too small. Check its unit."
    )
    return gather(
        [
            hits("pressure_scale", low[wrong], too_small),
            hits("dilute_gas", low[~wrong], f"{cause}. Check the unit of P."),
        ]
    )


def high_pressures(points: pd.DataFrame) -> pd.DataFrame:
    """Measurements start near the solvent's critical pressure. Bar read as MPa starts ten times higher."""
    lowest = points.groupby("system_id")["pressure_MPa"].transform("min")
    return hits(
        "high_pressure",
        points.assign(lowest=lowest)[lowest > HIGHEST_FIRST_PRESSURE_MPA],
        "Even the lowest pressure of this system is {lowest:g} MPa. Check whether P is in bar.",
    )


def subcritical(points: pd.DataFrame) -> pd.DataFrame:
    """The solvent is a liquid or a gas. The models still apply, but were not built for it."""
    cold = points["temperature_K"] < points["solvent_Tc_K"]
    thin = ~cold & (points["pressure_MPa"] < points["solvent_Pc_MPa"])
    start = "The solvent is not supercritical here: "
    below_Tc = "{temperature_K:g} K is below the critical temperature of {solvent}, {solvent_Tc_K:.1f} K."
    below_Pc = "{pressure_MPa:g} MPa is below the critical pressure of {solvent}, {solvent_Pc_MPa:.2f} MPa."
    return gather(
        [
            hits("subcritical", points[cold], start + below_Tc),
            hits("subcritical", points[thin], start + below_Pc),
        ]
    )
