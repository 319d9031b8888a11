"""Several tables in one file."""

import io
from collections.abc import Collection, Mapping
from pathlib import Path
from zipfile import ZipFile, ZipInfo

import pandas as pd

from scfsol.files import atomic

Tables = dict[str, pd.DataFrame]


def write_bundle(tables: Mapping[str, pd.DataFrame], path: str | Path) -> None:
    with atomic(path) as partial, ZipFile(partial, "w") as bundle:
        for name, frame in tables.items():
            # A bare ZipInfo carries no time, so equal tables give equal bytes.
            bundle.writestr(ZipInfo(f"{name}.parquet"), frame.to_parquet(index=False))


def table_names(path: str | Path) -> list[str]:
    with ZipFile(path) as bundle:
        return [Path(member).stem for member in bundle.namelist()]


def read_bundle(path: str | Path, names: Collection[str] | None = None) -> Tables:
    """The bundle's tables, or those of them that `names` lists."""
    wanted = [name for name in table_names(path) if names is None or name in names]
    with ZipFile(path) as bundle:
        return {name: pd.read_parquet(io.BytesIO(bundle.read(f"{name}.parquet"))) for name in wanted}
