"""The thesis's question: does its rule beat van der Waals's, on solutes that it has not seen?"""

from collections.abc import Iterable, Sequence
from itertools import product

import numpy as np
import pandas as pd

from scfsol.data.columns import counts, numbers, text
from scfsol.data.records import table
from scfsol.evaluate.ranking import MIN_SYSTEMS, interval, rankable, resamples, scored
from scfsol.fitting.model import Model
from scfsol.models.escobar_rule.model import CombinationModel, PrintedCombination, RegressedCombination
from scfsol.models.registry import get_model, model_names
from scfsol.models.solid_routes import Solid
from scfsol.resources import bundled_data

TABLES = {
    "rule_test": text("origin", "model", "baseline", "k12", "error")
    | counts("n_solutes", "n_cases")
    | numbers("median_rule", "median_baseline", "rule_wins", "wins_low", "wins_high")
    | text("verdict", "solid", "regression")
}
# How k12 is set: the table that holds the error, its case, and its status and error columns.
_SETTINGS = {
    "fitted": ("fits", "isotherm_id", "status", "averr"),
    "zero": ("fits", "isotherm_id", "unfitted_status", "averr_unfitted"),
    "carried from other isotherms": ("validation", "system_id", "status", "cv_aard"),
}


def companions(models: Sequence[Model], solids: Sequence[Solid]) -> list[str]:
    """What the test needs beside these models: each rule with its baseline, on each route to the solid.

    A regressed rule comes with both regressions.
    """
    names = []
    for model in _tested(models):
        rules = [
            "vdw",
            model.rule,
            *(["nmr", "nmr-robust"] if isinstance(model, RegressedCombination) else []),
        ]
        names += [f"{model.eos}+{rule}{solid.suffix}" for solid in (*solids, model.solid) for rule in rules]
    listed = {model.name for model in models}
    return [name for name in dict.fromkeys(names) if name not in listed]


def _tested(models: Iterable[Model]) -> list[CombinationModel]:
    return [model for model in models if isinstance(model, CombinationModel) and model.per_isotherm]


def compare_rule(fits: pd.DataFrame, unseen_fits: pd.DataFrame, validation: pd.DataFrame) -> pd.DataFrame:
    """`unseen_fits` are those of `nmr` regressed without each solute. The printed rule is tested on
    solutes outside the thesis's twelve. `rule_wins` is the share of cases that it wins, in percent,
    averaged over solutes; a tie counts half. Each rule meets van der Waals's on its own route to the solid.
    """
    seen = set(pd.read_csv(bundled_data("published/escobar2006_isotherms.csv"))["solute"])
    read = [
        "model",
        "origin",
        "solute",
        "isotherm_id",
        "status",
        "averr",
        "unfitted_status",
        "averr_unfitted",
    ]
    tables = {
        "fits": pd.concat([fits[read][~fits["model"].isin(unseen_fits["model"])], unseen_fits[read]]),
        "validation": rankable(validation),
    }
    models = [get_model(name) for name in fits["model"].unique() if name in model_names()]
    rules = sorted(_tested(models), key=lambda rule: (rule.solid.suffix, rule.name))
    records = []
    for origin, rule, (setting, (source, case, status, error)) in product(
        sorted(set(fits["origin"])), rules, _SETTINGS.items()
    ):
        model, baseline, rows = rule.name, f"{rule.eos}+vdw{rule.solid.suffix}", tables[source]
        rows = rows[(rows["origin"] == origin) & rows["model"].isin([model, baseline])]
        if isinstance(rule, PrintedCombination):
            rows = rows[~rows["solute"].isin(seen)]
        scores = rows.assign(score=scored(rows[status], rows[error]))
        pairs = scores.pivot(index=["solute", case], columns="model", values="score")
        pairs = pairs.reindex(columns=[model, baseline]).dropna()
        labels = {"origin": origin, "model": model, "baseline": baseline, "k12": setting, "error": error}
        labels |= {"solid": rule.solid.name, "regression": rule.regression}
        records.append(labels | _outcome(pairs[model], pairs[baseline]))
    return table(TABLES["rule_test"], records)


def _outcome(rule: pd.Series, baseline: pd.Series) -> dict[str, object]:
    wins = (100.0 * (rule < baseline) + 50.0 * (rule == baseline)).groupby(level="solute").mean()
    outcome = {
        "n_solutes": len(wins),
        "n_cases": len(rule),
        "median_rule": rule.median(),
        "median_baseline": baseline.median(),
        "rule_wins": wins.mean(),
    }
    if len(wins) < MIN_SYSTEMS:
        return outcome | {"verdict": "too few solutes to tell"}
    low, high = interval(np.mean(wins.to_numpy()[resamples(len(wins))], axis=1))
    verdict = "the rule wins" if low > 50 else "van der Waals wins" if high < 50 else "no clear difference"
    return outcome | {"wins_low": low, "wins_high": high, "verdict": verdict}
