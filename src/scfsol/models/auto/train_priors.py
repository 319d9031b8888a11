"""The command that learns the priors of `auto`.

python -m scfsol.analysis.priors POINTS.parquet COMPOUNDS.parquet OUT.json
"""

import argparse
import json
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from scfsol.data.records import COMPOUND_COLUMNS, POINT_COLUMNS
from scfsol.errors import InputError
from scfsol.files import atomic
from scfsol.models.auto.cosolvent import PULL_TO_START, starting_prior, with_cosolvent
from scfsol.models.auto.learning import BINARY_SEARCH, Search, flatten, learn_prior, unflatten
from scfsol.models.auto.points import centre_of, logit, pooled
from scfsol.models.auto.priors import FOLDS, Priors, fold_of
from scfsol.models.auto.process import Observations, Prior
from scfsol.models.batches import binary_points, conditions_of
from scfsol.models.mixtures.systems import cosolvent_systems

# Points with these flags are probably not a solid's solubility, or repeat others.
_UNFIT_TO_TEACH = {
    *("molten", "high_solubility", "power_of_ten", "duplicate", "copied_series", "filled_down"),
    "cosolvent_rich",
}
_MAX_OBSERVATIONS = 60
_LEAST_POINTS = 4
_DECIMALS = 4

Systems = list[tuple[str, Observations]]


def training_systems(points: pd.DataFrame, compounds: pd.DataFrame) -> Systems:
    """The source and the observations of each measured binary system that a prior may learn from."""
    return _observed(binary_points(_sound(points)), compounds)


def training_cosolvents(points: pd.DataFrame, compounds: pd.DataFrame) -> Systems:
    """The same of each cosolvent system."""
    return _observed(cosolvent_systems(_sound(points)), compounds)


def _sound(points: pd.DataFrame) -> pd.DataFrame:
    sound = points["flags"].map(lambda flags: _UNFIT_TO_TEACH.isdisjoint(flags.split(","))).astype(bool)
    measured = points["origin"] == "measured"
    return points[sound & measured & (points["density_kg_m3"] > 0) & (points["mole_fraction"] < 1)]


def _observed(points: pd.DataFrame, compounds: pd.DataFrame) -> Systems:
    systems = []
    for _, rows in points.groupby("system_id"):
        if len(rows) < _LEAST_POINTS:
            continue
        conditions = conditions_of(rows, compounds)
        solvent, state = conditions.components, (conditions.pressure_Pa, conditions.density_kg_m3)
        centre = centre_of(solvent.Tc_K[0, 0], solvent.Pc_Pa[0, 0], solvent.molar_mass_g_mol[0, 0], *state)
        inputs = with_cosolvent(centre.inputs(conditions.temperature_K, *state), conditions)
        observed = Observations(inputs, logit(rows["mole_fraction"].to_numpy()), np.ones(len(rows)))
        observed = pooled(observed, pd.factorize(rows["isotherm_id"])[0], _MAX_OBSERVATIONS).observed
        systems.append((rows["source"].iloc[0], observed))
    return systems


def learn_without(fold: int, systems: Systems, search: Search = BINARY_SEARCH) -> Prior:
    others = [(source, observed) for source, observed in systems if fold_of(source) != fold]
    if not others:
        raise InputError(
            "The points hold measured binary systems from too few sources to learn a prior without each "
            "one. Give the points of the `thermoml` study."
        )
    # One paper's systems share an apparatus, so they count for less than as many independent ones.
    per_source = Counter(source for source, _ in others)
    importance = np.array([per_source[source] ** -0.5 for source, _ in others])
    prior = learn_prior([observed for _, observed in others], importance, search)
    return unflatten(flatten(prior).round(_DECIMALS), prior)


def learn_cosolvent_without(fold: int, systems: Systems, binary: Prior) -> Prior:
    """What a cosolvent adds to that fold's binary prior. With nothing to learn from, the starting values."""
    first, free = starting_prior(binary)
    if all(fold_of(source) == fold for source, _ in systems):
        print(f"prior {fold + 1}: no cosolvent system to learn from", file=sys.stderr)
        return first
    return learn_without(fold, systems, Search(first, free, PULL_TO_START))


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
