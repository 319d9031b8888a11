"""`+fusion` as a model, and the thesis's rule on that route and with a robust regression."""

import io
from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pytest
from systems import SAKO, bundled, generated, mchugh_308

import scfsol
from scfsol.cli import main
from scfsol.data.ingest import ingest
from scfsol.fitting.pool import SystemKey
from scfsol.models.escobar_rule.a12 import a12_tables
from scfsol.models.escobar_rule.coefficients import (
    huber,
    least_squares,
    regress_rule,
    rule_pools,
    rule_variants,
)
from scfsol.models.registry import RULE_MODELS, get_model
from scfsol.models.solid_routes import FUSION, SUBLIMATION
from scfsol.papers.escobar2006.rule_test import companions, compare_rule
from scfsol.study.options import FitOptions
from scfsol.study.study import Study
from scfsol.thermo.cubics import CUBICS


def fits_of(dataset, *models):
    return Study.of_one_file(dataset, models).fit_tables()["fits"]


@pytest.mark.parametrize("eos", CUBICS)
def test_every_cubic_recovers_its_k12_without_a_sublimation_pressure(eos):
    dataset = generated(f"{eos}+vdw+fusion", {"k12": 0.2})
    dataset.compounds[["sublimation_A", "sublimation_B_K"]] = np.nan
    fits = fits_of(dataset, f"{eos}+vdw+fusion", f"{eos}+vdw+fusion+system")
    assert fits["k12"].to_numpy() == pytest.approx(0.2, abs=1e-5)


def test_every_rule_takes_it():
    names = [f"pr+{rule}+fusion" for rule in RULE_MODELS]
    coefficients = rule_variants(isotherms(), ["pr"], {})
    study = Study.of_one_file(mchugh_308(), names, rule_coefficients=coefficients)
    fits = study.fit_tables()["fits"]
    assert fits["model"].tolist() == names and set(fits["status"]) == {"ok"}


@pytest.mark.parametrize("name", ["pr+vdw+fusion", "pr+vdw+system+fusion", "pr+hv+fusion"])
def test_above_the_melting_point_there_is_a_status_and_the_rest_is_fitted(name, tmp_path):
    compounds = pd.DataFrame({"name": ["naphthalene"], "Tm_K": [330.0]})
    data = pd.read_csv(SAKO)
    with pytest.warns(UserWarning, match="above_melting_point"):
        model = scfsol.fit(data, name, compounds=compounds)
    assert (
        model.fits["status"] == np.where(model.fits["temperature_K"] > 330, "above_melting_point", "ok")
    ).all()
    solid = scfsol.fit(data[data["temperature_K"] < 330], name, compounds=compounds)
    assert model.fits["aard"].dropna().tolist() == pytest.approx(solid.fits["aard"].tolist(), rel=1e-4)
    model.save(tmp_path / "model.json")
    with pytest.warns(UserWarning):
        predicted = scfsol.load(tmp_path / "model.json").predict([313, 331], 15)
    assert predicted["status"].tolist() == ["ok", "above_melting_point"]
    assert predicted["mole_fraction"].notna().tolist() == [True, False]


def test_it_says_what_it_lacks_and_can_do_without_the_solids_volume():
    dataset = generated("pr+vdw+fusion", {"k12": 0.2})
    dataset.compounds["solid_volume_cm3_mol"] = np.nan
    fits = fits_of(dataset, "pr+vdw+fusion")
    assert (fits["status"] == "ok").all() and fits["note"].str.contains("volume is unknown").all()
    dataset.compounds["Tm_K"] = np.nan
    assert set(fits_of(dataset, "pr+vdw+fusion")["status"]) == {"missing_melting_point"}


def test_the_command_looks_up_melting_data_though_it_skips_densities(tmp_path, capsys):
    constants = "Tc_K,Pc_MPa,omega,molar_mass_g_mol,solid_volume_cm3_mol,sublimation_A,sublimation_B_K"
    (tmp_path / "mine.csv").write_text(f"name,{constants}\nthianthrene,900,3.5,0.45,216.3,150,14,5300\n")
    pd.read_csv(SAKO).assign(solute="thianthrene").to_csv(tmp_path / "data.csv", index=False)
    arguments = ["--model=pr+vdw+fusion", "--format=csv", f"--compounds={tmp_path / 'mine.csv'}"]
    assert main(["fit", str(tmp_path / "data.csv"), *arguments]) == 0
    assert set(pd.read_csv(io.StringIO(capsys.readouterr().out))["status"]) == {"ok"}


