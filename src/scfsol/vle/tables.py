"""Vapour-liquid equilibrium: fit every isotherm under each objective. See docs/methods/vle.md."""

import numpy as np
import pandas as pd

from scfsol.arrays import Array, take
from scfsol.data.records import FINDING_COLUMNS, Dataset, table
from scfsol.equilibrium.bubble import fractions
from scfsol.fitting.groups import Groups
from scfsol.vle.isotherms import Isotherms, select_isotherms, swapped
from scfsol.vle.model import VleModel
from scfsol.vle.objectives import OBJECTIVES, bubble_points
from scfsol.vle.options import VleOptions
from scfsol.vle.search import MAX_UNSOLVED_SHARE, Fits, fit_isotherms, has_spike

MIN_LIQUIDS = 3  # distinct mixtures: as many as Wong-Sandler has parameters
_NEAR_BOUND = 0.01

_KEYS = dict.fromkeys(["model", "objective", "source", "component_1", "component_2", "isotherm_id"], "str")
VLE_FIT_COLUMNS = {
    **_KEYS,
    "temperature_K": "float64",
    "polar": "boolean",  # NA where neither a dipole moment nor a formula is known
    "n_points": "int64",  # without the pure-component end points
    "status": "str",
    "k12": "float64",
    "tau12": "float64",
    "tau21": "float64",
    "unphysical_k12": "bool",
    "at_bound": "str",  # the parameters that a bound of the search stopped, joined by commas
    "spike": "bool",  # the model's liquid splits in two, at less of the light compound than was measured
    "objective_value": "float64",
    "delta_p": "float64",  # percent; an unsolved point counts as 100, or as the worst solved one if more
    "delta_y": "float64",  # an unsolved point counts as the greatest error possible
    "n_unsolved": "int64",
    "delta_p_solved": "float64",  # over the solved points alone
    "delta_y_solved": "float64",
    "n_evaluations": "int64",  # of one phase's fugacity coefficients at one point, over all starts
}
VLE_PREDICTION_COLUMNS = {
    **_KEYS,
    "row": "int64",
    "temperature_K": "float64",
    "pressure_MPa": "float64",
    "x1": "float64",
    "y1": "float64",
    "end_point": "bool",
    "status": "str",  # ok, beyond_critical_point or no_bubble_point
    "calculated_pressure_MPa": "float64",
    "calculated_y1": "float64",
}
VLE_TABLES = {
    "vle_fits": VLE_FIT_COLUMNS,
    "vle_baseline_fits": VLE_FIT_COLUMNS,
    "vle_predictions": VLE_PREDICTION_COLUMNS,
    "findings": FINDING_COLUMNS,
}
_DEFAULTS = VleOptions()


def fit_vle(dataset: Dataset, options: VleOptions = _DEFAULTS) -> dict[str, pd.DataFrame]:
    """The tables of `VLE_TABLES`. Every selected isotherm has a row for each model and objective.

    `vle_fits` holds the first of the options' models, and `vle_baseline_fits` the others.
    """
    if dataset.vle_points.empty:
        return {name: table(columns) for name, columns in VLE_TABLES.items()}
    isotherms = select_isotherms(dataset, options)
    results = [_fit(VleModel(name, options.nrtl_alpha), isotherms, options) for name in options.models]
    fits, predictions = (pd.concat(frames, ignore_index=True) for frames in zip(*results, strict=True))
    first = fits["model"] == options.models[0]
    return {
        "vle_fits": table(VLE_FIT_COLUMNS, fits[first]),
        "vle_baseline_fits": table(VLE_FIT_COLUMNS, fits[~first]),
        "vle_predictions": predictions,
        "findings": isotherms.findings,
    }


