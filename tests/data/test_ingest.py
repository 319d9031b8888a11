import dataclasses
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from made_up_measurements import measurements, message_of, point, rows_with, series, vle_point

from scfsol.data import records
from scfsol.data.density import solvent_density
from scfsol.data.ingest import IngestOptions, ingest
from scfsol.data.records import Finding, Measurements, table
from scfsol.errors import InputError


def test_clean_rows_become_points_with_canonical_names_and_densities():
    dataset = ingest(measurements(series()))
    points = dataset.points
    assert points.dtypes.astype(str).to_dict() == records.POINT_COLUMNS
    assert len(points) == 18
    assert set(points["flags"]) == {""}
    assert set(dataset.compounds["name"]) == {"anthracene", "carbon dioxide"}
    assert set(points["solvent"]) == {"carbon dioxide"}
    expected = solvent_density("CO2", points["temperature_K"], points["pressure_MPa"])
    np.testing.assert_array_equal(points["density_kg_m3"], expected)


@pytest.mark.parametrize("frames", [[], [point(solubility=-1)], [point(pressure_MPa=2e4)], [vle_point(x1=2)]])
def test_a_file_with_no_usable_row_gives_an_empty_dataset(frames):
    dataset = ingest(measurements(*frames) if frames else Measurements())
    assert dataset.points.empty
    assert dataset.vle_points.empty
    assert dataset.findings["excluded"].sum() == len(frames)


def test_all_faults_are_reported_at_once_with_row_value_and_cause():
    faults = [
        (point(temperature_K=-5.0), "temperature_K is -5.0, but must be"),
        (point(pressure_MPa=np.inf), "pressure_MPa is inf, but must be"),
        (point(pressure_MPa=np.nan), "pressure_MPa is missing"),
        (point(solubility=0.0), "solubility is 0.0, but must be"),
        (point(solubility=3.2), "3.2, but must be below 1. If 13.08 stands for 0.01308"),
        (point(solute=""), "solute is missing"),
        (point(basis="ppm"), "'ppm', but must be one of"),
        (point(solute="carbon dioxide"), "both the solute and the solvent"),
        (point(cosolvent="ethanol", cosolvent_mole_fraction=5.0), "5.0, but must be at least 0 and below 1"),
        (point(cosolvent_mole_fraction=0.05), "the cosolvent has no name"),
        (point(solute="dye 7", basis="g_per_kg"), "The molar mass of dye 7 is unknown"),
        (point(solvent="fluid 7", basis="mol_per_kg"), "The molar mass of fluid 7 is unknown"),
    ]
    options = IngestOptions(keep_sources=("lab",), keep_checks=("out_of_range",))
    dataset = ingest(measurements(*(frame for frame, _ in faults), point()), options, densities=False)
    errors = dataset.findings.query("excluded")
    assert errors["row"].tolist() == list(range(2, 2 + len(faults)))
    assert set(errors["file"] + errors["severity"]) == {"made_up.csverror"}
    for message, (_, expected) in zip(errors["message"], faults, strict=True):
        assert expected in message
    assert len(dataset.points) == 1


def test_vle_rows_are_validated_too():
    rows = [vle_point(x1=30.0, y1=90.0), vle_point(x1=np.nan), vle_point(component_2="carbon dioxide")]
    swapped = vle_point(temperature_K=2.0, pressure_MPa=300.0)
    dataset = ingest(measurements(*rows, swapped, vle_point(), vle_point()), densities=False)
    assert rows_with(dataset, "out_of_range") == [2, 2]
    assert rows_with(dataset, "missing_value") == [3]
    assert rows_with(dataset, "same_compound") == [4]
    assert rows_with(dataset, "swapped_t_p") == [5]
    assert rows_with(dataset, "duplicate") == [7]
    assert dataset.vle_points["row"].tolist() == [6, 7]


def test_a_bad_optional_value_costs_the_value_and_not_the_row():
    dataset = ingest(measurements(point(uncertainty=-1.0, density_kg_m3=0.0)))
    assert rows_with(dataset, "ignored_value") == [2, 2]
    assert dataset.points["uncertainty"].isna().all()
    assert dataset.points["density_kg_m3"].item() == solvent_density("CO2", 318, 20)


def test_the_files_own_density_and_molar_mass_convert_a_concentration():
    stated = {"solute": "dye 7", "solute_molar_mass_g_mol": 440.1, "density_kg_m3": 800.0}
    dataset = ingest(measurements(point(solubility=8.0, uncertainty=0.8, basis="g_per_L", **stated)))
    assert dataset.points["mole_fraction"].item() == pytest.approx(1 / 1001, rel=1e-4)
    assert dataset.points["uncertainty"].item() == pytest.approx(1e-4 / 1.001**2, rel=1e-4)
    assert dataset.compounds.set_index("name").loc["dye 7", "molar_mass_g_mol"] == 440.1
    assert dataset.properties.query("name == 'dye 7'")["source"].tolist() == ["made_up.csv"]


