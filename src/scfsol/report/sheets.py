"""The workbook's sheets, under headings that a reader needs no manual for."""

from collections.abc import Callable, Iterable, Sequence

import numpy as np
import pandas as pd
from openpyxl.utils import get_column_letter

from scfsol.data.conversion import to_g_per_kg, to_g_per_L
from scfsol.evaluate.enthalpies import CAVEAT
from scfsol.evaluate.statuses import explain
from scfsol.fitting.conditions import fluid_molar_mass
from scfsol.models.batches import conditions_of
from scfsol.report.systems.system import ALL_CONCENTRATIONS, System
from scfsol.report.workbook import Formula
from scfsol.study.study import Tables

# Any other column is headed by its name, with spaces.
_HEADINGS = {
    "temperature_K": "T / K",
    "pressure_MPa": "P / MPa",
    "mole_fraction": "y / mole fraction",
    "uncertainty": "standard uncertainty of y",
    "density_kg_m3": "solvent density / (kg/m³)",
    "g_per_L": "solubility / (g/L)",
    "g_per_kg": "solubility / (g/kg)",
    "flags": "doubted by",
    "calculated": "y calculated",
    "deviation": "deviation / %",
    "predict_with": "model to predict with",
    "expected_aard": "error to expect (AARD) / %",
    "equation_to_quote": "equation to quote",
    "crossover_pressure_MPa": "crossover pressure / MPa",
    "n_points": "points",
    "n_parameters": "parameters",
    "aard": "AARD / %",
    "cv_aard": "left-out AARD, an isotherm / %",
    "extrapolation_aard": "left-out AARD, the highest pressures / %",
    "concentration_aard": "left-out AARD, a concentration / %",
    "cosolvent_g_per_L": "cosolvent / (g/L)",
    "r2_ln_y": "R² in ln y",
    "adjusted_r2_ln_y": "adjusted R² in ln y",
    "rmse_ln_y": "RMSE in ln y",
    "r2_y": "R² in y",
    "adjusted_r2_y": "adjusted R² in y",
    "rmse_y": "RMSE in y",
    "aicc": "AICc",
    "std_error": "standard error",
    "live": "y by the formula (change the cells to its left)",
    "ours": "y by scfsol, before any change",
    "ratio": "their y over your curve's",
    "molar_mass_g_mol": "molar mass / (g/mol)",
    "delta_p": "ΔP / %",
    "delta_y": "Δy",
    "calculated_pressure_MPa": "P calculated / MPa",
    "calculated_y1": "y1 calculated",
}
_STATE = ["temperature_K", "pressure_MPa", "density_kg_m3"]
_MIXED = ["second_solute", "third_solute", "cosolvent", "cosolvent_mole_fraction"]
_STATISTICS = (
    "model status objective n_points n_parameters aard r2_ln_y adjusted_r2_ln_y rmse_ln_y r2_y adjusted_r2_y "
    "rmse_y aicc cv_aard extrapolation_aard concentration_aard note remark"
)
_VLE_FITS = (
    "source component_1 component_2 model objective temperature_K n_points status k12 tau12 tau21 delta_p "
    "delta_y n_unsolved at_bound unphysical_k12 spike"
)
_VLE_POINTS = "row component_1 component_2 temperature_K pressure_MPa x1 y1"


def sheets_of(tables: Tables, systems: Sequence[System]) -> dict[str, pd.DataFrame]:
    solids = [system for system in systems if system.kind != "vle"]
    vle_fits = pd.concat([tables["vle_fits"], tables["vle_baseline_fits"]])
    sheets = {
        "Summary": summary_of(systems).dropna(axis=1, how="all"),
        "Points": _each(solids, lambda system: _points(system, tables)),
        "Parameters": _parameters(pd.concat([tables["parameters"], tables["cosolvent_parameters"]]), systems),
        "Statistics": _each(systems, _statistics),
        "Equations": _live(_each(systems, _equations)),
        "Enthalpies": _each(systems, _enthalpies),
        "Crossover": _each(systems, _crossover),
        "Other laboratories": _each(systems, _others),
        "Mixed solids": _without_ids(tables["mixed_solids"]),
        "Enhancement": _each(systems, _enhancement),
        "Cosolvents": _without_ids(tables["cosolvents"]),
        "VLE points": _each([system for system in systems if system.kind == "vle"], _vle_points),
        "VLE fits": vle_fits[_VLE_FITS.split()],
        "Findings": tables["findings"],
        "Names": tables["names"],
        "Properties": tables["properties"],
        "Sources": tables["sources"],
    }
    return {
        title: frame.rename(columns=lambda name: _HEADINGS.get(name, name.replace("_", " ")))
        for title, frame in sheets.items()
    }


def summary_of(systems: Iterable[System]) -> pd.DataFrame:
    """A row for each system. `scfsol report --format` prints it too."""
    rows = []
    for system in systems:
        quoted = system.verdict.equation
        advice = " ".join([f"{system.advice.headline}.", *system.advice.reasons]).replace("`", "")
        rows.append(
            {
                "system": system.title,
                "source": system.source,
                "origin": system.points["origin"].iloc[0],
                "n_points": len(system.points),
                "predict_with": system.advice.model,
                "expected_aard": system.verdict.error_percent,
                "equation_to_quote": quoted and quoted.model.name,
                "equation": quoted and quoted.text,
                "units": quoted and quoted.units,
                "crossover_pressure_MPa": system.crossover_pressure_MPa,
                "advice": advice,
            }
        )
    return pd.DataFrame(rows)


