"""What `scfsol fit` shows a person: the verdict, then the models, on one screen."""

import textwrap
from collections.abc import Iterable, Mapping, Sequence

import numpy as np
import pandas as pd

from scfsol.cli.output import aligned, heading, say
from scfsol.evaluate.ranking import scored
from scfsol.evaluate.statuses import explain
from scfsol.phrases import counted
from scfsol.study.study import Study
from scfsol.study.verdict import Verdict, best_first, ranking_errors, verdicts

MAX_LINES = 50  # for one system, with the warnings
_WIDTH = 110
_LEAST_WARNINGS = 6  # lines, which no model's line displaces
_LEAST_MODELS = 10  # lines, which nothing displaces
_LEAST_LINES = 35  # for a binary, however much follows on mixtures
_LONGEST_NAME = 28
_MOST_NAMED = 3  # of the models that fail for one cause, in a file of many systems
_ERRORS = {  # the title of each, and the column that has its status
    "cv_aard": ("isotherm left out", "cv_status"),
    "extrapolation_aard": ("high P left out", "extrapolation_status"),
    "aard": ("fitted points", "status"),
}


def show_screen(study: Study, mixtures: Sequence[str], warnings: Sequence[str]) -> None:
    """The binaries, then the lines on `mixtures`. Named models' parameters are shown if there is room."""
    found = verdicts(study) if study.wants_binaries else []
    if not found:
        lines, mixtures = [], mixtures[1:]
    elif len(found) > 1:
        lines = _many_systems(study.statistics, found)
    else:
        screen = _OneSystem(study, found[0], [model.name for model in study.named])
        warnings = _at_most(warnings, max(_LEAST_WARNINGS, MAX_LINES - len(screen.lines())))
        lines = screen.within(max(MAX_LINES - len(warnings) - len(mixtures), _LEAST_LINES))
    say([*lines, *mixtures])
    print(end="", flush=True)  # so that the verdict comes first where both streams go to one file
    say(warnings, aside=True)


def with_error(parameter: pd.Series) -> str:
    error = "" if pd.isna(parameter.std_error) else f" ± {parameter.std_error:.2g}"
    return f"{parameter.name} = {parameter.value:.6g}{error} {parameter.unit}".rstrip()


def advice(verdict: Verdict, labels: Mapping[str, str]) -> list[str]:
    if verdict.model is None:
        return wrapped(verdict.reason)
    error = f"Expect an error of about {percent(verdict.error_percent)} %. "
    lines = wrapped(f"Predict with {labels[verdict.model]}. {verdict.reason}")
    lines += wrapped(f"{error if np.isfinite(verdict.error_percent) else ''}{verdict.error_basis}")
    if equation := verdict.equation:
        lines += wrapped(f"Quote {labels[equation.model.name]}: {equation.text}")
        lines += wrapped(f"  with {equation.units}. {verdict.equation_reason}")
    return lines


class _OneSystem:
    def __init__(self, study: Study, verdict: Verdict, named: Sequence[str]) -> None:
        self.rows, self.verdict, self.tables = study.statistics, verdict, study.fit_tables()
        self.ranked = best_first(self.rows)
        self.labels = labels_of(self.rows["model"])
        # `within` lays the screen out many times.
        self.unfitted = self._unfitted()
        self.parameters = {name: self._parameters(name) for name in self.labels if name in named}

    def within(self, limit: int) -> list[str]:
        """The worst models' figures give way first, and the parameters only if that is not enough."""
        counts = range(len(self.ranked), min(_LEAST_MODELS, len(self.ranked)) - 1, -1)
        has_room = len(self.lines(counts[-1])) <= limit or len(self.lines()) <= limit
        for parameters in (True, False) if has_room else (False,):
            for count in counts:
                if len(lines := self.lines(count, parameters)) <= limit:
                    return lines
        return [*lines[: limit - 1], lines[-1]]

    def lines(self, count: int | None = None, parameters: bool = True) -> list[str]:
        first, shown = self.rows.iloc[0], self.ranked[:count]
        size = f"{counted(first['n_points'], 'point')} in {counted(first['n_isotherms'], 'isotherm')}"
        lines = [f"{heading(first)}: {size}", *advice(self.verdict, self.labels)]
        if len(shown):
            lines += ["", *self._table(shown)]
        if len(worse := self.ranked["model"][len(shown) :]):
            lines += wrapped(f"Worse (see --table validation): {', '.join(worse.map(self.labels))}.")
        lines += self.unfitted
        for name, label in self.labels.items():
            lines += wrapped(f"{label} is {name}") if label != name else []
            lines += self.parameters.get(name, []) if parameters else []
        return [*lines, "--table fits shows every parameter. `scfsol report` adds figures and a workbook."]

    def _table(self, rows: pd.DataFrame) -> list[str]:
        columns = {"model": rows["model"].map(self.labels), "parameters": rows["n_parameters"].round()}
        errors = [column for column in ranking_errors(self.rows) if rows[column].notna().any()]
        if "cv_aard" not in errors and rows["cv_aard"].notna().any():
            errors.insert(-1, "cv_aard")
        for i, column in enumerate(errors):
            title, status = _ERRORS[column]
            failed = np.isinf(scored(rows[status], rows[column])) & (rows[status] != "unidentifiable")
            columns[title if i else f"AARD / %: {title}"] = figures(rows[column], 1).mask(failed, "failed")
        columns["R2 of ln y"] = figures(rows["r2_ln_y"], 4)
        return in_columns(columns, right=list(columns)[1:])

    def _unfitted(self) -> list[str]:
        fits = self.tables["fits"]
        failed, places = fits[fits["status"] != "ok"], []
        for (name, status), rows in failed.groupby(["model", "status"], sort=False):
            everywhere = len(rows) == self.rows["n_isotherms"].iloc[0]
            where = f" at {', '.join(f'{t:g}' for t in rows['temperature_K'])} K"
            where = "" if everywhere else where if len(rows) < 4 else f" at {len(rows)} temperatures"
            places.append((status, self.labels[name] + where))
        return by_cause(places)

    def _parameters(self, name: str) -> list[str]:
        parameters, fits, lines = self.tables["parameters"], self.tables["fits"], []
        own = parameters[(parameters["model"] == name) & (parameters["role"] != "dropped")]
        for temperature, rows in own.groupby("temperature_K", sort=False, dropna=False):
            where = "" if pd.isna(temperature) else f" at {temperature:g} K"
            lines += wrapped(f"{self.labels[name]}{where}: {', '.join(map(with_error, rows.itertuples()))}")
        for note in filter(None, fits.loc[fits["model"] == name, "note"].unique()):
            lines += wrapped(f"{self.labels[name]}: {note}")
        return lines


