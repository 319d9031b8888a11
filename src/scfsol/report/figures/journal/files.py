"""Lay the panels out, and save each figure as PNG and PDF.

The layout is fixed in inches, since matplotlib's own would measure every label and double the time.
"""

import io
import re
import unicodedata
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontEntry, fontManager

from scfsol.progress import progress
from scfsol.report.figures.journal.panels import PANELS, Key, Panel, series_key
from scfsol.report.figures.style import ORIGIN_LABELS, STYLE, as_png, plain
from scfsol.report.one_file.system import System

MOST_SYSTEMS_APART = 6  # with more, each system's panels share one figure
_WIDTH, _AXES_HEIGHT = 3.5, 2.25  # 89 mm, a journal's column
_LEFT, _RIGHT, _BOTTOM, _LINE = 0.66, 0.12, 0.44, 0.145
_CHARACTER, _HANDLE = 0.06, 0.34  # of an entry in the legend
_DPI, _SHEET_DPI = 400, 200
_FONT = FontEntry(str(Path(__file__).parent / "font" / "DejaVuSans-Latin.ttf"), name="scfsol figures")
fontManager.ttflist.append(_FONT)
_STYLE: dict[Any, Any] = STYLE | {
    **dict.fromkeys(["axes.spines.top", "axes.spines.right"], True),
    **dict.fromkeys(["xtick.direction", "ytick.direction"], "in"),
    **dict.fromkeys(["xtick.labelsize", "ytick.labelsize", "legend.fontsize"], 7),
    "font.family": [_FONT.name, "DejaVu Sans"],  # font/README.md says why
    "font.size": 8,
    "axes.formatter.useoffset": False,
    "lines.linewidth": 1.0,
    "lines.markersize": 3.8,
    "lines.markeredgewidth": 0.8,
    "legend.handlelength": 1.3,
    "legend.handletextpad": 0.4,
    "legend.columnspacing": 1.0,
    "legend.labelspacing": 0.35,
    "legend.borderaxespad": 0.1,
    "axes.titley": 1.0,  # or matplotlib measures the axes to place a title
}


class Picture(NamedTuple):
    system_id: str
    name: str  # safe as a file's name everywhere, and without a suffix
    caption: str
    files: dict[str, bytes]  # by suffix


def draw_figures(systems: Sequence[System]) -> list[Picture]:
    pictures = []
    # A user's own matplotlibrc, or a notebook's, must not change what a report holds.
    with matplotlib.rc_context(), warnings.catch_warnings():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(_STYLE)
        warnings.filterwarnings("ignore", "Glyph .* missing from font")
        for number, system in enumerate(progress(systems, "drawing figures"), 1):
            panels = [panel for panel in PANELS if panel.applies(system)]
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
    """Two panels to a row, each under its legend, where no entry can hide a point."""
    canvas, columns = Figure(), min(len(panels), 2)
    drawn: list[tuple[Axes, list[Key]]] = []
    for panel in panels:
        axes = canvas.add_axes((0, 0, 1, 1))
        axes.locator_params(nbins=6, steps=[1, 2, 5, 10])
        # The panels of a sheet share their colours, and a legend is slow to draw.
        series = series_key(system) if panel.by_series and not drawn else []
        drawn.append((axes, _rows(series) + _rows(panel.draw(axes, system))))
    title = _title(system, titled, 50 * columns)
    cell = _BOTTOM + _AXES_HEIGHT + _LINE * max(len(key) for _, key in drawn) + 0.1
    rows = -(-len(panels) // columns)
    width, height = _WIDTH * columns, cell * rows + _LINE * len(title.splitlines())
    canvas.set_size_inches(width, height)
    canvas.text(0.5, 1 - 0.04 / height, title, ha="center", va="top")
    across = _WIDTH - _LEFT - _RIGHT
    for place, (axes, key) in enumerate(drawn):
        left, bottom = _WIDTH * (place % columns) + _LEFT, cell * (rows - 1 - place // columns) + _BOTTOM
        axes.set_position((left / width, bottom / height, across / width, _AXES_HEIGHT / height))
        axes.xaxis.set_label_coords(0.5, -0.22 / _AXES_HEIGHT)
        for line, entries in enumerate(reversed(key)):
            corner = ((left + across) / width, (bottom + _AXES_HEIGHT + _LINE * line) / height)
            canvas.legend(handles=entries, ncols=len(entries), loc="lower right", bbox_to_anchor=corner)
    return canvas


def _title(system: System, titled: bool, characters: int) -> str:
    """A paper's caption names the system, so a lone one needs no title. Model output always says so."""
    lines = [f"{system.title} ({system.source})"] if titled else []
    if (origin := system.points["origin"].iloc[0]) != "measured":
        lines.append(ORIGIN_LABELS[origin])
    return "\n".join(plain(line, characters) for line in lines)


def _rows(key: Key) -> list[Key]:
    rows: list[Key] = []
    room = 0.0
    for entry in key:
        needed = _HANDLE + _CHARACTER * len(str(entry.get_label()))
        if needed > room:
            rows.append([])
            room = _WIDTH - _RIGHT
        rows[-1].append(entry)
        room -= needed
    return rows


def _saved(canvas: Figure, dpi: int) -> dict[str, bytes]:
    pdf = io.BytesIO()
    canvas.savefig(pdf, format="pdf", metadata={"CreationDate": None})
    return {"png": as_png(canvas, dpi), "pdf": pdf.getvalue()}
