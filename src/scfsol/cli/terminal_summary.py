"""What `scfsol fit` shows a person: the verdict on each system, then its models."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np
import pandas as pd

from scfsol.cli.output import aligned, heading, say, wrapped
from scfsol.errors import InputError
from scfsol.evaluate.kinds import BINARY, COSOLVENT, FRACTION
from scfsol.evaluate.ranking import scored
from scfsol.evaluate.statistics import status_column
from scfsol.evaluate.statuses import explain
from scfsol.models.mixtures.systems import is_in_a_cosolvent_system
from scfsol.phrases import counted, span
from scfsol.study.selection import summarised
from scfsol.study.study import Study
from scfsol.study.verdict import Verdict, two_digits, verdicts

MAX_LINES = 50  # one screen, for one system with its warnings
_LEAST_WARNINGS = 6  # lines that the warnings always get
_LEAST_MODELS = 10  # lines that the table of models always gets
_LEAST_LINES = 35  # for a binary, however much follows on mixtures
_MOST_IN_FULL = {BINARY: 1, COSOLVENT: 3}  # of more systems than this, each gets one line
_CLOSING = {
    BINARY: "--table fits shows every parameter. `scfsol report` adds figures and a workbook.",
    COSOLVENT: "--table cosolvent_parameters shows every parameter, and --table cosolvents Cheng's k_eff.",
}
_LONGEST_NAME = 28
_MOST_NAMED = 3  # of the models that fail for one cause, in a file of many systems


def show_summary(study: Study, warnings: Sequence[str]) -> None:
    """The binaries, the cosolvent systems and the mixed solids, and last the warnings on the data."""
    studies = summarised(study)
    blocks = _other_mixtures(study)
    for each in reversed(studies):  # the binaries last, since they get the lines that are left
        found = verdicts(each)
        if len(found) > _MOST_IN_FULL[each.kind]:
            blocks.insert(0, _many_systems(each.statistics, found))
        elif each.kind is BINARY:
            system = _OneSystem(each, found[0])
            warnings = _at_most(warnings, max(_LEAST_WARNINGS, MAX_LINES - len(system.lines())))
            taken = len(warnings) + sum(len(block) + 1 for block in blocks)
            blocks.insert(0, system.within(max(MAX_LINES - taken, _LEAST_LINES)))
        else:
            blocks[:0] = [_OneSystem(each, verdict).lines() for verdict in found]
    if not blocks:
        raise InputError("None of these models takes a cosolvent. Leave --model out, or see `scfsol models`.")
    say([line for block in blocks for line in ("", *block)][1:])
    print(end="", flush=True)  # so that the verdict comes first where both streams go to one file
    say(warnings, aside=True)


def with_error(parameter: pd.Series) -> str:
    error = "" if pd.isna(parameter.std_error) else f" ± {two_digits(parameter.std_error)}"
    return f"{parameter.name} = {parameter.value:.6g}{error} {parameter.unit}".rstrip()


class _OneSystem:
    """The parts of one system's summary, which `within` can shorten to fit the screen."""

    def __init__(self, study: Study, verdict: Verdict) -> None:
        rows = verdict.statistics
        self.labels = _labels_of(pd.Series([model.name for model in study.models]))
        self.ranked = rows[rows["status"] == "ok"]
        tables = {
            name: table[table["system_id"] == verdict.system_id] for name, table in study.fit_tables().items()
        }
        fits, parameters = tables["fits"], tables["parameters"]
        self.opening = [f"{heading(rows.iloc[0])}: {_size(verdict.points)}", *self._advice(verdict)]
        self.table = self._table(study) if len(self.ranked) else []
        self.remarks = [*self._unfitted(fits), *_legend(self.labels), *wrapped(*verdict.remarks)]
        named = [model.name for model in study.models if model in study.options.named]
        self.parameters = [line for name in named for line in self._parameters(name, fits, parameters)]
        self.closing = _CLOSING[study.kind]

    def within(self, limit: int) -> list[str]:
        """The worst models' rows give way first, and the parameters only if that is not enough."""
        counts = range(len(self.ranked), min(_LEAST_MODELS, len(self.ranked)) - 1, -1)
        layouts = [self.lines(count, parameters) for parameters in (True, False) for count in counts]
        return next((lines for lines in layouts if len(lines) <= limit), layouts[-1])

    def lines(self, count: int | None = None, parameters: bool = True) -> list[str]:
        """With the best `count` models in the table."""
        count = len(self.ranked) if count is None else count
        lines = self.opening + (["", *self.table[: count + 2]] if self.table else [])
        if worse := [self.labels[name] for name in self.ranked["model"].tolist()[count:]]:
            lines += wrapped(f"Worse (see --table validation): {', '.join(worse)}.")
        return [*lines, *self.remarks, *(self.parameters if parameters else []), self.closing]

    def _advice(self, verdict: Verdict) -> list[str]:
        if verdict.model is None:
            return wrapped(verdict.reason)
        lines = wrapped(f"Predict with {self.labels[verdict.model]}. {verdict.reason}", verdict.on_the_error)
        if equation := verdict.equation:
            lines += wrapped(
                f"Quote {self.labels[equation.model.name]}: {equation.text}",
                f"  with {equation.units}. {verdict.equation_reason}",
            )
        return lines

    def _table(self, study: Study) -> list[str]:
        rows, errors = self.ranked, {}
        for test in study.kind.tests:
            status, error = rows[status_column(test)], rows[test.error]
            if error.notna().any():
                failed = np.isinf(scored(status, error)) & (status != "unidentifiable")
                errors[test.heading] = _figures(error, 1).mask(failed, "failed")
        errors["none left out"] = _figures(rows["aard"], 1)
        columns = {"model": rows["model"].map(self.labels)}
        if study.kind is BINARY:
            columns["parameters"] = rows["n_parameters"].round()
        else:  # not every model takes the points in the pure solvent
            columns["points"] = rows["n_points"]
        columns |= errors
        if study.kind is BINARY:
            columns["R2 of ln y"] = _figures(rows["r2_ln_y"], 4)
        title = (
            "Each model's mean relative error in % (AARD), best first. `scfsol models` explains the names."
        )
        return [title, *_in_columns(columns, right=list(columns)[1:])]

    def _unfitted(self, fits: pd.DataFrame) -> list[str]:
        failed, n_isotherms, places = fits[fits["status"] != "ok"], fits["model"].value_counts(), []
        for (name, status), rows in failed.groupby(["model", "status"], sort=False):
            where = f" at {', '.join(f'{t:g}' for t in rows['temperature_K'])} K"
            if len(rows) == n_isotherms[name]:
                where = ""
            elif len(rows) > 3:
                where = f" at {len(rows)} temperatures"
            places.append((status, self.labels[name] + where))
        return _by_cause(places)

    def _parameters(self, name: str, fits: pd.DataFrame, parameters: pd.DataFrame) -> list[str]:
        own, lines = parameters[(parameters["model"] == name) & (parameters["role"] != "dropped")], []
        for temperature, rows in own.groupby("temperature_K", sort=False, dropna=False):
            where = "" if pd.isna(temperature) else f" at {temperature:g} K"
            lines += wrapped(f"{self.labels[name]}{where}: {', '.join(map(with_error, rows.itertuples()))}")
        notes = filter(None, fits.loc[fits["model"] == name, "note"].unique())
        return lines + wrapped(*(f"{self.labels[name]}: {note}" for note in notes))


