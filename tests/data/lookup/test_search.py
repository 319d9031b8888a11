import io
import json
import subprocess
import sys

import pandas as pd
import pytest

import scfsol
from scfsol.cli import main
from scfsol.data.lookup import find, open_index

pytestmark = [pytest.mark.usefixtures("indexed"), pytest.mark.filterwarnings("ignore::UserWarning")]

KEPT = [
    *("source", "solute", "solvent", "cosolvent", "second_solute", "third_solute", "kind"),
    *("cosolvent_mole_fraction", "temperature_K", "pressure_MPa", "mole_fraction", "uncertainty"),
]


def assert_same_points(read, indexed):
    ours, theirs = (points[KEPT].sort_values(KEPT, ignore_index=True) for points in (read, indexed))
    pd.testing.assert_frame_equal(ours, theirs, rtol=1e-9, atol=0)


@pytest.mark.parametrize(
    "text",
    [
        " Caffeine ",
        "1,3,7-trimethylxanthine",
        "guaranine",
        "58-08-2",
        "Cn1cnc2c1c(=O)n(C)c(=O)n2C",
        "CN1C=NC2=C1C(=O)N(C(=O)N2C)C",
        "ryyvlzvuvijvgh-uhfffaoysa-n",
        "InChI=1S/C8H10N4O2/c1-10-4-9-6-5(10)7(13)12(3)8(14)11(6)2/h4H,1-3H3",
    ],
)
def test_every_way_to_name_a_solute_finds_it(text):
    assert scfsol.lookup(text)["solute"].tolist() == ["caffeine"] * 40


def test_the_archives_own_synonyms_find_a_compound_that_no_databank_has():
    model = scfsol.fit(scfsol.lookup("newdrugamide"))
    assert model.predict(313, 15)["g_per_L"].item() == pytest.approx(1e-5 * 780 * 323.4 / 44.01, rel=0.1)


@pytest.mark.parametrize("text", ["fumaric acid", "OC(=O)/C=C/C(=O)O"])
def test_another_stereoisomer_is_offered_but_not_taken(text):
    with pytest.raises(scfsol.InputError, match="It has these similar names: maleic acid"):
        scfsol.lookup(text)
    assert set(scfsol.lookup("OC(=O)C=CC(=O)O")["solute"]) == {"maleic acid"}


@pytest.mark.parametrize("text", [" ", None, 58082])
def test_what_is_no_name_is_refused(text):
    with pytest.raises(scfsol.InputError, match="Give the solute's name"):
        scfsol.lookup(text)


def test_each_source_is_listed_with_its_citation_ranges_cosolvents_and_findings(capsys):
    assert main(["lookup", "caffeine"]) == 0
    heading, cosolvent, first, mixed, second, _ = capsys.readouterr().out.split("\n\n")
    assert heading.endswith("40 points from 4 source(s)")
    assert first.splitlines()[:3] == [
        "10.1/first",
        "  Exémple, A. Made up. J. Tests (2001).",
        "  caffeine in carbon dioxide: 8 points, 313 to 333 K, 15 to 30 MPa, y = 0.0002 to 0.000504",
    ]
    assert "with 3 to 5 mol % ethanol: 16 points" in cosolvent
    assert "caffeine + solid B in carbon dioxide" in mixed
    assert "2.5 times above that in 10.1/first" in second


def test_a_solute_without_a_usable_point_says_why(capsys):
    assert main(["lookup", "anthracene"]) == 0
    assert "rows 1 to 8: out_of_range (left out)" in capsys.readouterr().out
    assert main(["lookup", "anthracene", "--format", "csv"]) == 2
    assert "none of its points can be used" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("caffeeine", "It has these similar names: caffeine"),
        ("caffeine citrate", 'scfsol estimate "caffeine citrate" --temperature'),
        ("CCCCCCCCCC(=O)O", 'scfsol estimate --smiles "CCCCCCCCCC(=O)O"'),
        ("c1ccccc", "it is not valid"),
        ("carbon dioxide", "has no solubility of carbon dioxide"),
        (" ", "Give the solute's name"),
    ],
)
def test_a_miss_gives_advice(text, advice, capsys):
    assert main(["lookup", text, "--format", "csv"]) == 2
    printed = capsys.readouterr()
    assert printed.out == ""
    assert advice in printed.err


def test_the_csv_is_read_back_as_the_same_points(tmp_path, capsys):
    assert main(["lookup", "caffeine", "--format", "csv"]) == 0
    printed = capsys.readouterr()
    assert "10.1/first: Exémple, A." in printed.err
    path = tmp_path / "caffeine.csv"
    path.write_text(printed.out, encoding="utf-8")
    dataset = scfsol.read(path)
    assert_same_points(dataset.points, find("caffeine", open_index()).points)
    doubted = dataset.findings.query("severity != 'info'")
    assert set(doubted["check"]) == {"sources_disagree", "unknown_compound"}  # the made-up second solid

    assert main(["fit", str(path), "--model", "chrastil", "--format", "csv"]) == 0
    fits = pd.read_csv(io.StringIO(capsys.readouterr().out))
    assert {"10.1/first", "10.1/second"} <= set(fits.query("status == 'ok'")["source"])
    state = ["--temperature", "313K", "--pressure", "15MPa", "--from-source", "10.1/second"]
    assert main(["predict", str(path), *state, "--format", "json"]) == 0
    assert json.loads(capsys.readouterr().out)[0]["mole_fraction"] == pytest.approx(5e-4, rel=0.1)


def test_a_report_takes_the_points(tmp_path):
    scfsol.write_report(scfsol.lookup("maleic acid"), tmp_path / "report")
    assert "10.1/isomer" in (tmp_path / "report" / "report.html").read_text(encoding="utf-8")


def test_a_look_up_loads_no_heavy_library():
    code = """
import sys
from scfsol.cli import main
main(["lookup", "guaranine"]), main(["lookup", "caffeeine"])
print(sorted({"chemicals", "CoolProp", "rdkit", "scipy", "lxml", "numba"} & set(sys.modules)))
"""
    printed = subprocess.check_output([sys.executable, "-c", code], encoding="utf-8")
    assert "40 points" in printed
    assert printed.splitlines()[-1] == "[]"
