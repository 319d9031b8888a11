"""The one list of model names."""

from difflib import get_close_matches
from functools import cache

from scfsol.errors import InputError
from scfsol.fitting.terms import Model
from scfsol.models.cluster import Cluster2, Cluster3
from scfsol.models.empirical.correlations import CORRELATIONS
from scfsol.models.eos import CombinationModel, EosModel, HuronVidalModel, WongSandlerModel
from scfsol.thermo.cubics import CUBICS
from scfsol.thermo.mixing import RULES

AUTO = "auto"  # has no parameters to search for, so it is not a `Model`; see models/auto.py

# Every mixing rule is a model as it stands. These need more than their parameters fitted.
RULE_MODELS: dict[str, type[EosModel]] = dict.fromkeys(RULES, EosModel) | {
    "nmr": CombinationModel,
    "nmr-published": CombinationModel,
    "nmr-published-alt": CombinationModel,
    "hv": HuronVidalModel,
    "hv-constant": HuronVidalModel,
    "ws": WongSandlerModel,
}
OTHER_MODELS: dict[str, Model] = {model.name: model for model in (Cluster3(), Cluster2(), *CORRELATIONS)}


def model_names() -> list[str]:
    """Every name that can be fitted."""
    names = []
    for eos in CUBICS:
        for rule, kind in RULE_MODELS.items():
            scopes = ("",) if kind is HuronVidalModel else ("", "+system")
            names += [f"{eos}+{rule}{scope}{psub}" for scope in scopes for psub in ("", "+psub")]
    return [*names, *OTHER_MODELS, AUTO]


def checked_name(name: str) -> str:
    """The name as the tables spell it, or an InputError that suggests near ones."""
    names, wanted = model_names(), name.strip().lower().replace("+psub+system", "+system+psub")
    if wanted not in names:
        near = get_close_matches(wanted, names)
        hint = f" Did you mean {' or '.join(near)}?" if near else ""
        raise InputError(f"Unknown model {name!r}.{hint} `scfsol models` lists them.")
    return wanted


@cache
def get_model(name: str) -> Model:
    name = checked_name(name)
    if name in OTHER_MODELS:
        return OTHER_MODELS[name]
    eos, rule, *suffixes = name.split("+")
    return RULE_MODELS[rule](eos, rule, "system" in suffixes, "psub" in suffixes)


def regressed_eos(name: str) -> str | None:
    """The cubic whose regressed C0 and C1 this model needs, if it needs any."""
    parts = name.split("+")
    return parts[0] if parts[1:2] == ["nmr"] else None
