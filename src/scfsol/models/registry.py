"""The models that scfsol knows by name."""

from difflib import get_close_matches
from functools import cache
from typing import Any

from scfsol.errors import InputError
from scfsol.fitting.model import Model
from scfsol.models.auto.model import Auto
from scfsol.models.cluster import AssociationLaw, Cluster2, Cluster3
from scfsol.models.empirical.correlations import CORRELATIONS
from scfsol.models.empirical.own import own_equation
from scfsol.models.eos import EosModel, HuronVidalModel, WongSandlerModel
from scfsol.models.escobar_rule.model import (
    PrintedCombination,
    RegressedCombination,
    RobustCombination,
)
from scfsol.models.solid_routes import SOLIDS, SUBLIMATION
from scfsol.resources import project_root
from scfsol.thermo.cubics import CUBICS
from scfsol.thermo.mixing import RULES

AUTO = Auto()
DEFAULT_MODEL: Model = AUTO  # the model that is recommended, and that predicts if the user names none

# Every mixing rule is an `EosModel`, apart from these, which need a class of their own.
RULE_MODELS: dict[str, type[EosModel]] = dict.fromkeys(RULES, EosModel) | {
    "nmr": RegressedCombination,
    "nmr-robust": RobustCombination,
    "nmr-published": PrintedCombination,
    "nmr-published-alt": PrintedCombination,
    "hv": HuronVidalModel,
    "hv-constant": HuronVidalModel,
    "ws": WongSandlerModel,
}
OTHER_MODELS: dict[str, Model] = {
    model.name: model for model in (Cluster3(), Cluster2(), AssociationLaw(), *CORRELATIONS, AUTO)
}


def model_names() -> list[str]:
    """Every name that can be fitted."""
    names = []
    for eos in CUBICS:
        for rule, kind in RULE_MODELS.items():
            scopes = ("",) if kind is HuronVidalModel else ("", "+system")
            names += [f"{eos}+{rule}{scope}{solid.suffix}" for scope in scopes for solid in SOLIDS.values()]
    return [*names, *OTHER_MODELS]


def checked_name(name: str) -> str:
    """The name as the tables spell it, or an InputError that suggests near ones."""
    if "=" in name:
        return own_equation(name).name
    names, wanted = model_names(), name.strip().lower()
    for solid in SOLIDS:
        wanted = wanted.replace(f"+{solid}+system", f"+system+{solid}")
    if wanted not in names:
        near = get_close_matches(wanted, names)
        hint = f" Did you mean {' or '.join(near)}?" if near else ""
        raise InputError(f"Unknown model {name!r}.{hint} `scfsol models` lists them.")
    return wanted


def get_model(model: str | Model) -> Model:
    """The model of this name, or of this equation. A `Model`, even from outside scfsol, stands for itself."""
    return model if isinstance(model, Model) else _named(checked_name(model))


@cache
def _named(name: str) -> Model:
    if "=" in name:
        return own_equation(name)
    if name in OTHER_MODELS:
        return OTHER_MODELS[name]
    eos, rule, *suffixes = name.split("+")
    solid = next((SOLIDS[suffix] for suffix in suffixes if suffix in SOLIDS), SUBLIMATION)
    return RULE_MODELS[rule](eos, rule, "system" in suffixes, solid)


def interval_model(model: Model) -> Model:
    """The model whose fit gives this model's intervals: itself if it has intervals, and otherwise `auto`."""
    return model if model.has_intervals else AUTO


def default_models() -> list[str]:
    """The models that the workflow's default config fits."""
    return list(_default_config()["models"])


def default_cosolvent_models() -> list[str]:
    """The further models that it fits to cosolvent systems."""
    return list(_default_config()["mixtures"]["cosolvent_models"])


@cache
def _default_config() -> dict[str, Any]:
    import yaml

    return yaml.safe_load((project_root() / "config/config.yaml").read_text(encoding="utf-8"))
