"""Where a melting point and an enthalpy of fusion come from."""

import numpy as np
import pandas as pd
import pytest
from made_up_thermoml import SOLID, P, binary, document, quantity, series

from scfsol.data.compounds import resolve_compounds
from scfsol.data.ingest import ingest
from scfsol.data.readers import read_compounds
from scfsol.data.records import MELTING_COLUMNS, table
from scfsol.data.thermoml import read_thermoml

BOTH = ["Tm_K", "fusion_enthalpy_kJ_mol"]
CRITICAL = {"Tc_K": 950, "Pc_MPa": 3.5, "omega": 0.8}  # made up, to save estimating them
NAPHTHALENE_KEY = "UFWIBTONFRDIAS-UHFFFAOYSA-N"
MELTING_POINT, ENTHALPY = "Normal melting temperature, K", "Molar enthalpy of transition or fusion, kJ/mol"


def properties(name, user=None, reported=()):
    user_table = None if user is None else pd.DataFrame([{"name": name, **user}])
    melting = table(MELTING_COLUMNS, [{"row": 1, **row} for row in reported])
    found = resolve_compounds([name], solids=[name], user_table=user_table, melting=melting)
    return found.properties.set_index("property").reindex(BOTH)


def paper(source, values, inchikey=NAPHTHALENE_KEY):
    labels = {"source": source, "compound": "naphthalene", "inchikey": inchikey}
    return [{**labels, "property": name, "value": value} for name, value in zip(BOTH, values, strict=False)]


def test_the_user_comes_before_thermoml_and_that_before_the_tables():
    reported = [*paper("a", [352, 18.5]), *paper("b", [353]), *paper("c", [390])]
    found = properties("naphthalene", reported=reported)
    assert found[["value", "source"]].to_numpy().tolist() == [
        [353, "ThermoML (a, b, c)"],
        [18.5, "ThermoML (a)"],
    ]
    found = properties("naphthalene", {"fusion_enthalpy_kJ_mol": 20}, reported)
    assert found["value"].tolist() == [353, 20] and found["source"].iloc[1] == "user's table"
    found = properties("naphthalene", reported=paper("a", [300, 10], "AAAAAAAAAAAAAA-UHFFFAOYSA-N"))
    assert found["source"].tolist() == ["cheng2003", "chemicals"] and not found["estimated"].any()


def test_an_unmeasured_enthalpy_is_estimated_and_marked_and_joback_is_never_used():
    import chemicals

    assert chemicals.Hfus_methods("82-45-1") == ["JOBACK"]
    melting, enthalpy = properties("82-45-1", CRITICAL).itertuples()
    assert not melting.estimated and enthalpy.estimated and enthalpy.source == "Walden's rule"
    assert enthalpy.value == pytest.approx(0.0565 * melting.value)


def test_a_melting_point_is_never_estimated():
    import chemicals

    only_joback = (cas for cas in chemicals.miscdata.joback_predictions.index[2000:])
    names = (chemicals.identifiers.int_to_CAS(cas) for cas in only_joback)
    name = next(cas for cas in names if chemicals.Tm_methods(cas) == ["JOBACK"])
    assert properties("mine", {"cas": name, **CRITICAL})["value"].isna().all()


def test_an_enthalpy_in_the_wrong_unit_is_not_used():
    found = properties("naphthalene", {"fusion_enthalpy_kJ_mol": 19000})
    assert found["source"].iloc[1] == "chemicals"


@pytest.mark.parametrize(
    ("header", "cell"),
    [("fusion_enthalpy_kJ_mol", 19), ("ΔHfus (J/mol)", 19000), ("Heat of fusion / kJ mol-1", 19)],
)
def test_the_users_table_takes_the_usual_headers(header, cell, tmp_path):
    (tmp_path / "mine.csv").write_text(f"name,{header}\nx,{cell}\n", encoding="utf-8")
    assert read_compounds(tmp_path / "mine.csv")["fusion_enthalpy_kJ_mol"].tolist() == [19]


def test_thermoml_gives_only_the_stable_crystals_melting_at_ambient_pressure(tmp_path):
    def transition(name, values, phases, *given):
        return series([SOLID], phases, quantity(name, values, phase=phases[0]), *given)

    melts = ("Crystal 1", "Liquid", "Air at 1 atmosphere")
    blocks = [
        transition(MELTING_POINT, [400], melts),
        transition(ENTHALPY, [25], melts),
        transition("Solid-liquid equilibrium temperature, K", [402, 450], melts[:2], quantity(P, [101, 2e5])),
        transition("Triple point temperature, K", [350], ("Crystal 2", "Crystal 1", "Gas")),
        transition(ENTHALPY, [90], ("Crystal", "Gas")),
        transition(MELTING_POINT, [380], ("Metastable crystal", "Liquid")),
        transition(MELTING_POINT, [370], ("Crystal", "Nematic liquid crystal")),
    ]
    (tmp_path / "a.xml").write_text(document(binary(), *blocks), encoding="utf-8")
    measurements = read_thermoml(tmp_path / "a.xml")
    assert measurements.melting["value"].tolist() == [400, 25, 402]
    compounds = ingest(measurements, densities=False).compounds.set_index("name")
    assert np.array_equal(compounds.loc["solid A", BOTH], [401, 25])
