"""Pool the datasets' results into the study's tables, one subject at a time.

Each function takes the files that hold a table's parts, by the table's name.
"""

import sys
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

import pandas as pd

from scfsol.data.parquet import Tables, read_pooled
from scfsol.data.readers import SUFFIXES
from scfsol.data.readers.citations import read_citations
from scfsol.data.records import Finding, table
from scfsol.data.screening import compare_sources
from scfsol.errors import InputError
from scfsol.evaluate.ranking import rank_models
from scfsol.evaluate.summary import summarise
from scfsol.models.mixtures.binaries import CLUSTER
from scfsol.papers.cheng2003 import cheng_tables
from scfsol.papers.escobar2006.appendix_tables import appendix_tables
from scfsol.papers.escobar2006.rule_test import compare_rule
from scfsol.papers.lopez2006 import summarise_vle
from scfsol.pipeline.datasets import merged_compounds, with_halves
from scfsol.results.schemas import TABLES
from scfsol.results.storage import ordered, read_ordered

Parts = Mapping[str, Sequence[str]]


def summarise_data(parts: Parts, citations_file: str | None, unused: Mapping[str, Sequence[str]]) -> Tables:
    """The points, compounds, findings and citations."""
    study = _pooled(parts, parts)
    cited, unread = _read_citations(citations_file)
    findings = [study["findings"].drop_duplicates(), study["vle_findings"], unread]
    findings += [compare_sources(study["points"]), _unused_inputs(study, **unused)]
    used = {*study["points"]["source"], *study["vle_points"]["source"]}
    citations = pd.concat([study["citations"], cited]).drop_duplicates("source").sort_values("source")
    return study | {
        "points": with_halves(study["points"], study["halves"]),
        "compounds": merged_compounds(study["compounds"]),
        "properties": study["properties"].drop_duplicates().sort_values(list(TABLES["properties"])),
        "findings": pd.concat(findings).sort_values(
            ["file", "source", "row", "check", "message"], na_position="first"
        ),
        "citations": citations[citations["source"].isin(used)],
    }


def summarise_fits(parts: Parts, models: Sequence[str]) -> dict[str, pd.DataFrame | Iterable[pd.DataFrame]]:
    """The models' tables, with their summaries and rankings. The long ones come in pieces."""
    whole = _pooled(
        parts, ["fits", "validation", "cosolvent_validation", "vle_fits", "vle_baseline_fits"], models
    )
    whole["fits"] = with_halves(whole["fits"], read_pooled(parts["halves"]))
    return {
        **{name: read_ordered(paths, models) for name, paths in parts.items()},
        **whole,
        "summary": summarise(whole["fits"]),
        "ranking": rank_models(whole["validation"]),
        "cosolvent_ranking": rank_models(whole["cosolvent_validation"]),
        "vle_summary": summarise_vle(pd.concat([whole["vle_fits"], whole["vle_baseline_fits"]])),
    }


def summarise_papers(parts: Parts, models: Sequence[str]) -> Tables:
    """The tables of Escobar's thesis and Cheng's paper, made from this study's fits, and the rule's test."""
    study = _pooled(parts, parts.keys() - {"parameters"}, models)
    study.setdefault("unseen_fits", table(TABLES["unseen_fits"]))  # only the regressed models have these
    for name in study.keys() & TABLES.keys():
        if "half" in TABLES[name] and "half" not in study[name]:
            study[name] = with_halves(study[name], study["halves"])
    cluster_parameters = read_pooled(parts["parameters"], [CLUSTER])
    fits, validation = (
        pd.concat([study[name], study.get(f"companion_{name}")]) for name in ("fits", "validation")
    )
    return {
        **study,
        **appendix_tables(study["fits"]),
        **cheng_tables(study["fits"], cluster_parameters, study["points"], study["compounds"]),
        "rule_test": compare_rule(fits, study["unseen_fits"], validation),
    }


def _pooled(parts: Parts, names: Iterable[str], models: Sequence[str] = ()) -> Tables:
    return {name: ordered(read_pooled(parts[name]), models) for name in names}


def _read_citations(path: str | None) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The user's table of citations, or else a finding. A fault in it is not worth stopping a study for."""
    cited, found = table(TABLES["citations"]), []
    if path:
        try:
            cited = read_citations(path)
        except InputError as error:
            message = f"Its citations are left out: {str(error).rstrip('.')}."
            found.append(Finding(Path(path).name, "", None, "warning", "file_not_read", message, True))
    return cited, _reported(found)


def _unused_inputs(
    study: Tables,
    files: Sequence[str],
    set_apart: Sequence[str],
    file_options: Sequence[str],
    sources: Sequence[str],
) -> pd.DataFrame:
    """Findings on files and settings that had no effect, which usually means a typing error."""
    known = {
        source.casefold() for name in ("points", "vle_points", "findings") for source in study[name]["source"]
    }
    kinds = ", ".join(sorted(SUFFIXES))
    found = [
        Finding(name, "", None, "warning", "file_not_read", f"Only {kinds} files are read.", True)
        for name in files
    ]
    moved = "A study's folder, and the folder published, are not read. Move any measurements out of it."
    found += [Finding(name, "", None, "warning", "file_not_read", moved, True) for name in set_apart]
    unmatched = [f"The config's `files` names {name!r}, which is not a raw file." for name in file_options]
    unmatched += [
        f"The config's `screening` names {source!r}, which is not a source."
        for source in sources
        if source.casefold() not in known
    ]
    found += [Finding("config", "", None, "warning", "unused_setting", message) for message in unmatched]
    return _reported(found)


def _reported(findings: list[Finding]) -> pd.DataFrame:
    for finding in findings:
        print(f"warning: {finding.file}: {finding.message}", file=sys.stderr)
    return table(TABLES["findings"], findings)
