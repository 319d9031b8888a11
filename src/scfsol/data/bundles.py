"""Several tables in one file."""

import io
from collections.abc import Collection, Iterable, Iterator, Mapping
from pathlib import Path
from zipfile import ZipFile, ZipInfo

import pandas as pd
import pyarrow.parquet as pq

from scfsol.files import atomic

Tables = dict[str, pd.DataFrame]


def write_bundle(tables: Mapping[str, pd.DataFrame] | Iterable[Tables], path: str | Path) -> None:
    """Several blocks of tables pass through memory in turn, and read back end to end."""
    with atomic(path) as partial, ZipFile(partial, "w") as bundle:
        for number, block in enumerate([tables] if isinstance(tables, Mapping) else tables):
            for name, frame in block.items():
                # A bare ZipInfo carries no time, so equal tables give equal bytes.
                bundle.writestr(ZipInfo(f"{number}/{name}.parquet"), frame.to_parquet(index=False))


def table_names(path: str | Path) -> list[str]:
    with ZipFile(path) as bundle:
        return list(dict.fromkeys(Path(member).stem for member in bundle.namelist()))


def blocks_of(path: str | Path, name: str) -> Iterator[pd.DataFrame]:
    with ZipFile(path) as bundle:
        for member in bundle.namelist():
            if Path(member).stem == name:
                yield pq.ParquetFile(io.BytesIO(bundle.read(member))).read(use_threads=False).to_pandas()


def read_bundle(path: str | Path, names: Collection[str] | None = None) -> Tables:
    """The bundle's tables, or those of them that `names` lists."""
    wanted = [name for name in table_names(path) if names is None or name in names]
    return {name: pd.concat(blocks_of(path, name), ignore_index=True) for name in wanted}
