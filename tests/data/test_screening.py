import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from made_up_measurements import measurements, message_of, point, rows_with, series

from scfsol.data.ingest import ingest
from scfsol.data.readers import ReadOptions, read_file
from scfsol.data.records import Measurements
from scfsol.data.screening import compare_sources
from scfsol.data.screening.checks import SEVERITY
from scfsol.resources import bundled_data


@pytest.mark.parametrize(
    ("check", "fault"),
    [
        ("swapped_t_p", {"temperature_K": 20.0, "pressure_MPa": 318.0}),
        ("swapped_t_p", {"temperature_K": 200.0, "pressure_MPa": 31.8}),
        ("swapped_t_p", {"temperature_K": 20000.0, "pressure_MPa": 0.318}),
        ("impossible_temperature", {"temperature_K": 45.0, "pressure_MPa": 30.0}),
        ("pressure_scale", {"pressure_MPa": 20000.0}),
        ("pressure_scale", {"pressure_MPa": 0.02}),
        ("solvent_fraction", {"solubility": 0.9999}),
    ],
)
def test_an_impossible_row_leaves_with_its_probable_cause(check, fault):
    dataset = ingest(measurements(point(**fault), series()))
    found = dataset.findings.dropna(subset="row")
    assert found[["row", "check", "severity", "excluded"]].to_numpy().tolist() == [[2, check, "error", True]]
    assert len(dataset.points) == 18


def test_at_low_pressure_only_a_solubility_that_rises_with_pressure_is_impossible():
    pressures = np.array([0.01, 0.02, 0.03])
    sublimes = point(pressure_MPa=pressures, solubility=1e-7 / pressures)
    dissolves = point(pressure_MPa=pressures, solubility=1e-3 * pressures, source="other")
    dataset = ingest(measurements(sublimes, dissolves))
    assert rows_with(dataset, "dilute_gas") == [2, 3, 4]
    assert rows_with(dataset, "pressure_scale") == [5, 6, 7]


@pytest.mark.parametrize(
    ("check", "doubt"),
    [
        ("subcritical", {"temperature_K": 298.0}),
        ("subcritical", {"pressure_MPa": 6.0}),
        ("high_pressure", {"pressure_MPa": 200.0}),
        ("cosolvent_rich", {"cosolvent": "ethane", "cosolvent_mole_fraction": 0.95}),
        ("high_solubility", {"solubility": 0.05}),
        ("density_mismatch", {"density_kg_m3": 0.81}),
        ("molar_mass_mismatch", {"solute_molar_mass_g_mol": 236.0}),
        ("no_density", {"solvent": "fluid 7"}),
        ("unknown_cosolvent_amount", {"cosolvent": "ethane"}),
        ("inconsistent_solubility", {"second_solubility": 4.0, "second_basis": "g_per_kg"}),
    ],
)
def test_a_doubtful_row_stays_unchanged_with_a_flag(check, doubt):
    sound = point(second_solubility=0.405, second_basis="g_per_kg", source="other")
    dataset = ingest(measurements(point(**doubt), sound))
    points = dataset.points.sort_values("row")
    assert points["flags"].tolist() == [check, ""]
    assert points["mole_fraction"].iloc[0] == doubt.get("solubility", 1e-4)
    assert rows_with(dataset, check) == [2]


@pytest.mark.parametrize(
    ("check", "factor"), [("power_of_ten", 10), ("power_of_ten", 0.01), ("mst_outlier", 3)]
)
@pytest.mark.parametrize("position", [0, 8, 17])
def test_a_point_off_the_mst_line_is_singled_out_from_noise(check, factor, position):
    rows = series()
    rows["solubility"] *= np.exp(np.random.default_rng(0).normal(0, 0.05, len(rows)))
    rows.loc[position, "solubility"] *= factor
    points = ingest(measurements(rows)).points.query("flags != ''")
    assert points[["row", "flags"]].to_numpy().tolist() == [[position + 2, check]]


def test_repeated_rows_and_copied_series_are_flagged_but_replicates_are_not():
    rows = series([318.0])
    replicate = rows[:1].assign(solubility=rows["solubility"][0] * 1.02)
    dataset = ingest(measurements(rows, rows[:1], replicate))
    assert dataset.points.query("flags != ''")[["row", "flags"]].to_numpy().tolist() == [[8, "duplicate"]]
    assert "repeats row 2" in message_of(dataset, "duplicate")
    copied = ingest(measurements(rows, rows.assign(solute="pyrene"), series([328.0])))
    assert rows_with(copied, "copied_series") == list(range(2, 14))


def test_a_misspelt_name_is_flagged_but_isomers_and_homologues_are_not():
    distinct = [
        "methyl gallate",
        "ethyl gallate",
        "Disperse dye 1",
        "Disperse dye 13",
        "Extract A",
        "Extract B",
    ]
    dataset = ingest(measurements(point(solute=["Anthraceme", "anthracene", *distinct])), densities=False)
    assert rows_with(dataset, "similar_name") == [2]
    assert "'anthracene'" in message_of(dataset, "similar_name")


@pytest.mark.parametrize(("name", "molten_K"), [("mchugh1980", 333.55), ("sako1994", 338.0)])
def test_the_bundled_naphthalene_is_kept_and_flagged_only_where_it_melts(name, molten_K):
    read = read_file(bundled_data(f"solubility/{name}.csv"), ReadOptions())
    points = ingest(read).points
    assert len(points) == len(read.solubility)
    assert points["flags"].tolist() == np.where(points["temperature_K"] == molten_K, "molten", "").tolist()


