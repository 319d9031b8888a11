"""The look that all figures share."""

import struct
import textwrap
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler

from scfsol.files import atomic

# Okabe and Ito's palette, as matplotlib ships it, less the yellow that is faint on white.
_OKABE_ITO = matplotlib.color_sequences["okabe_ito"]
COLOURS = [_OKABE_ITO[i] for i in (5, 6, 3, 7, 1, 2, 0)]
MARKERS = "os^Dv<>PX*"
LINES = ("-", "--", "-.", ":")
GREY = "0.45"
ORIGIN_LABELS = {"measured": "measured", "reconstructed": "reconstructed (model output)"}

STYLE: dict[Any, Any] = {
    "font.size": 9,
    "axes.titlesize": 9.5,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.prop_cycle": cycler(color=COLOURS),
    "legend.fontsize": 8,
    "legend.frameon": False,
    "lines.linewidth": 1.4,
    "lines.markersize": 4.5,
    "svg.fonttype": "none",
    "svg.hashsalt": "scfsol",
    "pdf.fonttype": 42,
}
_NO_DATE = {".svg": {"Date": None}, ".pdf": {"CreationDate": None}}


def colours_for(count: int) -> list[Any]:
    """For this many isotherms, from the coldest."""
    if count <= len(COLOURS):
        return list(COLOURS[:count])
    return [tuple(colour) for colour in matplotlib.colormaps["viridis"](np.linspace(0, 0.9, count))]


def plain(text: str, width: int = 60) -> str:
    """A user's text as a label: wrapped, and never read as mathematics."""
    return textwrap.fill(text, width, max_lines=3, placeholder="…").replace("$", r"\$")


@contextmanager
def figure(path: str | Path, size: tuple[float, float] = (6.5, 4.0), dpi: int = 200) -> Iterator[Figure]:
    """A figure of `size` inches, saved when the block ends, in the format that the path's suffix names."""
    with matplotlib.rc_context(STYLE):
        canvas = Figure(figsize=size, layout="constrained")
        yield canvas
        with atomic(path) as partial:
            if partial.suffix == ".png":
                partial.write_bytes(as_png(canvas, dpi))
            else:
                canvas.savefig(partial, dpi=dpi, metadata=_NO_DATE.get(partial.suffix))


def as_png(canvas: Figure, dpi: int) -> bytes:
    """Without the row filters that `savefig` tries, which take five times as long and gain a plot nothing."""
    canvas.set_dpi(dpi)
    raster = FigureCanvasAgg(canvas)
    raster.draw()
    pixels = np.asarray(raster.buffer_rgba())
    height, width, _ = pixels.shape
    rows = np.zeros((height, 1 + 4 * width), np.uint8)  # each begins with its filter, none
    rows[:, 1:] = pixels.reshape(height, -1)
    per_metre = round(dpi / 0.0254)
    chunks = [
        b"IHDR" + struct.pack(">IIBBBBB", width, height, 8, 6, 0, 0, 0),  # 8 bits each of RGBA
        b"pHYs" + struct.pack(">IIB", per_metre, per_metre, 1),
        b"IDAT" + zlib.compress(rows.data, 3),
        b"IEND",
    ]
    framed = (
        struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk)) for chunk in chunks
    )
    return b"\x89PNG\r\n\x1a\n" + b"".join(framed)


def say_empty(canvas: Any, reason: str) -> None:
    """Fill a figure that has nothing to show with the reason."""
    canvas.text(0.5, 0.5, plain(reason), ha="center", va="center", color=GREY)
