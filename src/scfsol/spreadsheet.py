"""CSV that a spreadsheet can open without running anyone's text as a formula."""

import pandas as pd

_FORMULA = r"^(\s*[=+\-@]|[\t\r])"


def as_csv(frame: pd.DataFrame, header: bool = True) -> str:
    """Text that starts like a formula gets a leading apostrophe. Numbers are left as they are."""
    text = frame.select_dtypes("str")
    risky = [name for name, column in text.items() if column.drop_duplicates().str.match(_FORMULA).any()]
    guarded = {name: text[name].str.replace(_FORMULA, r"'\1", regex=True) for name in risky}
    return frame.assign(**guarded).to_csv(index=False, header=header, lineterminator="\n")
