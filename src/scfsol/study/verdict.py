"""For each system: which model to predict with, which equation to quote, and the error to expect.

The rules follow the nested validation of benchmarks/verdict.py, which docs/methods/evidence.md reports.
"""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from scfsol.data.findings import row_ranges
from scfsol.equilibrium.stability import K12, splits
from scfsol.evaluate.kinds import BINARY, COSOLVENT, FRACTION, kind_of
from scfsol.evaluate.schemes import CONCENTRATION, ISOTHERM, Scheme
from scfsol.evaluate.statistics import status_column
from scfsol.evaluate.statuses import explain
from scfsol.fitting.model import Model, WrittenEquation
from scfsol.models.batches import conditions_of
from scfsol.models.empirical.correlations import CHRASTIL
from scfsol.models.registry import DEFAULT_MODEL
from scfsol.phrases import listed
from scfsol.study.study import Study

MARGIN = 1.5  # how many times less another's left-out error must be, for it to replace Chrastil's equation
ENOUGH_ISOTHERMS = 3  # with fewer, leaving one out leaves nothing that fixes a term in T
_STEP_K = 10.0
_ONE_ISOBAR = 1.05  # pressures within this ratio tell nothing of its effect


@dataclass
class Verdict:
    system_id: str = ""
    points: pd.DataFrame = field(default_factory=pd.DataFrame)
    statistics: pd.DataFrame = field(default_factory=pd.DataFrame)  # a row for each model, best first
    reason: str = ""  # a sentence: why that model, or why none
    model: str | None = None  # to predict with; None if nothing could be fitted
    error_percent: float = np.nan  # the AARD to expect of `model` on new measurements; NaN if unknown
    error_basis: str = ""  # where that figure holds, as the end of its sentence, and then what it rests on
    equations: list[WrittenEquation] = field(default_factory=list)  # in the order of `statistics`
    equation: WrittenEquation | None = None  # the one to quote
    equation_reason: str = ""
    remarks: list[str] = field(default_factory=list)  # sentences on what else to beware of
    outliers: str = ""  # the rows that `model` gives less weight to, such as `rows 3, 7`

    @property
    def on_the_error(self) -> str:
        if np.isnan(self.error_percent):
            return self.error_basis
        return f"Expect an error of about {two_digits(self.error_percent)} % {self.error_basis}"


def verdicts(study: Study) -> list[Verdict]:
    """One for each of the study's systems, in their order."""
    points, systems = study.points.groupby("system_id"), study.statistics.groupby("system_id", sort=False)
    return [
        _verdict(study, number, points.get_group(system_id).reset_index(drop=True), rows)
        for number, (system_id, rows) in enumerate(systems)
    ]


def best_first(rows: pd.DataFrame) -> pd.DataFrame:
    """The one ranking rule: of one system's `statistics`, the fitted models, by their left-out error.

    That is the mean over the fair tests that the kind of system is ranked by. Models without it come last, in
    the order of any other fair test, and then of the error of their fit.
    """
    fitted, ranked_by, tests = rows[rows["status"] == "ok"], kind_of(rows).ranked_by, fair_tests(rows)
    score = fitted[[test.error for test in tests if test in ranked_by]].mean(axis=1, skipna=False)
    order = ["score", *(test.error for test in tests if test not in ranked_by), "aard"]
    return fitted.loc[fitted.assign(score=score).sort_values(order).index]


def fair_tests(rows: pd.DataFrame) -> list[Scheme]:
    """The schemes that leave every fitted model of one system enough data, with the most telling first."""
    kind, fitted = kind_of(rows), rows[rows["status"] == "ok"]

    def is_fair(scheme: Scheme) -> bool:
        if scheme is ISOTHERM and rows["n_isotherms"].iloc[0] < ENOUGH_ISOTHERMS:
            return False
        return not fitted[status_column(scheme)].isin(kind.unfair_if).any()

    return list(filter(is_fair, kind.tests))


