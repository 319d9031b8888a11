"""Many ThermoML files, in a folder or an archive."""

import gzip
import json
import tarfile

import numpy as np
import pandas as pd
import pytest
from lxml import etree
from made_up_thermoml import (
    BUBBLE,
    COMPOUNDS,
    GOOD,
    SOLID,
    binary,
    document,
    pack,
)

from scfsol.data.thermoml import archive, read_archive
from scfsol.errors import InputError
from scfsol.pipeline.inputs import find_inputs
from scfsol.pipeline.settings import DEFAULTS, read_yaml


def as_json(element):
    content = {}
    for child in element:
        content.setdefault(etree.QName(child).localname, []).append(as_json(child))
    return content or element.text


def paper(doi, solid):
    return document(binary(), BUBBLE, doi=doi, compounds=COMPOUNDS | {SOLID: solid})


MEMBERS = {
    "10.1/a.xml": GOOD.encode(),
    "10.1/broken.xml": GOOD[:500].encode(),
    "10.1/twin.xml": b"\xe2" + GOOD.encode(),
    "10.1/twin.json": json.dumps(as_json(etree.fromstring(document(binary(), doi="twin").encode()))).encode(),
    "10.2/namesake.xml": paper("namesake", ("Solid A", "C10H8", "ZZZ")).encode(),
    "10.2/synonym.xml": paper("synonym", ("a synonym", *COMPOUNDS[SOLID][1:]))
    .replace("UTF-8", "UTF-16")
    .encode("utf-16"),
    "10.2/notes.txt": b"not data",
}


def test_archive_survives_malformed_members_and_names_each_compound_once(tmp_path, capsys):
    data = read_archive(pack(tmp_path / "a.tgz", MEMBERS.items()))
    first = "solid A [AAAAAAAAAAAAAA-UHFFFAOYSA-N]"
    assert dict(zip(data.solubility.source, data.solubility.solute, strict=True)) == {
        "10.0000/a": first,
        "twin": first,
        "synonym": first,
        "namesake": "Solid A [ZZZ]",
    }
    assert sorted(data.identities.name) == ["Solid A [ZZZ]", "carbon dioxide", "ethanol", first]
    assert data.findings[["file", "check", "excluded"]].to_numpy().tolist() == [
        ["10.1/broken.xml", "malformed_file", True],
        ["10.1/twin.xml", "malformed_file", False],
    ]
    printed = capsys.readouterr()
    assert printed.out == ""
    assert "Reading ThermoML" in printed.err
    assert "\r" not in printed.err


@pytest.mark.parametrize("prefix", ["", "./", "folder/"])
def test_folder_and_tgz_agree_in_any_order(tmp_path, prefix):
    for name, data in MEMBERS.items():
        (tmp_path / "folder" / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / "folder" / name).write_bytes(data)
    packed = read_archive(pack(tmp_path / "a.tgz", reversed(MEMBERS.items()), prefix))
    for name, frame in vars(read_archive(tmp_path / "folder")).items():
        pd.testing.assert_frame_equal(frame, getattr(packed, name))


def test_irrelevant_members_are_not_parsed(tmp_path, monkeypatch):
    parsed, parse = [], archive.parse_xml
    monkeypatch.setattr(archive, "parse_xml", lambda data: parsed.append(data) or parse(data))
    liquids = document(binary(phases=["Liquid"])).encode()
    read_archive(pack(tmp_path / "a.tgz", [("a.xml", liquids), ("b.xml", GOOD.encode())]))
    assert parsed == [GOOD.encode()]


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: data[: len(data) // 2],
        lambda data: data[:-4],
        lambda data: data[:-8] + bytes(8),
        lambda data: b"",
        lambda data: GOOD.encode(),
        lambda data: gzip.compress(GOOD.encode()),
    ],
    ids=["half", "last bytes", "checksum", "empty", "xml", "gzip of xml"],
)
def test_a_damaged_archive_is_refused(tmp_path, damage):
    path = pack(tmp_path / "a.tgz", MEMBERS.items())
    path.write_bytes(damage(path.read_bytes()))
    with pytest.raises(InputError, match=r"a\.tgz: is truncated, damaged or not a \.tgz"):
        read_archive(path)


