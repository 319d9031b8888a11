"""A figure for each binary system: a column for each model, with its curves above its residuals."""

import textwrap
from collections.abc import Mapping, Sequence
from itertools import cycle
from pathlib import Path

import numpy as np
import pandas as pd

from scfsol.arrays import Array, take
from scfsol.models.batches import binary_points
from scfsol.progress import progress
from scfsol.report.figures.papers.thesis_panels import log_ticks, power_of_ten
from scfsol.report.figures.sheet import Panel, Pen, Scale, Sheet, sheet
from scfsol.report.figures.style import GREY, MARKERS, ORIGIN_LABELS, colours_for

_HEIGHT, _COLUMN, _LEFT, _RIGHT = 4.6, 1.75, 0.9, 1.15  # inches
_LEAST_WIDTH = 6.5
_MARGIN = 0.11  # of the points' range, on each side of them
_FALLBACK_MODELS = 5
_MAX_NAMED_TEMPERATURES = 14
_MAX_RESIDUAL = 100.0
_NO_ROWS = np.array([], dtype=int)

Columns = dict[str, Array]  # a table as arrays, which are quicker to cut up than a DataFrame


def shown_models(fits: pd.DataFrame, wanted: Sequence[str]) -> list[str]:
    """Models that were not fitted are passed over. If that leaves none, the first few that were are drawn."""
    known = list(fits["model"].unique())
    return [name for name in wanted if name in known] or known[:_FALLBACK_MODELS]


def draw_systems(
    points: pd.DataFrame,
    tables: Mapping[str, pd.DataFrame],
    models: Sequence[str],
    folder: str | Path,
    *,
    suffix: str = "png",
    dpi: int = 110,
) -> None:
    """Write `SYSTEM_ID.suffix` from the tables `fits`, `predictions` and `curves`."""
    models = shown_models(tables["fits"], models)
    points = binary_points(points)
    system_of = points.groupby("isotherm_id")["system_id"].first()
    chosen = {"points": points}
    for name in ("fits", "predictions", "curves"):
        chosen[name] = tables[name][tables[name]["model"].isin(models)]
    rows = {
        name: frame.groupby(frame["isotherm_id"].map(system_of)).indices for name, frame in chosen.items()
    }
    columns = {name: {str(key): frame[key].to_numpy() for key in frame} for name, frame in chosen.items()}
    for system in progress(list(rows["points"]), "drawing systems"):
        own = (take(columns[name], rows[name].get(system, _NO_ROWS)) for name in chosen)
        _draw_system(Path(folder) / f"{system}.{suffix}", dpi, models, *own)


def _draw_system(
    path: Path,
    dpi: int,
    models: Sequence[str],
    points: Columns,
    fits: Columns,
    predictions: Columns,
    curves: Columns,
) -> None:
    fitted = [name for name in models if name in predictions["model"]]
    width = max(_LEAST_WIDTH, _LEFT + len(fitted) * _COLUMN + _RIGHT)
    across = (width - _LEFT - _RIGHT) / max(1, len(fitted))
    isotherms = _isotherms(points)
    isobaric = np.ptp(points["pressure_MPa"]) < 0.01 * points["pressure_MPa"].max() and len(isotherms) > 1
    along, label = ("temperature_K", "Temperature (K)") if isobaric else ("pressure_MPa", "Pressure (MPa)")
    with np.errstate(over="ignore"):
        residuals = 100 * (predictions["calculated"] / predictions["mole_fraction"] - 1)
    shown = np.clip(residuals, -_MAX_RESIDUAL, _MAX_RESIDUAL)
    x, y, y_residuals = (
        _state_scale(points[along]),
        _solubility_scale(points["mole_fraction"]),
        _residual_scale(shown),
    )

    with sheet(path, (width, _HEIGHT), dpi) as page:
        for column, name in enumerate(fitted or [""]):
            left, of_model = _LEFT + column * across, predictions["model"] == name
            upper = Panel(page, (left, 1.8, across, 1.88) if fitted else (left, 0.78, across, 3.0), x, y)
            lower = Panel(page, (left, 0.78, across, 0.88), x, y_residuals)
            upper.frame(None if fitted else "", None if column else "Solubility (mole fraction)")
            if fitted:
                lower.frame("", None if column else "Model − data (%)")
                lower.plot([x.low, x.high], [0, 0], Pen(GREY, 0.6))
                errors = np.abs(residuals[of_model])
                part = (
                    f" ({len(errors)}/{len(points[along])} points)"
                    if len(errors) < len(points[along])
                    else ""
                )
                page.text(left + across / 2, 3.94, name, 8, align=0.5)
                page.text(left + across / 2, 3.8, f"AARD {errors.mean():.3g} %{part}", 8, align=0.5)
            for isotherm, (_, pen) in isotherms.items():
                own, predicted = (
                    points["isotherm_id"] == isotherm,
                    of_model & (predictions["isotherm_id"] == isotherm),
                )
                upper.plot(points[along][own], points["mole_fraction"][own], pen)
                if not predicted.any():
                    continue
                at = predictions[along][predicted]
                lower.plot(at, shown[predicted], pen._replace(size=3.2), clip=False)
                curve = (curves["model"] == name) & (curves["isotherm_id"] == isotherm)
                if isobaric or not curve.any():  # a single pressure has no curve
                    upper.plot(at, predictions["calculated"][predicted], pen._replace(marker="_", size=9))
                else:
                    upper.plot(
                        curves["pressure_MPa"][curve], curves["calculated"][curve], Pen(pen.colour, 1.1)
                    )
        page.text((_LEFT + width - _RIGHT) / 2, 0.45, label, align=0.5)
        _draw_heading(page, points, width, isobaric)
        _draw_legend(page, list(isotherms.values()), bool(fitted), width - _RIGHT + 0.08)
        caveats = _caveats(fits, points["flags"], int((np.abs(residuals) > _MAX_RESIDUAL).sum()))
        for row, line in enumerate(textwrap.wrap(caveats, int(17 * width), max_lines=2, placeholder=" …")):
            page.text(0.1, 0.22 - 0.12 * row, line, 7)


