"""Save a study's tables: checked against their schemas, and in one order however the work was divided."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain
from math import ceil
from pathlib import Path

import numpy as np
import pandas as pd
import pandera.pandas as pandera

from scfsol.data.parquet import count_rows, read_pooled, read_slices, write_tables
from scfsol.data.records import table
from scfsol.evaluate.kinds import COSOLVENT
from scfsol.results.schemas import TABLES

_PLACE = ("system_id", "isotherm_id", "name", "source")  # the first of these that a table has orders it
_MOST_ROWS_HELD = 400_000
_CHECKS = {
    "origin": pandera.Check.isin(["measured", "reconstructed"]),
    "half": pandera.Check.isin(["correlation", "validation"]),
    "severity": pandera.Check.isin(["error", "warning", "info"]),
    "status": pandera.Check.ne(""),
    **dict.fromkeys(["temperature_K", "pressure_MPa", "mole_fraction"], pandera.Check.gt(0)),
    **dict.fromkeys(["averr", "aard", "cv_aard", "std_error", "delta_p", "delta_y"], pandera.Check.ge(0)),
}
_KEYS = {
    "fits": ["model", "isotherm_id"],
    "validation": ["model", "system_id"],
    "cosolvent_fits": ["model", "isotherm_id"],
    "cosolvent_validation": ["model", "system_id"],
    "summary": ["model", "origin", "half"],
    "vle_fits": ["isotherm_id", "objective"],
    "compounds": ["name"],
}


def write_results(
    tables: Mapping[str, pd.DataFrame | Iterable[pd.DataFrame]], paths: Mapping[str, str]
) -> None:
    """Write each table that `paths` names, with its schema's columns. A long table may come in pieces."""
    for name, path in paths.items():
        pieces = [tables[name]] if isinstance(tables[name], pd.DataFrame) else tables[name]
        write_table((table(TABLES[name], piece) for piece in pieces), path)


def write_table(pieces: Iterable[pd.DataFrame], path: str | Path) -> None:
    """Write the pieces end to end as Parquet, if they pass the schema that the file's stem names."""
    name = Path(path).stem
    write_tables(({name: _validated(name, piece)} for piece in pieces), {name: path})


def _validated(name: str, frame: pd.DataFrame) -> pd.DataFrame:
    """The frame, if it passes the pandera schema of the table of this name."""
    if frame.empty and frame.dtypes.astype(str).to_dict() == TABLES[name]:
        return frame  # pandera takes as long over no rows as over thousands
    checks = dict(_CHECKS)
    if name.startswith(COSOLVENT.prefix):
        del checks["half"]  # a cosolvent system joins isotherms of both halves
    columns = {
        column: pandera.Column(dtype, checks.get(column), nullable=dtype != "str")
        for column, dtype in TABLES[name].items()
    }
    schema = pandera.DataFrameSchema(columns, name=name, strict=True, ordered=True, unique=_KEYS.get(name))
    return schema.validate(frame, lazy=True)


def ordered(frame: pd.DataFrame, models: Sequence[str] = ()) -> pd.DataFrame:
    """The rows in this order of models, and within a model by system. Other models come last."""
    keys = [pd.factorize(frame[name], sort=True)[0] for name in _PLACE if name in frame][:1]
    if "model" in frame:
        ranks = pd.Index(models).get_indexer(frame["model"])
        keys.append(np.where(ranks < 0, len(models), ranks))
    return frame.take(np.lexsort(keys)).reset_index(drop=True) if keys else frame


def read_ordered(paths: Sequence[str], models: Sequence[str]) -> Iterator[pd.DataFrame]:
    """The files' tables, pooled and `ordered`. A long table comes a few models at a time, to spare memory."""
    passes = ceil(sum(map(count_rows, paths)) / _MOST_ROWS_HELD)
    if passes <= 1:
        yield ordered(read_pooled(paths), models)
        return
    present = {name for rows in chain(*map(read_slices, paths)) for name in rows["model"].unique()}
    step = max(len(models) // passes, 1)
    for few in [*(models[i : i + step] for i in range(0, len(models), step)), sorted(present - set(models))]:
        yield ordered(read_pooled(paths, few), models)
