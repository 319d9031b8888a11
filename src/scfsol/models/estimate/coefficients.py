"""The estimate's learnt coefficients, as plain arrays, and the arithmetic that gives a molecule's curve.

logit y = level + density_slope × f(density) + temperature_slope × g(T)

docs/methods/estimate.md describes the method.
"""

import json
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple, get_type_hints

import numpy as np

from scfsol.arrays import Array
from scfsol.data.grouping import stable_hash
from scfsol.files import atomic
from scfsol.models.estimate.descriptors import Description

FOLDER = Path(__file__).parent
REFERENCE_K, REFERENCE_KG_M3 = 323.0, 750.0
SLOPE_FOLDS = 10
SLOPE_DESCRIPTORS = ("atoms", "log_p", "polar_area", "donors", "aromatic_atoms", "rotatable_bonds")
# A descriptor is clipped at this many standard deviations, since the learners extrapolate badly.
_MAX_DEVIATIONS = 5.0
_DIGITS = 4


def curve_terms(temperature_K: Array, density_kg_m3: Array) -> Array:
    """The functions 1, f and g, of shape (3, points). f and g are 0 at the reference state.

    f lies halfway between Chrastil's ln(density) and Bartle's density, as measured isotherms do.
    """
    ratio = density_kg_m3 / REFERENCE_KG_M3
    temperature_term = 10 * (1 - REFERENCE_K / temperature_K)
    return np.array([np.ones_like(ratio), (np.log(ratio) + ratio - 1) / 2, temperature_term])


def melting_term(melting_point_K: Array) -> Array:
    """By Walden's rule, the work of melting grows with the distance to the melting point."""
    return np.maximum(melting_point_K - REFERENCE_K, 0) / 100


def slope_fold(skeleton: str) -> int:
    return int(stable_hash(skeleton), 16) % SLOPE_FOLDS


class Scaling(NamedTuple):
    centre: Array
    scale: Array

    def apply(self, values: Array) -> Array:
        return np.clip((values - self.centre) / self.scale, -_MAX_DEVIATIONS, _MAX_DEVIATIONS)


class Network(NamedTuple):
    """A neural network with one hidden layer. The mean of several is stored as one wider network."""

    inner: Array  # (inputs, units)
    inner_bias: Array
    outer: Array  # (units,)
    outer_bias: Array

    def predict(self, inputs: Array) -> Array:
        return np.maximum(inputs @ self.inner + self.inner_bias, 0) @ self.outer + self.outer_bias


class Trees(NamedTuple):
    """Boosted trees of one depth. The children of node i are 2i + 1 and 2i + 2."""

    feature: Array  # (trees, forks)
    threshold: Array  # (trees, forks)
    leaf: Array  # (trees, forks + 1)
    start: Array

    def predict(self, inputs: Array) -> Array:
        count, forks = self.feature.shape
        rows, tree = np.arange(len(inputs))[:, None], np.arange(count)
        node = np.zeros((len(inputs), count), dtype=int)
        for _ in range(forks.bit_length()):
            node = 2 * node + 1 + (inputs[rows, self.feature[tree, node]] > self.threshold[tree, node])
        return self.start + self.leaf[tree, node - forks].sum(axis=1)


class Properties(NamedTuple):
    """Predicts a pure compound's properties from its structure. It was learnt without any of the solutes."""

    scaling: Scaling
    melting_point: Network  # K
    sublimation: Network  # ln(P / Pa) over the solid at 350 K
    vaporisation: Network  # the same over the liquid

    def predict(self, descriptions: Sequence[Description]) -> Array:
        """(molecules, 3), in the order of the networks."""
        inputs = self.scaling.apply(np.array([description.vector for description in descriptions]))
        networks = self.melting_point, self.sublimation, self.vaporisation
        return np.column_stack([network.predict(inputs) for network in networks])


