"""scikit-learn's learners, turned into plain arrays. Only learning needs that library."""

import warnings
from typing import Any

import numpy as np

from scfsol.arrays import Array
from scfsol.models.estimate.coefficients import Network, Trees

_DEPTH = 4


def learn_network(inputs: Array, target: Array, weight: Array | None, count: int, **settings: Any) -> Network:
    """The mean of `count` networks that differ in their random start."""
    from sklearn.exceptions import ConvergenceWarning
    from sklearn.neural_network import MLPRegressor

    centre, scale = target.mean(), target.std()
    # Stopping after a set number of steps is part of the regularisation.
    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
        members = [
            MLPRegressor(random_state=seed, **settings).fit(inputs, (target - centre) / scale, weight)
            for seed in range(count)
        ]
    return Network(
        np.hstack([member.coefs_[0] for member in members]),
        np.hstack([member.intercepts_[0] for member in members]),
        np.hstack([member.coefs_[1].ravel() for member in members]) * scale / count,
        centre + scale * np.mean([member.intercepts_[1] for member in members]),
    )


def learn_trees(inputs: Array, target: Array, weight: Array, count: int) -> Trees:
    """Huber's loss, since some published solubilities are wrong by powers of ten."""
    from sklearn.ensemble import GradientBoostingRegressor

    rate = min(8 / count, 0.3)
    boosted = GradientBoostingRegressor(
        loss="huber",
        n_estimators=count,
        learning_rate=rate,
        max_depth=_DEPTH,
        min_samples_leaf=5,
        subsample=0.6,
        max_features=0.2,
        random_state=0,
    ).fit(inputs, target, weight)
    feature, threshold, leaf = zip(*(_filled(tree.tree_) for tree in boosted.estimators_[:, 0]), strict=True)
    start = boosted.init_.predict(inputs[:1])[0]
    return Trees(np.array(feature), np.array(threshold), rate * np.array(leaf), start)


def _filled(tree: Any) -> tuple[Array, Array, Array]:
    """The tree grown to full depth: below an early leaf, both ways lead to that leaf's value."""
    forks = 2**_DEPTH - 1
    nodes = [0]
    for position in range(forks):
        node = nodes[position]
        is_leaf = tree.children_left[node] < 0
        nodes += [node, node] if is_leaf else [tree.children_left[node], tree.children_right[node]]
    feature = tree.feature[nodes[:forks]]
    threshold = np.where(feature < 0, 0, tree.threshold[nodes[:forks]])
    return np.maximum(feature, 0), threshold, tree.value[nodes[forks:], 0, 0]
