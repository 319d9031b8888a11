"""A DataFrame meets a file's rules, and its rows are named by its own index."""

import numpy as np
import pandas as pd
import pytest

from scfsol.data.findings import describe
from scfsol.data.loading import load_dataset
from scfsol.data.readers import ReadOptions, read_file
from scfsol.data.readers.frames import Frame
from scfsol.errors import InputError

NAMED = ReadOptions(solute="naphthalene", solvent="CO2")


def measured(**columns):
    plain = {"T (K)": 308.15, "P (bar)": [100, 150, 200, 250], "y": np.array([1, 1.2, 1.4, 1.6]) / 97}
    return pd.DataFrame(plain | columns)


def load(data, compounds=None):
    return load_dataset(data, NAMED, compounds, densities=False)


def rows_of(frame, options=NAMED):
    return read_file(Frame(frame, "DataFrame"), options).solubility


def test_the_points_are_those_of_the_same_table_in_a_file(tmp_path):
    # The flags depend on the order of the rows, which this index reverses.
    frame = pd.concat([measured(), measured(y=[0.02, 0.03, 0.04, 0.05])]).set_axis(range(80, 0, -10))
    frame.to_csv(tmp_path / "data.csv", index=False)
    direct, saved = load(frame), load(tmp_path / "data.csv")
    same = direct.points.columns.drop(["file", "row"])
    pd.testing.assert_frame_equal(direct.points[same], saved.points[same], check_exact=True)
    assert direct.points["mole_fraction"].tolist() == frame.loc[direct.points["row"], "y"].tolist()
    assert set(direct.points["source"]) == {"data"}
    conflicts = direct.findings[direct.findings["check"] == "conflicting_repeats"].set_index("row")
    assert conflicts.index.tolist() == [40, 30, 20, 10] and "row 80" in conflicts.loc[40, "message"]


@pytest.mark.parametrize(
    ("index", "row", "shown"),
    [
        ([103, 104, 105, 106], 105, "DataFrame, row 105:"),
        ([2, 1, 0, -1], 0, "DataFrame, row 0:"),
        ([-1, -2, -3, -4], -3, "DataFrame, row -3:"),
        (pd.array([7, 8, 9, 10], dtype="Int64"), 9, "DataFrame, row 9:"),
        ([104, 105, 105, 106], 2, "index 105"),
        (list("abcd"), 2, "index 'c'"),
        ([0.5, 1.5, np.nan, 3.5], 2, "index nan"),
        (pd.MultiIndex.from_product([["x", "y"], [1, 2]]), 2, "index ('y', 1)"),
    ],
)
def test_a_bad_row_is_named_by_its_index(index, row, shown):
    dataset = load(measured(**{"P (bar)": [100, 150, -1, 250]}).set_axis(index))
    bad = dataset.findings[dataset.findings["excluded"]]
    assert bad["row"].tolist() == [row] and shown in describe(bad)[0]
    assert dataset.points["row"].dtype == "int64" and row not in dataset.points["row"].tolist()


@pytest.mark.parametrize("dtype", ["float64", "float32", "Float64", "float64[pyarrow]", "category", object])
def test_any_type_of_column_gives_what_its_csv_gives(dtype, tmp_path):
    frame = measured(y=pd.Series([0.013, None, 1 / 70, 1e-7]).astype(dtype))
    frame["P (bar)"] = frame["P (bar)"].astype("Int64")
    frame["source"] = pd.Series(["Sako", pd.NA, None, "Sako"]).astype("category")
    frame[7], frame[None], frame["day"] = True, [None, pd.NA, np.nan, pd.NaT], pd.Timestamp("2020-01-01")
    frame.to_csv(tmp_path / "data.csv", index=False)
    saved = read_file(tmp_path / "data.csv", NAMED).solubility
    assert len(saved) == 3
    pd.testing.assert_frame_equal(rows_of(frame).assign(file="data.csv"), saved, check_exact=True)


def test_headers_of_several_levels_or_none():
    expected = measured()["y"].tolist()
    levels = pd.MultiIndex.from_tuples([("T", "K"), ("P", "bar"), ("y", "")])
    stacked = load(measured().set_axis(levels, axis=1)).points
    assert stacked["mole_fraction"].tolist() == expected and stacked["row"].tolist() == [0, 1, 2, 3]
    by_number = {"columns": {"temperature": 1, "pressure": 2, "solubility": 3}}
    units = {"temperature_unit": "K", "pressure_unit": "bar", "solubility_unit": "mol/mol"}
    options = ReadOptions.from_config({"solute": "a", "solvent": "b", **by_number, **units})
    assert rows_of(pd.DataFrame(measured().to_numpy()), options)["solubility"].tolist() == expected


def test_a_stored_number_has_a_decimal_point_whatever_the_text_has():
    frame = pd.DataFrame({"T (K)": ["308,15"], "P (MPa)": [12.345], "y": ["0,01"]})
    assert rows_of(frame)["pressure_MPa"].tolist() == [12.345]


def test_lines_that_pandas_did_not_split_are_split():
    assert rows_of(pd.DataFrame({"T (K);P (bar);y": ["308;100;0,01"]}))["solubility"].tolist() == [0.01]


def test_a_refusal_names_the_dataframe():
    with pytest.raises(InputError, match=r"DataFrame, the header: .*'P'"):
        load(measured().rename(columns={"P (bar)": "P"}))
    with pytest.raises(InputError, match=r"DataFrame: .*empty"):
        load(pd.DataFrame())


def test_the_table_of_compounds_is_named_by_its_index_too():
    compounds = pd.DataFrame({"name": ["naphthalene", "urea"], "Tc_K": [9000, None]}, index=[105, 7])
    findings = load(measured(), compounds).findings.set_index("check")
    assert findings.loc["implausible_property", ["file", "row"]].tolist() == ["DataFrame of compounds", 105]
    with pytest.raises(InputError, match=r"DataFrame of compounds, row 7: .* row 105"):
        load(measured(), compounds.assign(name="urea", Tc_K=700))