def _size(points: pd.DataFrame) -> str:
    size = f"{counted(len(points), 'point')} in {counted(points['isotherm_id'].nunique(), 'isotherm')}"
    return size + (f" at {span(100 * points[FRACTION], 3)} mol %" if points["cosolvent"].iloc[0] else "")


def _many_systems(statistics: pd.DataFrame, found: Sequence[Verdict]) -> list[str]:
    systems, labels = statistics.drop_duplicates("system_id"), _labels_of(statistics["model"])
    varying = _varying(systems)
    columns = {
        **{
            name: systems[name].map(_shortened).tolist()
            for name in systems.filter(["solute", "cosolvent", *varying])
        },
        "points": [len(verdict.points) for verdict in found],
        "isotherms": [verdict.points["isotherm_id"].nunique() for verdict in found],
        "predict with": [labels.get(verdict.model or "", "nothing fits") for verdict in found],
        "error to expect / %": [
            two_digits(verdict.error_percent) if np.isfinite(verdict.error_percent) else "unknown"
            for verdict in found
        ],
        "equation to quote": [labels[one.equation.model.name] if one.equation else "" for one in found],
    }
    first = systems.iloc[0]
    shared = {"solvent": f" in {first['solvent']}", "source": f", from {first['source']}"}
    title = f"{len(systems)} systems" + (" with a cosolvent" if "cosolvent" in systems else "")
    title += "".join(text for name, text in shared.items() if name not in varying)
    if (systems["origin"] == "reconstructed").any():
        title += ". Reconstructed curves are model output, not measurements"
    failures = []
    for status, rows in statistics[statistics["status"] != "ok"].groupby("status", sort=False):
        names = rows["model"].map(labels).unique()
        models = ", ".join(names) if len(names) <= _MOST_NAMED else f"up to {len(names)} models"
        failures.append((str(status), f"{models} on {counted(rows['system_id'].nunique(), 'system')}"))
    closing = (
        "The error to expect is a mean relative error (AARD). With fewer than three isotherms it comes "
        "partly from other solutes. --solute NAME shows one solute's models, and --table validation every "
        "system's. `scfsol report` adds figures and a workbook."
    )
    if "cosolvent" in systems:
        closing = (
            "Each density is the pure solvent's, not the mixture's. --solute NAME and --cosolvent NAME show "
            "one system's models, and --table cosolvent_validation every system's."
        )
    table = _in_columns(columns, right=["error to expect / %"])
    return [title, "", *table, "", *_by_cause(failures), *_legend(labels), *wrapped(closing)]