def pooled(**factors):
    """One source per factor, each at its own pressures."""
    frames = [series(pressures=np.arange(12.0, 30, 3) + n, source=name) for n, name in enumerate(factors)]
    scaled = [
        rows.assign(solubility=rows["solubility"] * k)
        for rows, k in zip(frames, factors.values(), strict=True)
    ]
    return ingest(measurements(*scaled), densities=False).points


@pytest.mark.parametrize(
    ("factors", "accused"),
    [
        ({"a": 1}, []),
        ({"a": 1, "b": 1.2}, []),
        ({"a": 1, "b": 3}, ["a", "b"]),
        ({"a": 1, "b": 1.1, "c": 10}, ["c"]),
    ],
)
def test_sources_that_disagree_are_flagged_and_a_majority_is_not(factors, accused):
    findings = compare_sources(pooled(**factors))
    assert findings["source"].tolist() == accused
    assert (findings["check"] == "sources_disagree").all()
    assert not findings["excluded"].any()


def test_only_measurements_at_common_conditions_are_compared():
    points = pooled(a=1, b=3)
    is_b = points["source"] == "b"
    for column, value in [("origin", "reconstructed"), ("temperature_K", 350.0), ("pressure_MPa", 50.0)]:
        assert compare_sources(points.assign(**{column: points[column].mask(is_b, value)})).empty


def test_a_table_that_stands_in_two_sources_is_reported():
    points = pd.concat([ingest(measurements(series(source=name))).points for name in "ab"])
    findings = compare_sources(points)
    assert findings[["source", "check"]].to_numpy().tolist() == [["b", "duplicate_source"]]
    assert findings["message"].item().startswith("18 points")


def test_the_manual_lists_every_check_with_its_severity():
    manual = (Path(__file__).parents[2] / "docs/reference/statuses.md").read_text(encoding="utf-8")
    manual = manual[manual.index("### Impossible rows") : manual.index("### Compounds")]
    assert dict(re.findall(r"^\| `(\w+)` \| (error|warning|info) \|", manual, re.MULTILINE)) == SEVERITY


@pytest.mark.parametrize(("temperature", "factor"), [(308.0, 10), (318.0, 0.1), (328.0, 10), (328.0, 0.1)])
def test_a_whole_isotherm_with_the_wrong_power_of_ten_is_singled_out(temperature, factor):
    rows = series()
    rows.loc[rows["temperature_K"] == temperature, "solubility"] *= factor
    points = ingest(measurements(rows)).points
    assert (
        points["flags"].tolist()
        == np.where(points["temperature_K"] == temperature, "power_of_ten", "").tolist()
    )


def test_a_dragged_down_temperature_is_flagged_but_an_isobar_is_not():
    counting = np.arange(308.0, 314)
    dragged = point(temperature_K=counting, pressure_MPa=np.arange(12.0, 30, 3))
    dataset = ingest(measurements(dragged, point(temperature_K=counting, source="other")), densities=False)
    assert rows_with(dataset, "filled_down") == list(range(2, 8))


def test_a_melt_that_is_rich_in_solute_is_not_taken_for_a_mislabelled_fraction():
    dataset = ingest(measurements(point(solubility=[0.5, 0.8, 0.95, 0.9999])), densities=False)
    assert rows_with(dataset, "high_solubility") == [2, 3, 4]
    assert rows_with(dataset, "solvent_fraction") == [5]


def test_the_archives_own_faults_are_caught(thermoml_sample):
    faults = {
        "10.1021/je0497092": ("swapped_t_p", 124),
        "10.1016/j.fluid.2011.04.021": ("pressure_scale", 5),
        "10.1021/je020218w": ("solvent_fraction", 80),
        "10.1016/j.tca.2013.07.018": ("high_solubility", 36),
    }
    rows = thermoml_sample.solubility[thermoml_sample.solubility["source"].isin(faults)]
    read = Measurements(
        solubility=rows, identities=thermoml_sample.identities, findings=thermoml_sample.findings
    )
    counts = ingest(read, densities=False).findings.value_counts(["source", "check"])
    assert {doi: (check, counts[doi, check]) for doi, (check, _) in faults.items()} == faults


def test_the_drug_compilations_inconsistent_rows_and_misspelt_names_are_reported(shared):
    columns = {"solute": "drug", "temperature": "temp", "pressure": "press", "solubility": "sol_mol_frac"}
    options = ReadOptions(
        columns={**columns, "second_solubility": "sol", "density": "rho_scco2", "molar_mass": "mw_drug"},
        solvent="CO2",
        temperature_unit="K",
        pressure_unit="bar",
        solubility_unit="mole fraction",
        second_solubility_unit="g/L",
        density_unit="kg/m3",
    )
    read = read_file(shared / "user-files" / "SCCO2 Drug Solubility Dataset1.csv", options)
    dataset = ingest(read, densities=False)
    assert 440 <= len(rows_with(dataset, "inconsistent_solubility")) <= 480
    misspelt = dataset.points[dataset.points["flags"].str.contains("similar_name")]
    assert set(misspelt["solute"]) == {"Atropin", "Cafeeine"}
    assert len(dataset.points) == (read.solubility["solubility"] > 0).sum()
