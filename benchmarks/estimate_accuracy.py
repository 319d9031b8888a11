"""How well solubility in CO2 is predicted from no measurement, or from one or two.

    python benchmarks/estimate_accuracy.py ARCHIVE CONSTANTS.csv

Each fold leaves out some papers, and all their solutes from both sets, matched by the InChIKey's first
block. Everything is then learnt again: the estimate, with its own inner folds, and the prior of `auto`.
"""

import argparse
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from scfsol.arrays import take
from scfsol.data.grouping import stable_hash
from scfsol.fitting.pool import SystemKey
from scfsol.models.auto.posterior import condition
from scfsol.models.auto.predictive import Predictive
from scfsol.models.auto.priors import with_structure
from scfsol.models.auto.process import Prior
from scfsol.models.auto.train_priors import learn_without, training_systems
from scfsol.models.batches import conditions_of
from scfsol.models.estimate.coefficients import Coefficients, Properties
from scfsol.models.estimate.curve import curve_of
from scfsol.models.estimate.examples import Examples, measured_points, read_examples
from scfsol.models.estimate.learning import Effort, learn_properties, learn_solubility
from scfsol.models.estimate.solute import Solute
from scfsol.progress import progress

LEVEL = 0.9
WITH_MELTING, STRUCTURE, CONSTANT = "with the melting point", "from structure alone", "a constant"
FEWEST_POINTS = 4
RANDOM_DRAWS = 20  # the same for every system, so that a large one counts no more than a small one
LARGE_G_MOL = 250  # most drugs and dyes are heavier


def left_out_scores(examples: Examples, properties: Properties, folds: int, salt: str) -> pd.DataFrame:
    """A row for each left-out system and case, and for each draw of a random point."""
    dataset, curves = examples.dataset, examples.curves
    points = measured_points(dataset)
    skeleton_of = dataset.points["solute"].map(dataset.compounds.set_index("name")["inchikey"].str[:14])
    papers = sorted(set(points["source"]), key=lambda name: stable_hash(salt + name))
    # Solutes with published constants alone are a second test. Their papers are unknown.
    others = sorted(set(curves["skeleton"]) - set(points["skeleton"]), key=lambda k: stable_hash(salt + k))
    rows = []
    for fold in progress(range(folds), "folds"):
        in_papers = dataset.points["source"].isin(papers[fold::folds])
        unseen = {*skeleton_of[in_papers], *others[fold::folds]}
        kept = curves[~curves["skeleton"].isin(unseen)]
        learnt = Coefficients(properties, learn_solubility(kept, properties, Effort()))
        teachers = dataset.points[~in_papers & ~skeleton_of.isin(unseen)]
        prior = learn_without(-1, training_systems(teachers, dataset.compounds))

        tested = curves["source"].isin(papers[fold::folds]) | curves["skeleton"].isin(others[fold::folds])
        for curve in curves[tested].itertuples():
            scores = at_reference(curve, examples, learnt, kept["level"].median())
            rows += [{"system_id": curve.system_id, **row} for row in scores]
        for system_id, own in points[points["source"].isin(papers[fold::folds])].groupby("system_id"):
            scores = []
            if own["skeleton"].iloc[0] in examples.structures:
                scores += at_points(own, examples, learnt)
            if len(own) >= FEWEST_POINTS:
                scores += from_few_points(own, dataset.compounds, prior, learnt)
            rows += [{"system_id": system_id, **row} for row in scores]
    return pd.DataFrame(rows)


def cases(examples: Examples, skeleton: str, melting_K: float) -> Iterator[tuple[str, Solute]]:
    if np.isfinite(melting_K):
        yield WITH_MELTING, Solute("", examples.structures[skeleton], melting_K, "")
    yield STRUCTURE, Solute("", examples.structures[skeleton], np.nan, "")


def at_reference(known: pd.Series, examples: Examples, learnt: Coefficients, constant: float) -> list[dict]:
    """At 323 K and 750 kg/m³, against the curve through the system's own points."""
    test = "reference state" if known.source else "published constants"
    rows = [{"test": test, "case": CONSTANT, "factor": np.exp(abs(constant - known.level))}]
    for case, solute in cases(examples, known.skeleton, known.Tm_K):
        curve = curve_of(solute, learnt)
        predictive = Predictive(curve.coefficients[:1], curve.spread[:1])
        rows.append({"test": test, "case": case, **score(predictive, -np.logaddexp(0, [-known.level]))})
    return rows