def _each(systems: Iterable[System], rows_of: Callable[[System], pd.DataFrame]) -> pd.DataFrame:
    parts = [(system, rows) for system in systems if len(rows := rows_of(system))]
    if not parts:
        return pd.DataFrame()
    frame = pd.concat([rows for _, rows in parts], ignore_index=True)
    sizes = [len(rows) for _, rows in parts]
    frame.insert(0, "source", np.repeat([system.source for system, _ in parts], sizes))
    frame.insert(0, "system", np.repeat([system.title for system, _ in parts], sizes))
    return frame


def _without_ids(frame: pd.DataFrame) -> pd.DataFrame:
    return frame[[name for name in frame if not name.endswith("_id")]]


def _points(system: System, tables: Tables) -> pd.DataFrame:
    points = system.points
    y, conditions = points["mole_fraction"], conditions_of(points, tables["compounds"])
    solvent, solute = conditions.components.molar_mass_g_mol[:2]
    mixed = [name for name in _MIXED if (tables["points"][name].dropna() != "").any()]
    rows = points[
        ["row", "origin", "solute", "solvent", *mixed, *_STATE, "mole_fraction", "uncertainty"]
    ].assign(
        g_per_L=to_g_per_L(y, solute, solvent, points["density_kg_m3"]),
        g_per_kg=to_g_per_kg(y, solute, fluid_molar_mass(conditions)),
        flags=points["flags"],
    )
    if drawn := system.recommended:
        calculated = drawn.points["calculated"]
        rows = rows.assign(model=drawn.model, calculated=calculated, deviation=100 * (calculated / y - 1))
    return rows


def _vle_points(system: System) -> pd.DataFrame:
    if drawn := system.recommended:
        columns = [*_VLE_POINTS.split(), "model", "calculated_pressure_MPa", "calculated_y1"]
        return drawn.points.assign(model=drawn.model)[columns]
    return system.points[_VLE_POINTS.split()]


def _parameters(parameters: pd.DataFrame, systems: Iterable[System]) -> pd.DataFrame:
    columns = ["model", "parameter", "temperature_K", "value", "std_error", "unit", "role"]
    parameters = parameters.rename(columns={"name": "parameter"})
    rows = parameters.groupby("system_id").indices
    return _each(systems, lambda system: parameters.iloc[rows.get(system.id, [])][columns])


def _statistics(system: System) -> pd.DataFrame:
    if (rows := system.verdict.statistics).empty:
        return rows
    remarks = list(map(_remark, rows["status"], rows["cv_status"]))
    return rows.assign(remark=remarks).filter(_STATISTICS.split())


def _remark(status: str, left_out_status: str) -> str:
    if status != "ok":
        return str(explain(status))
    return "" if left_out_status == "ok" else f"With an isotherm left out, {explain(left_out_status).cause}."


def _equations(system: System) -> pd.DataFrame:
    """Each is set at a measured state, the one of median pressure."""
    order = np.argsort(system.points["pressure_MPa"].to_numpy())
    if system.kind == ALL_CONCENTRATIONS:  # not every equation has a value in the pure solvent
        order = order[system.points["cosolvent_mole_fraction"].to_numpy()[order] > 0]
    middle = int(order[len(order) // 2])
    state = system.points.iloc[middle]
    return pd.DataFrame(
        {
            "model": equation.model.name,
            "equation": equation.text,
            "units": equation.units,
            **{column: state[column] for column in _inputs(system)},
            "live": equation,
            "ours": system.calculated[equation.model.name][middle],
        }
        for equation in system.verdict.equations
    )


def _inputs(system: System) -> list[str]:
    read = [column for equation in system.verdict.equations for column in equation.columns]
    return list(dict.fromkeys([*_STATE, *read]))


def _live(rows: pd.DataFrame) -> pd.DataFrame:
    """Turn each equation into a formula that reads the cells of its own row."""
    if rows.empty:
        return rows
    rows = rows[[*rows.columns.drop(["live", "ours"]), "live", "ours"]]
    letters = {name: get_column_letter(number) for number, name in enumerate(rows, 1)}
    formulas = [
        Formula(equation.formula({name: f"{letter}{line}" for name, letter in letters.items()}))
        for line, equation in enumerate(rows["live"], 2)
    ]
    return rows.assign(live=formulas)


def _enthalpies(system: System) -> pd.DataFrame:
    if (rows := system.enthalpies).empty:
        return rows
    remark = np.where(rows["enthalpy"] == "solvation", CAVEAT, "")
    return rows[["enthalpy", "value", "std_error", "unit", "method"]].assign(remark=remark)


def _crossover(system: System) -> pd.DataFrame:
    if system.kind != "binary" or system.recommended is None:
        return pd.DataFrame()
    row = {"model": system.recommended.model, "crossover_pressure_MPa": system.crossover_pressure_MPa}
    return pd.DataFrame([row | {"remark": system.on_the_crossover}])


def _enhancement(system: System) -> pd.DataFrame:
    columns = ["model", *_STATE, "cosolvent_mole_fraction", "calculated", "lower", "upper"]
    return system.by_concentration.filter([*columns, "enhancement_factor", "warning"])


def _others(system: System) -> pd.DataFrame:
    if (rows := system.others).empty:
        return rows
    return rows.rename(columns={"source": "their_source"})[
        ["their_source", *_STATE, "mole_fraction", "ratio"]
    ]