def _fit(model: VleModel, isotherms: Isotherms, options: VleOptions) -> tuple[pd.DataFrame, pd.DataFrame]:
    fits = isotherms.summary.reset_index(names="isotherm").merge(
        pd.DataFrame({"objective": options.objectives}), how="cross"
    )
    fits = fits.assign(model=model.name, status=_precheck_status(fits), n_unsolved=0, n_evaluations=0)
    fits = fits.assign(unphysical_k12=False, spike=False)
    tried, skipped = fits[fits["status"] == ""], fits[fits["status"] != ""]
    if tried.empty:
        return table(VLE_FIT_COLUMNS, skipped), table(VLE_PREDICTION_COLUMNS)

    problems, index = isotherms.groups.select(tried["isotherm"].to_numpy())
    rows, points = isotherms.rows.iloc[index], take(isotherms.points(model), index)
    mixtures = ~rows["end_point"].to_numpy()
    found, spike = _search(model, isotherms, tried)
    bubble = bubble_points(model, points, problems.spread(found.parameters))
    y_light = np.where(mixtures, fractions(bubble.vapour_logit)[0], points.x1)
    predictions = rows.assign(
        model=model.name,
        objective=problems.spread(tried["objective"].to_numpy()),
        status=np.select(
            [bubble.is_bubble, bubble.separation <= 0], ["ok", "beyond_critical_point"], "no_bubble_point"
        ),
        calculated_pressure_MPa=np.where(bubble.is_bubble, np.exp(bubble.ln_pressure) / 1e6, np.nan),
        calculated_y1=np.where(bubble.is_bubble, swapped(y_light, rows["turned"].to_numpy()), np.nan),
    )
    tried = tried.join(_deviations(predictions[mixtures], problems.spread(tried.index.to_numpy())[mixtures]))
    tried = tried.assign(
        **dict(zip(model.parameter_names, found.parameters, strict=True)),
        unphysical_k12=np.abs(found.parameters[0]) > 1,
        spike=spike,
        objective_value=found.value,
        n_evaluations=found.evaluations,
        n_unsolved=tried["unsolved"],
        status=np.select(
            [tried["unsolved"] > MAX_UNSOLVED_SHARE * tried["n_points"], ~found.converged],
            ["unsolved_points", "not_converged"],
            "ok",
        ),
    )
    if "tau12" in tried:
        tried.loc[tried["turned"], ["tau12", "tau21"]] = tried.loc[
            tried["turned"], ["tau21", "tau12"]
        ].to_numpy()
    fits = pd.concat([tried.assign(at_bound=_at_bound(model, tried)), skipped]).sort_index()
    return table(VLE_FIT_COLUMNS, fits), table(VLE_PREDICTION_COLUMNS, predictions)


def _search(model: VleModel, isotherms: Isotherms, tried: pd.DataFrame) -> tuple[Fits, Array]:
    """The fit of each row of `tried`, and whether it has a spike."""
    chosen, isotherm = np.unique(tried["isotherm"], return_inverse=True)
    summary, index = isotherms.summary.iloc[chosen], isotherms.groups.select(chosen)[1]
    # No binary parameter can change a pure component's vapour pressure.
    points = take(isotherms.points(model), index[~isotherms.rows["end_point"].to_numpy()[index]])
    groups = Groups(summary["n_points"].to_numpy())
    objective = pd.Index(OBJECTIVES).get_indexer(tried["objective"])
    wanted = np.zeros((len(OBJECTIVES), len(chosen)), dtype=bool)
    wanted[objective, isotherm] = True
    every = fit_isotherms(
        model, points, groups, wanted, (summary["n_liquids_with_y"] >= MIN_LIQUIDS).to_numpy()
    )
    found = Fits(*(field[..., objective, isotherm] for field in every))
    return found, has_spike(model, take(points, groups.starts[isotherm]), found.parameters)


def _at_bound(model: VleModel, fits: pd.DataFrame) -> list[str]:
    names = np.array(model.parameter_names)
    pinned = np.isclose(fits[names].to_numpy().T, model.bounds, rtol=0, atol=_NEAR_BOUND).any(axis=0)
    return [", ".join(names[own]) for own in pinned.T]


def _precheck_status(fits: pd.DataFrame) -> Array:
    """Why each fit cannot be tried, or an empty string."""
    needs_y = fits["objective"] != "f3"
    reasons = {
        "too_few_points": fits["n_liquids"] < MIN_LIQUIDS,
        "missing_critical_constants": ~fits["known"],
        "no_vapour_data": needs_y & (fits["n_liquids_with_y"] == 0),
        "too_few_vapour_points": needs_y & (fits["n_liquids_with_y"] < MIN_LIQUIDS),
    }
    return np.select(list(reasons.values()), list(reasons), "")


def _deviations(predictions: pd.DataFrame, fit: Array) -> pd.DataFrame:
    """ΔP and Δy (López, Trejos and Cardona 2006, equations 21 and 22) of each fit."""
    measured_y = predictions["y1"]
    pressure = 100 * (predictions["calculated_pressure_MPa"] / predictions["pressure_MPa"] - 1).abs()
    vapour = (predictions["calculated_y1"] - measured_y).abs()
    errors = pd.DataFrame(
        {
            "delta_p": pressure.fillna(np.fmax(pressure.groupby(fit).transform("max"), 100.0)),
            "delta_y": vapour.where(pressure.notna(), np.maximum(measured_y, 1 - measured_y)),
            "delta_p_solved": pressure,
            "delta_y_solved": vapour,
        }
    )
    return errors.groupby(fit).mean().assign(unsolved=pressure.isna().groupby(fit).sum())
