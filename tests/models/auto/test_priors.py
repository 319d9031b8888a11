import json

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import approx_fprime

from scfsol.data.records import COMPOUND_COLUMNS, POINT_COLUMNS, table
from scfsol.fitting.pool import SystemKey
from scfsol.models.auto import priors, train_priors
from scfsol.models.auto.process import Prior, ln_evidence
from scfsol.models.auto.train_priors import START

COMPOUNDS = table(COMPOUND_COLUMNS, [{"name": "gas", "Tc_K": 304, "Pc_MPa": 7.4, "molar_mass_g_mol": 44}])


@pytest.fixture(scope="module")
def points(made_up):
    """Twelve papers whose solubility rises with T faster than the starting prior expects."""
    rng, at = np.random.default_rng(0), made_up.grid(pressures=[10, 14, 20, 30])
    shared = {"kind": "binary", "origin": "measured", "solvent": "gas", "row": 1}
    state = {"temperature_K": at.temperature_K, "pressure_MPa": at.pressure_Pa / 1e6}
    state |= {"density_kg_m3": at.density_kg_m3, "isotherm_id": at.temperature_K.astype(str)}
    ln_y = made_up.ln_y(at) + 10 * (1 - 323 / at.temperature_K)
    papers = [
        pd.DataFrame(shared | state).assign(
            source=f"paper {n}", system_id=f"{n}", mole_fraction=np.exp(ln_y + rng.normal(0, 0.02, 12))
        )
        for n in range(12)
    ]
    return table(POINT_COLUMNS, pd.concat(papers))


def learnt(points, fold):
    return train_priors.learn_without(fold, train_priors.training_systems(points, COMPOUNDS))


def test_the_gradient_agrees_with_finite_differences(points):
    rng = np.random.default_rng(1)
    observed = train_priors.training_systems(points, COMPOUNDS)[0][1]._replace(weight=rng.uniform(0.5, 2, 12))
    vector = START.flattened() + rng.normal(0, 0.2, len(START.flattened()))
    numeric = approx_fprime(vector, lambda v: ln_evidence(START.with_numbers(v), observed)[0], 1e-5)
    assert ln_evidence(START.with_numbers(vector), observed)[1] == pytest.approx(numeric, abs=2e-3)


def test_a_prior_learns_from_other_papers_and_never_from_its_own(points):
    fold = priors.fold_of("paper 0")
    prior = learnt(points, fold)
    paper = train_priors.training_systems(points, COMPOUNDS)[0][1]
    before, after = (np.std(paper.logit_y - p.trend_mean @ paper.inputs.trend) for p in (START, prior))
    assert after < before / 3
    changed = points.assign(mole_fraction=points.mole_fraction.mask(points.source == "paper 0", 1e-3))
    assert learnt(changed, fold).to_dict() == prior.to_dict()
    other = priors.fold_of("paper 1")
    assert learnt(changed, other).to_dict() != learnt(points, other).to_dict()


@pytest.mark.parametrize(
    "change",
    [
        {"origin": "reconstructed"},
        {"kind": "cosolvent"},
        {"flags": "subcritical,molten"},
        {"density_kg_m3": None},
    ],
)
def test_only_sound_measurements_teach(points, change):
    assert len(train_priors.training_systems(points, COMPOUNDS)) == 12
    assert train_priors.training_systems(table(POINT_COLUMNS, points.assign(**change)), COMPOUNDS) == []


def test_a_source_gets_its_own_folds_prior_in_any_letter_case():
    shipped = json.loads(priors.SHIPPED.read_text())
    assert len({json.dumps(prior) for prior in shipped}) == priors.FOLDS
    for source in (f"10.1000/abc{n}" for n in range(30)):
        found = priors.ShippedPriors().without(SystemKey(source.upper(), "", ""))
        assert found.to_dict() == shipped[priors.fold_of(source)]


def run(folder, points, *names):
    points.to_parquet(folder / "points")
    COMPOUNDS.to_parquet(folder / "compounds")
    return train_priors.main([str(folder / name) for name in (*names, "out.json")])


def test_the_command_writes_one_prior_per_fold(points, tmp_path, monkeypatch):
    monkeypatch.setattr(priors, "FOLDS", 2)
    monkeypatch.setattr(train_priors, "FOLDS", 2)
    assert run(tmp_path, points, "points", "compounds") == 0
    saved = json.loads((tmp_path / "out.json").read_text())
    assert len(saved) == 2
    assert Prior.from_dict(saved[1]).to_dict() == learnt(points, 1).to_dict()


@pytest.mark.parametrize(
    ("names", "cause"),
    [
        (("compounds", "points"), "lacks the columns"),
        (("absent", "compounds"), "cannot be read"),
        (("points", "compounds"), "too few sources"),
    ],
)
def test_the_command_explains_bad_input(points, tmp_path, capsys, names, cause):
    assert run(tmp_path, points[points.source == "paper 0"], *names) == 2
    assert cause in capsys.readouterr().err
    assert not (tmp_path / "out.json").exists()
