import io

import pandas as pd
import pandera.errors
import pyarrow.parquet as pq
import pytest
from systems import mchugh_308

import scfsol
from scfsol.data.records import table
from scfsol.pipeline.spreadsheets import csv_pieces
from scfsol.results.schemas import TABLES
from scfsol.results.storage import write_table
from scfsol.study.options import FitOptions
from scfsol.study.study import Study


@pytest.fixture(scope="module")
def fits():
    return Study(mchugh_308(), FitOptions.of(("pr+vdw", "pr+nmr"))).fit_tables()["fits"]


def test_a_table_comes_back_whole_with_its_format_version(fits, tmp_path):
    write_table([fits], tmp_path / "fits.parquet")
    pd.testing.assert_frame_equal(scfsol.read_table(tmp_path / "fits.parquet"), fits)
    assert pq.read_schema(tmp_path / "fits.parquet").metadata[b"scfsol_format_version"] == b"1"


def test_every_table_can_be_empty(tmp_path):
    for name, columns in TABLES.items():
        write_table([table(columns)], tmp_path / f"{name}.parquet")
        assert list(scfsol.read_table(tmp_path / f"{name}.parquet")) == list(columns)


@pytest.mark.parametrize("change", [{"origin": "guessed"}, {"averr": -1.0}, {"model": "same"}, {"extra": 1}])
def test_a_table_that_breaks_its_schema_leaves_the_old_file(fits, tmp_path, change):
    path = tmp_path / "fits.parquet"
    write_table([fits], path)
    with pytest.raises(pandera.errors.SchemaErrors):
        write_table([fits.assign(**change)], path)
    assert list(tmp_path.iterdir()) == [path] and scfsol.read_table(path).equals(fits)


def test_a_later_format_and_a_foreign_file_are_refused(fits, tmp_path):
    path = tmp_path / "fits.parquet"
    fits.to_parquet(path)
    with pytest.raises(scfsol.InputError, match="not a table that scfsol wrote"):
        scfsol.read_table(path)
    pq.write_table(pq.read_table(path).replace_schema_metadata({"scfsol_format_version": "2"}), path)
    with pytest.raises(scfsol.InputError, match="format version 2"):
        scfsol.read_table(path)


def test_csv_keeps_text_from_being_a_formula_and_numbers_as_they_are(fits, tmp_path):
    write_table(
        [fits.assign(solute=["=1+1", " @β"], source=["-x", "a=b"], k12=-0.5)], tmp_path / "fits.parquet"
    )
    back = pd.read_csv(io.BytesIO(b"".join(csv_pieces(tmp_path / "fits.parquet"))))
    assert back["solute"].tolist() + back["source"].tolist() == ["'=1+1", "' @β", "'-x", "a=b"]
    assert back["k12"].tolist() == [-0.5, -0.5] and list(back) == list(fits)
