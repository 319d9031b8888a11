"""Learn the priors of `auto` from a study's systems, by maximising their marginal likelihood.

python -m scfsol.analysis.priors POINTS.parquet COMPOUNDS.parquet OUT.json
"""

import argparse
import json
import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from scfsol.arrays import Array
from scfsol.data.records import COMPOUND_COLUMNS, POINT_COLUMNS
from scfsol.errors import InputError
from scfsol.files import atomic
from scfsol.models.auto.inputs import Centre, Observations, binned
from scfsol.models.auto.predictive import logit
from scfsol.models.auto.priors import FOLDS, Priors, fold_of
from scfsol.models.auto.process import Prior, ln_evidence
from scfsol.models.batches import binary_points, conditions_of
from scfsol.models.mixtures.systems import cosolvent_systems

# A point with one of these flags is probably not a solid's solubility, or it repeats another point.
_EXCLUDED_FLAGS = {
    *("molten", "high_solubility", "power_of_ten", "duplicate", "copied_series", "filled_down"),
    "cosolvent_rich",
}
_MAX_OBSERVATIONS = 60
_MIN_POINTS = 4
_DECIMALS = 4
_ROUNDS = 3
_ITERATIONS_PER_ROUND = 10
# There are few cosolvent systems to learn from, so their numbers are held closer to the starting values.
_COSOLVENT_PULL = 20.0

# Round values that give each departure its role. The search starts here, and is drawn gently back.
START = Prior(
    trend_mean=np.array([-9.0, 2.0, 3.0, 1.5, 0.0]),
    trend_spread=np.array([2.5, 1.0, 1.5, 0.5, 0.5]),
    ln_size=np.array([[-2.0, 0, 0], [-2.5, 0, 0], [-3.0, 0, 0], [-3.0, 0, 0]]),
    ln_roughness=np.array([[-2.0, 0.3, -3.0], [-2.0, -3.0, 0.2], [-0.5, -0.3, -0.5]]),
    loadings=np.array([[0.0, 0.0], [0.1, 1.0], [0.4, -1.0], [1.2, 0.0], [0.5, 0.0]]),
    noise_spread=np.array([0.6]),
)

Systems = list[tuple[str, Observations]]  # each with the name of its source


class Search(NamedTuple):
    """Where the search for a prior starts, and which numbers it may change."""

    start: Prior = START
    free: Array | None = None  # a boolean for each number of the flattened prior; None frees them all
    pull: float = 6.0  # towards the start: the precision of a normal hyperprior on each number


BINARY_SEARCH = Search()


def training_systems(points: pd.DataFrame, compounds: pd.DataFrame) -> Systems:
    """The measured binary systems that a prior may learn from."""
    return _observed(binary_points(_trusted(points)), compounds)


def training_cosolvents(points: pd.DataFrame, compounds: pd.DataFrame) -> Systems:
    """The measured cosolvent systems that a prior may learn from."""
    return _observed(cosolvent_systems(_trusted(points)), compounds)


def _trusted(points: pd.DataFrame) -> pd.DataFrame:
    trusted = points["flags"].map(lambda flags: _EXCLUDED_FLAGS.isdisjoint(flags.split(","))).astype(bool)
    measured = points["origin"] == "measured"
    return points[trusted & measured & (points["density_kg_m3"] > 0) & (points["mole_fraction"] < 1)]


def _observed(points: pd.DataFrame, compounds: pd.DataFrame) -> Systems:
    systems = []
    for _, rows in points.groupby("system_id"):
        if len(rows) < _MIN_POINTS:
            continue
        conditions = conditions_of(rows, compounds)
        inputs = Centre.of(conditions).inputs(conditions)
        observed = Observations(inputs, logit(rows["mole_fraction"].to_numpy()), np.ones(len(rows)))
        observed = binned(observed, pd.factorize(rows["isotherm_id"])[0], _MAX_OBSERVATIONS).observed
        systems.append((rows["source"].iloc[0], observed))
    return systems


def learn_without(fold: int, systems: Systems, search: Search = BINARY_SEARCH) -> Prior:
    """The prior for this fold, learnt from the systems of all the other folds."""
    others = [(source, observed) for source, observed in systems if fold_of(source) != fold]
    if not others:
        raise InputError(
            "The measured binary systems come from too few sources: each prior must be learnt from sources "
            "other than those that it serves. Give the points of the `thermoml` study."
        )
    # One paper's systems share an apparatus, so they count for less than as many independent ones.
    per_source = Counter(source for source, _ in others)
    importance = np.array([per_source[source] ** -0.5 for source, _ in others])
    prior = _most_probable([observed for _, observed in others], importance, search)
    return prior.with_numbers(prior.flattened().round(_DECIMALS))