def _isotherms(points: Columns) -> dict[str, tuple[str, Pen]]:
    """The label and the symbol of each, from the coldest."""
    names, index = np.unique(points["isotherm_id"], return_inverse=True)
    kelvin = np.bincount(index, points["temperature_K"]) / np.bincount(index)
    return {
        names[i]: (f"{kelvin[i]:.5g} K", Pen(colour, marker=marker, size=4))
        for i, colour, marker in zip(np.argsort(kelvin), colours_for(len(names)), cycle(MARKERS))
    }


def _state_scale(values: Array) -> Scale:
    low, high = values.min(), values.max()
    if low == high:
        low, high = 0.95 * low, 1.05 * high
    margin = _MARGIN * (high - low)
    # No tick stands so near a column's edge that its label would meet the next column's.
    return Scale.linear(low - margin / 2, high + margin / 2, 4)._replace(low=low - margin, high=high + margin)


def _solubility_scale(values: Array) -> Scale:
    """Set by the points, so that a curve far from them cannot shrink them."""
    margin = max(1.3, (values.max() / values.min()) ** 0.08)
    low, high = values.min() / margin, values.max() * margin
    return Scale(low, high, {tick: power_of_ten(tick) for tick in log_ticks(low, high)}, np.log)


def _residual_scale(residuals: Array) -> Scale:
    largest = np.nanmax(np.abs(residuals), initial=0)
    limit = next(step for step in (1, 2, 5, 10, 20, 30, 50, 75, _MAX_RESIDUAL) if step >= largest)
    return Scale(-1.1 * limit, 1.1 * limit, {-limit: f"−{limit:g}", 0: "0", limit: f"{limit:g}"})


def _draw_heading(page: Sheet, points: Columns, width: float, isobaric: bool) -> None:
    first = {name: column[0] for name, column in points.items()}
    solvent = _cut(first["solvent"], 4 * width)
    source = f"{ORIGIN_LABELS[first['origin']]}: {first['source']}"
    if isobaric:
        source += f"; at {first['pressure_MPa']:.4g} MPa"
    page.text(_LEFT, 4.44, f"{_cut(first['solute'], 11 * width - len(solvent) - 4)} in {solvent}", 10.5)
    page.text(_LEFT, 4.24, _cut(source, 13 * width), 8.5)


def _cut(text: str, characters: float) -> str:
    return text if len(text) <= characters else text[: int(characters) - 1] + "…"


def _caveats(fits: Columns, flags: Array, off_scale: int) -> str:
    failed: dict[str, dict[str, None]] = {}
    for model, status in zip(fits["model"], fits["status"], strict=True):
        if status != "ok":
            failed.setdefault(status, {})[model] = None
    caveats = [f"Not fitted, {status}: {', '.join(models)}." for status, models in failed.items()]
    if checks := sorted({check for text in flags for check in text.split(",") if check}):
        caveats.append(f"Doubted points: {(flags != '').sum()} ({', '.join(checks)}).")
    if off_scale:
        caveats.append(f"Errors above {_MAX_RESIDUAL:g} %, drawn at {_MAX_RESIDUAL:g}: {off_scale}.")
    return " ".join(caveats)


def _draw_legend(page: Sheet, isotherms: list[tuple[str, Pen]], fitted: bool, left: float) -> None:
    named = np.unique(np.linspace(0, len(isotherms) - 1, _MAX_NAMED_TEMPERATURES).round().astype(int))
    entries = [isotherms[i] for i in named]
    if len(named) < len(isotherms):
        page.text(left, 3.78, f"{len(named)} of {len(isotherms)}", 8)
    if fitted:
        entries.append(("fitted model", Pen(GREY, 1.1)))
    page.legend(left, 3.6, entries)
