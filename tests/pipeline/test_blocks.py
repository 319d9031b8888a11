"""A large study passes through memory in pieces, and its tables are the same as if it had not."""

import pandas as pd
from systems import bundled

import scfsol
from scfsol.evaluate.grid import pressure_grid
from scfsol.pipeline import fitting, settings
from scfsol.pipeline.bundles import blocks_of, read_bundle, write_bundle
from scfsol.pipeline.ordering import in_order, ordered
from scfsol.results import storage

MODELS = ["mst", "pr+vdw"]


def test_blocks_and_slices_change_no_table(tmp_path, monkeypatch):
    dataset, whole, cut = (str(tmp_path / name) for name in ("dataset", "whole", "cut"))
    write_bundle({**vars(bundled()), "grid": pressure_grid(bundled())}, dataset)
    config = settings.read_yaml(settings.DEFAULTS) | {"models": MODELS}
    fitting.fit(dataset, config, whole)
    monkeypatch.setattr(fitting, "_POINTS_AT_ONCE", 150)
    monkeypatch.setattr(storage, "_ROWS_AT_ONCE", 100)
    fitting.fit(dataset, config, cut)
    assert len([*blocks_of(cut, "curves")]) > 2

    for name in ("curves", "parameters", "validation"):
        expected = ordered(read_bundle(whole)[name], MODELS)
        paths = [tmp_path / f"{name}.{suffix}" for suffix in ("parquet", "csv")]
        storage.write_tables(in_order([cut], name, MODELS), paths)
        pd.testing.assert_frame_equal(scfsol.read_table(paths[0]), expected, rtol=1e-7)
        assert pd.read_csv(paths[1])["model"].tolist() == expected["model"].tolist()


def test_one_late_accent_gives_the_csv_its_byte_order_mark(tmp_path, monkeypatch):
    monkeypatch.setattr(storage, "_ROWS_AT_ONCE", 1)
    frame = pd.DataFrame({"source": ["a", "b"], "citation": ["Sako", "López"]})
    storage.write_table(frame, tmp_path / "citations.csv")
    assert (tmp_path / "citations.csv").read_bytes() == "source,citation\na,Sako\nb,López\n".encode(
        "utf-8-sig"
    )
