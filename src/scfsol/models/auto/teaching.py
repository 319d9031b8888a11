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
from scfsol.models.auto.learning import flatten, learn_prior, unflatten
from scfsol.models.auto.points import centre_of, logit, pooled
from scfsol.models.auto.posterior import MIN_POINTS
from scfsol.models.auto.priors import FOLDS, fold_of
from scfsol.models.auto.process import Observations, Prior

# Points with these flags are probably not a solid's solubility, or repeat others.
_UNFIT_TO_TEACH = {"molten", "high_solubility", "power_of_ten", "duplicate", "copied_series", "filled_down"}
_MAX_OBSERVATIONS = 60
_DECIMALS = 4


def teaching_systems(points: pd.DataFrame, compounds: pd.DataFrame) -> list[tuple[str, Observations]]:
    """The source and the observations of each measured binary system that a prior may learn from."""
    sound = points["flags"].map(lambda flags: _UNFIT_TO_TEACH.isdisjoint(flags.split(","))).astype(bool)
    measured = (points["kind"] == "binary") & (points["origin"] == "measured")
    usable = points[sound & measured & (points["density_kg_m3"] > 0) & (points["mole_fraction"] < 1)]
    solvents = compounds.set_index("name").reindex(usable["solvent"].unique())
    systems = []
    for _, rows in usable.groupby("system_id"):
        if len(rows) <= MIN_POINTS:
            continue
        solvent = solvents.loc[rows["solvent"].iloc[0]]
        state = rows["pressure_MPa"].to_numpy() * 1e6, rows["density_kg_m3"].to_numpy()
        centre = centre_of(solvent["Tc_K"], solvent["Pc_MPa"] * 1e6, solvent["molar_mass_g_mol"], *state)
        inputs = centre.inputs(rows["temperature_K"].to_numpy(), *state)
        observed = Observations(inputs, logit(rows["mole_fraction"].to_numpy()), np.ones(len(rows)))
        observed = pooled(observed, pd.factorize(rows["isotherm_id"])[0], _MAX_OBSERVATIONS).observed
        systems.append((rows["source"].iloc[0], observed))
    return systems


def learn_without(fold: int, systems: list[tuple[str, Observations]]) -> Prior:
    others = [(source, observed) for source, observed in systems if fold_of(source) != fold]
    if not others:
        raise InputError(
            "The points hold measured binary systems from too few sources to learn a prior without each "
            "one. Give the points of the `thermoml` study."
        )
    # One paper's systems share an apparatus, so they count for less than as many independent ones.
    per_source = Counter(source for source, _ in others)
    importance = np.array([per_source[source] ** -0.5 for source, _ in others])
    prior = learn_prior([observed for _, observed in others], importance)
    return unflatten(flatten(prior).round(_DECIMALS))


def _learn_all(points: pd.DataFrame, compounds: pd.DataFrame) -> Iterator[Prior]:
    systems = teaching_systems(points, compounds)
    print(f"{len(systems)} systems from {len({source for source, _ in systems})} sources", file=sys.stderr)
    for fold in range(FOLDS):
        yield learn_without(fold, systems)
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
