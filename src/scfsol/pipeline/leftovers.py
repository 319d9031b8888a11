"""Remove what earlier runs left and the study no longer needs. Only files that scfsol wrote are removed."""

import json
import re
from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from scfsol.errors import InputError
from scfsol.files import RECORD, TABLES_RECORD, atomic, publish, sha256_of, write_record
from scfsol.results.schemas import TABLES

_DATASETS_RECORD = ".scfsol-datasets.json"
_ZIP_OF_0_1 = re.compile(
    r"(dataset|a12|fits|regressed_fits|vle_fits|regression|mixtures|appendix_b|\d+-of-\d+)\.zip"
)
_FIGURE_OF_0_1 = re.compile(
    r"(figure_([1-7]|4_[1-5]|5_[1-3]|c_1)|equation_30|rule_test|vle_objectives"
    r"|ranking(_pressure|_cosolvent_isotherm|_cosolvent_concentration)?(_reconstructed)?"
    r"|\w+-\w+(-cosolvent)?-[0-9a-f]{8})\.(png|pdf|svg)"
)
_LONGEST_JOB_S = 3600


def remove_partial_files(folders: Iterable[Path]) -> None:
    """A killed job leaves the temporary file that it was writing."""
    for folder in folders:
        _remove(path for path in folder.rglob(".partial-*") if re.match(r"\.partial-\d+-", path.name))


def note_datasets(processed: Path, datasets: Iterable[str]) -> None:
    """Add these to the datasets that scfsol has worked on. Only those are ever taken for leftovers."""
    _write_datasets(processed, {*_noted_datasets(processed), *datasets})


def remove_leftovers(
    results: Path,
    processed: Path,
    logs: Path,
    *,
    datasets: Collection[str],
    tables: Collection[str],
    figure_records: Collection[str],
    tables_by_rule: Mapping[str, Collection[str]],
) -> None:
    """Remove the tables, figures and logs that are no longer part of the study, since they would mislead."""
    removed = _noted_datasets(processed) - set(datasets)
    for rule, names in tables_by_rule.items():
        _remove(processed / rule / dataset / f"{name}.parquet" for dataset in removed for name in names)
    _remove(results / f"{name}.parquet" for name in TABLES if name not in tables)
    # These folders are named, and not searched for: a user's copy of one holds a record too.
    for name in ["thesis", "cheng", *(f"systems/{dataset}" for dataset in {*datasets, *removed})]:
        record = results / "figures" / name / RECORD
        if record not in map(Path, figure_records):
            upgrade_figures(record.parent)
            if record.exists():
                publish({}, record)
                _remove([record, *(processed / ".figures" / name).glob("*")])
    _remove(log for log in logs.glob("*/*.log") if log.stem in removed)
    _write_datasets(processed, datasets)


def upgrade_folder(processed: Path, results: Path) -> None:
    """Take over the folder of a study that scfsol 0.1 ran, which kept zip files and recorded no checksums."""
    if not (processed / "parts").is_dir():
        return
    from scfsol.pipeline.spreadsheets import csv_pieces  # here, so that other runs need not load openpyxl

    def says_what_its_parquet_says(csv: Path) -> bool:
        with suppress(InputError):
            return b"".join(csv_pieces(csv.with_suffix(".parquet"))) == csv.read_bytes()
        return False

    note_datasets(processed, (path.parent.name for path in processed.glob("parts/*/dataset.zip")))
    for folder in (processed, results):
        _record(filter(says_what_its_parquet_says, folder.glob("*.csv")), folder / TABLES_RECORD)
    # Snakemake gave all the outputs of a job the time at which it ended, and an edit changes that.
    pages = [results / "report.html", results / "README.md"]
    if all(map(Path.is_file, pages)) and abs(_age_s(*pages)) < 1:
        _record(pages, results / RECORD)
    for pattern in ("*.zip", "shards/*.zip", "parts/*/*.zip"):
        _remove([path for path in processed.glob(pattern) if _ZIP_OF_0_1.fullmatch(path.name)])
    with suppress(OSError):
        (processed / "parts").rmdir()


def upgrade_figures(folder: Path) -> None:
    """Record the figures that scfsol 0.1 drew in this folder, if it drew any."""
    stamp = folder / ".snakemake_timestamp"
    if stamp.exists():
        named = [path for path in folder.iterdir() if _FIGURE_OF_0_1.fullmatch(path.name)]
        # The stamp is from the end of the job. A file from another time was edited, or brought here.
        _record((path for path in named if -1 <= _age_s(path, stamp) < _LONGEST_JOB_S), folder / RECORD)
        stamp.unlink()


def _age_s(path: Path, other: Path) -> float:
    """How much older the first file is than the second."""
    return other.stat().st_mtime - path.stat().st_mtime


def _record(files: Iterable[Path], record: Path) -> None:
    checksums = {path.name: sha256_of(path) for path in files if path.is_file()}
    if checksums and not record.exists():
        write_record(checksums, record)


def _noted_datasets(processed: Path) -> set[str]:
    try:
        names = json.loads((processed / _DATASETS_RECORD).read_bytes())
        return {name for name in names if re.fullmatch(r"[a-z0-9-]+", name)}
    except (OSError, ValueError, TypeError):
        return set()


def _write_datasets(processed: Path, datasets: Iterable[str]) -> None:
    with atomic(processed / _DATASETS_RECORD) as partial:
        partial.write_text(json.dumps(sorted(datasets), indent=1), encoding="utf-8")


def _remove(files: Iterable[Path]) -> None:
    """Remove these files, and then their folders if nothing else is in them."""
    for path in list(files):
        with suppress(OSError):
            path.unlink()
            path.parent.rmdir()
