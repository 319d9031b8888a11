"""The rules that fetch and cut the archive. Nothing here uses a network."""

import hashlib

import pandas as pd
import pytest
from made_up_thermoml import pack
from pipeline.studies import Study, copy_project, thermoml

from scfsol import read_table
from scfsol.data.thermoml import archive

pytestmark = pytest.mark.slow


def test_a_verified_archive_outlives_a_reinstall_and_the_chosen_papers_are_read(tmp_path):
    project = copy_project(tmp_path / "project")
    papers = {"10.0000/a": "anthracene", "10.0000/b": "phenanthrene"}
    members = [(f"{doi}.xml", thermoml(doi, solute).encode()) for doi, solute in papers.items()]
    mirror = pack(tmp_path / "mirror.tgz", members)
    content = mirror.read_bytes()
    script = project / "workflow/scripts/download_thermoml.py"
    fetch = (
        "from scfsol.data.thermoml import download_archive\n"
        f"download_archive(snakemake.output.archive, {mirror.as_uri()!r}, "
        f"{hashlib.sha256(content).hexdigest()!r})\n"
    )
    script.write_text(fetch)
    config = {"use_raw_files": False, "use_thermoml": True, "thermoml_shards": 1, "thermoml_dois": "dois.txt"}
    study = Study.new(tmp_path / "study", **config)
    study.write("dois.txt", "# mine\nhttps://doi.org/10.0000/b\n")
    assert study.run_apart("extract_thermoml", cores=2, project=project).jobs == {
        "download_thermoml",
        "extract_thermoml",
    }
    shard = read_table(study.folder / "data/processed/test/ingest/thermoml-1-of-1/solubility.parquet")
    assert set(shard["source"]) == {"10.0000/b"}
    assert not study.run_apart("extract_thermoml", "--dry-run", project=project).jobs

    mirror.unlink()
    for reinstalled, fails in ((f"{fetch}\n", False), ("raise SystemExit(1)", True)):
        script.write_text(reinstalled)
        assert "download_thermoml" in study.run_apart("download_thermoml", fails=fails, project=project).jobs
        assert (study.folder / "data/downloads/ThermoML.tgz").read_bytes() == content


def test_several_cores_read_what_one_reads(tmp_path, monkeypatch):
    monkeypatch.setattr(archive, "_FILES_PER_TASK", 1)
    members = [(f"10.0000/{n}.xml", thermoml(f"10.0000/{n}", "anthracene").encode()) for n in range(12)]
    packed = pack(tmp_path / "archive.tgz", [*members, ("10.0000/cut.xml", members[0][1][:900])])
    alone, shared = (vars(archive.read_archive(packed, cores=cores)) for cores in (1, 2))
    assert alone["solubility"]["source"].nunique() == 12
    assert alone["findings"]["check"].tolist() == ["malformed_file"]
    for name, frame in alone.items():
        pd.testing.assert_frame_equal(shared[name], frame)
