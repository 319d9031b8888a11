"""Plain plots of a fixed layout, drawn straight on matplotlib's renderers.

A study has a figure for each of hundreds of systems, and matplotlib's Axes spend nine tenths of their time
on ticks, legends and measuring text. Places on a sheet are in inches from its lower left corner, and no text
is read as mathematics.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache, lru_cache, partial
from pathlib import Path as FilePath
from typing import Any, NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.colors import to_rgba
from matplotlib.font_manager import FontProperties
from matplotlib.markers import MarkerStyle
from matplotlib.path import Path
from matplotlib.textpath import text_to_path
from matplotlib.ticker import MaxNLocator
from matplotlib.transforms import Affine2D, Bbox

from scfsol.arrays import Array
from scfsol.report.figures.style import figure

Box = tuple[float, float, float, float]  # left, bottom, width, height
_TICK, _TICK_LABEL = 0.05, 0.1


class Pen(NamedTuple):
    """A line, or with a `marker`, a symbol at each point. Sizes are in points."""

    colour: Any = "black"
    width: float = 1.0
    dashes: tuple[float, ...] = ()
    marker: str = ""
    size: float = 4.5
    fill: Any = None


class Scale(NamedTuple):
    low: float
    high: float
    ticks: dict[float, str]
    stretch: Callable[[Any], Any] = np.asarray  # such as the logarithm

    @classmethod
    def linear(cls, low: float, high: float, steps: int) -> "Scale":
        ticks = MaxNLocator(steps, steps=[1, 2, 5, 10], min_n_ticks=3).tick_values(low, high)
        return cls(low, high, {tick: f"{tick:g}" for tick in ticks if low <= round(tick, 12) <= high})

    def share(self, values: Any) -> Array:
        """How far along the axis each value lies, from 0 to 1."""
        with np.errstate(all="ignore"):
            low, high = self.stretch(self.low), self.stretch(self.high)
            return (self.stretch(np.asarray(values, float)) - low) / (high - low)


class Sheet(Artist):
    def __init__(self) -> None:
        super().__init__()
        self._strokes: list[Callable[[Any], None]] = []

    def draw(self, renderer: Any) -> None:
        for stroke in self._strokes:
            stroke(renderer)

    def plot(self, x: Any, y: Any, pen: Pen, clip: Box | None = None) -> None:
        self._strokes.append(partial(_plot, np.column_stack([x, y]), pen, clip))

    def text(
        self, x: float, y: float, text: str, size: float = 9, align: float = 0, *, upright: bool = True
    ) -> None:
        """One line, with its middle height at (x, y). `align` is 0 for its start there, 1 for its end."""
        text = " ".join(text.split())
        back, down = align * _width(text, size) if align else 0, 0.36 * size / 72
        x, y = (x - back, y - down) if upright else (x + down, y - back)
        self._strokes.append(partial(_text, x, y, text, size, 0 if upright else 90))

    def legend(self, x: float, y: float, entries: Sequence[tuple[str, Pen]]) -> None:
        for row, (label, pen) in enumerate(entries):
            ends, level = np.array([0.11] if pen.marker else [0, 0.22]), y - 0.16 * row
            self.plot(x + ends, level + 0 * ends, pen)
            self.text(x + 0.29, level, label, 8)


class Panel(NamedTuple):
    """A pair of axes on a sheet."""

    sheet: Sheet
    box: Box
    x: Scale
    y: Scale

    def plot(self, x: Any, y: Any, pen: Pen, clip: bool = True) -> None:
        left, bottom, width, height = self.box
        places = left + width * self.x.share(x), bottom + height * self.y.share(y)
        self.sheet.plot(*places, pen, self.box if clip else None)

    def frame(self, x_label: str | None, y_label: str | None) -> None:
        """Draw the axes. One whose label is None gets no ticks."""
        sheet, (left, bottom, width, height) = self.sheet, self.box
        lines = [(left, bottom + height), (left, bottom), (left + width, bottom)]
        if x_label is not None:
            for x, label in zip(
                left + width * self.x.share(list(self.x.ticks)), self.x.ticks.values(), strict=True
            ):
                lines += [(np.nan, np.nan), (x, bottom), (x, bottom - _TICK)]
                sheet.text(x, bottom - _TICK - _TICK_LABEL, label, 8, align=0.5)
            sheet.text(left + width / 2, bottom - 0.33, x_label, align=0.5)
        if y_label is not None:
            for y, label in zip(
                bottom + height * self.y.share(list(self.y.ticks)), self.y.ticks.values(), strict=True
            ):
                lines += [(np.nan, np.nan), (left, y), (left - _TICK, y)]
                sheet.text(left - _TICK_LABEL, y, label, 8, align=1)
            widest = max((_width(label, 8) for label in self.y.ticks.values()), default=0)
            sheet.text(left - widest - 0.21, bottom + height / 2, y_label, align=0.5, upright=False)
        x, y = np.transpose(lines)
        sheet.plot(x, y, Pen(width=0.8))


@contextmanager
def sheet(path: str | FilePath, size: tuple[float, float], dpi: int) -> Iterator[Sheet]:
    """Saved when the block ends, in the format that the path's suffix names."""
    with figure(path, size, dpi) as canvas:
        canvas.set_layout_engine(None)
        canvas.add_artist(page := Sheet())
        yield page


