"""At one T and P, a system has one solubility."""

import pytest

from scfsol.data.ingest import ingest
from scfsol.data.readers import ReadOptions, read_file

FIRST = [(120, 6.0), (160, 8.8), (200, 11.0), (240, 13.0)]


@pytest.fixture
def conflicts(tmp_path):
    def conflicts(second, header="", cells=("", "")):
        rows = [
            f"308,{p},{y}{cell}" for block, cell in zip((FIRST, second), cells, strict=True) for p, y in block
        ]
        (path := tmp_path / "a.csv").write_text("\n".join([f"T/K,P/bar,10^5 y{header}", *rows]))
        data = ingest(read_file(path, ReadOptions(solute="caffeine", solvent="CO2")), densities=False)
        return data.findings.query("check == 'conflicting_repeats'")

    return conflicts


def test_the_unread_column_that_differs_is_named(conflicts):
    found = conflicts([(p, 2.5 * y) for p, y in FIRST], ",operator,Form", (",A,I", ",A,II"))
    assert found.row.tolist() == [6, 7, 8, 9] and set(found.severity) == {"warning"}
    assert "a factor of 2.5 from that in row 2" in found.message.iloc[0]
    assert "differ in column 'Form', which" in found.message.iloc[0]


@pytest.mark.parametrize(
    "second",
    [[(p, 1.3 * y) for p, y in FIRST], [(p + 15, 2.5 * y) for p, y in FIRST], [(160, 20)]],
    ids=["steadily apart", "at other pressures", "one repeat"],
)
def test_a_second_block_with_no_name_is_doubted(conflicts, second):
    found = conflicts(second)
    assert len(found) and found.message.str.contains("Nothing in the file tells them apart").all()


@pytest.mark.parametrize(
    "second", [[(120, 7.9), (160, 8.2), (200, 11.9), (240, 12.1)], [(140, 7.5), (180, 10), (220, 12)]]
)
def test_replicates_and_further_pressures_are_not(conflicts, second):
    assert conflicts(second, ",run", (",1", ",2")).empty
