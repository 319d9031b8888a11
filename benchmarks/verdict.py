"""Does choosing a model for each file beat always taking the same one? And is the stated error right?

Nested validation, for docs/methods/evidence.md: some of a system's points are hidden, the rest are treated as
a user's file and cross-validated, and the choice made there is scored on the hidden points. Run it in a
folder with a finished study.
"""

import argparse
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
from accuracy import measured_binaries, ratio_interval

from scfsol.data.records import Dataset
from scfsol.models.batches import conditions_of
from scfsol.models.empirical.correlations import CORRELATIONS
from scfsol.models.registry import default_models
from scfsol.study.options import FitOptions
from scfsol.study.study import Study
from scfsol.study.verdict import verdicts

Files = Iterator[tuple[pd.DataFrame, pd.DataFrame]]  # each with the points that are hidden from it
Split = Callable[[pd.DataFrame], Files]
EQUATIONS = [model.name for model in CORRELATIONS if "binary" in model.kinds]


def an_isotherm(least: int, most: int) -> Split:
    def split(points: pd.DataFrame) -> Files:
        if least <= points["isotherm_id"].nunique() <= most:
            for _, hidden in points.groupby("isotherm_id"):
                yield points.drop(hidden.index), hidden

    return split


def highest_pressures(points: pd.DataFrame) -> Files:
    hidden = points["pressure_MPa"] >= points["pressure_MPa"].quantile(0.75)
    if 3 <= points["isotherm_id"].nunique() <= 8 and 0 < hidden.mean() < 0.5:
        yield points[~hidden], points[hidden]