def _plot(inches: Array, pen: Pen, clip: Box | None, renderer: Any) -> None:
    per_inch, context = renderer.points_to_pixels(72), renderer.new_gc()
    context.set_foreground(_rgba(pen.colour), isRGBA=True)
    context.set_linewidth(pen.width)
    context.set_joinstyle("round")
    if pen.dashes:
        context.set_dashes(0, pen.dashes)
    if clip:
        context.set_clip_rectangle(Bbox.from_bounds(*(per_inch * side for side in clip)))
    if pen.marker:
        shown = Path(per_inch * inches[np.isfinite(inches).all(axis=1)])
        scale, fill = Affine2D().scale(pen.size * per_inch / 72), pen.fill and _rgba(pen.fill)
        renderer.draw_markers(context, _marker(pen.marker), scale, shown, Affine2D(), fill)
    else:
        renderer.draw_path(context, Path(per_inch * inches), Affine2D())
    context.restore()


def _text(x: float, y: float, text: str, size: float, angle: int, renderer: Any) -> None:
    per_inch, context = renderer.points_to_pixels(72), renderer.new_gc()
    x, y = per_inch * x, per_inch * y
    if isinstance(renderer, RendererAgg):
        pixels, margin = _lettered(text, size, angle, per_inch)
        renderer.draw_image(context, round(x) - margin, round(y) - margin, pixels)
    elif text:
        y = renderer.get_canvas_width_height()[1] - y if renderer.flipy() else y
        renderer.draw_text(context, x, y, text, _font(size), angle)
    context.restore()


@lru_cache(maxsize=1024)
def _lettered(text: str, size: float, angle: int, dpi: float) -> tuple[Array, int]:
    """A text's pixels from the lowest row up, and the margin around its start. Most texts recur."""
    margin = int(size * dpi / 72) + 2
    along, across = int(1.2 * _width(text, size) * dpi) + 2 * margin, 2 * margin
    width, height = (across, along) if angle else (along, across)
    renderer = RendererAgg(width, height, dpi)
    renderer.draw_text(renderer.new_gc(), margin, height - margin, text, _font(size), angle)
    return np.asarray(renderer.buffer_rgba())[::-1].copy(), margin


def _width(text: str, size: float) -> float:
    """In inches."""
    return size * sum(map(_advance, text))


@cache
def _advance(character: str) -> float:
    """In inches, at a size of one point. The bars make a space count."""
    with_it, without = (
        text_to_path.get_text_width_height_descent(text, _font(10), ismath=False)[0]
        for text in (f"|{character}|", "||")
    )
    return (with_it - without) / 720


@cache
def _font(size: float) -> FontProperties:
    return FontProperties(size=size)


@cache
def _marker(name: str) -> Path:
    style = MarkerStyle(name)
    return style.get_path().transformed(style.get_transform())


_rgba = cache(to_rgba)
