"""Which models a study fits, and how."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Self

from scfsol.data.records import Dataset
from scfsol.errors import InputError
from scfsol.fitting.model import Model
from scfsol.fitting.objectives import OBJECTIVES
from scfsol.fitting.pool import Pool
from scfsol.models.registry import get_model

if TYPE_CHECKING:
    from scfsol.vle.options import VleOptions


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


def split_choices(
    dataset: Dataset,
    models: Sequence[str | Model],
    equations: Sequence[str],
    objective: str | Sequence[str] | None,
) -> tuple[str | None, "VleOptions"]:
    """A file may hold solubilities and VLE. Return the objective for the first, and the second's options."""
    from scfsol.vle.model import VLE_MODELS
    from scfsol.vle.objectives import OBJECTIVES as VLE_OBJECTIVES
    from scfsol.vle.options import VleOptions

    if dataset.vle_points.empty:
        return one_objective(objective), VleOptions(select="all")
    if equations and dataset.points.empty:
        raise InputError("An equation is for the solubility of a solid, and these data are VLE.")
    names = [get_model(model).name for model in models]
    given = [objective] if isinstance(objective, str) else list(objective or ())
    of_vle = [name for name in given if dataset.points.empty or name in VLE_OBJECTIVES]
    if len(dataset.points):  # a file may hold both kinds, and each takes what suits it
        names = [name for name in names if name in VLE_MODELS]
    settings = {"select": "all", "models": names or None, "objectives": of_vle or None}
    return one_objective([name for name in given if name not in of_vle]), VleOptions.from_config(settings)
