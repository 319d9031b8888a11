"""Learning, on made-up curves that follow a known rule."""

from itertools import product

import numpy as np
import pandas as pd
import pytest
from sklearn.tree import DecisionTreeRegressor

from scfsol.models.estimate.__main__ import main
from scfsol.models.estimate.coefficients import Coefficients, Trees, shipped
from scfsol.models.estimate.curve import curve_of
from scfsol.models.estimate.descriptors import describe
from scfsol.models.estimate.examples import CURVE_SPREAD, _curves, _published_points
from scfsol.models.estimate.learning import Effort, _filled, _learn_slopes, learn_solubility, paper_folds
from scfsol.models.estimate.solute import Solute, from_smiles


def made_up(carbons, hydroxyls):
    return from_smiles("c1ccccc1" + "C(O)" * hydroxyls + "C" * carbons)


def level_of(carbons, hydroxyls, melting_K):
    return -3 - 0.2 * carbons - 1.5 * hydroxyls - 0.02 * (melting_K - 323)


@pytest.fixture(scope="module")
def curves():
    """Each solute is in a paper with one other, and has published constants too."""
    random, rows = np.random.default_rng(0), []
    for number, (carbons, hydroxyls) in enumerate(product(range(1, 24, 2), range(5))):
        structure, melting_K = made_up(carbons, hydroxyls), random.uniform(330, 500)
        row = {
            "skeleton": structure.skeleton,
            "description": describe(structure.molecule),
            "Tm_K": melting_K,
            "quality": 1.0,
            "level": level_of(carbons, hydroxyls, melting_K),
            "density_slope": 3 + 0.2 * carbons,
            "temperature_slope": 1.7,
            **dict.fromkeys(CURVE_SPREAD, 0.1),
        }
        rows += [row | {"source": f"paper {number // 2}"}, row | {"source": ""}]
    return pd.DataFrame(rows)


def test_a_rule_is_learnt_and_survives_being_written(curves, tmp_path):
    properties = shipped().properties
    learnt = Coefficients(properties, learn_solubility(curves, properties, Effort(40, 1, 2)))
    learnt.write(tmp_path)
    for carbons, hydroxyls, melting_K in [(6, 1, 350), (16, 3, 450), (10, 0, 480)]:
        solute = Solute("", made_up(carbons, hydroxyls), melting_K, "")
        curve = curve_of(solute, learnt).coefficients
        assert curve == pytest.approx(
            [level_of(carbons, hydroxyls, melting_K), 3 + 0.2 * carbons, 1.7], abs=0.6
        )
        assert curve_of(solute, Coefficients.read(tmp_path)).coefficients == pytest.approx(curve, abs=0.05)
    with_melting, without = learnt.solubility.errors.level
    assert with_melting < without


def test_a_fold_keeps_its_papers_solutes_out_of_both_sets(curves):
    again = pd.concat([curves, curves[:10].assign(source="another paper")], ignore_index=True)
    folds = list(paper_folds(again, 4))
    assert (sum(left_out * 1 for _, left_out in folds) == (again["source"] != "")).all()
    for kept, left_out in folds:
        assert kept.any()
        for column in ("skeleton", "source"):
            assert set(again[column][kept]).isdisjoint(again[column][left_out])


def test_a_solutes_slopes_owe_nothing_to_it_or_to_its_paper(curves):
    first = curves.iloc[0]
    own = (curves["skeleton"] == first["skeleton"]) | (curves["source"] == first["source"])
    spoilt = curves.assign(density_slope=curves["density_slope"] + 0.5 * own)
    before, after = (
        np.array([slopes.predict(row.description, row.skeleton) for row in curves.itertuples()])
        for slopes in map(_learn_slopes, (curves, spoilt))
    )
    assert (before[0] == after[0]).all() and (before != after).any()


def test_plain_trees_predict_as_scikit_learn_does():
    inputs = np.random.default_rng(0).normal(size=(60, 3))
    tree = DecisionTreeRegressor(max_depth=4, min_samples_leaf=7).fit(inputs, np.sin(inputs).sum(axis=1))
    assert tree.get_n_leaves() < 16
    plain = Trees(*(part[None] for part in _filled(tree.tree_)), np.array(0.0))
    assert plain.predict(inputs) == pytest.approx(tree.predict(inputs))


def test_chrastils_constants_are_read_as_a_mole_fraction(tmp_path):
    (tmp_path / "constants.csv").write_text(
        "smiles,Tm_K,k,a,b,t_min_K,t_max_K,p_min_bar,p_max_bar,flags\nNC(N)=O,406,4,-5000,-20,308,338,120,300,\n"
    )
    curve = _curves(_published_points(tmp_path / "constants.csv")[0]).iloc[0]
    assert curve["level"] == pytest.approx(4 * np.log(750) - 5000 / 323 - 20, abs=0.05)
    assert curve["temperature_slope"] == pytest.approx(5000 / 3230, abs=0.1)


def test_the_command_refuses_a_wrong_table(tmp_path, capsys):
    (tmp_path / "other.csv").write_text("a,b\n1,2\n")
    assert main([str(tmp_path), str(tmp_path / "other.csv"), "--out", str(tmp_path)]) == 2
    assert "Chrastil constants" in capsys.readouterr().err and not list(tmp_path.glob("*.json"))
