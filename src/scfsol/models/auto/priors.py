"""The shipped priors of `auto`.

Sources are hashed into folds. Each fold's prior is learnt from the other folds and serves only its own,
so no paper informs the prior that it is fitted or validated with.
"""

import json
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from scfsol.data.grouping import stable_hash
from scfsol.fitting.pool import Pool, SystemKey
from scfsol.models.auto.process import Prior

FOLDS = 10
SHIPPED = Path(__file__).with_name("priors.json")


class Priors(NamedTuple):
    """One fold's."""

    binary: Prior
    cosolvent: Prior

    def to_dict(self) -> dict[str, Any]:
        return self.binary.to_dict() | {"cosolvent": self.cosolvent.to_dict()}


class ShippedPriors(Pool):
    def without(self, key: SystemKey) -> Priors:
        return _shipped()[fold_of(key.source)]


def fold_of(source: str) -> int:
    return int(stable_hash(source.strip().casefold()), 16) % FOLDS


@cache
def _shipped() -> list[Priors]:
    folds = json.loads(SHIPPED.read_text(encoding="utf-8"))
    return [Priors(Prior.from_dict(saved), Prior.from_dict(saved["cosolvent"], True)) for saved in folds]