def two_digits(value: float) -> str:
    return f"{float(f'{value:.2g}'):g}"


def _verdict(study: Study, system: int, points: pd.DataFrame, rows: pd.DataFrame) -> Verdict:
    system_id, ranked = rows["system_id"].iloc[0], best_first(rows)
    statistics = pd.concat([ranked, rows.drop(ranked.index)])
    if ranked.empty:
        reason = f"No model fits all of these points. {explain(rows['status'].mode()[0])}"
        return Verdict(system_id, points, statistics, reason, remarks=_remarks(study, points, []))
    ranked, models = ranked.set_index("model"), {model.name: model for model in study.models}
    tests = fair_tests(rows)
    name, reason = _choice(ranked, "model", tests)
    if DEFAULT_MODEL.name in ranked.index and len(ranked) > 1:
        name = DEFAULT_MODEL.name
        reason = (
            f"Another model may score better on this file, but {name} usually predicts new points better."
        )
    equations = {
        each: found for each in ranked.index if (found := study.fit(models[each]).written_equation(system))
    }
    quoted, why_quoted = "", ""
    if equations:
        quoted, why_quoted = _choice(ranked.loc[list(equations)], "explicit equation", tests)
    error, basis = _error_to_expect(study, system, points, models[name], ranked.loc[name], tests)

    remarks = _remarks(study, points, [model for model in study.models if model.name in ranked.index])
    fit = study.fit(models[name])
    odd = study.points_for(fit.model)["row"][fit.outliers() & (fit.batch.system_points.index == system)]
    if len(odd):
        them = "it" if len(odd) == 1 else "them"
        effect = f"{name} gives {them} less weight" + (", but the equations do not" if equations else "")
        remarks.insert(
            0, f"Check {row_ranges(odd)} for a typing error: the other points contradict {them}. {effect}."
        )
    return Verdict(
        system_id,
        points,
        statistics,
        reason,
        model=name,
        error_percent=error,
        error_basis=basis,
        equations=list(equations.values()),
        equation=equations.get(quoted),
        equation_reason=why_quoted,
        remarks=remarks,
        outliers=row_ranges(odd) if len(odd) else "",
    )


def _choice(ranked: pd.DataFrame, noun: str, ordered_by: list[Scheme]) -> tuple[str, str]:
    """Chrastil's equation unless another is far ahead, and the reason. Without Chrastil's, the first."""
    if len(ranked) == 1:
        return ranked.index[0], f"No other {noun} was fitted."
    if CHRASTIL.name not in ranked.index:
        tested = any(pd.notna(ranked[test.error].iloc[0]) for test in ordered_by)
        return ranked.index[0], f"It has the least error on the {'left-out' if tested else 'fitted'} points."
    tests = fair_tests(ranked)
    errors = ranked[[test.error for test in tests]]
    if ISOTHERM not in tests:
        return (
            CHRASTIL.name,
            f"Three isotherms of the solid are needed to show that another {noun} is better.",
        )
    mean = errors.mean(axis=1, skipna=False)
    if mean.min() * MARGIN < mean[CHRASTIL.name]:
        best = mean.idxmin()
        own = listed(f"{errors.loc[best, test.error]:.1f} % {test.where}" for test in tests)
        usual = listed(f"{error:.1f} %" for error in errors.loc[CHRASTIL.name])
        return best, f"It was off by {own}, against Chrastil's {usual}."
    return CHRASTIL.name, f"No other {noun} is clearly better than Chrastil's."


def _error_to_expect(
    study: Study, system: int, points: pd.DataFrame, model: Model, row: pd.Series, tests: list[Scheme]
) -> tuple[float, str]:
    tested = ISOTHERM in tests and np.isfinite(row[ISOTHERM.error])
    error, basis = np.nan, ""
    if study.kind is BINARY and model.has_intervals and not tested:
        error, basis = _error_of_intervals(study, system, model, row)
    if np.isnan(error):
        error, basis = _left_out_error(row, study.kind.tests)
    if np.isfinite(error):
        if len(points) >= 3 and points["pressure_MPa"].max() < _ONE_ISOBAR * points["pressure_MPa"].min():
            basis += " With one pressure measured, expect much more at another."
        if study.kind is COSOLVENT and row["n_concentrations"] < 2:
            basis += " With one concentration measured, expect much more at another."
    return error, basis


