"""Lay the panels out, and save each figure as PNG and PDF.

The layout is fixed in inches, since matplotlib's own would measure every label and double the time.
"""

import re
import unicodedata
import warnings
from collections.abc import Sequence
from typing import Any, NamedTuple

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from scfsol.progress import progress
from scfsol.report.figures.isotherms import Legend, series_legend, styles_by_temperature
from scfsol.report.figures.journal.panels import Panel, panels_of
from scfsol.report.figures.style import ORIGIN_LABELS, as_bytes, our_style, shortened, wrapped
from scfsol.report.systems.system import System

MOST_SYSTEMS_APART = 6  # with more, each system's panels share one figure
_WIDTH, _AXES_HEIGHT = 3.5, 2.25  # inches; the width is 89 mm, a journal's column
_LEFT, _RIGHT, _BOTTOM, _LINE = 0.66, 0.12, 0.44, 0.145  # the margins, and the height of a line of text
_CHARACTER, _HANDLE = 0.06, 0.34  # the widths of a legend's letters and symbols
_LONGEST_LABEL = 44
_COMPACT: dict[str, Any] = {"loc": "lower right", "handlelength": 1.3, "borderaxespad": 0.1}
_DPI, _SHEET_DPI = 400, 200


class Picture(NamedTuple):
    system_id: str
    name: str  # safe as a file's name everywhere, and without a suffix
    caption: str
    files: dict[str, bytes]  # by suffix


def draw_figures(systems: Sequence[System]) -> list[Picture]:
    pictures = []
    with our_style(), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from font")
        for number, system in enumerate(progress(systems, "drawing figures"), 1):
            panels = panels_of(system)
            stem = f"{number:0{len(str(len(systems)))}}-{_slug(system.title)}"
            if len(systems) > MOST_SYSTEMS_APART:
                files = _saved(_figure(system, panels, titled=True), _SHEET_DPI)
                pictures.append(Picture(system.id, stem, "All its figures on one sheet", files))
                continue
            for panel in panels:
                name = f"{stem}-{panel.name}" if len(systems) > 1 else panel.name
                files = _saved(_figure(system, [panel], titled=len(systems) > 1), _DPI)
                pictures.append(Picture(system.id, name, panel.caption, files))
    return pictures


def _slug(title: str) -> str:
    letters = unicodedata.normalize("NFKD", title).encode("ascii", "ignore").decode().lower()
    return "-".join(re.findall("[a-z0-9]+", letters))[:50].rstrip("-") or "system"


def _figure(system: System, panels: Sequence[Panel], titled: bool) -> Figure:
    """Put two panels in a row. Each has its legend above it, where it cannot hide a point."""
    canvas, columns = Figure(), min(len(panels), 2)
    drawn: list[tuple[Axes, list[Legend]]] = []
    for panel in panels:
        axes = canvas.add_axes((0, 0, 1, 1))
        axes.locator_params(nbins=6, steps=[1, 2, 5, 10])
        # The panels of a sheet share their colours, so only the first names them.
        series = series_legend(styles_by_temperature(system.points)) if panel.by_series and not drawn else []
        drawn.append((axes, _rows(series) + _rows(panel.draw(axes, system))))
    title = _title(system, titled, 50 * columns)
    cell = _BOTTOM + _AXES_HEIGHT + _LINE * max(len(legend) for _, legend in drawn) + 0.1
    rows = -(-len(panels) // columns)
    width, height = _WIDTH * columns, cell * rows + _LINE * len(title.splitlines())
    canvas.set_size_inches(width, height)
    canvas.text(0.5, 1 - 0.04 / height, title, ha="center", va="top")
    across = _WIDTH - _LEFT - _RIGHT
    for place, (axes, legend) in enumerate(drawn):
        left, bottom = _WIDTH * (place % columns) + _LEFT, cell * (rows - 1 - place // columns) + _BOTTOM
        axes.set_position((left / width, bottom / height, across / width, _AXES_HEIGHT / height))
        axes.xaxis.set_label_coords(0.5, -0.22 / _AXES_HEIGHT)
        for line, entries in enumerate(reversed(legend)):
            corner = ((left + across) / width, (bottom + _AXES_HEIGHT + _LINE * line) / height)
            canvas.legend(handles=entries, ncols=len(entries), bbox_to_anchor=corner, **_COMPACT)
    return canvas


def _title(system: System, titled: bool, characters: int) -> str:
    """A lone system needs no title, since a paper's caption names it. Model output is always labelled."""
    lines = [f"{system.title} ({system.points['source'].iloc[0]})"] if titled else []
    if (origin := system.points["origin"].iloc[0]) != "measured":
        lines.append(ORIGIN_LABELS[origin])
    return "\n".join(wrapped(line, characters) for line in lines)


def _rows(legend: Legend) -> list[Legend]:
    """Break a legend into rows that fit a panel's width."""
    rows: list[Legend] = []
    room = 0.0
    for entry in legend:
        entry.set_label(shortened(str(entry.get_label()), _LONGEST_LABEL))
        needed = _HANDLE + _CHARACTER * len(str(entry.get_label()))
        if needed > room:
            rows.append([])
            room = _WIDTH - _RIGHT
        rows[-1].append(entry)
        room -= needed
    return rows


def _saved(canvas: Figure, dpi: int) -> dict[str, bytes]:
    return {suffix: as_bytes(canvas, suffix, dpi) for suffix in ("pdf", "png")}