def learn_cosolvent_without(fold: int, systems: Systems, binary: Prior) -> Prior:
    """Add a cosolvent's numbers to this fold's binary prior, whose own numbers stay as they are."""
    start = _with_cosolvent(binary)
    if all(fold_of(source) == fold for source, _ in systems):
        print(f"Prior {fold + 1} has no cosolvent system to learn from.", file=sys.stderr)
        return start
    added = np.isfinite(_with_cosolvent(binary.with_numbers(binary.flattened() * np.nan)).flattened())
    return learn_without(fold, systems, Search(start, added, _COSOLVENT_PULL))


def _with_cosolvent(binary: Prior) -> Prior:
    """Add round starting values, with two more departures: of the whole enhancement, and of one series."""

    def with_column(values: Array, value: float) -> Array:
        return np.column_stack([values, np.full(len(values), value)])

    return Prior(
        trend_mean=np.r_[binary.trend_mean, 0.0, 1.0, 0.0, 0.0, 0.0],
        trend_spread=np.r_[binary.trend_spread, 0.4, 0.6, 0.2, 0.6, 0.3],
        ln_size=np.insert(with_column(binary.ln_size, 0.0), -1, [[-1.5, 0, 0, 0], [-2.5, 0, 0, 0]], axis=0),
        ln_roughness=np.vstack(
            [with_column(binary.ln_roughness, -1.0), [-2.0, -0.5, -1.0, -1.0], [-0.5, 0.0, -0.5, 0.5]]
        ),
        loadings=np.insert(binary.loadings, -1, np.zeros((2, 2)), axis=0),
        noise_spread=binary.noise_spread,
    )


def _most_probable(systems: Sequence[Observations], importance: Array, search: Search) -> Prior:
    """`importance` multiplies each system's log likelihood."""
    from scipy.optimize import minimize

    whole = search.start.flattened()
    learnt = np.ones(len(whole), dtype=bool) if search.free is None else search.free
    start = whole[learnt]

    def completed(vector: Array) -> Prior:
        numbers = whole.copy()
        numbers[learnt] = vector
        return search.start.with_numbers(numbers)

    def evidence(vector: Array) -> tuple[float, Array]:
        prior = completed(vector)
        values, gradients = zip(*(ln_evidence(prior, system) for system in systems), strict=True)
        return importance @ np.array(values), importance[:, None] * np.array(gradients)[:, learnt]

    def loss(step: Array, origin: Array, axes: Array) -> tuple[float, Array]:
        vector = origin + axes @ step
        value, gradients = evidence(vector)
        pull = search.pull * (vector - start)
        return pull @ (vector - start) / 2 - value, (pull - gradients.sum(axis=0)) @ axes

    best = start
    for _ in range(_ROUNDS):
        # The systems' gradients estimate the curvature. Along axes scaled by it, few steps are needed.
        _, gradients = evidence(best)
        curvature, directions = np.linalg.eigh(gradients.T @ gradients)
        axes = directions / np.sqrt(curvature + search.pull)
        options = {"maxiter": _ITERATIONS_PER_ROUND}
        found = minimize(loss, np.zeros_like(best), (best, axes), "L-BFGS-B", jac=True, options=options)
        best = best + axes @ found.x
    return completed(best)


def _learn_all(points: pd.DataFrame, compounds: pd.DataFrame) -> Iterator[Priors]:
    binaries, cosolvents = training_systems(points, compounds), training_cosolvents(points, compounds)
    for kind, systems in (("binary", binaries), ("cosolvent", cosolvents)):
        sources = {source for source, _ in systems}
        print(f"{len(systems)} {kind} systems from {len(sources)} sources", file=sys.stderr)
    for fold in range(FOLDS):
        binary = learn_without(fold, binaries)
        yield Priors(binary, learn_cosolvent_without(fold, cosolvents, binary))
        print(f"learnt prior {fold + 1} of {FOLDS}", file=sys.stderr)


def _read(path: Path, columns: dict[str, str]) -> pd.DataFrame:
    try:
        frame = pd.read_parquet(path)
    except (OSError, ValueError) as error:
        raise InputError(f"{path} cannot be read as a Parquet table: {error}") from None
    if missing := [name for name in columns if name not in frame]:
        raise InputError(f"{path} lacks the columns {', '.join(missing)}. Give the points, then compounds.")
    return frame


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        prog="python -m scfsol.analysis.priors", description="Learn the priors of the model `auto`."
    )
    parser.add_argument("points", type=Path, help="a study's points.parquet")
    parser.add_argument("compounds", type=Path, help="its compounds.parquet")
    parser.add_argument("output", type=Path, help="the JSON file to write")
    paths = parser.parse_args(arguments)
    try:
        priors = _learn_all(_read(paths.points, POINT_COLUMNS), _read(paths.compounds, COMPOUND_COLUMNS))
        lines = [json.dumps(prior.to_dict()) for prior in priors]
    except InputError as error:
        print(error, file=sys.stderr)
        return 2
    with atomic(paths.output) as partial:
        partial.write_text("[\n" + ",\n".join(lines) + "\n]\n", encoding="utf-8")
    return 0
