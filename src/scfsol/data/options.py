"""What a user may set about ingest."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

from scfsol.data.screening.checks import DOUBTFUL, IMPOSSIBLE, POOLED, SEVERITY, UNUSABLE
from scfsol.data.split import SPLITS
from scfsol.errors import InputError

_SCREENING_KEYS = ("exclude_sources", "keep_sources", "exclude_checks", "keep_checks")


@dataclass(frozen=True)
class IngestOptions:
    """How to screen, group and split. Sources match in any letter case, as DOIs do."""

    split_by: str = "isotherm"
    exclude_sources: tuple[str, ...] = ()
    keep_sources: tuple[str, ...] = ()
    exclude_checks: tuple[str, ...] = ()
    keep_checks: tuple[str, ...] = ()
    isotherm_tolerance_K: float = 0.9

    def __post_init__(self) -> None:
        if self.split_by not in SPLITS:
            raise InputError(f"split.by is {self.split_by!r}. It must be {' or '.join(SPLITS)}.")
        tolerance = self.isotherm_tolerance_K
        if (
            isinstance(tolerance, bool)
            or not isinstance(tolerance, int | float)
            or not 0 <= tolerance < math.inf
        ):
            raise InputError(f"isotherm_tolerance_K is {tolerance!r}. It must be a number, 0 or more.")
        for key in ("exclude_checks", "keep_checks"):
            for name in getattr(self, key):
                if name not in SEVERITY:
                    known = ", ".join(sorted(UNUSABLE + IMPOSSIBLE + DOUBTFUL))
                    raise InputError(f"screening.{key} names {name!r}, which is not a check. Use: {known}.")
        if pooled := sorted(set(self.exclude_checks) & set(POOLED)):
            raise InputError(
                f"screening.exclude_checks names {pooled[0]!r}, which compares sources and can only flag. "
                "Put the source that you distrust in screening.exclude_sources."
            )
        for kind in ("checks", "sources"):
            kept = {name.casefold() for name in getattr(self, f"keep_{kind}")}
            if both := [name for name in getattr(self, f"exclude_{kind}") if name.casefold() in kept]:
                raise InputError(
                    f"{both[0]!r} is in both screening.exclude_{kind} and screening.keep_{kind}. Remove one."
                )

    @classmethod
    def from_config(cls, config: Mapping[str, Any]) -> Self:
        """Read `split`, `screening` and `isotherm_tolerance_K`, and no other key."""
        split = _section(config, "split", ("by",))
        screening = _section(config, "screening", _SCREENING_KEYS)
        tolerance = config.get("isotherm_tolerance_K")
        return cls(
            split_by=split.get("by", cls.split_by),
            isotherm_tolerance_K=cls.isotherm_tolerance_K if tolerance is None else tolerance,
            **{key: _names(screening.get(key)) for key in _SCREENING_KEYS},
        )


def _section(config: Mapping[str, Any], name: str, keys: tuple[str, ...]) -> Mapping[str, Any]:
    section = config.get(name) or {}
    if not isinstance(section, Mapping) or set(section) - set(keys):
        raise InputError(f"{name} is {section!r}. It must be a mapping with keys among: {', '.join(keys)}.")
    return section


def _names(value: Any) -> tuple[str, ...]:
    if value is None:
        return ()
    return tuple(map(str, value if isinstance(value, list | tuple | set) else [value]))
