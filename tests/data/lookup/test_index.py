import os
import shutil

import pytest

import scfsol
from scfsol.cli import main
from scfsol.data import thermoml
from scfsol.data.lookup import building, index, open_index


@pytest.fixture(autouse=True)
def downloads(monkeypatch, archive):
    """In place of the network."""
    asked = []

    def download_archive(destination):
        asked.append(destination)
        destination.parent.mkdir(exist_ok=True)
        return shutil.copy(archive, destination)

    monkeypatch.setattr(thermoml, "download_archive", download_archive)
    return asked


@pytest.fixture
def builds(monkeypatch, filled_cache):
    """The archives that are indexed, at no cost."""
    tables, built = index.read_tables({path.stem: path for path in filled_cache.glob("*/*.parquet")}), []
    del tables["about"]
    monkeypatch.setattr(building, "index_tables", lambda path: built.append(path) or tables)
    return built


def test_it_downloads_only_when_asked(empty_cache, downloads, capsys):
    assert main(["lookup", "caffeine"]) == 2
    assert "--archive PATH" in capsys.readouterr().err
    assert not downloads
    assert not empty_cache.exists()
    assert main(["lookup", "caffeine", "--download"]) == 0
    assert "Reading ThermoML" in capsys.readouterr().err
    assert downloads == [empty_cache / "ThermoML.tgz"]


def test_an_archive_is_indexed_once_until_it_changes(empty_cache, archive, builds, tmp_path):
    own = shutil.copy(archive, tmp_path / "own.tgz")
    for given in (own, str(own), None):
        open_index(given)
    assert builds == [own]
    os.utime(own, (0, 0))
    open_index(own)
    assert builds == [own, own]
    own.unlink()
    assert len(open_index().points) == 56


def test_a_new_release_indexes_again(indexed, archive, builds, monkeypatch):
    monkeypatch.setattr(index, "version", lambda package: "99")
    open_index(), open_index()
    assert builds == [archive]


def test_a_damaged_index_is_made_again(indexed, archive, builds):
    stored = next(indexed.glob("*/*.parquet"))
    stored.write_bytes(stored.read_bytes()[:500])
    with pytest.raises(scfsol.InputError, match="--archive"):
        open_index()
    open_index(archive), open_index()
    assert builds == [archive]


def test_a_bad_archive_leaves_the_index_alone(indexed, tmp_path):
    (tmp_path / "bad.tgz").write_text("no archive")
    for name in ("bad.tgz", "absent.tgz"):
        assert main(["lookup", "caffeine", "--archive", str(tmp_path / name)]) == 2
    assert main(["lookup", "caffeine"]) == 0


def test_without_a_place_for_the_index_it_still_answers(empty_cache, archive, builds):
    empty_cache.write_text("a file in place of the folder")
    with pytest.warns(UserWarning, match="SCFSOL_CACHE"):
        assert len(open_index(archive).points) == 56
