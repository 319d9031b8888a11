"""Files that imitate real ones, with made-up numbers. In pure CO2, y is 9.14e-5 at 318 K and 160 bar."""

from pathlib import Path

import pytest

FILES = Path(__file__).with_name("files")
PURE = [6.06, 8.8, 11.0, 4.47, 9.14, 12.8]
AT_3 = [15.15, 22.0, 27.5, 11.18, 22.85, 32.0]
AT_5 = [24.24, 35.2, 44.0, 17.88, 36.56, 51.2]


@pytest.mark.parametrize(
    ("name", "expected", "checks"),
    [
        ("02-cosolvent-block.csv", {"caffeine": PURE, "caffeine ethanol 0.03": AT_3}, []),
        ("03-side-by-side.csv", {"caffeine": PURE}, []),
        (
            "04-unread-column.csv",
            {"caffeine": PURE, "caffeine ethanol 0.03": AT_3, "caffeine ethanol 0.05": AT_5},
            [],
        ),
        ("05-unit-override.csv", {"caffeine": PURE}, []),
        ("08-uncertainty.csv", {"caffeine": PURE}, []),
        ("09-double-scale.csv", {"caffeine": PURE}, ["scale"]),
        ("10-flag-comma.csv", {"caffeine": PURE}, []),
        ("11-centred-label.csv", {"caffeine": PURE}, []),
        ("12-isobars.csv", {"caffeine": [*PURE, 1.84, 8.15, 13.6]}, []),
        ("13-cosolvent-header.csv", {"caffeine": PURE, "caffeine ethanol 0.03": AT_3}, []),
        ("14-journal-header.txt", {"caffeine": PURE}, []),
        ("15-other-layout.csv", {"caffeine": [*PURE[:3], 13, *PURE[3:], 15.9, 1.84, 8.15, 13.6, 18.3]}, []),
        ("16-log.csv", {"caffeine": PURE}, []),
    ],
)
def test_each_file_gives_its_points(load, name, expected, checks):
    data = load(FILES / name, screened=True)
    assert data.systems() == {system: pytest.approx(ys, rel=4e-3) for system, ys in expected.items()}
    assert {(t, p) for t in (308, 318) for p in (12, 16, 20)} <= set(data.states())
    assert data.checks == checks


def test_titles_name_the_solids_that_stand_side_by_side(load):
    data = load(FILES / "03-side-by-side.csv", solute=None)
    assert data.systems() == {"caffeine": PURE, "theophylline": [0.67, 0.98, 1.22, 0.5, 1.02, 1.42]}


def test_an_option_that_overrules_the_standard_litre_warns(load):
    assert "unit" in load(FILES / "05-unit-override.csv", solubility_unit="mg/L").checks


def test_a_table_ends_at_a_header_that_is_not_its_own(load):
    data = load(FILES / "07-other-table.csv", component_1="CO2", component_2="decane")
    assert data.vle.pressure_MPa.tolist() == [1, 2.5, 4, 5.5, 7] and set(data.vle.temperature_K) == {344}
    assert data.doubts[["row", "check"]].to_numpy().tolist() == [[10, "other_table"]]


@pytest.mark.parametrize("name", ["08-uncertainty.csv", "14-journal-header.txt"])
def test_the_uncertainty_is_the_solubilitys_own(load, name):
    points = load(FILES / name).points
    assert (points.uncertainty / points.mole_fraction).tolist() == pytest.approx([0.02] * 6, rel=0.03)


def test_a_journals_density_and_second_solubility_are_read(load):
    text = (FILES / "14-journal-header.txt").read_text(encoding="utf-8")
    assert load(text).points.density_kg_m3.tolist() == [768, 828, 866, 660, 761, 814]
    assert load(text.replace("0.307", "3.07"), screened=True).checks == ["inconsistent_solubility"]
