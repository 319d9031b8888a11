"""The shipped priors of `auto`.

Sources are hashed into folds. Each fold's prior is learnt from the other folds and serves only its own,
so no paper informs the prior that it is fitted or validated with.
"""

import json
from functools import cache
from pathlib import Path

from scfsol.data.grouping import stable_hash
from scfsol.fitting.pool import Pool, Subject
from scfsol.models.auto.process import Prior

FOLDS = 10
SHIPPED = Path(__file__).with_name("priors.json")


class ShippedPriors(Pool):
    def without(self, subject: Subject) -> Prior:
        return prior_for(subject.source)


def prior_for(source: str) -> Prior:
    """The shipped prior that was learnt without this source."""
    return _shipped()[fold_of(source)]


def fold_of(source: str) -> int:
    return int(stable_hash(source.strip().casefold()), 16) % FOLDS


@cache
def _shipped() -> list[Prior]:
    return [Prior.from_dict(saved) for saved in json.loads(SHIPPED.read_text(encoding="utf-8"))]
