"""One order for a table's rows, however the work was cut into jobs."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from scfsol.data.spill import Spill
from scfsol.pipeline.bundles import blocks_of

_PLACE = ("system_id", "isotherm_id", "name", "source")  # the first that a table has wins


def ordered(frame: pd.DataFrame, models: Sequence[str] = ()) -> pd.DataFrame:
    """By the config's order of models, and within a model by place."""
    if (place := _place(frame)) is None:
        return frame
    keys = [pd.factorize(frame[place], sort=True)[0], _ranks(frame, models)]
    return frame.take(np.lexsort(keys)).reset_index(drop=True)


def in_order(paths: Sequence[str], name: str, models: Sequence[str]) -> Iterator[pd.DataFrame]:
    """The bundles' table of this name, `ordered`, with only one model's rows in memory at a time."""
    with Spill() as spill:
        for block in (block for path in paths for block in blocks_of(path, name)):
            for rank, rows in block.groupby(_ranks(block, models)):
                spill.add(rank, rows)
        for rank in sorted(spill.places):
            yield ordered(spill.take(rank), models)


def _place(frame: pd.DataFrame) -> str | None:
    return next((name for name in _PLACE if name in frame), None)


def _ranks(frame: pd.DataFrame, models: Sequence[str]) -> np.ndarray:
    if "model" not in frame:
        return np.zeros(len(frame), dtype=int)
    codes, names = pd.factorize(frame["model"])
    return np.array([models.index(name) if name in models else len(models) for name in names], dtype=int)[
        codes
    ]
