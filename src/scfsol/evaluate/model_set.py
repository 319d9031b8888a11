"""The chosen models on a table of points."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Self

import pandas as pd

from scfsol.data.columns import SYSTEM
from scfsol.errors import InputError
from scfsol.fitting.model import Fitted, Fitter, Model
from scfsol.fitting.objectives import OBJECTIVES
from scfsol.fitting.pool import Pool, SystemKey
from scfsol.models.batches import batch_of, has_cosolvent
from scfsol.models.registry import get_model


@dataclass(frozen=True)
class FitOptions:
    models: tuple[Model, ...] = ()
    objective: str | None = None  # None lets each model use its own
    weighted: bool = False
    pools: Mapping[str, Pool] = field(default_factory=dict)  # by `Model.pool_name`
    score_molten: bool = False  # whether validation keeps the points that are flagged as molten

    @classmethod
    def of(cls, models: Iterable[str | Model], objective: str | None = None, **others: Any) -> Self:
        """From names and settings as a user gives them."""
        if objective not in (None, *OBJECTIVES):
            raise InputError(
                f"The objective is {objective!r}; for solubility it is one of {', '.join(OBJECTIVES)}."
            )
        by_name: dict[str, Model] = {}
        for model in map(get_model, models):
            if by_name.setdefault(model.name, model) is not model:
                raise InputError(f"Two different models are named {model.name!r}. Rename one.")
        return cls(tuple(by_name.values()), objective, **others)

    @classmethod
    def from_config(cls, config: Mapping[str, Any]) -> Self:
        return cls.of(
            config["models"],
            config.get("objective"),
            weighted=config.get("weights") == "uncertainty",
            score_molten=config.get("score_molten", False),
        )

    def taking(self, kind: str) -> Self:
        """With only the models that take points of this kind."""
        return replace(self, models=tuple(model for model in self.models if kind in model.kinds))


class ModelSet:
    """Points in the order that ingest leaves them, as a batch. `systems` labels the batch's systems.

    With `unseen`, each system is kept out of what the models learn for it.
    """

    def __init__(
        self, points: pd.DataFrame, compounds: pd.DataFrame, options: FitOptions, unseen: bool = False
    ) -> None:
        self.points, self.compounds, self.options = points, compounds, options
        self.with_cosolvent = has_cosolvent(points)
        self.batch = batch_of(points, compounds, options.weighted)
        self.systems = points[[*SYSTEM, "cosolvent"]].iloc[self.batch.system_points.starts]
        self.systems = self.systems.reset_index(drop=True)
        inchikeys = dict(zip(compounds["name"], compounds["inchikey"], strict=True))
        keys = [
            SystemKey(source, solute, solvent, inchikeys.get(solute, ""))
            for source, solute, solvent in self.systems[["source", "solute", "solvent"]].to_numpy()
        ]
        self.fitter = Fitter(self.batch, keys, options.objective, options.pools, unseen)

    def fit(self, model: str | Model) -> Fitted:
        return self.fitter.fit(get_model(model))
