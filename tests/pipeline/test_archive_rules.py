"""The rules that fetch and cut the archive. Nothing here uses a network."""

import hashlib

import pytest
from made_up_thermoml import pack
from pipeline.studies import Study, copy_project, thermoml

from scfsol import read_table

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
