"""How tables are stored."""

import codecs
import shutil
import tempfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from scfsol.errors import InputError
from scfsol.files import atomic
from scfsol.spreadsheet import as_csv

FORMAT_VERSION = 1
_VERSION_KEY = b"scfsol_format_version"
_ROWS_AT_ONCE = 100_000


def write_table(frame: pd.DataFrame, path: str | Path) -> None:
    write_tables([frame], [path])


def write_tables(frames: Iterable[pd.DataFrame], paths: Sequence[str | Path]) -> None:
    """Write the frames end to end, as Parquet or CSV by each suffix. The stem names the schema to pass."""
    # The schemas import all that makes a table, which a reader of tables can do without.
    from scfsol.results.schemas import validate_table

    with ExitStack() as files:
        writers = [
            files.enter_context((_csv if Path(path).suffix == ".csv" else _parquet)(path)) for path in paths
        ]
        for name in {Path(path).stem for path in paths}:
            for frame in _in_slices(frames):
                checked = validate_table(name, frame)
                for write in writers:
                    write(checked)


def _in_slices(frames: Iterable[pd.DataFrame]) -> Iterator[pd.DataFrame]:
    """Checking costs as much for a short frame as for a long one."""
    waiting: list[pd.DataFrame] = []
    for frame in frames:
        for start in range(0, max(len(frame), 1), _ROWS_AT_ONCE):
            if sum(map(len, waiting)) >= _ROWS_AT_ONCE:
                yield pd.concat(waiting)
                waiting = []
            waiting.append(frame[start : start + _ROWS_AT_ONCE])
    yield pd.concat(waiting)


@contextmanager
def _parquet(path: str | Path) -> Iterator[Callable[[pd.DataFrame], None]]:
    with atomic(path) as partial, ExitStack() as opened:
        writer = None

        def write(frame: pd.DataFrame) -> None:
            nonlocal writer
            frame.attrs = {"format_version": FORMAT_VERSION}
            stored = pa.Table.from_pandas(frame, preserve_index=False, nthreads=1)
            schema = stored.schema.with_metadata(
                {**stored.schema.metadata, _VERSION_KEY: str(FORMAT_VERSION)}
            )
            writer = writer or opened.enter_context(pq.ParquetWriter(partial, schema))
            writer.write_table(stored)

        yield write


@contextmanager
def _csv(path: str | Path) -> Iterator[Callable[[pd.DataFrame], None]]:
    # Excel takes a file for UTF-8 only if it has a byte-order mark, which plain ASCII can do without.
    with atomic(path) as partial, tempfile.TemporaryFile(dir=partial.parent) as body:
        mark = b""

        def write(frame: pd.DataFrame) -> None:
            nonlocal mark
            text = as_csv(frame, header=not body.tell())
            mark = mark if text.isascii() else codecs.BOM_UTF8
            body.write(text.encode())

        yield write
        body.seek(0)
        with partial.open("wb") as file:
            file.write(mark)
            shutil.copyfileobj(body, file)


def read_slices(path: str | Path) -> Iterator[pd.DataFrame]:
    """A study's own table, for a reader that need not hold it whole. An empty table has one slice."""
    with pq.ParquetFile(path) as file:
        yield file.schema_arrow.empty_table().to_pandas()
        for batch in file.iter_batches(_ROWS_AT_ONCE, use_threads=False):
            yield batch.to_pandas()


def read_table(path: str | Path) -> pd.DataFrame:
    """A Parquet table that scfsol wrote."""
    try:
        with Path(path).open("rb") as file:
            stored = pq.ParquetFile(file).read()
    except (OSError, pa.ArrowException) as error:
        raise InputError(f"{path}: cannot be read as Parquet ({error}).") from None
    version = (stored.schema.metadata or {}).get(_VERSION_KEY, b"")
    if not version.isdigit():
        raise InputError(f"{path}: is not a table that scfsol wrote.")
    if int(version) > FORMAT_VERSION:
        raise InputError(
            f"{path}: has format version {int(version)}, from a later scfsol. Upgrade to read it."
        )
    return stored.to_pandas()
