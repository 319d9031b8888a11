"""The counterparts of Escobar's (2006) figures. docs/reference/outputs.md says how examples are chosen."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from matplotlib.figure import Figure

from scfsol.report.figures.papers.examples import Tables
from scfsol.report.figures.papers.thesis_errors import (
    draw_halves,
    draw_isotherm,
    draw_k12_scan,
    draw_mean_errors,
)
from scfsol.report.figures.papers.thesis_rule import draw_a12, draw_box_cox, draw_xi
from scfsol.report.figures.style import figure

_DRAWINGS: dict[str, Callable[[Figure, Tables], None]] = {
    "figure_4_1": partial(draw_a12, place=0),
    "figure_4_2": partial(draw_a12, place=1),
    "figure_4_3": draw_xi,
    "figure_4_4": partial(draw_box_cox, response="C0"),
    "figure_4_5": partial(draw_box_cox, response="C1"),
    "figure_5_1": draw_mean_errors,
    "figure_5_2": draw_halves,
    "figure_5_3": draw_isotherm,
    "figure_c_1": draw_k12_scan,
}


def draw_thesis_figures(tables: Tables, folder: str | Path, *, suffix: str = "png", dpi: int = 200) -> None:
    """Write `figure_4_1` to `figure_c_1`. A figure with nothing to show says why."""
    for name, draw in _DRAWINGS.items():
        with figure(Path(folder) / f"{name}.{suffix}", dpi=dpi) as canvas:
            draw(canvas, tables)
