"""The look that all figures share, and how they are saved."""

import io
import textwrap
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from typing import Any

import matplotlib.style
from matplotlib.axis import Axis
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator

from scfsol.files import atomic

# Okabe and Ito's palette, as matplotlib ships it, without the yellow that is faint on white.
COLOURS = [matplotlib.color_sequences["okabe_ito"][i] for i in (5, 6, 3, 7, 1, 2, 0)]
GREY = "0.45"
ORIGIN_LABELS = {"measured": "measured", "reconstructed": "reconstructed (model output)"}
NO_SOLUBILITY = "This study has no solubility of a solid in a pure solvent."

_STYLE: dict[str, Any] = {
    "font.size": 8,
    "text.parse_math": False,  # a $ in a user's text stays a $, so our own labels use Unicode
    "text.hinting": "none",  # quicker to draw
    "figure.titlesize": 9.5,
    "axes.titlesize": 8.5,
    "axes.titley": 1.0,  # or matplotlib measures the axes to place each title, which is slow
    "axes.formatter.useoffset": False,
    "xtick.direction": "in",
    "ytick.direction": "in",
    "xtick.labelsize": 7,
    "ytick.labelsize": 7,
    "lines.linewidth": 1.0,
    "lines.markersize": 3.8,
    "lines.markeredgewidth": 0.8,
    "legend.fontsize": 7,
    "legend.frameon": False,
    "legend.handletextpad": 0.4,
    "legend.columnspacing": 1.0,
    "svg.fonttype": "none",  # the text can be edited
    "svg.hashsalt": "scfsol",  # the same figure gives the same bytes
    "pdf.fonttype": 42,  # TrueType, since journals may refuse Type 3 fonts
}
_NO_DATE = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}
# The ticks within a decade of a logarithmic axis, by the least ratio of the axis's ends.
_LOG_TICKS = {300: (1,), 40: (1, 3), 7: (1, 2, 5), 0: (1, 1.5, 2, 3, 4, 5, 7)}
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def our_style() -> AbstractContextManager[None]:
    """Draw and save inside this block. A user's own matplotlib settings do not change a figure."""
    return matplotlib.style.context(_STYLE, after_reset=True)


def as_bytes(canvas: Figure, file_format: str, dpi: int) -> bytes:
    """The figure as a png, pdf or svg file. It holds no date, so a second run gives the same bytes."""
    file = io.BytesIO()
    if file_format == "png":
        # `savefig` would go through the figure twice, and compress it slowly.
        canvas.set_dpi(dpi)
        raster = canvas.canvas if isinstance(canvas.canvas, FigureCanvasAgg) else FigureCanvasAgg(canvas)
        raster.print_png(file, pil_kwargs={"compress_level": 3})
    else:
        canvas.savefig(file, format=file_format, dpi=dpi, metadata=_NO_DATE[file_format])
    return file.getvalue()


def save(canvas: Figure, path: str | Path, dpi: int) -> None:
    """Write the figure in the format that the path's suffix names."""
    with atomic(path) as partial:
        partial.write_bytes(as_bytes(canvas, partial.suffix[1:].lower(), dpi))


@contextmanager
def figure(
    path: str | Path, size: tuple[float, float] = (6.5, 4.0), dpi: int = 200, *, fixed_margins: bool = False
) -> Iterator[Figure]:
    """A figure of `size` inches, which is saved when the block ends.

    matplotlib fits the margins to the labels, which doubles the time. A figure with many labels, or one that
    is drawn for each of many systems, sets `fixed_margins` and places its own axes.
    """
    with our_style():
        canvas = Figure(figsize=size, layout=None if fixed_margins else "constrained")
        yield canvas
        save(canvas, path, dpi)


def say_empty(canvas: Figure, reason: str) -> None:
    """Fill a figure that has nothing to show with the reason."""
    canvas.text(0.5, 0.5, wrapped(reason), ha="center", va="center", size=9, color=GREY)


def legend_below(canvas: Figure, columns: int, order: Iterable[str] = ()) -> None:
    """One legend for all the panels, with each label once."""
    entries: dict[str, Any] = dict.fromkeys(order)
    for axes in canvas.axes:
        handles, labels = axes.get_legend_handles_labels()
        entries |= dict(zip(labels, handles, strict=True))
    if entries := {label: handle for label, handle in entries.items() if handle is not None}:
        canvas.legend(entries.values(), entries.keys(), loc="outside lower center", ncols=columns)


def round_log_ticks(
    axis: Axis, low: float, high: float, label: Callable[[float], str] = "{:g}".format
) -> None:
    """Mark a few round values. Minor ticks are slow to draw, and crowd a short axis with labels."""
    steps = next(steps for ratio, steps in _LOG_TICKS.items() if high >= ratio * low)
    ticks = [t for t in LogLocator(subs=steps, numticks=9).tick_values(low, high) if low <= t <= high]
    axis.set_ticks([], minor=True)
    axis.set_ticks(ticks, [label(tick) for tick in ticks])


def power_of_ten(value: float) -> str:
    """Such as 10⁻³ or 2×10⁻⁵."""
    mantissa, exponent = f"{value:.1e}".split("e")
    return f"{float(mantissa):g}×" * (mantissa != "1.0") + "10" + str(int(exponent)).translate(_SUPERSCRIPTS)


def signed(value: float, number_format: str = "g") -> str:
    """A number with a true minus sign."""
    return format(value, number_format).replace("-", "−")


def wrapped(text: str, characters: int = 60, lines: int = 3) -> str:
    return textwrap.fill(text, characters, max_lines=lines, placeholder="…")


def shortened(text: str, characters: int) -> str:
    """The text on one line, cut off if it is too long."""
    text = " ".join(text.split())
    return text if len(text) <= characters else f"{text[: characters - 1]}…"
