"""The figures of docs/methods/evidence.md that no single table holds, from a finished study."""

import argparse
from pathlib import Path

import numpy as np
import pandas as pd

import scfsol
from scfsol.evaluate.model_set import FitOptions, ModelSet
from scfsol.evaluate.ranking import interval, resamples
from scfsol.evaluate.validation import INTERVAL_LEVEL
from scfsol.models.batches import binary_points, conditions_of

CO2 = "carbon dioxide"


def coverage(fits: pd.DataFrame) -> None:
    ok = fits[fits["status"] == "ok"]
    attempted = fits[~fits["status"].str.startswith(("missing_", "too_few_"))]
    physical = ok[ok["model"].str.contains("+", regex=False) | ok["model"].str.startswith("cluster")]
    print(f"{fits['system_id'].nunique()} systems, {fits['isotherm_id'].nunique()} isotherms")
    print(f"systems with an EoS or cluster fit: {physical['system_id'].nunique()}")
    print(f"solutes with a pr+vdw fit: {ok.loc[ok['model'] == 'pr+vdw', 'solute'].nunique()}")
    print(f"ok: {len(ok)} of {len(attempted)} attempted rows, {100 * len(ok) / len(attempted):.2f} %")
    print(fits["status"].value_counts().to_string())


def fitted_errors(fits: pd.DataFrame) -> None:
    rows = fits[(fits["status"] == "ok") & (fits["solvent"] == CO2) & (fits["scope"] == "system")]
    sums = (
        rows.assign(total=rows["aard"] * rows["n_points"])
        .groupby(["model", "system_id"])[["total", "n_points"]]
        .sum()
    )
    print("\nAARD of each system in CO2")
    print((sums["total"] / sums["n_points"]).groupby("model").agg(["size", "median"]).round(1).to_string())


def auto_against_chrastil(validation: pd.DataFrame, left_out: pd.DataFrame) -> list[str]:
    rows = validation[(validation["solvent"] == CO2) & (validation["n_isotherms"] >= 3)]
    print("\nCO2 systems with three or more isotherms")
    for scheme, column in (("pressure", "extrapolation_aard"), ("isotherm", "cv_aard")):
        errors = rows.pivot(index="system_id", columns="model", values=column)[["auto", "chrastil"]].dropna()
        auto, chrastil = errors.median()
        low, high = interval(np.divide(*np.median(errors.to_numpy()[resamples(len(errors))], axis=1).T))
        points = left_out[(left_out["scheme"] == scheme) & left_out["system_id"].isin(errors.index)]
        held = 100 * points["mole_fraction"].between(points["lower"], points["upper"]).mean()
        print(f"{scheme}: {len(errors)} systems, auto {auto:.1f} %, chrastil {chrastil:.1f} %, ", end="")
        print(f"ratio {auto / chrastil:.3f} ({low:.2f} to {high:.2f}), intervals hold {held:.1f} %")
    return list(errors.index)


def other_models_intervals(points: pd.DataFrame, compounds: pd.DataFrame, names: tuple[str, ...]) -> None:
    """Leave each isotherm out, as the workflow does, and centre the intervals on other models."""
    folds = [
        (rows[rows["isotherm_id"] != name].assign(system_id=name), left_out)
        for _, rows in points.groupby("system_id")
        for name, left_out in rows.groupby("isotherm_id")
    ]
    training, tested = (pd.concat(part, ignore_index=True) for part in zip(*folds, strict=True))
    models = ModelSet.of(training, compounds, FitOptions(names))
    fold, conditions = pd.factorize(tested["isotherm_id"])[0], conditions_of(tested, compounds)
    for name in names:
        lower, upper = models.auto().interval(
            fold, conditions, INTERVAL_LEVEL, models.predict(name, fold, conditions)
        )
        held = tested["mole_fraction"].between(lower, upper)[np.isfinite(lower)]
        print(f"{name}: intervals hold {100 * held.mean():.1f} % of {len(held)} points")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("study", nargs="?", default="thermoml")
    study = parser.parse_args().study

    def measured(folder: str, name: str) -> pd.DataFrame:
        return scfsol.read_table(Path(folder, study, f"{name}.parquet")).query("origin == 'measured'")

    coverage(measured("results", "fits"))
    fitted_errors(measured("results", "fits"))
    systems = auto_against_chrastil(
        measured("results", "validation"), measured("results", "validation_predictions")
    )
    points = binary_points(measured("data/processed", "points"))
    compounds = scfsol.read_table(Path("data/processed", study, "compounds.parquet"))
    other_models_intervals(
        points[points["system_id"].isin(systems)], compounds, ("chrastil", "mst", "pr+vdw", "cluster3")
    )


if __name__ == "__main__":
    main()
