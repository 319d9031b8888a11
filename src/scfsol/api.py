"""The public Python interface. docs/reference/python.md describes it."""

import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from scfsol.data.findings import describe, doubts
from scfsol.data.loading import load_dataset, require_points
from scfsol.data.readers import ReadOptions
from scfsol.data.records import Dataset
from scfsol.errors import InputError
from scfsol.evaluate.curves import EstimatedCurve
from scfsol.evaluate.kinds import BINARY
from scfsol.evaluate.predictor import Predictor, distinct_warnings
from scfsol.fitting.model import Model
from scfsol.models.empirical.own import own_equation
from scfsol.study import saved_model
from scfsol.study.next_measurement import NextMeasurement, next_measurement
from scfsol.study.options import split_choices
from scfsol.study.selection import only, requested_tables, require_binaries, single_fits
from scfsol.study.study import Study

Source: TypeAlias = str | Path | pd.DataFrame


class FittedModel:
    """One model, fitted to one solute in one solvent and any cosolvent. Get one from `fit` or `load`."""

    def __init__(self, study: Study) -> None:
        self._study, self._predictor = study, study.predictor(study.models[0])

    def __repr__(self) -> str:
        system = self._predictor.system
        fluid = " with ".join(filter(None, (system["solvent"], system["cosolvent"])))
        return f"<FittedModel {self.name}: {system['solute']} in {fluid} ({system['source']})>"

    @property
    def name(self) -> str:
        return self._predictor.curve.name

    @property
    def fits(self) -> pd.DataFrame:
        """The status and errors of each isotherm, with the columns of fits.parquet."""
        return self._study.fit_tables()["fits"].copy()

    @property
    def parameters(self) -> pd.DataFrame:
        """With the columns of parameters.parquet. `auto` has none."""
        return self._study.fit_tables()["parameters"].copy()

    @property
    def crossover_pressure_MPa(self) -> float:
        """Above this, heating raises the solubility. NaN if the measured range holds no crossover."""
        return self._predictor.crossover_pressure_MPa()

    def predict(
        self,
        temperature_K: ArrayLike,
        pressure_MPa: ArrayLike,
        level: float = 0.9,
        *,
        cosolvent_mole_fraction: ArrayLike | None = None,
    ) -> pd.DataFrame:
        """Solubility at every combination of these values, with an interval for a new measurement there."""
        axes, fractions = _axes(temperature_K, pressure_MPa), _fractions(cosolvent_mole_fraction)
        return _warned(self._predictor.predict(*axes, level, fractions))

    def next_measurement(
        self, temperature_K: ArrayLike, pressure_MPa: ArrayLike, level: float = 0.9
    ) -> NextMeasurement:
        """Of every pair of these T and P, the one whose measurement would narrow their intervals most."""
        if self._study.kind is not BINARY:
            raise InputError("The next measurement is advised for a pure solvent only, not with a cosolvent.")
        predictions = self._predictor.predict(*_axes(temperature_K, pressure_MPa), level)
        if (advice := next_measurement(self._study, predictions)) is None:
            raise InputError("The solvent's density is unknown at these states, so they have no intervals.")
        return advice

    def plot(self, predictions: pd.DataFrame, path: str | Path) -> None:
        """Draw what `predict` returned, beside the measurements. The suffix is .png, .pdf or .svg."""
        from scfsol.report.figures.prediction import draw_prediction

        draw_prediction(predictions, self._predictor.points, path)

    def save(self, path: str | Path) -> None:
        saved_model.save(self._study, path)


class EstimatedSolubility:
    """A solute's solubility in CO2, from its structure and no measurement of it. Get one from `estimate`."""

    def __init__(self, curve: EstimatedCurve) -> None:
        self._curve = curve

    def __repr__(self) -> str:
        return f"<EstimatedSolubility of {self._curve.solute.name} in CO2: {self._curve.label}>"

    @property
    def typical_factor(self) -> float:
        """Half of such estimates are off by more than this factor."""
        return self._curve.typical_factor

    @property
    def melting_point_K(self) -> float:
        """The measured one that is used, as given or from a table. NaN if there is none."""
        return self._curve.solute.melting_point_K

    def predict(self, temperature_K: ArrayLike, pressure_MPa: ArrayLike, level: float = 0.9) -> pd.DataFrame:
        """Solubility at every pair of these T and P, with an interval for a measurement there."""
        return _warned(Predictor(self._curve).predict(*_axes(temperature_K, pressure_MPa), level))


def estimate(
    name: str | None = None,
    *,
    smiles: str | None = None,
    melting_point_K: float | None = None,
    solvent: str = "CO2",
) -> EstimatedSolubility:
    """For a solute that nobody has measured. Without a melting point, a measured one is looked up."""
    return EstimatedSolubility(EstimatedCurve(name, smiles, melting_point_K, solvent))


def read(data: Source, *, compounds: Source | None = None, **options: Any) -> Dataset:
    """Read, validate and screen a file or a DataFrame. `options` are those of docs/guide/your-data.md."""
    dataset = load_dataset(data, ReadOptions.from_config(options), compounds)
    synonyms = dataset.findings[dataset.findings["check"] == "compound_synonym"]
    if remarks := doubts(dataset.findings) + describe(synonyms):
        warnings.warn("\n".join(remarks), stacklevel=2)
    return dataset