def at_points(own: pd.DataFrame, examples: Examples, learnt: Coefficients) -> list[dict]:
    """At every point as measured, doubtful ones too."""
    rows = []
    for case, solute in cases(examples, own["skeleton"].iloc[0], own["Tm_K"].iloc[0]):
        curve = curve_of(solute, learnt)
        predictive = curve.predict(own["temperature_K"].to_numpy(), own["density_kg_m3"].to_numpy())
        row = {"case": case, **score(predictive, np.log(own["mole_fraction"].to_numpy()))}
        rows.append({"test": "measured points", **row})
        if any("widened" in doubt for doubt in curve.doubts):
            rows.append({"test": "measured points, unlike molecules", **row})
        elif curve.molar_mass_g_mol > LARGE_G_MOL:
            rows.append({"test": f"measured points, others over {LARGE_G_MOL} g/mol", **row})
    return rows


def from_few_points(own: pd.DataFrame, compounds: pd.DataFrame, prior: Prior, learnt: Coefficients) -> list:
    """Give `auto` one or two of a system's points, and score its predictions of the others.

    The central point is the one nearest the middle in T and P. The two points are that one and the one
    furthest from it.
    """
    first = own.iloc[0]
    subject = SystemKey(first["source"], first["solute"], first["solvent"], first["inchikey"])
    steered = with_structure(prior, subject, learnt.solubility.slopes)
    state = own[["temperature_K", "pressure_MPa"]].to_numpy()
    state = (state - state.mean(axis=0)) / (state.std(axis=0) + 1e-6)
    central = (state**2).sum(axis=1).argmin()
    furthest = ((state - state[central]) ** 2).sum(axis=1).argmax()
    conditions, y = conditions_of(own, compounds), own["mole_fraction"].to_numpy()
    drawn = np.random.default_rng(int(stable_hash(first["system_id"]), 16)).integers(
        len(y), size=RANDOM_DRAWS
    )
    rows = []
    for case, used, given in (
        ("one central point", steered, [central]),
        ("one central point, no structure", prior, [central]),
        *(("one random point", steered, [point]) for point in drawn),
        ("two points", steered, [central, furthest]),
    ):
        rest = np.setdiff1d(np.arange(len(y)), given)
        posterior = condition(used, take(conditions, np.array(given)), y[given], np.zeros(len(given), int))
        predictive = posterior.predict(take(conditions, rest))
        rows.append({"test": "the system's other points", "case": case, **score(predictive, np.log(y[rest]))})
    return rows


def score(predictive: Predictive, ln_y: np.ndarray) -> dict[str, float]:
    lower, upper = predictive.interval(LEVEL)
    miss = predictive.ln_y - ln_y
    return {
        "factor": np.exp(np.median(np.abs(miss))),
        "aard": 100 * np.abs(np.expm1(miss)).mean(),
        "square": (miss**2).mean() / np.log(10) ** 2,
        "points": len(ln_y),
        "covered": ((lower <= ln_y) & (ln_y <= upper)).sum(),
    }


def summary(scores: pd.DataFrame) -> pd.DataFrame:
    groups = scores.groupby(["test", "case"])
    return pd.DataFrame(
        {
            "systems": groups["system_id"].nunique(),
            "median factor": groups["factor"].median(),
            "median AARD, %": groups["aard"].median(),
            "RMSE in log10 y": np.sqrt(groups["square"].mean()),
            "points in interval, %": 100 * groups["covered"].sum() / groups["points"].sum(),
        }
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("archive", type=Path)
    parser.add_argument("constants", type=Path)
    parser.add_argument("--folds", type=int, default=10)
    parser.add_argument("--salt", default="benchmark", help="another text deals the papers into other folds")
    given = parser.parse_args()
    examples = read_examples(given.archive, given.constants)
    # These networks see no solute of either set, so one serves every fold.
    properties = learn_properties(examples.properties, Effort())
    scores = left_out_scores(examples, properties, given.folds, given.salt)
    print(summary(scores).round(2).to_string(na_rep=""))


if __name__ == "__main__":
    main()