def _many_systems(statistics: pd.DataFrame, found: Sequence[Verdict]) -> list[str]:
    systems, labels = statistics.drop_duplicates("system_id"), labels_of(statistics["model"])
    quoted = [verdict.equation.model.name if verdict.equation else "" for verdict in found]
    varying = [name for name in ("solvent", "source", "origin") if systems[name].nunique() > 1]
    columns = {
        **{name: systems[name].map(shortened).tolist() for name in ("solute", *varying)},
        "points": systems["n_points"].tolist(),
        "isotherms": systems["n_isotherms"].tolist(),
        "predict with": [labels.get(verdict.model or "", "nothing fits") for verdict in found],
        "error to expect / %": [percent(verdict.error_percent) for verdict in found],
        "equation to quote": [labels.get(name, "") for name in quoted],
    }
    first = systems.iloc[0]
    shared = {"solvent": f" in {first['solvent']}", "source": f", from {first['source']}"}
    title = f"{len(systems)} systems" + "".join(text for name, text in shared.items() if name not in varying)
    if (systems["origin"] == "reconstructed").any():
        title += ". Reconstructed curves are model output, not measurements"
    failures = []
    for status, rows in statistics[statistics["status"] != "ok"].groupby("status", sort=False):
        names = rows["model"].map(labels).unique()
        models = ", ".join(names) if len(names) <= _MOST_NAMED else f"up to {len(names)} models"
        failures.append((str(status), f"{models} on {counted(rows['system_id'].nunique(), 'system')}"))
    return [
        title,
        "",
        *in_columns(columns, right=["error to expect / %"]),
        "",
        *by_cause(failures),
        *(line for name, label in labels.items() if label != name for line in wrapped(f"{label} is {name}")),
        *wrapped(
            "The error to expect is a mean relative error (AARD). With fewer than three isotherms it rests "
            "partly on other solutes. --solute NAME shows one solute's models, and --table validation "
            "every system's. `scfsol report` adds figures and a workbook."
        ),
    ]


def by_cause(failures: Iterable[tuple[str, str]]) -> list[str]:
    """From pairs of a status and what has it."""
    by_status: dict[str, list[str]] = {}
    for status, subject in failures:
        by_status.setdefault(status, []).append(subject)
    return [
        line
        for status, subjects in by_status.items()
        for line in wrapped(f"Not fitted ({status}): {', '.join(subjects)}. {explain(status)}")
    ]


def labels_of(names: pd.Series) -> dict[str, str]:
    """A user's equation is its own name, which may be too long for a column."""
    long = [name for name in names.unique() if len(name) > _LONGEST_NAME]
    return {name: f"equation {long.index(name) + 1}" if name in long else name for name in names.unique()}


def _at_most(warnings: Sequence[str], limit: int) -> list[str]:
    if len(warnings) <= limit:
        return list(warnings)
    return [*warnings[: limit - 1], "There are more warnings, and rows may be left out: see `scfsol check`."]


def in_columns(columns: Mapping[str, Iterable[object]], right: Sequence[str]) -> list[str]:
    frame = pd.DataFrame(columns)
    for title in right:
        if not pd.api.types.is_numeric_dtype(frame[title]):
            frame[title] = frame[title].str.rjust(len(title))
    return aligned(frame)


def figures(values: pd.Series, decimals: int) -> pd.Series:
    return values.map(lambda v: "-" if pd.isna(v) else f"{v:.{decimals}f}" if abs(v) < 1e4 else f"{v:.0e}")


def percent(value: float) -> str:
    return f"{float(f'{value:.2g}'):g}" if np.isfinite(value) else "unknown"


def shortened(text: str) -> str:
    return text if len(text) <= 40 else f"{text[:24]}...{text[-13:]}"


def wrapped(text: str) -> list[str]:
    return textwrap.wrap(text, _WIDTH, subsequent_indent="  ", break_on_hyphens=False, break_long_words=False)