def fit(
    data: Source | Dataset,
    model: str | Model = "auto",
    *,
    equation: str | None = None,
    objective: str | None = None,
    weighted: bool = False,
    from_source: str | None = None,
    **reading: Any,
) -> FittedModel:
    """Fit one model to one system. `reading` goes to `read`; its `solute` picks one of several.

    With `cosolvent`, the system is the solute with that cosolvent, whether or not the data hold it.
    """
    if equation is not None:
        if model != "auto":
            raise InputError("Give a model or an equation, not both. `compare` takes several.")
        model = own_equation(equation)
    study = _study(data, reading, [model], objective, weighted)
    return FittedModel(only(single_fits(study, from_source)))


def compare(
    data: Source | Dataset,
    models: Iterable[str | Model] = (),
    *,
    equations: Iterable[str] = (),
    equation: str | None = None,
    objective: str | None = None,
    weighted: bool = False,
    score_molten: bool = False,
    **reading: Any,
) -> dict[str, pd.DataFrame]:
    """Fit and cross-validate the models, by default the workflow's, and your equations beside them.

    Returns the workflow's tables by name.
    """
    chosen = [models] if isinstance(models, str | Model) else models
    study = _study(data, reading, chosen, objective, weighted, score_molten, _texts(equations, equation))
    if study.kind is BINARY:
        require_binaries(study)
    return requested_tables(study, lambda each: each.fit_tables() | each.validation_tables())


def write_report(
    data: Source | Dataset,
    folder: str | Path,
    *,
    models: Iterable[str | Model] = (),
    equations: Iterable[str] = (),
    equation: str | None = None,
    objective: str | None = None,
    weighted: bool = False,
    score_molten: bool = False,
    **reading: Any,
) -> Path:
    """Write report.html, tables.xlsx and figures/ into `folder`. Returns the page's path."""
    from scfsol.report.folder import PAGE, check_folder
    from scfsol.report.report import Report

    folder, name = Path(folder), Path(data).name if isinstance(data, str | Path) else "data"
    check_folder(
        folder, [Path(one) for one in (data, reading.get("compounds")) if isinstance(one, str | Path)]
    )
    dataset = _dataset(data, reading)
    require_points(dataset, name)
    chosen = [models] if isinstance(models, str | Model) else list(models)
    own = _texts(equations, equation)
    objective, vle_options = split_choices(dataset, chosen, own, objective)
    study = _study(
        dataset, {"cosolvent": reading.get("cosolvent")}, chosen, objective, weighted, score_molten, own
    )
    Report.of_study(name, study, vle_options).write(folder)
    return folder / PAGE


def load(path: str | Path, model: Model | None = None) -> FittedModel:
    """A model that `FittedModel.save` or `scfsol predict --save` wrote. `model` is for your own."""
    return FittedModel(saved_model.load(path, model))


def lookup(name: str, archive: str | Path | None = None, *, download: bool = False) -> pd.DataFrame:
    """A solute's solubilities in the ThermoML Archive, as a table that `fit` takes.

    `archive` or `download` is needed only once. `attrs["citations"]` has each source's citation.
    """
    from scfsol.data.lookup import find, open_index

    found = find(name, open_index(archive, download))
    table = found.measurements()
    table.attrs["citations"] = {source: found.citations[source] for source in table["source"].unique()}
    if remarks := doubts(found.findings):
        warnings.warn("\n".join(remarks), stacklevel=2)
    return table


def _axes(temperature_K: ArrayLike, pressure_MPa: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
    try:
        return np.asarray(temperature_K, float).ravel(), np.asarray(pressure_MPa, float).ravel()
    except (TypeError, ValueError) as error:
        raise InputError(f"Give temperatures in K and pressures in MPa, as numbers ({error}).") from None


def _fractions(given: ArrayLike | None) -> np.ndarray | None:
    try:
        return None if given is None else np.asarray(given, float).ravel()
    except (TypeError, ValueError) as error:
        raise InputError(f"Give a cosolvent's mole fraction as a number, such as 0.03 ({error}).") from None


def _warned(predictions: pd.DataFrame) -> pd.DataFrame:
    for doubt in distinct_warnings(predictions):
        warnings.warn(doubt, stacklevel=3)
    return predictions


def _texts(equations: Iterable[str], equation: str | None) -> list[str]:
    several = [equations] if isinstance(equations, str) else list(equations)
    return several if equation is None else [*several, equation]


def _study(
    data: Source | Dataset,
    reading: dict[str, Any],
    models: Iterable[str | Model],
    objective: str | None,
    weighted: bool,
    score_molten: bool = False,
    equations: Iterable[str] = (),
) -> Study:
    return Study.of_one_file(
        _dataset(data, reading),
        models,
        objective,
        weighted,
        cosolvent=reading.get("cosolvent"),
        score_molten=score_molten,
        equations=equations,
    )


def _dataset(data: Source | Dataset, reading: dict[str, Any]) -> Dataset:
    if isinstance(data, Dataset) and (late := [name for name in reading if name != "cosolvent"]):
        raise InputError(
            f"{', '.join(late)}: give reading options to `read`, since this data is read already."
        )
    return data if isinstance(data, Dataset) else read(data, **reading)