@pytest.mark.slow
def test_the_sample_has_three_times_the_isotherms_and_no_worse_fits(thermoml_sample):
    dataset = ingest(
        replace(thermoml_sample, vle=thermoml_sample.vle.iloc[:0]), densities=False, melting=True
    )
    errors = fits_of(dataset, "pr+vdw", "pr+vdw+fusion").pivot(index="isotherm_id", columns="model")["averr"]
    assert errors["pr+vdw+fusion"].count() >= 480
    assert errors.dropna()["pr+vdw+fusion"].median() <= errors.dropna()["pr+vdw"].median()


def test_the_robust_regression_is_hubers_and_resists_a_few_isotherms():
    from statsmodels.robust.robust_linear_model import RLM

    rng = np.random.default_rng(0)
    design, truth = np.c_[np.ones(60), rng.uniform(10, 50, 60), rng.uniform(1, 1.2, 60)], [8, 0.15, -5]
    response = design @ truth + rng.normal(0, 0.05, 60) + 80 * (np.arange(60) < 3)
    expected = RLM(response, design).fit(conv="coefs", tol=1e-12, maxiter=500).params
    assert huber(design, response) == pytest.approx(expected, rel=1e-6)
    assert np.abs(design @ (huber(design, response) - truth)).max() < 0.1
    assert np.abs(design @ (least_squares(design, response) - truth)).max() > 3


@cache
def isotherms():
    return {
        solid: a12_tables(bundled(), ["pr"], solid)[solid.table("isotherm_coefficients")]
        for solid in (SUBLIMATION, FUSION)
    }


def test_a12_on_the_fusion_route_recovers_the_one_that_made_the_data():
    dataset = generated("pr+vdw+fusion", {"k12": 0.3}, "anthracene")
    a12 = a12_tables(dataset, ["pr"], FUSION)["fusion_a12"]
    assert (a12["a12"] / a12["a12_geometric_mean"]).to_numpy() == pytest.approx(0.7, rel=1e-3)


def learnt_for(tables, solute):
    pools = rule_pools(rule_variants(tables, ["pr"], {}))
    names = [f"pr+{rule}{solid}" for rule in ("nmr", "nmr-robust") for solid in ("", "+fusion")]
    subject = SystemKey("", solute, "carbon dioxide")
    return {name: pools[get_model(name).pool_name].without(subject) for name in names}


def test_no_regression_sees_the_other_route_the_validation_half_or_the_left_out_solute():
    def spoilt(rows, where):
        return rows.assign(C0=rows["C0"].mask(where, 2 * rows["C0"]))

    before, fusion = learnt_for(isotherms(), "naphthalene"), isotherms()[FUSION]
    assert len(set(before.values()) - {None}) == 4
    hidden = {
        solid: spoilt(rows, (rows["half"] == "validation") | (rows["solute"] == "naphthalene"))
        for solid, rows in isotherms().items()
    }
    assert learnt_for(hidden, "naphthalene") == before
    after = learnt_for(
        isotherms() | {FUSION: spoilt(fusion, fusion["solute"] == "anthracene")}, "naphthalene"
    )
    assert [name for name in before if after[name] != before[name]] == [
        "pr+nmr+fusion",
        "pr+nmr-robust+fusion",
    ]


def test_the_thesiss_coefficients_serve_no_other_variant():
    coefficients = regress_rule(isotherms()[SUBLIMATION], ["pr"], {})
    names = ["pr+nmr", "pr+nmr+psub", "pr+nmr-robust", "pr+nmr+fusion"]
    study = Study.of_one_file(generated("pr+vdw", {"k12": 0.12}), names, rule_coefficients=coefficients)
    statuses = study.fit_tables()["fits"].drop_duplicates("model")["status"]
    assert statuses.tolist() == ["ok", "ok", "missing_correlation", "missing_correlation"]


def test_each_rule_meets_van_der_waals_on_its_own_route():
    listed = ["pr+vdw", "pr+nmr", "chrastil"]
    added = companions([get_model(name) for name in listed], [SUBLIMATION, FUSION])
    assert added == ["pr+nmr-robust", "pr+vdw+fusion", "pr+nmr+fusion", "pr+nmr-robust+fusion"]
    pools = rule_pools(rule_variants(isotherms(), ["pr"], {}))
    study = Study(bundled(), FitOptions.of(listed + added, pools=pools))
    fits = study.unseen_fits()
    found = compare_rule(fits, fits, study.validation_tables()["validation"])
    found = found.query("origin == 'reconstructed' and k12 == 'fitted'")
    assert found[["baseline", "solid", "regression"]].to_numpy().tolist() == [
        ["pr+vdw", "sublimation", "least-squares"],
        ["pr+vdw", "sublimation", "robust"],
        ["pr+vdw+fusion", "fusion", "least-squares"],
        ["pr+vdw+fusion", "fusion", "robust"],
    ]
    assert found["n_cases"].min() > 40