def test_a_plain_tar_is_read_unless_it_is_cut_or_damaged(tmp_path):
    members = [(f"10.1/{name}.xml", GOOD.encode()) for name in "ab"]
    path = pack(tmp_path / "a.tar", members, mode="w")
    assert read_archive(path).solubility.file.unique().tolist() == ["10.1/a.xml", "10.1/b.xml"]
    whole = path.read_bytes()
    second = whole.index(b"10.1/b.xml")
    for damaged in (whole[:second], whole[: second + 700], whole[:second] + b"?" + whole[second + 1 :]):
        path.write_bytes(damaged)
        with pytest.raises(InputError, match="is truncated, damaged"):
            read_archive(path)


def test_chosen_dois_give_what_an_archive_of_those_papers_gives(tmp_path):
    chosen = [(name, data) for name, data in MEMBERS.items() if name.startswith("10.1/")]
    whole = pack(tmp_path / "whole.tgz", MEMBERS.items(), "folder/")
    selected = read_archive(whole, ["10.1/A", "10.1/broken", "10.1/twin"])
    for name, frame in vars(read_archive(pack(tmp_path / "part.tgz", chosen))).items():
        pd.testing.assert_frame_equal(frame, getattr(selected, name))
    findings = read_archive(whole, ["10.1/a", "10.1/absent"]).findings
    assert findings[["source", "check"]].to_numpy().tolist() == [["10.1/absent", "paper_not_in_archive"]]


def test_the_shipped_dois_are_the_samples(shared):
    config = read_yaml(DEFAULTS) | read_yaml(DEFAULTS.with_name("sample.yaml"))
    with tarfile.open(shared / "thermoml" / "sample.tgz") as tar:
        papers = [name.removesuffix(".xml") for name in tar.getnames() if name.endswith(".xml")]
    assert sorted(find_inputs(config).dois) == sorted(papers)
    whole = read_yaml(DEFAULTS) | read_yaml(DEFAULTS.with_name("thermoml.yaml"))
    assert {key for key in config if config[key] != whole[key]} == {"study", "thermoml_dois"}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_list_of_dois_is_read_as_people_save_it(tmp_path, encoding):
    path = tmp_path / "dois.txt"
    config = read_yaml(DEFAULTS) | {"use_raw_files": False, "use_thermoml": True, "thermoml_dois": str(path)}
    path.write_bytes("10.1/a\r\n\r\n# Müller\r\n doi:10.1/b \r\n".encode(encoding))
    assert find_inputs(config).dois == ["10.1/a", "10.1/b"]
    path.write_bytes("10.1/a\nSmith 2001\n".encode(encoding))
    with pytest.raises(InputError, match="line 2: 'Smith 2001' is not one DOI"):
        find_inputs(config)


def test_a_missing_or_empty_archive_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"holds no \.xml"):
        read_archive(tmp_path)
    with pytest.raises(InputError, match="cannot be read"):
        read_archive(tmp_path / "absent.tgz")


def test_the_sample_is_recovered(thermoml_sample, shared):
    sample = thermoml_sample
    counts = pd.read_csv(shared / "thermoml" / "point_counts.csv", index_col="doi")
    points = sample.solubility.query("basis == 'mole_fraction'")
    kinds = {
        "binary": points.query("cosolvent == '' and second_solute == ''"),
        "cosolvent": points.query("cosolvent != ''"),
        "mixed_solids": points.query("second_solute != ''"),
        "vle_pxy": sample.vle.dropna(subset="y1"),
        "sublimation": sample.sublimation,
    }
    for kind, rows in kinds.items():
        found = rows.source.value_counts().reindex(counts.index, fill_value=0)
        assert np.minimum(found, counts[kind]).sum() >= 0.98 * counts[kind].sum(), kind
        assert len(rows) <= 1.02 * (counts[kind] + counts.doubtful * (found > 0)).sum(), kind
    assert sample.identities.name.is_unique
    assert sample.identities.inchikey.is_unique
    assert set(points.solute) | set(sample.vle.component_2) <= set(sample.identities.name)


def test_values_agree_with_thermoml_io(thermoml_sample, shared):
    """An independent parser finds the same numbers at the same rows."""
    from thermoml_io import parse_thermoml

    pressures = thermoml_sample.sublimation
    points = pressures[pressures.file == pressures.file.iloc[500]]
    with tarfile.open(shared / "thermoml" / "sample.tgz") as tar:
        parsed = parse_thermoml(tar.extractfile(points.file.iloc[0]).read())
    values = [float(point.property_values[0].value) for block in parsed.datasets for point in block.points]
    assert points.pressure_Pa.tolist() == pytest.approx([1000 * values[row - 1] for row in points.row])
