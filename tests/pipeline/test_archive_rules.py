"""The rules that fetch and cut the archive. Nothing here uses a network."""

import hashlib

import pytest
from made_up_thermoml import pack
from pipeline.studies import Study, copy_project, thermoml

from scfsol.pipeline.bundles import read_bundle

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
    study = Study.new(tmp_path / "study", project, **config)
    study.write("dois.txt", "# mine\nhttps://doi.org/10.0000/b\n")
    assert study.run("extract_thermoml").jobs == {"download_thermoml", "extract_thermoml"}
    shard = read_bundle(study.folder / "data/processed/test/shards/1-of-1.zip")
    assert set(shard["solubility"]["source"]) == {"10.0000/b"}
    assert not study.run("extract_thermoml", "--dry-run").jobs

    mirror.unlink()
    for reinstalled, fails in ((f"{fetch}\n", False), ("raise SystemExit(1)", True)):
        script.write_text(reinstalled)
        assert "download_thermoml" in study.run("download_thermoml", fails=fails).jobs
        assert (study.folder / "data/downloads/ThermoML.tgz").read_bytes() == content
