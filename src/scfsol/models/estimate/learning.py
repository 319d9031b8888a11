"""Learn the estimate's coefficients. Every choice and calibration is judged on papers left out for it.

scikit-learn does the learning. Its results are turned into plain arrays, so an estimate does not need it.
"""

import warnings
from collections import Counter
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from scfsol.arrays import Array
from scfsol.data.grouping import stable_hash
from scfsol.errors import InputError
from scfsol.models.auto.predictive import Predictive
from scfsol.models.estimate.coefficients import (
    SLOPE_DESCRIPTORS,
    SLOPE_FOLDS,
    Errors,
    Level,
    Network,
    Properties,
    Scaling,
    Slopes,
    Solubility,
    Trees,
    features_of,
    melting_term,
    network_inputs,
    slope_fold,
)
from scfsol.models.estimate.descriptors import GROUP_SCALE, N_GROUPS
from scfsol.models.estimate.examples import CURVE, CURVE_SPREAD

_MIN_PAPERS = 20
_SHARES_OF_TREES = (0.25, 0.5, 0.75)
_MIN_SOLUTES_PER_ENVIRONMENT = 4
_OUTLIER_ERROR = 2.0  # in logit y: a curve that the trees miss by this much counts for half in the network
_SLOPE_SCATTER = np.array([1.7, 0.7])  # among similar solutes
_FAR_QUANTILE = 0.95
_TREE_DEPTH = 4


class Effort(NamedTuple):
    trees: int = 200
    networks: int = 3
    inner_folds: int = 5


def learn_properties(values: pd.DataFrame, effort: Effort) -> Properties:
    scaling = _scaling(np.stack(values["vector"]), N_GROUPS)
    networks = {}
    for name, own in values.groupby("property"):
        networks[name] = _learn_network(
            scaling.apply(np.stack(own["vector"])) / 2,
            own["value"].to_numpy(),
            None,
            effort.networks,
            hidden_layer_sizes=(32,),
            # A small table needs more passes, and stronger regularisation.
            alpha=0.3 if len(own) < 3000 else 0.03,
            max_iter=150 if len(own) < 3000 else 60,
            learning_rate_init=0.003,
        )
    return Properties(scaling, **{name: net._replace(inner=net.inner / 2) for name, net in networks.items()})


def learn_solubility(curves: pd.DataFrame, properties: Properties, effort: Effort) -> Solubility:
    """Choose the blend of the learners and size the intervals by cross-validation, then learn from all."""
    if (papers := curves.loc[curves["source"] != "", "source"].nunique()) < _MIN_PAPERS:
        raise InputError(f"Learning needs {_MIN_PAPERS} papers on solubility in CO2, and found {papers}.")
    features = features_of(properties, list(curves["description"]))
    melting_K = np.array([curves["Tm_K"], features[:, -3]])  # measured, and learnt
    deviations = np.full((len(_SHARES_OF_TREES), 2, len(curves)), np.nan)
    for kept, left_out in paper_folds(curves, effort.inner_folds):
        level = _learn_level(curves[kept], features[kept], effort)
        known = features[left_out], list(curves.loc[left_out, "description"])
        for number, share in enumerate(_SHARES_OF_TREES):
            predicted = level._replace(share_of_trees=np.array(share)).predict(*known, melting_K[:, left_out])
            deviations[number][:, left_out] = np.abs(predicted - curves.loc[left_out, "level"].to_numpy())
    best = int(np.nanmean(deviations, axis=(1, 2)).argmin())
    level = _learn_level(curves, features, effort)._replace(share_of_trees=np.array(_SHARES_OF_TREES[best]))

    slopes = _learn_slopes(curves)
    # A published curve's sister compounds stay in the training set, so only papers size the intervals.
    is_measured = (curves["source"] != "").to_numpy()
    measured, level_deviations = curves[is_measured], deviations[best][:, is_measured]
    predicted = np.array([slopes.predict(row.description, row.skeleton) for row in measured.itertuples()])
    errors = Errors(
        typical=np.nanmedian(level_deviations, axis=1),
        level=_spread(level_deviations),
        slopes=_spread(np.abs(predicted - measured[CURVE[1:]].to_numpy()).T),
        furthest=np.quantile(level.distance(features), _FAR_QUANTILE),
    )
    return Solubility(level, slopes, errors)


def paper_folds(curves: pd.DataFrame, count: int) -> Iterator[tuple[Array, Array]]:
    """For each fold, the rows to learn from and the rows to test on.

    The test rows are some papers' curves. Their solutes are left out of the training, whichever paper they
    come from. A solute with only published constants counts as a paper, since its own paper is unknown.
    """
    is_measured = curves["skeleton"].isin(curves.loc[curves["source"] != "", "skeleton"])
    paper = curves["source"].where(is_measured, curves["skeleton"])
    papers = sorted(set(paper) - {""}, key=stable_hash)
    for fold in range(count):
        left_out = paper.isin(papers[fold::count])
        yield ~curves["skeleton"].isin(curves.loc[left_out, "skeleton"]).to_numpy(), left_out.to_numpy()