def middle_isotherm(points: pd.DataFrame) -> pd.DataFrame:
    isotherms = points["isotherm_id"].unique()
    return points[points["isotherm_id"] == isotherms[len(isotherms) // 2]].sort_values("pressure_MPa")


def within_one_isotherm(points: pd.DataFrame) -> Files:
    isotherm = middle_isotherm(points)
    if len(isotherm) >= 6:
        hidden = isotherm.sample(len(isotherm) // 4, random_state=int(points.index[0]))
        yield isotherm.drop(hidden.index), hidden


def from_points(count: int) -> Split:
    """One or two points from the middle of a system predict the rest of it."""

    def split(points: pd.DataFrame) -> Files:
        isotherm = middle_isotherm(points)
        if points["isotherm_id"].nunique() >= 3 and len(isotherm) >= 4:
            kept = isotherm.iloc[[len(isotherm) * (i + 1) // (count + 1) for i in range(count)]]
            yield kept, points.drop(kept.index)

    return split


def files_of(dataset: Dataset, split: Split, models: list[str]) -> tuple[Study, pd.DataFrame]:
    """A study with a system for each file, and the files' hidden points.

    Each keeps its source, so `auto`'s prior never holds its paper. As in one file, `nmr` has no C0 and C1.
    """
    files, hidden = [], []
    for system, points in dataset.points.groupby("system_id", sort=False):
        for kept, rest in split(points):
            name = f"{len(files)} {system}"
            files.append(kept.assign(system_id=name, isotherm_id=name + kept["isotherm_id"]))
            hidden.append(rest.assign(file=len(files) - 1))
    study = Study(replace(dataset, points=pd.concat(files, ignore_index=True)), FitOptions.of(models))
    return study, pd.concat(hidden, ignore_index=True)


def scores(study: Study, hidden: pd.DataFrame) -> pd.DataFrame:
    """Each file's `statistics`, with each model's AARD on the hidden points. A failure there is the worst."""
    conditions, found = conditions_of(hidden, study.dataset.compounds), []
    for model in study.models:
        y = study.fit(model).predict(hidden["file"].to_numpy(), conditions).mole_fraction
        errors = (100 * (y / hidden["mole_fraction"] - 1).abs()).fillna(np.inf)
        rows = study.statistics[study.statistics["model"] == model.name]
        found.append(
            rows.assign(
                hidden=errors.groupby(hidden["file"]).mean().to_numpy(),
                system=hidden.groupby("file")["system_id"].first().to_numpy(),
            )
        )
    return pd.concat(found, ignore_index=True)


def choices(rows: pd.DataFrame, usual: str, left_out: str) -> pd.DataFrame:
    """Each rule's error on hidden points beside that of always taking `usual`, averaged over each system."""
    rows = rows[rows["status"] == "ok"]
    always = rows[rows["model"] == usual].dropna(subset=left_out).set_index("system_id")

    def least(column: str) -> pd.DataFrame:
        best = rows.dropna(subset=column).sort_values(column).drop_duplicates("system_id")
        return best.set_index("system_id").reindex(always.index).fillna(always)

    best = least(left_out)
    rules = {"least left-out error": best}
    for factor in (1.5, 2, 3):
        rules[f"the same, if {factor} times less"] = best.where(
            best[left_out] * factor < always[left_out], always
        )
    rules |= {"least AICc": least("aicc"), "least fitted AARD": least("aard")}
    baseline, found = always.groupby("system")["hidden"].mean(), []
    for rule, chosen in rules.items():
        errors = chosen.groupby("system")["hidden"].mean()
        found.append(
            {
                "rule": rule,
                "systems": len(errors),
                "% of files changed": 100 * (chosen["model"] != usual).mean(),
                "median AARD": errors.median(),
                usual: baseline.median(),
                "ratio": errors.median() / baseline.median(),
                "95 %": ratio_interval(errors, baseline),
                "better": (errors < baseline).sum(),
                "worse": (errors > baseline).sum(),
            }
        )
    return pd.DataFrame(found).round(2)


def print_choices(dataset: Dataset, cache: Path | None) -> None:
    # Two isotherms leave the correlations none to leave out, so there the choice goes by the pressures.
    cases = {
        "an isotherm of 4 to 8": (an_isotherm(4, 8), default_models(), ["cv_aard", "both"]),
        "an isotherm of 3": (an_isotherm(3, 3), ["auto", *EQUATIONS], ["extrapolation_aard"]),
        "the highest pressures": (highest_pressures, ["auto", *EQUATIONS], ["cv_aard", "both"]),
    }
    for name, (split, models, columns) in cases.items():
        stored = cache and cache / f"{name}.parquet"
        if stored and stored.exists():
            rows = pd.read_parquet(stored)
        else:
            rows = scores(*files_of(dataset, split, models))
            if stored:
                rows.to_parquet(stored)
        rows["both"] = (rows["cv_aard"] + rows["extrapolation_aard"]) / 2
        for usual, among in (("auto", rows), ("chrastil", rows[rows["model"].isin(EQUATIONS)])):
            for left_out in columns:
                print(f"\nHidden: {name}. {among['model'].nunique()} models, chosen by {left_out}")
                print(choices(among, usual, left_out).to_string(index=False), flush=True)


def print_calibration(dataset: Dataset) -> None:
    cases = {
        "3 to 7 isotherms": an_isotherm(4, 8),
        "2 isotherms": an_isotherm(3, 3),
        "1 isotherm": within_one_isotherm,
        "2 points": from_points(2),
        "1 point": from_points(1),
    }
    found = []
    for name, split in cases.items():
        study, hidden = files_of(dataset, split, ["auto"])
        rows = scores(study, hidden)
        figures = {
            "the verdict's": pd.Series([verdict.error_percent for verdict in verdicts(study)]),
            "left-out error": rows["cv_aard"].fillna(rows["extrapolation_aard"]),
        }
        for figure, stated in figures.items():
            ratio = (rows["hidden"] / stated).dropna()
            found.append(
                {
                    "the file has": name,
                    "figure": figure,
                    "files": len(ratio),
                    "median stated": stated.median(),
                    **{f"found/stated, {share:.0%}": ratio.quantile(share) for share in (0.1, 0.5, 0.9)},
                    "% under twice": 100 * (ratio < 2).mean(),
                }
            )
    print(
        f"\nThe error found on hidden points, over the stated one\n{pd.DataFrame(found).round(2).to_string()}"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("study", nargs="?", default="thermoml")
    parser.add_argument("--cache", type=Path, help="a folder that keeps the slow refits")
    arguments = parser.parse_args()
    dataset = measured_binaries(arguments.study)
    dataset.points = dataset.points[~dataset.points["flags"].str.contains("molten")]
    print_choices(dataset, arguments.cache)
    print_calibration(dataset)


if __name__ == "__main__":
    main()
