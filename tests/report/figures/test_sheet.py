"""The quick drawing layer, against matplotlib's own and an independent PNG reader."""

import io

import numpy as np
import pytest
from matplotlib.figure import Figure
from PIL import Image

from scfsol.report.figures.sheet import Panel, Pen, Scale, sheet
from scfsol.report.figures.style import as_png


def test_a_png_holds_the_pixels_that_savefig_gives():
    canvas, saved = Figure(figsize=(3, 2)), io.BytesIO()
    canvas.add_subplot().plot([1, 2, 3], [2, 1, 3], "o-")
    canvas.savefig(saved, format="png", dpi=150)
    ours = Image.open(io.BytesIO(as_png(canvas, 150)))
    assert np.array_equal(ours, Image.open(saved)) and ours.info["dpi"] == pytest.approx((150, 150), abs=0.1)


def test_a_point_lands_where_its_scales_say_and_one_outside_is_clipped(tmp_path):
    with sheet(tmp_path / "one.png", (4, 3), 100) as page:
        panel = Panel(page, (1, 0.5, 2, 2), Scale.linear(10, 30, 4), Scale(1e-5, 1e-1, {}, np.log))
        panel.plot([15, 35, np.nan], [1e-2, 1e-2, 1e-2], Pen("red", marker="o", fill="red"))
    pixels = np.asarray(Image.open(tmp_path / "one.png"))
    rows, columns = np.nonzero(pixels[:, :, 1] < 128)
    assert (columns.mean(), 300 - rows.mean()) == pytest.approx((150, 200), abs=1)


@pytest.mark.parametrize("upright", [True, False])
def test_a_centred_text_is_centred(upright, tmp_path):
    with sheet(tmp_path / "one.png", (3, 3), 100) as page:
        page.text(1.5, 1.5, "MOLE FRACTION", align=0.5, upright=upright)
    inked = np.nonzero(np.asarray(Image.open(tmp_path / "one.png"))[:, :, 1] < 128)
    assert [(axis.min() + axis.max()) / 2 for axis in inked] == pytest.approx([150, 150], abs=4)
