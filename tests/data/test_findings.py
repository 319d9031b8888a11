import pytest

import scfsol
from scfsol.cli import main
from scfsol.data.findings import describe, doubts, row_ranges
from scfsol.data.records import FINDING_COLUMNS, Finding, table


@pytest.fixture
def path(tmp_path):
    (tmp_path / "mine.csv").write_text("T (K),P (MPa),y\n318,12,4e-5\n318,16,9e-5\n318,20,1.3e-4\n")
    return tmp_path / "mine.csv"


def findings(*rows):
    return table(FINDING_COLUMNS, [Finding("a.csv", "a", row, "warning", *rest) for row, *rest in rows])


MOLTEN = findings(
    *[(row, "molten", f"1-naphthol is molten at {row + 360.5} K") for row in (2, 3, 4, 9)],
    (10, "molten", "2-naphthol is molten at 400 K"),
)


def test_like_findings_share_a_line_and_other_compounds_do_not():
    assert describe(MOLTEN) == [
        "warning: a.csv, rows 2 to 4, 9: molten: For example, row 2: 1-naphthol is molten at 362.5 K",
        "warning: a.csv, row 10: molten: 2-naphthol is molten at 400 K",
    ]


def test_in_brief_one_line_names_all_of_a_checks_rows():
    [line] = doubts(MOLTEN)
    assert "rows 2 to 4, 9 to 10: molten" in line
    assert row_ranges(range(1, 20, 2), most=2) == "rows 1, 3 and 8 more"


def test_rows_that_are_left_out_are_not_grouped_with_rows_that_stay():
    lines = describe(findings((2, "duplicate", "again", True), (3, "duplicate", "again", False)))
    assert [("row 2" in line, "left out" in line) for line in lines] == [(False, False), (True, True)]


def test_compounds_with_one_finding_are_listed_together():
    rows = [(None, "unknown_compound", f"{name}: no such compound.") for name in ("foo", "bar")]
    assert describe(findings(*rows)) == ["warning: a.csv: unknown_compound: foo, bar: no such compound."]


@pytest.mark.parametrize(
    ("solute", "match"),
    [
        ("paracetamol", "paracetamol = acetaminophen (C8H9NO2, 151.16 g/mol"),
        ("58-08-2", "58-08-2 = caffeine (C8H10N4O2, 194.19 g/mol, critical constants estimated)"),
        ("Compound B", "Compound B (not identified)"),
    ],
)
@pytest.mark.parametrize(
    "command",
    [["check"], ["fit", "--model", "chrastil"], ["predict", "--temperature", "318K", "--pressure", "16MPa"]],
    ids=["check", "fit", "predict"],
)
def test_commands_say_what_each_name_was_matched_to(path, capsys, command, solute, match):
    main([*command, str(path), "--solute", solute, "--solvent", "CO2"])
    printed = "".join(capsys.readouterr())
    assert match in printed
    assert "CO2 = carbon dioxide (CO2, 44.01 g/mol)" in printed


@pytest.mark.parametrize(
    ("solute", "remark"),
    [("guaranine", "'guaranine' is taken to be caffeine"), ("control", "unknown_compound: control")],
)
def test_python_warns_of_a_synonym_or_an_unknown_name(path, solute, remark):
    with pytest.warns(UserWarning, match=remark):
        scfsol.read(path, solute=solute, solvent="CO2")
