"""Regroup the rows of tables that are too long to hold in memory."""

import pickle
from collections.abc import Hashable
from tempfile import SpooledTemporaryFile
from typing import Any

import pandas as pd

_IN_MEMORY_BYTES = 30_000_000


class Spill(SpooledTemporaryFile):
    """Rows by key, in a temporary file once they are many. Add them all before taking any."""

    def __init__(self) -> None:
        super().__init__(_IN_MEMORY_BYTES)
        self.places: dict[Any, list[int]] = {}

    def add(self, key: Hashable, rows: pd.DataFrame) -> None:
        self.places.setdefault(key, []).append(self.tell())
        self.write(pickle.dumps(rows))

    def take(self, key: Hashable) -> pd.DataFrame:
        frames = []
        for place in self.places[key]:
            self.seek(place)
            frames.append(pickle.load(self))
        return pd.concat(frames)
