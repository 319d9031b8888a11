"""The bundled tables and the estimates against their sources. With `-s` these print the docs' figures."""

import chemicals
import numpy as np
import pandas as pd
import pytest
from chemicals.identifiers import get_pubchem_db

from scfsol.data.compounds import cheng_compounds, resolve_compounds
from scfsol.data.compounds.databank import databank_candidates
from scfsol.data.compounds.estimates import crystal_volume_cm3_mol, estimated_candidates
from scfsol.data.compounds.identity import (
    Identity,
    bundled_identities,
    bundled_row,
    from_chemicals,
    name_key,
    with_all_identifiers,
)
from scfsol.data.compounds.measured import Line, measured_candidates
from scfsol.data.compounds.naming import archive_identities
from scfsol.data.compounds.property_candidates import CRITICAL, SUBLIMATION
from scfsol.data.density import solvent_density
from scfsol.resources import bundled_data

THESIS = pd.read_csv(bundled_data("published/escobar2006_compounds.csv"))


def test_the_default_table_holds_the_thesis_values():
    printed = THESIS.set_index("name")
    printed["solid_volume_cm3_mol"] = 1000 * printed.pop("solid_volume_L_mol")
    ours = pd.read_csv(bundled_data("compounds.csv"), index_col="name")
    pd.testing.assert_frame_equal(ours.loc[printed.index, printed.columns], printed)


def test_bundled_identities_agree_with_chemicals_and_coolprop():
    solvent_density("CO2", 300, 1)  # so that CoolProp is loaded the quick way
    from CoolProp.CoolProp import PropsSI, get_fluid_param_string

    for row in bundled_identities():
        assert all(bundled_row(text) is row for text in [row["name"], *row["aliases"].split("|")] if text)
        found = from_chemicals(row["cas"])
        assert (found.inchikey, found.formula) == (row["inchikey"], row["formula"])
        if fluid := row["coolprop_name"]:
            assert get_fluid_param_string(fluid, "CAS") == row["cas"]
            assert row["Tc_K"] == pytest.approx(PropsSI("Tcrit", fluid), rel=0.01)
            assert row["omega"] == pytest.approx(PropsSI("acentric", fluid), abs=1e-4)


def test_no_misprinted_mass_or_melting_point_gets_through():
    names = [name for name in cheng_compounds()["name"] if bundled_row(name)]
    for compound in resolve_compounds(names).compounds.itertuples():
        reference = bundled_row(compound.name)
        assert compound.molar_mass_g_mol == pytest.approx(reference["molar_mass_g_mol"], rel=0.002)
        assert compound.Tm_K == pytest.approx(reference["Tm_K"], abs=5)


def test_every_remark_is_about_a_printed_value():
    printed = {"escobar2006": THESIS.set_index("name"), "cheng2003": cheng_compounds().set_index("name")}
    for remark in pd.read_csv(bundled_data("published/compound_remarks.csv")).itertuples():
        assert printed[remark.source].loc[remark.name, remark.property] == remark.printed


def test_the_provenance_table_covers_the_published_tables():
    sources = pd.read_csv(bundled_data("sources.csv"))
    files = set(sources["file"].dropna())
    assert all(bundled_data(name).is_file() for name in files)
    assert {f"published/{path.name}" for path in bundled_data("published").glob("*.csv")} <= files
    assert sources.drop(columns="file").notna().all(axis=None)


def test_estimated_critical_constants_against_the_crc_handbook():
    errors = []
    for cas, row in chemicals.critical.critical_data_CRC.query("Tc > 750").dropna(subset="Pc").iterrows():
        identity = from_chemicals(cas)
        if identity and (offer := next(estimated_candidates(identity, CRITICAL), None)):
            errors.append([offer.values["Tc_K"] / row.Tc - 1, 1e6 * offer.values["Pc_MPa"] / row.Pc - 1])
    Tc_error, Pc_error = 100 * np.median(np.abs(errors), axis=0)
    print(f"\n{len(errors)} compounds: median error {Tc_error:.1f} % in Tc and {Pc_error:.1f} % in Pc")
    assert len(errors) > 50
    assert Tc_error < 3
    assert Pc_error < 8


def test_estimated_solid_volumes_against_the_crc_handbook():
    errors = pd.Series(
        crystal_volume_cm3_mol(found.formula) * row.rho / (1000 * found.MW) - 1
        for cas, row in chemicals.miscdata.CRC_organic_data.query("Tm > 340 and rho > 0").iterrows()
        if (found := get_pubchem_db().search_CAS(cas))
    ).dropna()
    print(f"\n{len(errors)} solids: median error {100 * errors.abs().median():.1f} % in volume")
    assert len(errors) > 500
    assert errors.abs().median() < 0.1


@pytest.mark.slow
def test_coverage_of_the_thermoml_sample(thermoml_sample):
    data = thermoml_sample
    binary = data.solubility.query("cosolvent == '' and second_solute == ''")
    solutes = binary.drop_duplicates(["source", "solute", "solvent"])["solute"]
    components = sorted({*data.vle["component_1"], *data.vle["component_2"]})
    resolved = resolve_compounds(
        components, solids=solutes, identities=data.identities, sublimation=data.sublimation
    )
    compounds = resolved.compounds.set_index("name")
    systems = compounds.loc[solutes.map(resolved.canonical)]
    ready = systems.dropna(subset=[*CRITICAL, "solid_volume_cm3_mol"])
    with_psub = ready.dropna(subset="sublimation_A").index.nunique()
    fluids = compounds.loc[[resolved.canonical[name] for name in components]]
    print(
        f"\n{len(ready)} of {len(systems)} binary systems have EoS constants, {with_psub} solutes also Psub; "
        f"{fluids['Tc_K'].count()} of {len(fluids)} VLE components, {fluids['dipole_D'].count()} a dipole"
    )
    assert len(ready) >= 0.85 * len(systems)
    assert with_psub >= 25
    assert fluids["Tc_K"].count() >= 0.9 * len(fluids)


def test_no_sublimation_pressure_from_chemicals_is_ten_times_off_in_silence(thermoml_sample):
    stated = archive_identities(thermoml_sample.identities)
    compared = []
    for name, rows in thermoml_sample.sublimation.groupby("compound"):
        identity = with_all_identifiers(stated.get(name_key(name), Identity()), name)
        tabulated = next(databank_candidates(identity, SUBLIMATION, np.nan), None)
        if tabulated and (measured := next(measured_candidates(rows), None)):
            ours, theirs = (Line(*o.values.values()).log10_pressure(323.0) for o in (tabulated, measured))
            compared.append({"off": abs(ours - theirs) > 1, "warned": bool(tabulated.note)})
    counts = pd.DataFrame(compared).value_counts()
    print(f"\n{counts}")
    assert counts[True, True] >= 16
    assert (True, False) not in counts
    assert counts[False, False] > counts[False, True]
