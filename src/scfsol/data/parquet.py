"""Read and write scfsol's Parquet files, which carry a format version and checksums."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from scfsol.errors import DamagedTableError, InputError
from scfsol.files import atomic

Tables = dict[str, pd.DataFrame]

FORMAT_VERSION = 1
ROWS_AT_ONCE = 100_000
_VERSION_KEY = b"scfsol_format_version"


def write_tables(blocks: Iterable[Mapping[str, pd.DataFrame]], paths: Mapping[str, str | Path]) -> None:
    """Write each table that `paths` names. The blocks pass through memory in turn, and join end to end.

    The files take their places only when all are complete, in the order of `paths`.
    """
    with ExitStack() as files:
        partials = {name: files.enter_context(atomic(path)) for name, path in reversed([*paths.items()])}
        writers: dict[str, pq.ParquetWriter] = {}
        for block in blocks:
            for name in partials.keys() & block.keys():
                frame = block[name].copy(deep=False)
                frame.attrs = {"format_version": FORMAT_VERSION}
                rows = pa.Table.from_pandas(frame, preserve_index=False, nthreads=1)
                if name not in writers:
                    schema = rows.schema.with_metadata(
                        {**rows.schema.metadata, _VERSION_KEY: str(FORMAT_VERSION)}
                    )
                    writer = pq.ParquetWriter(partials[name], schema, write_page_checksum=True)
                    writers[name] = files.enter_context(writer)
                writers[name].write_table(rows, ROWS_AT_ONCE)


def read_table(path: str | Path) -> pd.DataFrame:
    """A Parquet table that scfsol wrote."""
    with _opened(path) as file:
        return file.read(use_threads=False).to_pandas()


def read_tables(paths: Mapping[str, str | Path]) -> Tables:
    return {name: read_table(path) for name, path in paths.items()}


def read_pooled(paths: str | Iterable[str | Path], models: Collection[str] | None = None) -> pd.DataFrame:
    """The files' tables end to end. With `models`, only their rows, so that the rest never fill memory."""
    paths = [paths] if isinstance(paths, str) else paths
    if models is None:
        return pd.concat(map(read_table, paths), ignore_index=True)
    return pd.concat((rows for path in paths for rows in read_slices(path, models)), ignore_index=True)


def read_slices(path: str | Path, models: Collection[str] | None = None) -> Iterator[pd.DataFrame]:
    """A table in pieces, for a reader that need not hold it whole. The first piece is empty."""
    with _opened(path) as file:
        yield file.schema_arrow.empty_table().to_pandas()
        for rows in file.iter_batches(ROWS_AT_ONCE, use_threads=False):
            if models is not None:
                rows = rows.filter(pc.is_in(rows["model"], pa.array(models, pa.large_string())))
            yield rows.to_pandas()


def is_ascii(path: str | Path) -> bool:
    """Whether all of the table's text is plain ASCII."""
    with _opened(path) as file:
        text = [field.name for field in file.schema_arrow if pa.types.is_large_string(field.type)]
        slices = file.iter_batches(ROWS_AT_ONCE, columns=text, use_threads=False)
        return all(pc.string_is_ascii(column).false_count == 0 for rows in slices for column in rows.columns)


def count_rows(path: str | Path) -> int:
    with _opened(path) as file:
        return file.metadata.num_rows


@contextmanager
def _opened(path: str | Path) -> Iterator[pq.ParquetFile]:
    try:
        with Path(path).open("rb") as stream, pq.ParquetFile(stream, page_checksum_verification=True) as file:
            version = (file.schema_arrow.metadata or {}).get(_VERSION_KEY, b"")
            if not version.isdigit():
                raise DamagedTableError(f"{path}: is not a table that scfsol wrote.")
            if int(version) > FORMAT_VERSION:
                raise InputError(
                    f"{path}: has format version {int(version)}, from a later scfsol. Upgrade to read it."
                )
            yield file
    except (OSError, pa.ArrowException, UnicodeDecodeError) as error:
        raise DamagedTableError(f"{path}: cannot be read as Parquet ({str(error).strip()}).") from None