def _learn_level(curves: pd.DataFrame, features: Array, effort: Effort) -> Level:
    descriptions, weight = list(curves["description"]), _weights(curves)
    scaling = _scaling(features, N_GROUPS)
    inputs = scaling.apply(features)
    melting = melting_term(np.where(curves["Tm_K"].isna(), features[:, -3], curves["Tm_K"]))
    # With the structure allowed for, what the melting point still explains is the cost of melting.
    cost = -_ridge(np.column_stack([inputs, 100 * melting]), curves["level"].to_numpy(), weight, 30)[1][-1]
    cost = max(100 * cost, 0.0)
    liquid = curves["level"].to_numpy() + cost * melting

    trees = _learn_trees(inputs, liquid, weight, effort.trees)
    solutes = curves.drop_duplicates("skeleton")["description"]
    seen = Counter(key for description in solutes for key in description.environments)
    environments = np.array(sorted(key for key in seen if seen[key] >= _MIN_SOLUTES_PER_ENVIRONMENT))
    network = _learn_network(
        network_inputs(inputs, descriptions, environments),
        liquid,
        weight / (1 + ((liquid - trees.predict(inputs)) / _OUTLIER_ERROR) ** 2),
        effort.networks,
        hidden_layer_sizes=(16,),
        alpha=3.0,
        solver="lbfgs",
        max_iter=100,
    )
    return Level(scaling, environments, trees, network, np.array(0.5), np.array(cost))


def _learn_slopes(curves: pd.DataFrame) -> Slopes:
    values = np.array([[own.values[name] for name in SLOPE_DESCRIPTORS] for own in curves["description"]])
    scaling = _scaling(values, 0)
    inputs = np.clip(scaling.apply(values), -3, 3)
    weights = _weights(curves)[:, None] / (
        1 + (2 * curves[CURVE_SPREAD[1:]].to_numpy() / _SLOPE_SCATTER) ** 2
    )
    typical, coefficients = np.empty((SLOPE_FOLDS, 2)), np.empty((SLOPE_FOLDS, 2, inputs.shape[1]))
    for fold in range(SLOPE_FOLDS):
        own = curves["skeleton"].map(slope_fold) == fold
        kept = ~(own | curves["source"].isin(set(curves.loc[own, "source"]) - {""})).to_numpy()
        for slope, name in enumerate(CURVE[1:]):
            known = inputs[kept], curves.loc[kept, name].to_numpy(), weights[kept, slope]
            typical[fold, slope], coefficients[fold, slope] = _ridge(*known, 15)
    return Slopes(scaling, typical, coefficients)


def _ridge(inputs: Array, target: Array, weight: Array, penalty: float) -> tuple[float, Array]:
    """The intercept and coefficients of a ridge regression in which large errors count for less."""
    from sklearn.linear_model import Ridge

    robust = weight
    for _ in range(4):
        ridge = Ridge(penalty).fit(inputs, target, robust)
        miss = np.abs(target - ridge.predict(inputs))
        robust = weight / (1 + (miss / (3 * np.median(miss) + 1e-9)) ** 2)
    return float(ridge.intercept_), ridge.coef_


def _weights(curves: pd.DataFrame) -> Array:
    """A solute's curves often rest on the same measurements, so several count for little more than one."""
    return (curves["quality"] / curves.groupby("skeleton")["quality"].transform("size") ** 0.8).to_numpy()


def _scaling(values: Array, groups: int) -> Scaling:
    """The counts of groups all share one scale. Otherwise the rarest group would weigh the most."""
    scale = np.where(np.arange(values.shape[1]) < groups, GROUP_SCALE, values.std(axis=0))
    return Scaling(values.mean(axis=0).round(4), np.maximum(scale, 1e-3).round(4))


def _spread(deviations: Array) -> Array:
    """The standard deviation whose 90 % interval holds 90 % of each row of deviations."""
    centre = np.array([-50.0])  # where logit y is ln y
    half_width = Predictive(centre, np.ones(1)).interval(0.9)[1] - centre
    return np.nanquantile(deviations, 0.9, axis=1) / half_width


def _learn_network(
    inputs: Array, target: Array, weight: Array | None, count: int, **settings: Any
) -> Network:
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


def _learn_trees(inputs: Array, target: Array, weight: Array, count: int) -> Trees:
    """The trees use Huber's loss, since some published solubilities are wrong by powers of ten."""
    from sklearn.ensemble import GradientBoostingRegressor

    rate = min(8 / count, 0.3)
    boosted = GradientBoostingRegressor(
        loss="huber",
        n_estimators=count,
        learning_rate=rate,
        max_depth=_TREE_DEPTH,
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
    forks = 2**_TREE_DEPTH - 1
    nodes = [0]
    for position in range(forks):
        node = nodes[position]
        is_leaf = tree.children_left[node] < 0
        nodes += [node, node] if is_leaf else [tree.children_left[node], tree.children_right[node]]
    feature = tree.feature[nodes[:forks]]
    threshold = np.where(feature < 0, 0, tree.threshold[nodes[:forks]])
    return np.maximum(feature, 0), threshold, tree.value[nodes[forks:], 0, 0]
