"""What a user may set about the VLE fits."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any, Self

from scfsol.errors import InputError
from scfsol.thermo.mixing import NRTL_ALPHA
from scfsol.vle.model import VLE_MODELS
from scfsol.vle.objectives import OBJECTIVES

SELECTIONS = ("asymmetric", "all")


@dataclass(frozen=True)
class VleOptions:
    """The first of `models` is the one under study, and the others are its baselines."""

    models: tuple[str, ...] = ("pr+ws", "pr+vdw")
    objectives: tuple[str, ...] = tuple(OBJECTIVES)
    nrtl_alpha: float = NRTL_ALPHA
    select: str = "asymmetric"
    components: tuple[str, ...] = ()  # if given, keep only the binaries that hold one of these

    def __post_init__(self) -> None:
        for key in ("models", "objectives", "components"):
            value = getattr(self, key)
            names = value if isinstance(value, list | tuple) else [value]
            object.__setattr__(self, key, tuple(dict.fromkeys(map(str, names))))
        _check_names("models", self.models, VLE_MODELS)
        _check_names("objectives", self.objectives, tuple(OBJECTIVES))
        _check_names("select", [self.select], SELECTIONS)
        alpha = self.nrtl_alpha
        if isinstance(alpha, bool) or not isinstance(alpha, int | float) or not 0 < alpha <= 1:
            raise InputError(f"vle.nrtl_alpha is {alpha!r}; it must be a number above 0 and at most 1.")

    @classmethod
    def from_config(cls, section: Mapping[str, Any] | None) -> Self:
        """Read the config's `vle` section. A key that is absent or null keeps its default."""
        keys = [field.name for field in fields(cls)]
        section = section or {}
        if not isinstance(section, Mapping) or set(section) - set(keys):
            raise InputError(f"vle is {section!r}; it must be a mapping with keys among: {', '.join(keys)}.")
        return cls(**{key: value for key, value in section.items() if value is not None})


def _check_names(key: str, names: Sequence[str], known: Sequence[str]) -> None:
    unknown = [name for name in names if name not in known]
    if unknown or not names:
        fault = f"names {unknown[0]!r}" if unknown else "is empty"
        raise InputError(f"vle.{key} {fault}. Use: {', '.join(known)}.")
