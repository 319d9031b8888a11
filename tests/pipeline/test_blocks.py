"""A large study passes through memory in pieces, and its tables are the same as if it had not."""

import pandas as pd
from openpyxl import load_workbook
from systems import bundled

import scfsol
from scfsol.data import parquet
from scfsol.evaluate.grid import pressure_grid
from scfsol.pipeline import fitting, settings, spreadsheets
from scfsol.results import storage

MODELS = ["mst", "pr+vdw", "chrastil"]


def test_blocks_and_slices_change_no_table(tmp_path, monkeypatch):
    names = ("curves", "parameters", "validation")
    whole, cut, pooled = (
        {name: str(tmp_path / folder / f"{name}.parquet") for name in names}
        for folder in ("whole", "cut", "pooled")
    )
    config = settings.read_yaml(settings.DEFAULTS) | {"models": MODELS}
    parquet.write_tables(fitting.fit(bundled(), pressure_grid(bundled()), config), whole)
    monkeypatch.setattr(fitting, "_POINTS_AT_ONCE", 150)
    monkeypatch.setattr(parquet, "ROWS_AT_ONCE", 500)
    monkeypatch.setattr(storage, "_MOST_ROWS_HELD", 100)
    blocks = list(fitting.fit(bundled(), pressure_grid(bundled()), config))
    assert sum("curves" in block for block in blocks) > 2
    parquet.write_tables(blocks, cut)

    order = ["chrastil", "mst"]  # a model that is not listed comes last
    storage.write_results({name: storage.read_ordered([cut[name]], order) for name in names}, pooled)
    for name in names:
        expected = storage.ordered(scfsol.read_table(whole[name]), order)
        assert expected["model"].unique().tolist() == [*order, "pr+vdw"]
        pd.testing.assert_frame_equal(scfsol.read_table(pooled[name]), expected, rtol=1e-7)


def test_a_late_accent_marks_the_csv_and_a_long_table_stays_out_of_the_workbook(tmp_path, monkeypatch):
    monkeypatch.setattr(parquet, "ROWS_AT_ONCE", 1)
    monkeypatch.setattr(spreadsheets, "_MOST_ROWS", 1)
    monkeypatch.setattr(spreadsheets, "_SHEETS", {"citations": "The sources."})
    path = tmp_path / "citations.parquet"
    storage.write_table([pd.DataFrame({"source": ["a", "b"], "citation": ["Sako", "López"]})], path)
    spreadsheets.write_spreadsheets({"citations": str(path)}, str(tmp_path / "tables.xlsx"))
    assert path.with_suffix(".csv").read_bytes() == "source,citation\na,Sako\nb,López\n".encode("utf-8-sig")
    (contents,) = load_workbook(tmp_path / "tables.xlsx")
    assert contents["C2"].value == 2 and "citations.csv" in contents["D2"].value
