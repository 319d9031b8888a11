"""Steps that draw figures. Each fills folders of its own, which Snakemake empties first."""

import sys
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pandas as pd

from scfsol.data.records import Dataset
from scfsol.pipeline.bundles import Tables, read_bundle, read_dataset, read_models
from scfsol.results.storage import read_slices, read_table


def draw_thesis(tables: Sequence[str], suffix: str, dpi: int, folder: str) -> None:
    from scfsol.report.figures.papers.thesis import draw_thesis_figures
    from scfsol.report.figures.papers.thesis_errors import CURVE_MODELS

    with _missing_glyphs_told_once():
        draw_thesis_figures(_read(tables, CURVE_MODELS), folder, suffix=suffix, dpi=dpi)


def draw_comparisons(tables: Sequence[str], suffix: str, dpi: int, cheng: str, summary: str) -> None:
    from scfsol.report.figures.papers.cheng import CURVE_MODELS, draw_cheng_figures
    from scfsol.report.figures.papers.lopez import draw_vle_summary
    from scfsol.report.figures.papers.rule_test import draw_rule_test
    from scfsol.report.figures.ranking import draw_cosolvent_rankings, draw_rankings

    study = _read(tables, CURVE_MODELS)
    with _missing_glyphs_told_once():
        draw_cheng_figures(study, cheng, suffix=suffix, dpi=dpi)
        draw_rankings(study["ranking"], study["points"], summary, suffix=suffix, dpi=dpi)
        draw_cosolvent_rankings(study["cosolvent_ranking"], summary, suffix=suffix, dpi=dpi)
        draw_rule_test(study["rule_test"], Path(summary) / f"rule_test.{suffix}", dpi)
        draw_vle_summary(study["vle_summary"], Path(summary) / f"vle_objectives.{suffix}", dpi)


def draw_systems(
    dataset: str,
    fits: str,
    vle_fits: str,
    models: Sequence[str],
    vle: Mapping[str, Any],
    suffix: str,
    dpi: int,
    folder: str,
) -> None:
    data = read_dataset(dataset)
    Path(folder).mkdir(parents=True, exist_ok=True)
    with _missing_glyphs_told_once():
        if len(data.points):
            from scfsol.models.registry import get_model
            from scfsol.report.figures import systems

            tables = read_bundle(fits, ["fits"])
            shown = systems.shown_models(tables["fits"], models)
            tables |= {name: read_models([fits], name, shown) for name in ("predictions", "curves")}
            for name in [name for name in models if get_model(name).pool_name]:
                reason = "depends on every dataset, so no system's figure shows it"
                print(f"warning: figures.system_models: {name} {reason}.", file=sys.stderr)
            systems.draw_systems(data.points, tables, models, folder, suffix=suffix, dpi=dpi)
        if (data.points["kind"] == "cosolvent").any():
            _draw_cosolvent_systems(data, fits, folder, suffix, dpi)
        if len(data.vle_points):
            from scfsol.report.figures.vle import draw_vle_systems
            from scfsol.vle.options import VleOptions

            options = VleOptions.from_config(vle)
            draw_vle_systems(data, read_bundle(vle_fits), folder, suffix=suffix, dpi=dpi, options=options)


def _draw_cosolvent_systems(data: Dataset, fits: str, folder: str, suffix: str, dpi: int) -> None:
    from scfsol.models.mixtures.systems import cosolvent_systems
    from scfsol.report.figures.concentration import draw_concentration

    points = cosolvent_systems(data.points)
    for system_id, curves in read_bundle(fits, ["cosolvent_curves"])["cosolvent_curves"].groupby("system_id"):
        path = Path(folder, f"{system_id}.{suffix}")
        draw_concentration(curves, points[points["system_id"] == system_id], path, dpi)


def _read(paths: Sequence[str], curve_models: Sequence[str]) -> Tables:
    """Of the curves, which are far the longest table, only these models'."""
    stored = {Path(path).stem: path for path in paths}
    curves = pd.concat(rows[rows["model"].isin(curve_models)] for rows in read_slices(stored.pop("curves")))
    return {name: read_table(path) for name, path in stored.items()} | {
        "curves": curves.reset_index(drop=True)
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
