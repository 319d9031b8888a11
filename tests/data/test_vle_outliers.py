import numpy as np
import pandas as pd
import pytest

from scfsol.cli import main
from scfsol.data.grouping import group_vle
from scfsol.data.screening.vle import contradicted_rows
from scfsol.resources import bundled_data

ISOTHERM = pd.DataFrame(
    {
        "component_1": "CO2",
        "component_2": "decane",
        "temperature_K": 344,
        "pressure_MPa": [1.0, 2.5, 4.0, 5.5, 7.0, 8.5, 10.0, 11.5],
        "x1": [0.085, 0.205, 0.32, 0.425, 0.525, 0.62, 0.715, 0.805],
        "y1": [0.9965, 0.998, 0.9982, 0.9978, 0.9968, 0.995, 0.9905, 0.98],
    }
)


def with_slip(index, column, value):
    rows = ISOTHERM.copy()
    rows.loc[index, column] = value
    return rows


@pytest.mark.parametrize(
    "slip",
    [
        (5, "x1", 0.962),
        (5, "x1", 0.062),
        (3, "x1", 0.245),
        (0, "x1", 0.85),
        (0, "x1", 0.0085),
        (7, "x1", 0.508),
        (5, "pressure_MPa", 85),
        (5, "pressure_MPa", 5.8),
        (7, "pressure_MPa", 115),
        (7, "pressure_MPa", 1.15),
        (0, "pressure_MPa", 0.1),
        (4, "y1", 0.9668),
        (0, "y1", 0.0965),
        (7, "y1", 0.098),
    ],
    ids=str,
)
@pytest.mark.parametrize("turned", [False, True], ids=["CO2 first", "CO2 second"])
def test_the_one_wrong_row_is_named(slip, turned):
    rows = with_slip(*slip).assign(isotherm_id="a")
    if turned:
        rows[["x1", "y1"]] = 1 - rows[["x1", "y1"]]
    assert contradicted_rows(rows).index.tolist() == [slip[0]]


def test_sound_isotherms_and_repeats_pass():
    measured = pd.read_csv(bundled_data("vle/besserer1975.csv"))
    for rows in (ISOTHERM, measured, pd.concat([ISOTHERM[:2]] * 3, ignore_index=True)):
        assert contradicted_rows(rows.assign(isotherm_id=rows["temperature_K"])).empty


@pytest.mark.parametrize("command", [["check"], ["fit", "--model", "pr+vdw", "--objective", "f3"]])
def test_check_and_fit_warn_with_the_row(tmp_path, capsys, command):
    with_slip(5, "x1", 0.962).to_csv(tmp_path / "vle.csv", index=False)
    assert main([*command, str(tmp_path / "vle.csv")]) == 0
    [line] = [line for line in "".join(capsys.readouterr()).splitlines() if line.startswith("warning")]
    assert "row 7: vle_outlier" in line
    assert "suggest x1 = 0.62" in line


def test_slips_are_found_in_measured_isotherms_and_few_sound_rows_are_named(thermoml_sample):
    rows = group_vle(thermoml_sample.vle, 0.9).query("0 < x1 < 1")
    named = len(contradicted_rows(rows))
    print(f"\n{named} of {len(rows)} published rows are named")
    assert named < 0.002 * len(rows)
    rows = rows[rows.groupby("isotherm_id")["x1"].transform("size") >= 6]
    slips = {
        "x off by 0.3": ("x1", lambda x: np.where(x < 0.5, x + 0.3, x - 0.3)),
        "y off by 0.3": ("y1", lambda y: np.where(y < 0.5, y + 0.3, y - 0.3)),
        "P times 10": ("pressure_MPa", lambda pressure: 10 * pressure),
        "P times 1.5": ("pressure_MPa", lambda pressure: 1.5 * pressure),
    }
    for name, (column, spoil) in slips.items():
        chosen = rows.dropna(subset=column).groupby("isotherm_id").sample(1, random_state=0).index
        spoilt = rows.copy()
        spoilt.loc[chosen, column] = spoil(rows.loc[chosen, column])
        found = chosen.isin(contradicted_rows(spoilt).index).mean()
        print(f"{name}: {found:.0%} of {len(chosen)} are found")
        assert found > 0.75
