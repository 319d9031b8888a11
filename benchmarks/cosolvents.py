"""Models with a cosolvent, and the warning of two phases, for docs/methods/evidence.md.

Run it in a folder with a finished study. Each paper is predicted with the prior that never saw it.
"""

import argparse
from pathlib import Path

import numpy as np
import pandas as pd
from accuracy import CO2, ratio_interval, share_within_intervals

import scfsol
from scfsol.arrays import take
from scfsol.data.records import Dataset
from scfsol.equilibrium.stability import K12, splits
from scfsol.evaluate.kinds import COSOLVENT, FRACTION
from scfsol.evaluate.ranking import scored
from scfsol.evaluate.validation import INTERVAL_LEVEL
from scfsol.fitting.objectives import OBJECTIVES
from scfsol.models.auto.priors import fold_of
from scfsol.models.batches import components_of
from scfsol.models.registry import DEFAULT_MODEL, default_cosolvent_models
from scfsol.study.options import FitOptions
from scfsol.study.study import Study

# The cosolvent's part of `auto`, and the width of its intervals, were chosen on the other folds.
UNTUNED_FOLDS = (7, 8, 9)
DILUTE = 0.15
JOUYBAN_PAPER = "10.1021/acs.jced.9b00732"  # whose abstract gives an AARD of about 5 %
# Liquids that serve as cosolvents, besides those of the study's own solubility data.
OTHER_LIQUIDS = ("propan-1-ol", "propan-2-ol", "butan-1-ol", "toluene")


def groups_of(rows: pd.DataFrame) -> dict[str, pd.DataFrame]:
    untuned = rows["source"].map(fold_of).isin(UNTUNED_FOLDS)
    return {"all papers": rows, "folds 0 to 6": rows[~untuned], "folds 7 to 9": rows[untuned]}


def rivals_against_auto(validation: pd.DataFrame, scheme: str) -> pd.DataFrame:
    """Each rival at its best objective, where both can be tried. Hindsight favours the rival."""
    ((status, error),) = [(one.status, one.error) for one in COSOLVENT.schemes if one.name == scheme]
    errors = validation.assign(error=scored(validation[status], validation[error]))
    errors = errors.pivot(index="system_id", columns=["model", "objective"], values="error")
    auto, rows = errors["auto"].iloc[:, 0], []
    rivals = {model: errors[model] for model in errors.columns.unique("model").drop("auto")}
    together = errors.drop(columns="auto", level="model")
    rivals["(all at once)"] = together.set_axis(together.columns.map(", ".join), axis=1)
    for model, own in rivals.items():
        both = own.assign(auto=auto).dropna()
        if len(both):
            medians = both.median()
            best = medians.drop("auto").idxmin()
            figures = {"best": best, "its": medians[best], "auto": medians["auto"]}
            ratio = {
                "ratio": medians["auto"] / medians[best],
                "95 %": ratio_interval(both["auto"], both[best]),
            }
            rows.append({"rival": model, "systems": len(both), **figures, **ratio})
    rows.append({"rival": "(auto alone)", "systems": auto.count(), "auto": auto.median()})
    return pd.DataFrame(rows).round(2)


def from_the_binary_alone(study: Study) -> pd.DataFrame:
    """Each point with a cosolvent, predicted from its source's points without one."""
    points, system = study.points, study.fitter.batch.system_points.index
    pure = (points[FRACTION] == 0).to_numpy()
    asked = np.flatnonzero(~pure & np.isin(system, system[pure]))
    fit = study.fitter.for_folds(np.flatnonzero(pure), system[pure]).fit(DEFAULT_MODEL)
    fold, conditions = (
        np.unique(system[asked], return_inverse=True)[1],
        take(study.fitter.batch.conditions, asked),
    )
    y, _, (lower, upper) = fit.predict(fold, conditions, INTERVAL_LEVEL)
    ignored = fit.predict(fold, conditions._replace(cosolvent_fraction=np.zeros(len(asked)))).mole_fraction
    return points.iloc[asked].assign(calculated=y, lower=lower, upper=upper, ignored=ignored)


def print_estimates(points: pd.DataFrame) -> None:
    for name, rows in groups_of(points).items():
        misses = np.log(rows[["calculated", "ignored"]].div(rows["mole_fraction"], axis=0)).abs()
        by_system = np.exp(misses.groupby(rows["system_id"]).median().median())
        held = rows["mole_fraction"].between(rows["lower"], rows["upper"]).groupby(rows["system_id"]).mean()
        print(
            f"{name}: {len(held)} systems. Median factor {by_system['calculated']:.2f} by system and "
            f"{np.exp(misses['calculated'].median()):.2f} by point; {by_system['ignored']:.2f} if the "
            f"cosolvent is ignored. Intervals hold {share_within_intervals(rows)}, or "
            f"{100 * held.mean():.1f} % by system. "
            f"Median upper / lower: {(rows['upper'] / rows['lower']).median():.0f}"
        )


