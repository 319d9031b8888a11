"""The systems that are modelled only at their own points: mixtures of solids, and vapour with liquid."""

import numpy as np
import pandas as pd

from scfsol.data.records import Dataset
from scfsol.evaluate.densities import reference_densities
from scfsol.evaluate.statuses import explain
from scfsol.phrases import counted, listed
from scfsol.report.html.systems import Tables, with_system_ids
from scfsol.report.html.wording import Answer, model_title, number
from scfsol.report.series import Drawn, with_series
from scfsol.report.systems.system import System, title_of
from scfsol.vle.envelopes import vle_envelopes
from scfsol.vle.objectives import OBJECTIVES
from scfsol.vle.options import VleOptions

_POINT = ["isotherm_id", "temperature_K", "pressure_MPa"]
_USUAL_OBJECTIVE = "f3"  # docs/guide/vle.md says why


def mixture_systems(points: pd.DataFrame, compounds: pd.DataFrame, tables: Tables) -> list[System]:
    """Each is drawn with the model that comes nearest to its points."""
    predictions, curves, systems = tables["mixture_predictions"], tables["mixture_curves"], []
    for system_id, own in points.groupby("system_id", sort=False):
        own = with_series(own.reset_index(drop=True))
        rows = predictions[predictions["system_id"] == system_id]
        error = 100 * (rows["calculated"] / rows["mole_fraction"] - 1).abs()
        errors = error.groupby(rows["model"]).mean(skipna=False).dropna().sort_values()
        advice = _on_a_mixture(errors, rows["status"])
        system = System(str(system_id), own["kind"].iloc[0], title_of(own.iloc[0]), own, advice)
        if model := advice.model:
            calculated = rows.loc[rows["model"] == model, [*_POINT, "calculated"]].drop_duplicates(_POINT)
            lines = curves[(curves["system_id"] == system_id) & (curves["model"] == model)]
            lines = lines.merge(own[["isotherm_id", "series"]].drop_duplicates())
            # The file's own densities would differ from these, and bend the curves.
            if np.allclose(reference_densities(own, compounds), own["density_kg_m3"]):
                lines["density_kg_m3"] = reference_densities(lines, compounds)
            system.recommended = Drawn(model, own.merge(calculated, how="left"), lines)
        systems.append(system)
    return systems


def _on_a_mixture(errors: pd.Series, statuses: pd.Series) -> Answer:
    if errors.empty:
        return _unmodelled(statuses)
    each = [
        f"`{name}` misses them by {number(error)} %: {model_title(name)}." for name, error in errors.items()
    ]
    caution = "No point was left out, so a fitted model may do worse on new points."
    return Answer(f"`{errors.index[0]}` comes nearest to these points", [*each, caution], errors.index[0])


def _unmodelled(statuses: pd.Series) -> Answer:
    reasons = [str(explain(status)) for status in statuses[statuses != "ok"].unique()]
    return Answer("No model could be fitted", list(dict.fromkeys(reasons)))


def vle_systems(dataset: Dataset, tables: Tables, options: VleOptions) -> list[System]:
    fits = pd.concat([tables["vle_fits"], tables["vle_baseline_fits"]], ignore_index=True)
    findings, systems = tables["findings"], []
    doubted = pd.MultiIndex.from_frame(findings.loc[findings["severity"] != "info", ["source", "row"]])
    for system_id, own in with_system_ids(dataset.vle_points).groupby("system_id", sort=False):
        flags = np.where(pd.MultiIndex.from_frame(own[["source", "row"]]).isin(doubted), "doubted", "")
        own = with_series(own.assign(origin="measured", flags=flags).reset_index(drop=True))
        tried = fits[fits["isotherm_id"].isin(own["isotherm_id"])]
        system = System(str(system_id), "vle", vle_title(own), own, vle_advice(own, fits))
        if len(chosen := _chosen(tried)):
            model, objective = chosen[["model", "objective"]].iloc[0]
            rows = tables["vle_predictions"]
            rows = rows[(rows["model"] == model) & (rows["objective"] == objective)]
            calculated = rows[["isotherm_id", "row", "calculated_pressure_MPa", "calculated_y1"]]
            points = own.merge(calculated.drop_duplicates(["isotherm_id", "row"]), how="left")
            series = dict(own[["isotherm_id", "series"]].to_numpy())
            curves = [
                pd.DataFrame(
                    {"x1": curve.x1, "y1": curve.y1, "pressure_MPa": curve.pressure_Pa / 1e6}
                ).assign(series=series[isotherm])
                for (_, _, isotherm), curve in vle_envelopes(dataset, chosen, options).items()
            ]
            system.recommended = Drawn(f"{model}, {objective}", points, pd.concat(curves))
            system.vle_fits = chosen
        systems.append(system)
    return systems


def vle_title(points: pd.DataFrame) -> str:
    return " + ".join(points[["component_1", "component_2"]].iloc[0])


def vle_advice(points: pd.DataFrame, fits: pd.DataFrame) -> Answer:
    """Which of the fits to use for one system's points, and how near it comes."""
    tried = fits[fits["isotherm_id"].isin(points["isotherm_id"])]
    chosen = _chosen(tried)
    return _on_vle(chosen, points["isotherm_id"].nunique()) if len(chosen) else _unmodelled(tried["status"])


def _chosen(fits: pd.DataFrame) -> pd.DataFrame:
    """Of the model and objective that fit most isotherms: the usual objective, and then the first model."""
    candidates = [
        rows for _, rows in fits[fits["status"] == "ok"].groupby(["model", "objective"], sort=False)
    ]
    return max(
        candidates,
        key=lambda rows: (len(rows), rows["objective"].iloc[0] == _USUAL_OBJECTIVE),
        default=fits[:0],
    )


def _on_vle(fits: pd.DataFrame, n_isotherms: int) -> Answer:
    model, objective = fits[["model", "objective"]].iloc[0]
    vapour = "" if fits["delta_y"].isna().all() else f", and y1 by {fits['delta_y'].mean():.2g}"
    pressure = f"{number(np.average(fits['delta_p'], weights=fits['n_points']), 2)} %"
    reasons = [
        f"Fitted to {OBJECTIVES[objective]} (`{objective}`), it misses the pressure by {pressure} on average"
        f"{vapour}.",
        "These errors are on the fitted points. Each isotherm has its own parameters, so expect more "
        "at another temperature.",
    ]
    if unfitted := n_isotherms - len(fits):
        reasons.append(f"It leaves {counted(unfitted, 'isotherm')} unfitted.")
    for hit, caution in (
        (fits["n_unsolved"] > 0, "some points have no bubble point, and count as large errors"),
        (
            fits["at_bound"] != "",
            "the data do not fix a parameter, so it ended at its allowed limit",
        ),
        (fits["spike"], "do not use it for liquids with less gas than was measured"),
        (fits["unphysical_k12"], "k12 is beyond ±1, and has no physical meaning"),
    ):
        if hit.any():
            reasons.append(
                f"At {listed(f'{kelvin:.5g}' for kelvin in fits['temperature_K'][hit])} K, {caution}."
            )
    return Answer(f"Use `{model}`", reasons, f"{model}, {objective}")
