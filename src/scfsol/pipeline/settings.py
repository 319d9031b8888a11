"""A study's config: its layers merged, and checked against the schema and the library before any job runs."""

import json
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from difflib import get_close_matches
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import yaml
from jsonschema import Draft202012Validator, ValidationError

from scfsol.data.options import IngestOptions
from scfsol.data.readers import ReadOptions
from scfsol.errors import InputError
from scfsol.models.empirical.own import own_equation
from scfsol.models.escobar_rule.model import regressed_cubics, regressed_solids
from scfsol.models.registry import checked_name, get_model
from scfsol.models.solid_routes import FUSION, SUBLIMATION
from scfsol.papers.escobar2006.rule_test import companions
from scfsol.resources import project_root
from scfsol.vle.options import VleOptions

DEFAULTS = project_root() / "config/config.yaml"
SCHEMA = project_root() / "workflow/schemas/config.schema.yaml"
_KINDS = {
    "array": "a list, such as [a, b]",
    "boolean": "true or false",
    "integer": "a whole number",
    "number": "a number",
    "object": "a section of keys with values",
    "string": "text",
}


def load(own_file: Path, given: Mapping[str, Any]) -> dict[str, Any]:
    """The shipped defaults, under the study's own file, under what the command line or a module gives.

    `configfile:` cannot do this, because Snakemake skips it in a module that is given a config.
    """
    config = read_yaml(DEFAULTS)
    if own_file.is_file():
        config = merged(config, read_yaml(own_file))
    # JSON turns what YAML took for a date, such as a study named 2026-01-31, back into text.
    return checked_config(json.loads(json.dumps(merged(config, given), default=str)))


def read_yaml(path: Path) -> dict[str, Any]:
    try:
        content = yaml.safe_load(path.read_bytes()) or {}
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        place = f"{path}, line {mark.line + 1}" if mark else path
        cause = getattr(error, "problem", None) or "save it as UTF-8"
        raise InputError(f"{place}: is not valid YAML ({cause}).") from None
    if not isinstance(content, dict):
        raise InputError(f"{path}: must hold lines of `key: value`.")
    return content


def merged(under: Mapping[str, Any], over: Mapping[str, Any]) -> dict[str, Any]:
    """Sections merge key by key. A list replaces a list, and a section left blank changes nothing."""
    result = dict(under)
    for key, value in over.items():
        old = result.get(str(key))
        if isinstance(value, Mapping):
            result[str(key)] = merged(old if isinstance(old, Mapping) else {}, value)
        elif value is not None or not isinstance(old, Mapping):
            result[str(key)] = value
    return result


def checked_config(config: Mapping[str, Any]) -> dict[str, Any]:
    """The config as the rules read it, or an InputError with all its faults."""
    schema = read_yaml(SCHEMA)
    typed = _typed(config, schema)
    errors = Draft202012Validator(schema).iter_errors(typed)
    faults = [fault for error in errors for fault in _explained(error)] or _library_faults(typed)
    if faults:
        listed = "".join(f"\n  {fault}" for fault in faults)
        raise InputError(
            f"The config cannot be used. docs/reference/configuration.md explains each key.{listed}"
        )
    for model in map(own_equation, typed["equations"]):
        names = typed["models"] if "binary" in model.kinds else typed["mixtures"]["cosolvent_models"]
        names.append(model.name)
    for section, key in (
        (typed, "models"),
        (typed["figures"], "system_models"),
        (typed["mixtures"], "cosolvent_models"),
    ):
        section[key] = list(dict.fromkeys(map(checked_name, section[key])))
    typed["use_reconstructed"] &= typed["reproduce_papers"]
    return typed


class RuleStudy(NamedTuple):
    """What the config's models ask of the steps of Escobar's combination rule."""

    regressed_models: list[str]  # those that use the regressed C0 and C1
    cubics: list[str]
    solids: list[str]  # the routes to the solid's fugacity
    companions: list[str]  # the models that are fitted only to test the rule against


