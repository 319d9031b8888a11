"""Three files as researchers saved them, read with the options that each needs."""

import pytest

from scfsol.data.readers import ReadOptions, read_file


def test_drug_compilation(shared):
    options = ReadOptions(
        solvent="CO2",
        temperature_unit="K",
        pressure_unit="bar",
        density_unit="kg/m3",
        second_solubility_unit="g/L",
    )
    result = read_file(shared / "user-files" / "SCCO2 Drug Solubility Dataset1.csv", options)
    frame = result.solubility
    assert len(frame) == 2134 and not result.findings.excluded.any()
    assert frame.loc[0, ["solute", "temperature_K", "pressure_MPa"]].tolist() == ["Rosuvastatin", 308, 12.16]
    assert set(zip(frame.basis, frame.second_basis, strict=True)) == {("mole_fraction", "g_per_L")}
    # Only with the right units do the two solubility columns agree in the typical row.
    grams_per_litre = frame.solubility * frame.density_kg_m3 * frame.solute_molar_mass_g_mol / 44.01
    assert (grams_per_litre / frame.second_solubility).median() == pytest.approx(1, abs=0.01)


def test_teqp_vle(shared):
    result = read_file(
        shared / "user-files" / "VLE_data_propane_dodecane.csv", ReadOptions(component_2="dodecane")
    )
    assert len(result.vle) == 20 and result.findings.check.tolist() == ["option", "unused_column"]
    first = result.vle.loc[0, "component_1":"y1"].tolist()
    assert first == ["PROPANE", "dodecane", 419.15, 0.453, 0.0755, 0.94865]


def test_feos_vle(shared):
    options = ReadOptions(
        component_1="2-propanol",
        component_2="2,2,4-trimethylpentane",
        temperature_unit="K",
        pressure_unit="bar",
    )
    result = read_file(shared / "user-files" / "binary_vle.csv", options)
    assert len(result.vle) == 51 and result.findings.empty and result.vle.source.nunique() == 2
    assert result.vle.loc[0, "temperature_K":"y1"].tolist() == [318.1, 0.02061, 0.018, 0.227]