def test_a_kilogram_of_fluid_includes_its_cosolvent():
    row = point(basis="mol_per_kg", solubility=0.01, cosolvent="ethane", cosolvent_mole_fraction=0.5)
    ratio = 0.01 * (44.01 + 30.07) / 2000
    assert ingest(measurements(row)).points["mole_fraction"].item() == pytest.approx(
        ratio / (1 + ratio), rel=1e-4
    )


def test_the_readers_findings_and_citations_carry_over_without_an_echo():
    read = measurements(point(solubility=[np.nan, 1e-4]))
    unreadable = Finding("made_up.csv", "lab", 2, "error", "unreadable", "'n/a' is not a number", True)
    read.findings = table(records.FINDING_COLUMNS, [unreadable])
    read.citations = table(records.CITATION_COLUMNS, [{"source": "lab", "citation": "Notebook 3"}])
    dataset = ingest(read, densities=False)
    assert dataset.findings.dropna(subset="row")["check"].tolist() == ["unreadable"]
    assert dataset.citations["citation"].tolist() == ["Notebook 3"]


def test_a_result_depends_neither_on_the_order_of_rows_nor_on_other_sources():
    own = series()
    own.loc[4, "solubility"] *= 10
    both = measurements(
        own, point(temperature_K=20.0, pressure_MPa=318.0), series(source="other", solute="dye 7")
    )
    alone = dataclasses.replace(both, solubility=both.solubility.query("source == 'lab'"))
    both.solubility = both.solubility.sample(frac=1, random_state=0)
    for name in ("points", "findings"):
        pooled = getattr(ingest(both), name).query("source == 'lab'").reset_index(drop=True)
        pd.testing.assert_frame_equal(pooled, getattr(ingest(alone), name), check_exact=True)


def test_the_quick_path_keeps_the_same_points():
    rows = measurements(series(), point(basis="g_per_L", solubility=0.3), point(temperature_K=150.0))
    columns = ["row", "isotherm_id", "half", "mole_fraction"]
    pd.testing.assert_frame_equal(ingest(rows, densities=False).points[columns], ingest(rows).points[columns])


def test_the_quick_path_does_not_import_coolprop():
    script = (
        "import sys; from scfsol.data.ingest import ingest; from scfsol.resources import bundled_data;"
        "from scfsol.data.readers import ReadOptions, read_file;"
        "rows = read_file(bundled_data('solubility/sako1994.csv'), ReadOptions());"
        "print(len(ingest(rows, densities=False).points), 'CoolProp' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).split() == ["38", "False"]


@pytest.mark.parametrize(
    ("screening", "kept"),
    [
        ({}, [2, 3]),
        ({"exclude_checks": ["subcritical"]}, [2]),
        ({"keep_checks": ["solvent_fraction"]}, [2, 3, 4]),
        ({"exclude_sources": "LAB"}, []),
        ({"exclude_checks": ["subcritical"], "keep_sources": ["lab"]}, [2, 3, 4]),
    ],
)
def test_config_excludes_and_keeps_and_every_absent_row_has_a_reason(screening, kept):
    rows = measurements(point(), point(temperature_K=298.0), point(solubility=0.9999), point(solubility=0.0))
    dataset = ingest(rows, IngestOptions.from_config({"screening": screening, "models": ["pr+vdw"]}))
    assert sorted(dataset.points["row"]) == kept
    assert set(dataset.findings.query("excluded")["row"]) == {2, 3, 4, 5} - set(kept)
    if 4 in kept:
        assert "solvent_fraction" in dataset.points.query("row == 4")["flags"].item().split(",")
        assert "probably the solvent's" in message_of(dataset, "solvent_fraction")


@pytest.mark.parametrize(
    ("config", "cause"),
    [
        ({"screening": {"exclude_checks": ["melted"]}}, "'melted', which is not a check.*molten"),
        ({"screening": {"exclude_checks": ["sources_disagree"]}}, "can only flag"),
        ({"screening": {"exclude_sources": ["A"], "keep_sources": ["a"]}}, "in both"),
        ({"screening": {"exclude": ["a"]}}, "keys among"),
        ({"split": "solute"}, "keys among: by"),
        ({"split": {"by": "paper"}}, "isotherm or solute"),
        ({"isotherm_tolerance_K": -1}, "0 or more"),
    ],
)
def test_bad_config_is_refused_with_its_cause(config, cause):
    with pytest.raises(InputError, match=cause):
        IngestOptions.from_config(config)