def _left_out_error(row: pd.Series, schemes: list[Scheme]) -> tuple[float, str]:
    scheme = next((scheme for scheme in schemes if np.isfinite(row[scheme.error])), None)
    if scheme is None:
        return np.nan, "The error on new points is unknown, since no left-out point could be predicted."
    basis = f"{scheme.where}. {scheme.method}"
    if scheme is CONCENTRATION and np.isfinite(row[ISOTHERM.error]):
        basis += f" With each temperature hidden instead, the error is {row[ISOTHERM.error]:.1f} %."
    if 0 < row["n_molten_left_out"] < row["n_points"]:
        basis += " Points where the solid may have melted were not used for this."
    return float(row[scheme.error]), basis


def _error_of_intervals(study: Study, system: int, model: Model, row: pd.Series) -> tuple[float, str]:
    """With so few points, a model's own intervals tell its error better than a few left-out points do."""
    predictor = study.predictor(model, system)
    (cold, low), (hot, high) = (
        predictor.points[["temperature_K", "pressure_MPa"]].agg(["min", "max"]).to_numpy()
    )

    def mean_error(temperatures: list[float], reach: float = 1.0) -> float:
        temperature, pressure = np.meshgrid(temperatures, np.geomspace(low / reach, high * reach, 8))
        states = pd.DataFrame({"temperature_K": temperature.ravel(), "pressure_MPa": pressure.ravel()})
        at = predictor.at(states, model.mean_error_level)
        return float((50 * (at["upper"] - at["lower"]) / at["mole_fraction"]).mean())

    nearby = [cold - _STEP_K, (cold + hot) / 2, hot + _STEP_K]
    if row["n_points"] < 3:
        return mean_error(nearby, reach=1.5), (
            f"within {_STEP_K:g} K and a factor of 1.5 in pressure. There are too few points to "
            "test it, so it comes from how other solutes behave."
        )
    if row["n_isotherms"] > 1:
        return mean_error(nearby), (
            f"within {_STEP_K:g} K of your temperatures. There are too few temperatures to "
            "test it, so it comes from the scatter of your points and from how other solutes behave."
        )
    basis = "at this temperature. That comes from the scatter of your points and of other solutes'."
    if np.isfinite(away := mean_error([cold - _STEP_K, hot + _STEP_K])):
        basis += f" At {_STEP_K:g} K from it, expect {two_digits(away)} %, which your data cannot test."
    return mean_error([(cold + hot) / 2]), basis


def _remarks(study: Study, points: pd.DataFrame, fitted: list[Model]) -> list[str]:
    """On a system with a cosolvent."""
    if study.kind is BINARY:
        return []
    by_density: dict[str, list[str]] = {}
    for model in fitted:
        by_density.setdefault(model.density_used, []).append(model.name)
    remarks = [f"Density for {', '.join(names)}: {used}." for used, names in by_density.items()]
    without = [model.name for model in fitted if not model.takes_pure_solvent]
    if without and (points[FRACTION] == 0).any():
        remarks.append(
            f"The points in the pure solvent were left out for {listed(without)}, which needs a cosolvent."
        )
    at = conditions_of(points, study.dataset.compounds)
    assert at.cosolvent is not None
    if count := splits(at.cosolvent, at.temperature_K, at.pressure_Pa, at.cosolvent_fraction).sum():
        remarks.append(
            f"At {count} of the {(points[FRACTION] > 0).sum()} points with the cosolvent, it and the solvent "
            f"probably form two phases (by Peng-Robinson with k12 = {K12})."
        )
    return remarks
