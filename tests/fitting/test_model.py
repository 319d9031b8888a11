"""Models from outside the package, and the guard against leakage that every model passes through."""

import re
import subprocess
import sys

import numpy as np
import pytest
from systems import SAKO, cosolvent_frame, dataset_of, generated

import scfsol
from scfsol.fitting.model import Estimate, Fitted, Model, Prediction
from scfsol.fitting.pool import Pool
from scfsol.models.registry import default_models, get_model
from scfsol.resources import project_root
from scfsol.study.options import FitOptions
from scfsol.study.study import Study

CHRASTIL = {"k": 4.5, "alpha": -4500.0, "beta": -14.5}


class MeanFit(Fitted):
    def __init__(self, model, batch):
        self.model, self.objective, self.batch = model, "log", batch
        self.mean = np.exp(batch.system_points.mean(np.log(batch.mole_fraction)))
        self.status = np.full(len(batch.isotherms), "ok", dtype=object)
        self.n_parameters = np.ones(len(batch.isotherms))

    def predict(self, system, conditions, level=None):
        return Prediction(self.mean[system], np.full(len(system), "ok"))

    def estimates(self):
        return [Estimate("mean", "", self.batch.systems.spread(self.mean))]


class Mean(Model):
    """No terms and no search: the geometric mean of the measurements."""

    name, title, objective = "mean", "the mean", "log"

    def fit(self, fitter, objective):
        return MeanFit(self, fitter.batch)


class SpreadFit(MeanFit):
    def predict(self, system, conditions, level=None):
        spread = np.exp(1 / self.batch.system_points.sizes[system])
        y, status, _ = super().predict(system, conditions)
        return Prediction(y, status, None if level is None else np.array([y / spread, y * spread]))


class MeanWithIntervals(Mean):
    citations, has_intervals = ("A textbook of statistics",), True

    def fit(self, fitter, objective):
        return SpreadFit(self, fitter.batch)


def documented_model():
    page = (project_root() / "docs/develop/extending.md").read_text(encoding="utf-8")
    (example,) = [code for code in re.findall(r"```python\n(.*?)```", page, re.DOTALL) if "TermModel" in code]
    namespace = {}
    exec(example, namespace)
    return namespace["Enhancement"]()


def test_a_model_without_terms_is_fitted_validated_and_saved(tmp_path):
    dataset = generated("chrastil", CHRASTIL, noise=0.1)
    y, temperature = dataset.points["mole_fraction"], dataset.points["temperature_K"]
    tables = scfsol.compare(dataset, [Mean(), "chrastil"])
    left_out = temperature.map(lambda t: np.exp(np.log(y[temperature != t]).mean()))
    assert tables["validation"]["cv_aard"][0] == pytest.approx(100 * (left_out / y - 1).abs().mean())
    assert tables["parameters"]["value"][0] == pytest.approx(np.exp(np.log(y).mean()))

    scfsol.fit(dataset, Mean()).save(tmp_path / "mean.json")
    (row,) = scfsol.load(tmp_path / "mean.json", Mean()).predict(313, 20).itertuples()
    assert row.lower < row.mole_fraction == pytest.approx(np.exp(np.log(y).mean())) and row.upper > row.lower
    with pytest.raises(scfsol.InputError, match="Unknown model 'mean'"):
        scfsol.load(tmp_path / "mean.json")
    with pytest.raises(scfsol.InputError, match="Two different models"):
        scfsol.compare(dataset, [Mean(), Mean()])


def test_a_model_with_its_own_intervals_predicts_and_advises_with_them(tmp_path):
    dataset = generated("chrastil", CHRASTIL, noise=0.1)
    scfsol.fit(dataset, MeanWithIntervals()).save(tmp_path / "mean.json")
    model, count = scfsol.load(tmp_path / "mean.json", MeanWithIntervals()), len(dataset.points)
    (row,) = model.predict(313, 20).itertuples()
    assert row.upper / row.lower == pytest.approx(np.exp(2 / count))
    assert model.next_measurement(313, [15, 20]).width_after == pytest.approx(np.exp(2 / (count + 1)))


def test_a_report_cites_a_users_model_and_fits_it_only_once(tmp_path, monkeypatch):
    fitted = []

    class Counted(MeanWithIntervals):
        kinds = ("binary", "cosolvent")

        def fit(self, fitter, objective):
            fitted.append((fitter.unseen, fitter.batch.conditions.cosolvent is not None))
            return super().fit(fitter, objective)

    monkeypatch.setattr("scfsol.report.figures.journal.files.draw_figures", lambda _: [])
    data = dataset_of(cosolvent_frame(noise=0.03))
    page = scfsol.write_report(data, tmp_path, models=Counted()).read_text(encoding="utf-8")
    assert "Predict with <code>mean</code>" in page and "A textbook of statistics" in page
    assert len(fitted) == len(set(fitted)) == 4  # the binary and the cosolvent system, and their folds


def test_the_documented_model_agrees_with_least_squares(tmp_path):
    model, dataset = documented_model(), scfsol.read(SAKO)
    y, density, t, p = (
        dataset.points[["mole_fraction", "density_kg_m3", "temperature_K", "pressure_MPa"]].to_numpy().T
    )
    expected = np.linalg.lstsq(np.c_[np.ones_like(t), density, 1 / t], np.log(y * p))[0]
    fitted = scfsol.fit(dataset, model)
    assert fitted.parameters["value"].tolist() == pytest.approx(expected, rel=1e-6)
    assert scfsol.compare(dataset, model)["validation"]["status"].tolist() == ["ok"]
    fitted.save(tmp_path / "model.json")
    assert scfsol.load(tmp_path / "model.json", model).predict(313, 20).equals(fitted.predict(313, 20))


class Watched(Pool):
    def __init__(self, pool):
        self.pool, self.asked = pool, []

    def without(self, subject):
        self.asked.append(("without", subject.source, subject.solute))
        return self.pool.without(subject)

    def for_fitting(self, subject):
        self.asked.append(("for_fitting", subject.source, subject.solute))
        return self.pool.for_fitting(subject)


@pytest.mark.parametrize("name", [name for name in default_models() if "binary" in get_model(name).kinds])
def test_validation_asks_each_pool_only_for_what_has_not_seen_the_system(name):
    model = get_model(name)
    pool = Watched(model.pool)
    dataset = generated("chrastil", CHRASTIL, noise=0.05, pressures=[12, 16, 22, 30])
    study = Study(dataset, FitOptions((model,), pools={model.pool_name: pool}))
    study.fit_tables()
    pool.asked.clear()
    study.validation_tables()
    assert set(pool.asked) == {("without", "made-up", "phenanthrene")}


def test_a_plain_fit_imports_neither_the_reproductions_nor_snakemake():
    script = (
        "import sys; from scfsol.cli import main; main(sys.argv[1:]); print(*sys.modules, file=sys.stderr)"
    )
    command = [sys.executable, "-c", script, "fit", str(SAKO)]
    imported = subprocess.run(command, capture_output=True, text=True, check=True).stderr.split()
    assert "scfsol.study.study" in imported
    assert not [
        name for name in imported if name.startswith(("scfsol.papers", "scfsol.pipeline", "snakemake"))
    ]
