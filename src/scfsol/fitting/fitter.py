"""Any model on one batch, with what it learns from other systems."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from scfsol.arrays import Array
from scfsol.fitting.batch import Batch
from scfsol.fitting.model import Fitted, Model
from scfsol.fitting.pool import Pool, Subject


@dataclass
class Fitter:
    """Remembers its fits, since richer models start from those of the models that they contain."""

    batch: Batch
    subjects: Sequence[Subject] = ()  # of each system; only a model with a pool needs them
    objective: str | None = None  # None lets each model use its own
    pools: Mapping[str, Pool] = field(default_factory=dict)  # by `Model.pool_name`
    unseen: bool = False  # whether each system is kept out of what is learnt for it
    _fits: dict[tuple[str, str], Fitted] = field(default_factory=dict, init=False, repr=False)

    def fit(self, model: Model, objective: str | None = None) -> Fitted:
        key = self._key(model, objective)
        if key not in self._fits:
            with np.errstate(all="ignore"):
                self._fits[key] = model.fit(self, key[1])
        return self._fits[key]

    def restore(self, model: Model, state: Mapping[str, Any]) -> None:
        """Let a saved state stand in for the model's fit."""
        key = self._key(model, None)
        self._fits[key] = model.restore(self, key[1], state)

    def lessons(self, model: Model) -> list[Any]:
        """What the model's pool has for each system. Models reach their pools through this alone."""
        pool = self.pools.get(model.pool_name, model.pool)
        ask = pool.without if self.unseen else pool.for_fitting
        return [ask(subject) for subject in self.subjects]

    def for_folds(self, points: Array, fold: Array) -> "Fitter":
        """A system of each run of `fold`, made from these points, which learns nothing from the rest."""
        batch = self.batch.subsets(points, fold)
        systems = self.batch.system_points.index[points[batch.system_points.starts]]
        return Fitter(batch, [self.subjects[i] for i in systems], self.objective, self.pools, unseen=True)

    def _key(self, model: Model, objective: str | None) -> tuple[str, str]:
        return model.name, objective or self.objective or model.objective