def rule_study(config: Mapping[str, Any]) -> RuleStudy:
    models = [get_model(name) for name in config["models"]]
    asked = config["correlation"]["fusion_panel"]
    second_panel = config["use_thermoml"] if asked is None else asked
    panels = [SUBLIMATION, FUSION] if second_panel else [SUBLIMATION]
    return RuleStudy(
        [model.name for model in models if model.pool_name],
        sorted({"pr", "pt", *regressed_cubics(models)}),
        [solid.name for solid in dict.fromkeys(panels + regressed_solids(models))],
        companions(models, panels),
    )


def _typed(value: Any, schema: Mapping[str, Any]) -> Any:
    """`--config` makes text of everything nested, and a number of `study=2026`. The schema settles it."""
    kinds = schema.get("type", [])
    if isinstance(value, dict):
        known = schema.get("properties", {})
        return {key: _typed(item, known.get(key, {})) for key, item in value.items()}
    if kinds == "array" and not isinstance(value, list):
        return [] if value is None else [value]
    if kinds == "string" and type(value) in (int, float):
        return str(value)
    if kinds == "integer" and isinstance(value, float) and value.is_integer():
        return int(value)
    if not isinstance(value, str):
        return value
    if value in ("null", "None") and ("null" in kinds or None in schema.get("enum", [])):
        return None
    with suppress(KeyError, ValueError):
        if "boolean" in kinds:
            return {"true": True, "false": False}[value.lower()]
        if kinds in ("integer", "number"):
            return int(value) if kinds == "integer" else float(value)
    return value


def _explained(error: ValidationError) -> Iterator[str]:
    key = ".".join(part for part in error.absolute_path if isinstance(part, str))
    schema: Any = error.schema
    wanted: Any = error.validator_value
    value: Any = error.instance
    if error.validator == "additionalProperties":
        known = list(schema["properties"])
        for name in (name for name in value if name not in known):
            near = get_close_matches(name, known, n=1)
            hint = f"Did you mean {near[0]}?" if near else f"The keys are {', '.join(known)}."
            yield f"{key}{'.' if key else ''}{name} is not a key. {hint}"
    elif error.validator == "enum":
        yield f"{key} is {value!r}; it must be one of {', '.join(name or 'null' for name in wanted)}."
    elif error.validator == "type":
        kinds = [wanted] if isinstance(wanted, str) else wanted
        yield f"{key} is {value!r}; it must be {' or '.join(_KINDS.get(kind, kind) for kind in kinds)}."
    elif error.validator == "pattern":
        yield f"{key} is {value!r}; it must be {schema['description']}."
    elif error.validator == "maxItems":
        yield f"{key} has {len(value)} entries; the limit is {wanted}."
    else:
        yield f"{key}: {error.message}."


def _library_faults(config: Mapping[str, Any]) -> list[str]:
    """What only the library knows: the names of models, checks, units and file options."""
    figure_models = config["figures"]["system_models"]
    cosolvent_models = config["mixtures"]["cosolvent_models"]
    checks: list[tuple[str, Callable[[], object]]] = [
        *(("models: ", partial(checked_name, name)) for name in config["models"]),
        *(("equations: ", partial(own_equation, text)) for text in config["equations"]),
        *(("figures.system_models: ", partial(checked_name, name)) for name in figure_models),
        *(("mixtures.cosolvent_models: ", partial(_cosolvent_model, name)) for name in cosolvent_models),
        *((f"files: {name}: ", partial(ReadOptions.from_config, o)) for name, o in config["files"].items()),
        ("", partial(IngestOptions.from_config, config)),
        ("", partial(VleOptions.from_config, config["vle"])),
    ]
    faults = []
    for opening, check in checks:
        try:
            check()
        except InputError as error:
            faults.append(f"{opening}{error}")
    return faults


def _cosolvent_model(name: str) -> None:
    if "cosolvent" not in get_model(name).kinds:
        raise InputError(f"{name} takes no cosolvent. List it under models.")
