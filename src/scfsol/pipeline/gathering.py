"""Steps that pool the datasets' results, and write the study's tables."""

import io
import shutil
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from scfsol.data.readers import SUFFIXES
from scfsol.data.records import Dataset, Finding, table
from scfsol.data.screening import compare_sources
from scfsol.papers.escobar2006.appendix_b import compare_with_appendix_b
from scfsol.pipeline.bundles import Tables, read_pooled, table_names, write_bundle
from scfsol.study.route import Study
from scfsol.study.schemas import TABLES
from scfsol.study.storage import write_table
from scfsol.study.summaries import summaries

# Sorting makes the tables the same however the work was cut into jobs. The first key that a table has wins.
_PLACE = ("system_id", "isotherm_id", "name", "source")
# The longest tables, which no summary reads. They pass through memory one at a time.
_LONG = ("curves", "predictions", "vle_predictions")


def appendix_b(comparison: str) -> None:
    write_bundle(compare_with_appendix_b(), comparison)


def mixtures(datasets: Sequence[str], refit_k: bool, results: str) -> None:
    write_bundle(Study(Dataset(**_pooled_datasets(datasets))).mixture_tables(refit_k), results)


def gather(
    datasets: Sequence[str],
    parts: Sequence[str],
    provenance: Sequence[str],
    models: Sequence[str],
    loose_ends: Mapping[str, Any],
    per_dataset_folders: Mapping[str, Sequence[str]],
    tables: Sequence[str],
) -> None:
    study = _pooled_datasets(datasets)
    names = {name for path in parts for name in table_names(path)} - set(_LONG)
    results = {name: _ordered(frame, models) for name, frame in read_pooled(parts, names).items()}
    for name in ("unseen_fits", "appendix_b_summary"):  # their steps need not have run
        results.setdefault(name, table(TABLES[name]))
    cited, unread = _read_citations(provenance)
    findings = [
        study["findings"],
        results["findings"],
        unread,
        compare_sources(study["points"]),
        _unused(study, **loose_ends),
    ]
    study |= results
    study["findings"] = pd.concat(findings).sort_values(
        ["file", "source", "row", "check", "message"], na_position="first"
    )
    used = {*study["points"]["source"], *study["vle_points"]["source"]}
    citations = pd.concat([study["citations"], cited]).drop_duplicates("source").sort_values("source")
    study["citations"] = citations[citations["source"].isin(used)]

    study |= summaries(study)
    for name in [name for name in study if name in TABLES]:  # the rest only serve the summaries
        _write(name, study.pop(name), tables)
    del results
    for name in _LONG:
        _write(name, _ordered(read_pooled(parts, [name])[name], models), tables)
    _remove_strays(per_dataset_folders)


def _write(name: str, frame: pd.DataFrame, paths: Sequence[str]) -> None:
    frame = table(TABLES[name], frame)
    for path in paths:
        if Path(path).stem == name:
            write_table(frame, path)


def _pooled_datasets(paths: Sequence[str]) -> Tables:
    names = ["points", "vle_points", "compounds", "properties", "citations", "findings"]
    pooled = {name: _ordered(frame) for name, frame in read_pooled(paths, names).items()}
    # A compound has its solid's properties only in the datasets where it is a solute.
    pooled["compounds"] = pooled["compounds"].groupby("name", as_index=False).first()
    pooled["properties"] = pooled["properties"].drop_duplicates().sort_values(list(TABLES["properties"]))
    pooled["findings"] = pooled["findings"].drop_duplicates()
    return pooled


def _read_citations(paths: Sequence[str]) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The provenance table, or a finding. To fail here would cost the study its earlier tables."""
    cited, found = table(TABLES["citations"]), []
    for path in paths:
        try:
            data = Path(path).read_bytes()
            try:
                text = data.decode("utf-8-sig")
            except UnicodeDecodeError:
                text = data.decode("cp1252")
            delimiter = max(",;\t", key=text.partition("\n")[0].count)
            rows = pd.read_csv(io.StringIO(text), sep=delimiter, dtype="str", keep_default_na=False)
            if not isinstance(rows.index, pd.RangeIndex):
                raise ValueError("a row has more cells than the header")
            if missing := [name for name in TABLES["citations"] if name not in rows]:
                raise ValueError(f"it has no column {missing[0]!r}")
            cited = pd.concat([cited, table(TABLES["citations"], rows)])
        except (OSError, ValueError) as error:
            message = f"Its citations are left out: {str(error).strip()}."
            found.append(Finding(Path(path).name, "", None, "warning", "file_not_read", message, True))
            print(f"warning: {path}: {message}", file=sys.stderr)
    return cited, table(TABLES["findings"], found)


def _ordered(frame: pd.DataFrame, models: Sequence[str] = ()) -> pd.DataFrame:
    place = next((name for name in _PLACE if name in frame), None)
    if place is None:
        return frame
    keys = [pd.factorize(frame[place], sort=True)[0]]
    if "model" in frame:
        codes, names = pd.factorize(frame["model"])
        keys.append(
            np.array([models.index(n) if n in models else len(models) for n in names], dtype=int)[codes]
        )
    return frame.take(np.lexsort(keys)).reset_index(drop=True)


def _unused(
    study: Tables, files: Sequence[str], file_options: Sequence[str], sources: Sequence[str]
) -> pd.DataFrame:
    """Findings on files and settings that had no effect, which is usually a slip of the pen."""
    known = {
        source.casefold() for name in ("points", "vle_points", "findings") for source in study[name]["source"]
    }
    kinds = ", ".join(sorted(SUFFIXES))
    found = [
        Finding(name, "", None, "warning", "file_not_read", f"Only {kinds} files are read.", True)
        for name in files
    ]
    unmatched = [f"The config's `files` names {name!r}, which is not a raw file." for name in file_options]
    unmatched += [
        f"The config's `screening` names {s!r}, which is not a source."
        for s in sources
        if s.casefold() not in known
    ]
    found += [Finding("config", "", None, "warning", "unused_setting", message) for message in unmatched]
    for finding in found:
        print(f"warning: {finding.file}: {finding.message}", file=sys.stderr)
    return table(TABLES["findings"], found)


def _remove_strays(folders: Mapping[str, Sequence[str]]) -> None:
    """Snakemake leaves the outputs of a file that has been removed, and figures of it would mislead."""
    for folder, datasets in folders.items():
        for path in Path(folder).glob("[!.]*"):
            if path.stem in datasets:
                continue
            if path.is_dir():
                shutil.rmtree(path)
            else:
                path.unlink()
