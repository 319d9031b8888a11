import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from made_up_measurements import measurements, point, rows_with, series, vle_point

from scfsol.data.grouping import cluster
from scfsol.data.ingest import IngestOptions, ingest


def points_of(*frames, **options):
    return ingest(measurements(*frames), IngestOptions(**options), densities=False).points


def test_jittered_temperatures_are_one_isotherm_and_keep_their_values():
    temperatures = [307.9, 308.4, 308.15, 313.0, 313.3]
    points = points_of(point(temperature_K=temperatures, pressure_MPa=[30, 10, 20, 20, 10]))
    assert points.groupby("isotherm_id")["row"].agg(list).tolist() == [[3, 4, 2], [6, 5]]
    assert points.sort_values("row")["temperature_K"].tolist() == temperatures
    assert points_of(point(temperature_K=temperatures), isotherm_tolerance_K=0)["isotherm_id"].nunique() == 5


@given(st.lists(st.integers(3000, 3100), min_size=1, max_size=60))
def test_clusters_never_chain_and_ignore_the_order(tenths):
    values = pd.Series(tenths) / 10
    keys = pd.DataFrame({"key": 0}, index=values.index)
    middle = cluster(keys, values, 0.5)
    assert (values.groupby(middle).agg(np.ptp) <= 0.5 + 1e-9).all()
    assert cluster(keys[::-1], values[::-1], 0.5).sort_index().equals(middle)


def test_each_cosolvent_concentration_is_a_system_and_zero_is_the_binary():
    fractions = [0, 0.02, 0.02001, 0.04]
    points = points_of(
        point(), point(cosolvent="ethanol", cosolvent_mole_fraction=fractions), point(second_solute="pyrene")
    ).sort_values("row")
    assert list(pd.factorize(points["system_id"])[0]) == [0, 0, 1, 1, 2, 3]
    assert list(points["kind"]) == ["binary"] * 2 + ["cosolvent"] * 3 + ["mixed_solids"]


def test_identifiers_are_safe_file_names_and_differ_between_files():
    names = ["<b>$x_1$</b> =A1; ../y", "<b>$x_1$</b> =A1; ../y?", "染料", "z" * 500]
    points = pd.concat([points_of(point(solute=names, file=file)) for file in ("a.csv", "b.csv")])
    for column in ("system_id", "isotherm_id"):
        assert points[column].is_unique
        assert all(re.fullmatch(r"[a-z0-9][\w-]{10,70}", name, re.ASCII) for name in points[column])


def test_vle_keeps_end_points_rows_without_y_and_the_order_of_most_rows():
    usual = vle_point(
        component_1="isopentane", component_2="CO2", x1=[1, 0.7], y1=[1, np.nan], pressure_MPa=[0.1, 2]
    )
    dataset = ingest(measurements(usual, vle_point(x1=0.4, y1=0.95, pressure_MPa=3)), densities=False)
    points = dataset.vle_points
    assert points["isotherm_id"].nunique() == 1
    assert set(points["component_2"]) == {"carbon dioxide"}
    np.testing.assert_allclose(points[["x1", "y1"]], [[1, 1], [0.7, np.nan], [0.6, 0.05]])
    assert rows_with(dataset, "component_order") == [4]


@pytest.fixture(scope="module")
def many_systems():
    temperatures = (308.0, 318.0, 328.0, 338.0)
    return [
        series(temperatures[: 1 + n % 4], (20.0,), solute=f"dye {n}", source=f"lab {n % 3}")
        for n in range(40)
    ]


def test_halves_alternate_along_temperature_and_balance_each_source(many_systems):
    points = points_of(*many_systems)
    side = points["half"].map({"correlation": 1, "validation": -1})
    assert (side.groupby(points["system_id"]).diff().dropna() != 0).all()
    assert side.groupby(points["source"]).sum().abs().max() <= 1
    assert 10 <= (side[points["temperature_K"] == 308] == 1).sum() <= 30


def test_a_half_depends_on_the_data_alone(many_systems):
    def halves(*frames):
        points = points_of(*frames)
        return points[points["solute"] != "other"].set_index(["solute", "temperature_K"])["half"].to_dict()

    renamed = [frame.assign(file="new name.csv", source=frame["source"] + " again") for frame in many_systems]
    other_file = series((308.0,), (20.0,), solute="other", source="lab 0", file="other.csv")
    assert halves(*renamed) == halves(*many_systems)
    assert halves(*(frame[::-1] for frame in many_systems[::-1]), other_file) == halves(*many_systems)


def test_a_solute_stays_in_one_half_whatever_its_source(many_systems):
    elsewhere = [frame.assign(source="other", file="other.csv") for frame in many_systems]
    points = points_of(*many_systems, *elsewhere, split_by="solute")
    assert (points.groupby("solute")["half"].nunique() == 1).all()
    assert set(points["half"]) == {"correlation", "validation"}
