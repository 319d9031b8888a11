import numpy as np
import pandas as pd

from scfsol.spreadsheet import as_csv


def test_harmless_values_are_written_as_pandas_writes_them():
    frame = pd.DataFrame(
        {
            "name, in full": pd.array(["2,3-x", 'say "β"', "two\nlines", "", None], dtype="str"),
            "number": [308.0, -1.25e-7, np.nan, np.inf, 1 / 3],
            "row": pd.array([1, None, 3, 3, -5], dtype="Int64"),
            "count": range(5),
            "flag": [True, False, True, True, False],
        }
    )
    for rows in (frame, frame[:0]):
        assert as_csv(rows) == rows.to_csv(index=False, lineterminator="\n")
    assert as_csv(frame, header=False) == frame.to_csv(index=False, header=False, lineterminator="\n")