class Level(NamedTuple):
    """Predicts logit y at the reference state: that of the supercooled liquid, less the cost of melting."""

    scaling: Scaling  # of the descriptors, then the properties
    environments: Array  # the atoms' surroundings that the network knows
    trees: Trees
    network: Network
    share_of_trees: Array
    melting_cost: Array

    def predict(self, features: Array, descriptions: Sequence[Description], melting_point_K: Array) -> Array:
        inputs = self.scaling.apply(features)
        network = self.network.predict(network_inputs(inputs, descriptions, self.environments))
        liquid = self.share_of_trees * self.trees.predict(inputs) + (1 - self.share_of_trees) * network
        return liquid - self.melting_cost * melting_term(melting_point_K)

    def distance(self, features: Array) -> Array:
        """How far a molecule is from the average training solute: the root mean square scaled feature."""
        return np.sqrt((((features - self.scaling.centre) / self.scaling.scale) ** 2).mean(axis=-1))


def features_of(properties: Properties, descriptions: Sequence[Description]) -> Array:
    """(molecules, features): the descriptors, then the three learnt properties."""
    vectors = np.array([description.vector for description in descriptions])
    return np.hstack([vectors, properties.predict(descriptions)])


def network_inputs(inputs: Array, descriptions: Sequence[Description], environments: Array) -> Array:
    known = environments.tolist()
    counts = [[description.environments.get(key, 0) for key in known] for description in descriptions]
    return np.hstack([0.3 * inputs, 0.5 * np.log1p(np.array(counts, dtype=float))])


class Slopes(NamedTuple):
    """Predicts both slopes from a few descriptors. Each fold was learnt without its solutes' papers."""

    scaling: Scaling
    typical: Array  # (folds, 2)
    weights: Array  # (folds, 2, descriptors)

    def shift(self, description: Description, skeleton: str) -> Array:
        """How much steeper this solute's curves are than a typical solute's, in density and in T."""
        inputs = self.scaling.apply(np.array([description.values[name] for name in SLOPE_DESCRIPTORS]))
        return self.weights[slope_fold(skeleton)] @ np.clip(inputs, -3, 3)

    def predict(self, description: Description, skeleton: str) -> Array:
        typical = self.typical[slope_fold(skeleton)]
        return np.maximum(typical + self.shift(description, skeleton), typical / 3)


class Errors(NamedTuple):
    """The errors on papers that were left out of the training."""

    typical: Array  # the level's median error, with a measured melting point and without one
    level: Array  # the level's standard deviation, in the same two cases
    slopes: Array  # the standard deviations of the density slope and the temperature slope
    furthest: Array  # the distance beyond which few training solutes lie


class Solubility(NamedTuple):
    level: Level
    slopes: Slopes
    errors: Errors


class Coefficients(NamedTuple):
    """Each field is one JSON file."""

    properties: Properties
    solubility: Solubility

    def write(self, folder: Path) -> None:
        for name, part in self._asdict().items():
            with atomic(folder / f"{name}.json") as partial:
                partial.write_text(json.dumps(_to_json(part), separators=(",", ":")) + "\n", encoding="utf-8")

    @classmethod
    def read(cls, folder: Path) -> "Coefficients":
        texts = {name: (folder / f"{name}.json").read_text(encoding="utf-8") for name in cls._fields}
        return _from_json(cls, {name: json.loads(text) for name, text in texts.items()})


@cache
def shipped() -> Coefficients:
    return Coefficients.read(FOLDER)


def _to_json(part: Any) -> Any:
    if isinstance(part, tuple):
        return {name: _to_json(value) for name, value in part._asdict().items()}  # type: ignore[attr-defined]
    array = np.asarray(part)
    return (array.round(_DIGITS) + 0.0 if array.dtype.kind == "f" else array).tolist()


def _from_json(kind: Any, plain: Any) -> Any:
    if not isinstance(plain, dict):
        return np.array(plain)
    return kind(**{name: _from_json(field, plain[name]) for name, field in get_type_hints(kind).items()})