def _other_mixtures(study: Study) -> list[list[str]]:
    """A block for the points with a cosolvent that no model takes, and one for the mixed solids."""
    points, blocks = study.dataset.points, []
    if unused := ((points["kind"] == "cosolvent") & ~is_in_a_cosolvent_system(points)).sum():
        lack = "lack the cosolvent's amount, or have a second solid too, so no model takes them"
        blocks.append(wrapped(f"{unused} points {lack}: see --table cosolvents."))
    if (points["kind"] == "mixed_solids").any():
        blocks.append(_mixed_solids(study.mixture_tables()["mixed_solids"]))
    return blocks


def _mixed_solids(rows: pd.DataFrame) -> list[str]:
    ok = rows["status"] == "ok"
    errors = rows.assign(aard=rows["aard"].where(ok)).pivot(index="system_id", columns="model", values="aard")
    series = rows.drop_duplicates("system_id").set_index("system_id")
    beside = (series["second_solute"] + " and " + series["third_solute"]).str.removesuffix(" and ")
    figures = {model: _figures(errors.loc[series.index, model], 1) for model in errors}
    columns = {
        "solid": series["solute"].map(_shortened),
        "beside": beside.map(_shortened),
        **{name: series[name].map(_shortened) for name in _varying(series)},
        "points": series["n_points"],
        **figures,
    }
    failed = rows[~ok].groupby(["status", "model"]).size()
    return [
        *wrapped(
            "Mixed solids: the mean relative error (AARD / %) of each model. Only cluster3-refit is fitted "
            "to these points. The others predict them from each solid alone. --table mixed_solids has more."
        ),
        "",
        *_in_columns(columns, right=list(figures)),
        *_by_cause((status, f"{model} ({count} series)") for (status, model), count in failed.items()),
    ]


def _varying(systems: pd.DataFrame) -> list[str]:
    return [name for name in ("solvent", "source", "origin") if systems[name].nunique() > 1]


def _by_cause(failures: Iterable[tuple[str, str]]) -> list[str]:
    """From pairs of a status and what has it."""
    by_status: dict[str, list[str]] = {}
    for status, subject in failures:
        by_status.setdefault(status, []).append(subject)
    return wrapped(
        *(
            f"Not fitted ({status}): {', '.join(names)}. {explain(status)}"
            for status, names in by_status.items()
        )
    )


def _labels_of(names: pd.Series) -> dict[str, str]:
    """A user's equation is its own name, which may be too long for a column."""
    long = [name for name in names.unique() if len(name) > _LONGEST_NAME]
    return {name: f"equation {long.index(name) + 1}" if name in long else name for name in names.unique()}


def _legend(labels: Mapping[str, str]) -> list[str]:
    return wrapped(*(f"{label} is {name}" for name, label in labels.items() if label != name))


def _at_most(warnings: Sequence[str], limit: int) -> list[str]:
    if len(warnings) <= limit:
        return list(warnings)
    return [*warnings[: limit - 1], "There are more warnings, and rows may be left out: see `scfsol check`."]


def _in_columns(columns: Mapping[str, Iterable[object]], right: Sequence[str]) -> list[str]:
    frame = pd.DataFrame(columns)
    for title in right:
        if not pd.api.types.is_numeric_dtype(frame[title]):
            frame[title] = frame[title].str.rjust(len(title))
    return aligned(frame)


def _figures(values: pd.Series, decimals: int) -> pd.Series:
    return values.map(lambda v: "-" if pd.isna(v) else f"{v:.{decimals}f}" if abs(v) < 1e4 else f"{v:.0e}")


def _shortened(text: str) -> str:
    return text if len(text) <= 40 else f"{text[:24]}...{text[-13:]}"
