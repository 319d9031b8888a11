"""Draw a study's figures.

Snakemake empties an output folder before its job runs. So the figures are drawn in a hidden folder, and then
copied among the results, where a user may keep files too.
"""

import sys
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from scfsol.data.parquet import Tables, read_pooled, read_table, read_tables
from scfsol.data.records import Dataset
from scfsol.files import publish
from scfsol.models.mixtures.systems import cosolvent_systems
from scfsol.models.registry import get_model
from scfsol.pipeline.datasets import read_dataset
from scfsol.pipeline.leftovers import upgrade_figures
from scfsol.report.figures import systems
from scfsol.report.figures.concentration import draw_concentration
from scfsol.report.figures.papers.cheng import CURVE_MODELS as CHENG_MODELS
from scfsol.report.figures.papers.cheng import draw_cheng_figures
from scfsol.report.figures.papers.lopez import draw_vle_summary
from scfsol.report.figures.papers.rule_test import draw_rule_test
from scfsol.report.figures.papers.thesis import draw_thesis_figures
from scfsol.report.figures.papers.thesis_errors import CURVE_MODELS as THESIS_MODELS
from scfsol.report.figures.ranking import draw_cosolvent_rankings, draw_rankings
from scfsol.report.figures.vle import draw_vle_systems
from scfsol.vle.options import VleOptions


def publish_figures(drawn: str, record: str) -> None:
    """Copy the figures in the folder `drawn` to the folder of this record."""
    Path(drawn).mkdir(parents=True, exist_ok=True)
    upgrade_figures(Path(record).parent)
    figures = sorted(Path(drawn).glob("[!.]*"))
    publish({path.name: map(Path.read_bytes, [path]) for path in figures}, Path(record))


def draw_thesis(tables: Mapping[str, str], suffix: str, dpi: int, folder: str) -> None:
    with _missing_glyphs_told_once():
        draw_thesis_figures(_read(tables, THESIS_MODELS), folder, suffix=suffix, dpi=dpi)


def draw_comparisons(
    tables: Mapping[str, str], suffix: str, dpi: int, summary: str, cheng: str | None
) -> None:
    """Without a folder for Cheng's figures, the study repeats no paper, and only the rankings are drawn."""
    study = _read(tables, CHENG_MODELS)
    with _missing_glyphs_told_once():
        draw_rankings(study["ranking"], study["points"], summary, suffix=suffix, dpi=dpi)
        draw_cosolvent_rankings(study["cosolvent_ranking"], summary, suffix=suffix, dpi=dpi)
        if cheng:
            draw_cheng_figures(study, cheng, suffix=suffix, dpi=dpi)
            draw_rule_test(study["rule_test"], Path(summary) / f"rule_test.{suffix}", dpi)
            draw_vle_summary(study["vle_summary"], Path(summary) / f"vle_objectives.{suffix}", dpi)


def draw_systems(
    paths: Mapping[str, str],
    models: Sequence[str],
    vle: Mapping[str, Any],
    suffix: str,
    dpi: int,
    folder: str,
) -> None:
    data = read_dataset(paths)
    Path(folder).mkdir(parents=True, exist_ok=True)
    with _missing_glyphs_told_once():
        if len(data.points):
            tables = {"fits": read_table(paths["fits"])}
            shown = systems.shown_models(tables["fits"], models)
            tables |= {name: read_pooled(paths[name], shown) for name in ("predictions", "curves")}
            for name in [name for name in models if get_model(name).pool_name]:
                reason = "depends on every dataset, so no system's figure shows it"
                print(f"warning: figures.system_models: {name} {reason}.", file=sys.stderr)
            systems.draw_systems(data.points, tables, models, folder, suffix=suffix, dpi=dpi)
        if (data.points["kind"] == "cosolvent").any():
            _draw_cosolvent_systems(data, paths["cosolvent_curves"], folder, suffix, dpi)
        if len(data.vle_points):
            options = VleOptions.from_config(vle)
            fits = read_tables({name: path for name, path in paths.items() if name.startswith("vle_")})
            draw_vle_systems(data, fits, folder, suffix=suffix, dpi=dpi, options=options)


def _draw_cosolvent_systems(data: Dataset, curves_file: str, folder: str, suffix: str, dpi: int) -> None:
    points = cosolvent_systems(data.points)
    for system_id, curves in read_table(curves_file).groupby("system_id"):
        path = Path(folder, f"{system_id}.{suffix}")
        draw_concentration(curves, points[points["system_id"] == system_id], path, dpi)


def _read(paths: Mapping[str, str], curve_models: Sequence[str]) -> Tables:
    """The tables. Of the curves, which are by far the longest, only these models' rows are read."""
    return {
        name: read_pooled(path, curve_models if name == "curves" else None) for name, path in paths.items()
    }


@contextmanager
def _missing_glyphs_told_once() -> Iterator[None]:
    """matplotlib warns of each character in each figure. Other warnings pass as they are."""
    show, told = warnings.showwarning, False

    def show_once(message: Warning | str, *details: Any, **named: Any) -> None:
        nonlocal told
        if "missing from font" not in str(message):
            show(message, *details, **named)
        elif not told:
            told = True
            print(
                "warning: the font lacks characters of some names, which appear as boxes. "
                "With `figures: {format: svg}` the viewer's fonts draw them.",
                file=sys.stderr,
            )

    with warnings.catch_warnings():
        warnings.showwarning = show_once
        yield