def print_coverage(dataset: Dataset, study: Study) -> None:
    """A series has a fit if every one of its points has."""
    place, points = (
        ["file", "source", "solute", "cosolvent", "row"],
        dataset.points.query("kind == 'cosolvent'"),
    )
    dilute = points[~(points.groupby("system_id")[FRACTION].transform("median") >= DILUTE)]
    for model in study.models:
        fitted = study.points_for(model)[np.isfinite(study.fit(model).calculated())]
        has = pd.MultiIndex.from_frame(dilute[place]).isin(pd.MultiIndex.from_frame(fitted[place]))
        whole = pd.Series(has).groupby(dilute["system_id"].to_numpy()).all()
        print(f"{model.name}: {whole.sum()} of {len(whole)}")


def print_published_fit(study: Study) -> None:
    rows = study.statistics.query("source == @JOUYBAN_PAPER and model == 'jouyban-cosolvent'")
    print(rows[["source", "model", "objective", "n_points", "aard"]].round(1).to_string(index=False))


def print_phase_check(vle: pd.DataFrame, dataset: Dataset) -> None:
    """A tenth below a measured bubble pressure there are two phases, and a tenth above it there is one."""
    first = vle["component_1"] == CO2
    vle = vle.assign(
        solvent=CO2,
        liquid=vle["component_2"].where(first, vle["component_1"]),
        z=(1 - vle["x1"]).where(first, vle["x1"]),
    )
    vle = vle[
        (first | (vle["component_2"] == CO2))
        & vle["liquid"].isin([*dataset.points["cosolvent"], *OTHER_LIQUIDS])
    ]
    vle = vle[vle["temperature_K"].between(300, 360) & vle["z"].between(0.001, 0.35)]
    fluids = components_of(dataset.compounds, vle["solvent"], vle["liquid"])
    temperature, pressure, z = (
        vle["temperature_K"].to_numpy(),
        1e6 * vle["pressure_MPa"].to_numpy(),
        vle["z"].to_numpy(),
    )
    print(f"{len(vle)} bubble points of CO2 with {vle['liquid'].nunique()} liquids")
    for k12 in (0.0, 0.06, K12, 0.1):
        below, above = (splits(fluids, temperature, factor * pressure, z, k12) for factor in (0.9, 1.1))
        print(f"k12 = {k12}: warns of {100 * below.mean():.0f} % below, and {100 * above.mean():.0f} % above")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("study", nargs="?", default="thermoml")
    folder = Path("data/processed", parser.parse_args().study)
    points = scfsol.read_table(folder / "points.parquet").query("origin == 'measured'")
    dataset = Dataset(
        points.reset_index(drop=True), compounds=scfsol.read_table(folder / "compounds.parquet")
    )

    rivals = {
        name: Study(dataset, FitOptions.of(default_cosolvent_models(), name), COSOLVENT)
        for name in OBJECTIVES
    }
    auto = Study(dataset, FitOptions((DEFAULT_MODEL,)), COSOLVENT)
    studies = {"posterior": auto, **rivals}
    validation = pd.concat(
        one.validation_tables()["validation"].assign(objective=name) for name, one in studies.items()
    )
    systems = auto.systems
    left_out = auto.validation_tables()["validation_predictions"].merge(systems[["system_id", "source"]])
    print(f"{len(systems)} cosolvent systems from {systems['source'].nunique()} papers")
    for scheme in ("isotherm", "concentration"):
        predicted = groups_of(left_out[left_out["scheme"] == scheme])
        for name, rows in groups_of(validation).items():
            print(f"\n{name}. Left out: {scheme}. Intervals hold {share_within_intervals(predicted[name])}")
            print(rivals_against_auto(rows, scheme).to_string(index=False))

    print("\nFrom the binary alone")
    print_estimates(from_the_binary_alone(auto))
    print(f"\nSeries with z under {DILUTE} that get a fit")
    for study in (auto, rivals["aard"]):
        print_coverage(dataset, study)
    print("\nA fit whose AARD was published")
    print_published_fit(rivals["aard"])
    mixed = Dataset(dataset.points[dataset.points["kind"] == "cosolvent"], compounds=dataset.compounds)
    print_published_fit(Study(mixed, FitOptions.of(["jouyban-cosolvent"], "aard"), COSOLVENT))
    print("\nThe warning of two phases")
    print_phase_check(scfsol.read_table(folder / "vle_points.parquet"), dataset)


if __name__ == "__main__":
    main()
