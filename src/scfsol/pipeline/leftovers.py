"""Remove what earlier runs left and the study no longer needs. Only files that scfsol wrote are removed."""

import re
from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from scfsol.files import RECORD, publish, sha256_of, write_record
from scfsol.results.schemas import TABLES

TABLES_RECORD = ".scfsol-tables.json"  # the spreadsheets' record: they share a folder with the report
_DATASET = re.compile(r"reconstructed|thermoml-\d+-of-\d+|[a-z0-9-]+-[0-9a-f]{8}")
_ZIP_OF_0_1 = re.compile(
    r"(dataset|a12|fits|regressed_fits|vle_fits|regression|mixtures|appendix_b|\d+-of-\d+)\.zip"
)
_FIGURE_OF_0_1 = re.compile(
    r"(figure_[\dc](_\d)?|equation_30|rule_test|vle_objectives|[\w-]+-[0-9a-f]{8}"
    r"|ranking(_pressure|_cosolvent_isotherm|_cosolvent_concentration)?(_reconstructed)?)\.(png|pdf|svg)"
)


def remove_partial_files(folders: Iterable[Path]) -> None:
    """A killed job leaves the temporary file that it was writing."""
    for folder in folders:
        _remove(path for path in folder.rglob(".partial-*") if re.match(r"\.partial-\d+-", path.name))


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
    old_logs = [
        log for log in logs.glob("*/*.log") if _DATASET.fullmatch(log.stem) and log.stem not in datasets
    ]
    removed = {log.stem for log in old_logs}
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
    _remove(old_logs)


def upgrade_folder(processed: Path, results: Path) -> None:
    """Take over the folder of a study that scfsol 0.1 ran, which kept zip files and recorded no checksums.

    Snakemake stamped each job's outputs with the time at which it ended, so a later file is the user's.
    """
    if not (processed / "parts").is_dir():
        return
    for folder in (processed, results):
        twins = {path.with_suffix(".csv"): path for path in folder.glob("*.parquet")}
        _record_unedited(twins, folder / TABLES_RECORD)
    page, index = results / "report.html", results / "README.md"
    _record_unedited({page: index, index: page}, results / RECORD)
    for pattern in ("*.zip", "shards/*.zip", "parts/*/*.zip"):
        _remove([path for path in processed.glob(pattern) if _ZIP_OF_0_1.fullmatch(path.name)])
    with suppress(OSError):
        (processed / "parts").rmdir()


def upgrade_figures(folder: Path) -> None:
    """Record the figures that scfsol 0.1 drew in this folder, if it drew any."""
    stamp = folder / ".snakemake_timestamp"
    if stamp.exists():
        figures = [path for path in folder.iterdir() if _FIGURE_OF_0_1.fullmatch(path.name)]
        _record_unedited(dict.fromkeys(figures, stamp), folder / RECORD)
        stamp.unlink()


def _record_unedited(written_with: dict[Path, Path], record: Path) -> None:
    """Record each file that is no newer than the other output of its job."""
    unedited = [
        path
        for path, other in written_with.items()
        if path.is_file() and other.is_file() and path.stat().st_mtime <= other.stat().st_mtime + 1
    ]
    if unedited and not record.exists():
        write_record({path.name: sha256_of(path) for path in unedited}, record)


def _remove(files: Iterable[Path]) -> None:
    """Remove these files, and then their folders if nothing else is in them."""
    for path in list(files):
        with suppress(OSError):
            path.unlink()
            path.parent.rmdir()
