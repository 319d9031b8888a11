"""`auto` against every rival at the rival's best objective, for docs/methods/evidence.md.

Run it in a folder with a finished study. It refits each model under each objective, which takes some minutes.
"""

import argparse
import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

import scfsol
from scfsol.data.records import Dataset
from scfsol.fitting.objectives import OBJECTIVES
from scfsol.models.auto.priors import fold_of

CO2 = "carbon dioxide"
# The form of `auto` and the width of its intervals were chosen on the papers of the other folds.
UNTUNED_FOLDS = (8, 9)
LEAST_ISOTHERMS = 3
RESAMPLES = 2000
# What is left out, and its status and error in the table `validation`.
SCHEMES = {"isotherm": ("status", "cv_aard"), "pressure": ("extrapolation_status", "extrapolation_aard")}
# A model with such a status lacked a constant or the data, so it was never tried.
UNTRIED = ("missing_", "too_few_")


def measured_binaries(study: str) -> Dataset:
    folder = Path("data/processed", study)
    points = scfsol.read_table(folder / "points.parquet").query("origin == 'measured' and kind == 'binary'")
    return Dataset(points.reset_index(drop=True), compounds=scfsol.read_table(folder / "compounds.parquet"))


def under_every_objective(dataset: Dataset, models: list[str]) -> dict[str, pd.DataFrame]:
    """The tables of `scfsol.compare`, stacked, with the objective that each row was asked for."""
    runs = {objective: scfsol.compare(dataset, models, objective=objective) for objective in OBJECTIVES}
    return {
        name: pd.concat([tables[name].assign(objective=objective) for objective, tables in runs.items()])
        for name in ("fits", "validation", "validation_predictions")
    }


def groups_of_systems(points: pd.DataFrame) -> dict[str, pd.Series]:
    """For each group that is reported, the sources of its systems, by `system_id`."""
    systems = points.groupby("system_id").agg(
        source=("source", "first"), solvent=("solvent", "first"), isotherms=("isotherm_id", "nunique")
    )
    systems = systems[systems["isotherms"] >= LEAST_ISOTHERMS]
    in_co2 = systems["solvent"] == CO2
    untuned = systems["source"].map(fold_of).isin(UNTUNED_FOLDS)
    groups = {
        "CO2": in_co2,
        "CO2, folds 0 to 7": in_co2 & ~untuned,
        "CO2, folds 8 and 9": in_co2 & untuned,
        "other solvents": ~in_co2,
        "other solvents, folds 8 and 9": ~in_co2 & untuned,
    }
    return {name: systems.loc[member, "source"] for name, member in groups.items() if member.any()}


def left_out_errors(validation: pd.DataFrame, scheme: str) -> pd.DataFrame:
    """A row a system, and a column a model and objective. A fit that was tried and failed is the worst."""
    status, error = (validation[column] for column in SCHEMES[scheme])
    scored = validation.assign(error=error.where(status == "ok", np.inf).mask(status.str.startswith(UNTRIED)))
    return scored.pivot(index="system_id", columns=["model", "objective"], values="error")


def ratio_interval(auto: pd.Series, rival: pd.Series) -> str:
    """The central 95 % of the ratio of the medians, when the systems are resampled."""
    draws = np.random.default_rng(0).integers(len(auto), size=(RESAMPLES, len(auto)))
    ratios = np.median(auto.to_numpy()[draws], axis=1) / np.median(rival.to_numpy()[draws], axis=1)
    low, high = np.quantile(ratios, [0.025, 0.975], method="nearest")
    return f"{low:.2f} to {high:.2f}"


def rivals_against_auto(errors: pd.DataFrame) -> pd.DataFrame:
    """Each rival beside `auto`, on the systems where both can be tried.

    The rival's objective is chosen after seeing these errors, which favours the rival.
    """
    rows = []
    for model in errors.columns.unique("model").drop("auto"):
        both = errors[model].assign(auto=errors["auto"].iloc[:, 0]).dropna()  # `auto` has no objective
        if both.empty:
            continue
        medians = both.median()
        best = medians.drop("auto").idxmin()
        rows.append(
            {
                "rival": model,
                "systems": len(both),
                **medians.drop("auto").round(1),
                "best": best,
                "auto": round(medians["auto"], 1),
                "ratio": round(medians["auto"] / medians[best], 2),
                "95 %": ratio_interval(both["auto"], both[best]),
            }
        )
    return pd.DataFrame(rows).sort_values("ratio", ascending=False)


