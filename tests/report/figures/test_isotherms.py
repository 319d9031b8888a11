"""The drawing functions and the style that all figures share."""

import matplotlib
import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

from scfsol.report.figures import isotherms
from scfsol.report.figures.style import figure

ROWS = pd.DataFrame(
    {
        "series": ["318 K", "308 K", "308 K", "308 K"],
        "temperature_K": [318.0, 308.0, 308.0, 308.0],
        "pressure_MPa": [10.0, 10.0, 20.0, 30.0],
        "mole_fraction": [1e-4, 2e-4, 3e-4, 4e-4],
        "flags": ["", "", "molten", ""],
    }
)
STYLES = isotherms.styles_by_temperature(ROWS)


def test_each_point_has_its_series_colour_and_a_doubted_one_is_open():
    axes = Figure().subplots()
    legend = isotherms.draw_points(axes, STYLES, ROWS, "pressure_MPa", "mole_fraction")
    cold, warm = (STYLES[label]["color"] for label in ("308 K", "318 K"))
    drawn = [(list(line.get_ydata()), line.get_color(), line.get_mfc()) for line in axes.lines]
    assert drawn == [([2e-4, 4e-4], cold, cold), ([3e-4], cold, "white"), ([1e-4], warm, warm)]
    assert cold != warm and [entry.get_label() for entry in legend] == ["open: doubted"]


def test_a_prediction_is_solid_only_where_it_is_not_extrapolated():
    rows = ROWS[1:].assign(extrapolated=[False, False, True], level=0.8, lower=1e-4, upper=5e-4)
    axes = Figure().subplots()
    legend = isotherms.draw_predictions(axes, STYLES, rows, "pressure_MPa")
    drawn = {line.get_linestyle(): np.isfinite(line.get_ydata()).tolist() for line in axes.lines}
    assert drawn == {":": [True, True, True], "-": [True, True, False]}
    assert [entry.get_label() for entry in legend] == ["80 % interval", "extrapolated"]


def test_a_legend_that_leaves_series_out_says_so():
    legend = isotherms.series_legend(isotherms.styles_for(map(str, range(30))))
    labels = [entry.get_label() for entry in legend]
    assert (labels[0], *labels[-2:]) == ("0", "29", "(12 of 30 named)")


@pytest.mark.parametrize("values", [[8.3e-5], [1.05e-3, 1.2e-3], [1e-9, 0.1], [0, np.nan, np.inf, 2e-4]])
def test_a_log_axis_holds_the_values_and_has_at_least_two_ticks(values):
    axes = Figure().subplots()
    isotherms.log_solubility_axis(axes, values)
    low, high = axes.get_ylim()
    assert all(low < value < high for value in values if 0 < value < np.inf)
    assert len({label.get_text() for label in axes.get_yticklabels()}) >= 2


@pytest.mark.parametrize("suffix", ["png", "pdf", "svg"])
def test_a_figure_has_the_same_bytes_whatever_the_date_and_the_users_settings(tmp_path, monkeypatch, suffix):
    def drawn(seconds):
        monkeypatch.setenv("SOURCE_DATE_EPOCH", seconds)
        with figure(tmp_path / f"one.{suffix}", (2, 2), 50) as canvas:
            isotherms.draw_points(canvas.subplots(), STYLES, ROWS, "pressure_MPa", "mole_fraction")
        return (tmp_path / f"one.{suffix}").read_bytes()

    first = drawn("0")
    with matplotlib.rc_context({"axes.facecolor": "red"}):
        assert drawn("1000000000") == first
