"""A report's folder, on a second run and among files that are not ours."""

import json
from pathlib import Path

import pytest

from scfsol import InputError
from scfsol.report.folder import check_folder, save

FIRST = {"report.html": b"1", "tables.xlsx": b"1", "figures/a.png": b"1", "figures/b.png": b"1"}
SECOND = {"report.html": b"2", "tables.xlsx": b"2", "figures/c.png": b"2"}


def contents(folder):
    files = (path for path in folder.rglob("[!.]*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def test_a_rerun_leaves_no_stale_figure_and_all_of_the_users_files(tmp_path):
    save(FIRST, tmp_path)
    mine = {"figures/b.png": b"retouched", "figures/copy of a.png": b"1", "notes.txt": b"mine"}
    for name, content in mine.items():
        (tmp_path / name).write_bytes(content)
    save(SECOND, tmp_path)
    assert contents(tmp_path) == SECOND | mine


def test_a_file_in_the_way_is_kept_under_another_name(tmp_path):
    for text in (b"mine", b"edited"):
        (tmp_path / "tables.xlsx").write_bytes(text)
        with pytest.warns(UserWarning, match="kept as tables-kept-"):
            save(FIRST, tmp_path)
    assert contents(tmp_path) == FIRST | {"tables-kept-1.xlsx": b"mine", "tables-kept-2.xlsx": b"edited"}


@pytest.mark.parametrize("damage", ["cut short", "elsewhere"])
def test_a_damaged_list_removes_nothing(tmp_path, damage):
    folder, outside = tmp_path / "out", tmp_path / "a.png"
    save(FIRST, folder)
    outside.write_bytes(b"1")
    (listed,) = folder.glob(".*")
    checksum = json.loads(listed.read_text())["figures/a.png"]
    listed.write_text("{" if damage == "cut short" else json.dumps({"../a.png": checksum}))
    save({"report.html": b"1"}, folder)
    assert contents(folder) == FIRST and outside.exists()


@pytest.mark.parametrize("refused", ["open", "replace"])
def test_a_workbook_that_is_open_in_excel_stops_the_run_and_changes_nothing(tmp_path, monkeypatch, refused):
    save(FIRST, tmp_path)
    usual = getattr(Path, refused)

    def as_on_windows(path, *arguments, **keywords):
        if path.name.endswith("tables.xlsx") and arguments[:1] in [("r+b",), (tmp_path / "tables.xlsx",)]:
            raise PermissionError(13, "Permission denied")
        return usual(path, *arguments, **keywords)

    monkeypatch.setattr(Path, refused, as_on_windows)
    with pytest.raises(InputError, match=r"tables\.xlsx.*open in Excel"):
        check_folder(tmp_path) if refused == "open" else save(SECOND, tmp_path)
    assert contents(tmp_path) == FIRST


def test_the_input_is_never_replaced(tmp_path):
    (tmp_path / "tables.xlsx").write_bytes(b"my measurements")
    with pytest.raises(InputError, match="is an input"):
        check_folder(tmp_path, [tmp_path / "tables.xlsx"])
    with pytest.raises(InputError, match="is a file"):
        check_folder(tmp_path / "tables.xlsx" / "report")