def share_within_intervals(points: pd.DataFrame) -> str:
    held = points["mole_fraction"].between(points["lower"], points["upper"])
    return f"{100 * held.mean():.1f} % of {len(held)} points"


def print_comparisons(tables: dict[str, pd.DataFrame], groups: dict[str, pd.Series]) -> None:
    predicted = tables["validation_predictions"].query("model == 'auto' and objective == @OBJECTIVES[0]")
    for scheme in SCHEMES:
        errors = left_out_errors(tables["validation"], scheme)
        for name, sources in groups.items():
            points = predicted[(predicted["scheme"] == scheme) & predicted["system_id"].isin(sources.index)]
            print(f"\n{name}: {len(sources)} systems of {sources.nunique()} papers. Left out: {scheme}")
            print(f"The 90 % intervals of auto hold {share_within_intervals(points)}. Median AARD, %:")
            print(rivals_against_auto(errors.loc[sources.index]).to_string(index=False))


def print_fitted_errors(fits: pd.DataFrame) -> None:
    rows = fits[(fits["status"] == "ok") & (fits["objective"] == "aard") & (fits["solvent"] == CO2)]
    sums = rows.assign(total=rows["aard"] * rows["n_points"]).groupby(["model", "system_id"])
    by_system = sums["total"].sum() / sums["n_points"].sum()
    print("\nCO2: AARD on the fitted points, %, when fitted by AARD")
    print(by_system.groupby("model").agg(systems="size", median="median").round(1).to_string())


def print_coverage(fits: pd.DataFrame) -> None:
    ok = fits[fits["status"] == "ok"]
    tried = fits[~fits["status"].str.startswith(UNTRIED)]
    counts = {name: fits[name].nunique() for name in ("source", "solute", "system_id", "isotherm_id")}
    print("{source} papers, {solute} solutes, {system_id} systems, {isotherm_id} isotherms".format(**counts))
    print(f"{fits.loc[fits['solvent'] == CO2, 'system_id'].nunique()} of the systems are in CO2")
    print(f"{100 * len(ok) / len(tried):.1f} % of the study's {len(tried)} attempted rows of `fits` are ok")
    print(ok.groupby("model")[["system_id", "isotherm_id", "solute"]].nunique().to_string())


def print_intervals_of(model: str, dataset: Dataset, systems: pd.Index) -> None:
    """Leave each isotherm out, and ask `predict` for intervals, which it centres on this model."""
    predicted = []
    for _, points in dataset.points[dataset.points["system_id"].isin(systems)].groupby("system_id"):
        for _, left_out in points.groupby("isotherm_id"):
            try:
                fitted = scfsol.fit(replace(dataset, points=points.drop(left_out.index)), model)
            except scfsol.InputError:  # the model cannot be fitted, so it promises nothing
                continue
            for temperature, rows in left_out.groupby("temperature_K"):
                pressures = rows["pressure_MPa"].unique()
                bounds = fitted.predict(temperature, pressures)[["pressure_MPa", "lower", "upper"]]
                predicted.append(rows.merge(bounds.dropna(), on="pressure_MPa"))
    if predicted:
        print(f"{model}: {share_within_intervals(pd.concat(predicted))}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("study", nargs="?", default="thermoml")
    parser.add_argument("--rivals", nargs="+", help="default: the models of config/config.yaml")
    parser.add_argument("--intervals-of", nargs="*", default=["chrastil", "pr+vdw"], metavar="MODEL")
    arguments = parser.parse_args()
    warnings.filterwarnings("ignore", category=UserWarning)  # most left-out isotherms are extrapolations

    fits = scfsol.read_table(Path("results", arguments.study, "fits.parquet"))
    print_coverage(fits.query("origin == 'measured'"))

    dataset = measured_binaries(arguments.study)
    groups = groups_of_systems(dataset.points)
    tables = under_every_objective(dataset, ["auto", *arguments.rivals] if arguments.rivals else [])
    print_comparisons(tables, groups)
    print_fitted_errors(tables["fits"])

    print("\nCO2, folds 8 and 9, an isotherm left out: the 90 % intervals of other models hold")
    for model in arguments.intervals_of:
        print_intervals_of(model, dataset, groups["CO2, folds 8 and 9"].index)


if __name__ == "__main__":
    main()
