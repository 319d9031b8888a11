"""Steps that pool the datasets' results, and write the study's tables."""

import shutil
import sys
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain
from pathlib import Path
from typing import Any

import pandas as pd

from scfsol.data.readers import SUFFIXES
from scfsol.data.readers.citations import read_citations
from scfsol.data.records import Dataset, Finding, table
from scfsol.data.screening import compare_sources
from scfsol.errors import InputError
from scfsol.models.mixtures.binaries import CLUSTER
from scfsol.papers.escobar2006.appendix_b import compare_with_appendix_b
from scfsol.pipeline.bundles import Tables, read_models, read_pooled, table_names, write_bundle
from scfsol.pipeline.ordering import in_order, ordered
from scfsol.results.schemas import TABLES
from scfsol.results.storage import write_tables
from scfsol.results.summaries import SUMMARISED, summaries
from scfsol.study.study import Study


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
    # The parts' tables pass through memory a model at a time. Only the summaries need some of them whole.
    names = {name for path in parts for name in table_names(path)}
    for name in sorted((names & TABLES.keys() | {"unseen_fits", "appendix_b_summary"}) - {"findings"}):
        _write(name, in_order(parts, name, models), tables)
    study = _pooled_datasets(datasets)
    cited, unread = _read_citations(provenance)
    findings = [
        study["findings"],
        read_pooled(parts, ["findings"])["findings"],
        unread,
        compare_sources(study["points"]),
        _unused(study, **loose_ends),
    ]
    study["findings"] = pd.concat(findings).sort_values(
        ["file", "source", "row", "check", "message"], na_position="first"
    )
    used = {*study["points"]["source"], *study["vle_points"]["source"]}
    citations = pd.concat([study["citations"], cited]).drop_duplicates("source").sort_values("source")
    study["citations"] = citations[citations["source"].isin(used)]

    for name in list(study):
        _write(name, [study[name]], tables)
    study = {name: study[name] for name in ("points", "compounds")}
    study["unseen_fits"] = table(TABLES["unseen_fits"])  # only regressed models have them
    for name in names.intersection(SUMMARISED):
        study[name] = ordered(read_pooled(parts, [name])[name], models)
    study["parameters"] = ordered(read_models(parts, "parameters", [CLUSTER]))
    for name, frame in summaries(study).items():
        _write(name, [frame], tables)
    _remove_strays(per_dataset_folders)


def _write(name: str, frames: Iterable[pd.DataFrame], paths: Sequence[str]) -> None:
    whole = chain([table(TABLES[name])], (table(TABLES[name], frame) for frame in frames))
    write_tables(whole, [path for path in paths if Path(path).stem == name])


def _pooled_datasets(paths: Sequence[str]) -> Tables:
    names = ["points", "vle_points", "compounds", "properties", "citations", "findings"]
    pooled = {name: ordered(frame) for name, frame in read_pooled(paths, names).items()}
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
            cited = pd.concat([cited, read_citations(path)])
        except InputError as error:
            message = f"Its citations are left out: {str(error).rstrip('.')}."
            found.append(Finding(Path(path).name, "", None, "warning", "file_not_read", message, True))
            print(f"warning: {path}: {message}", file=sys.stderr)
    return cited, table(TABLES["findings"], found)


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
