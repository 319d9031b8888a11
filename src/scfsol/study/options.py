"""Which models a study fits, and how."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Self

from scfsol.errors import InputError
from scfsol.fitting.model import Model
from scfsol.fitting.objectives import OBJECTIVES
from scfsol.fitting.pool import Pool
from scfsol.models.registry import get_model


@dataclass(frozen=True)
class FitOptions:
    models: tuple[Model, ...] = ()
    objective: str | None = None  # None lets each model use its own
    weighted: bool = False
    pools: Mapping[str, Pool] = field(default_factory=dict)  # by `Model.pool_name`
    score_molten: bool = False  # whether validation keeps the points that are flagged as molten
    named: tuple[Model, ...] = ()  # those of the models that the user asked for by name
    cosolvent: str = ""  # the one that the user named, as the tables spell it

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


def one_objective(given: str | Iterable[str] | None) -> str | None:
    """VLE is fitted by each objective that is asked for, but a solubility by one."""
    names = [given] if isinstance(given, str) else list(dict.fromkeys(given or ()))
    if len(names) > 1:
        raise InputError(f"--objective is given as {' and '.join(names)}, but a solubility fit takes one.")
    return names[0] if names else None
