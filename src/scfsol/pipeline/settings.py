"""A study's config: its layers merged, and checked before any job runs."""

import json
import subprocess
import sys
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import yaml

from scfsol.errors import InputError
from scfsol.files import atomic
from scfsol.pipeline.plan import STATE, digest
from scfsol.resources import project_root

DEFAULTS = project_root() / "config/config.yaml"
SCHEMA = project_root() / "workflow/schemas/config.schema.yaml"
REFUSED = 2  # the exit status for bad input


def load(own_file: Path, given: Mapping[str, Any], library_hash: str) -> dict[str, Any]:
    """The shipped defaults, under the study's own file, under what the command line or a module gives.

    The result is that of `settings_check.described`.
    """
    config = read_yaml(DEFAULTS)
    if own_file.is_file():
        config = merged(config, read_yaml(own_file))
    text = json.dumps(merged(config, given), default=str)
    # The check needs the whole library, so it has a process of its own, once for each config.
    checked = STATE / f"config-{digest([text, SCHEMA.read_text('utf-8'), library_hash])[:16]}.json"
    with suppress(OSError, ValueError):
        return json.loads(checked.read_text())
    command = [sys.executable, "-P", "-m", "scfsol.pipeline.settings_check"]
    answer = subprocess.run(command, input=text, stdout=subprocess.PIPE, text=True, check=False)
    if answer.returncode == REFUSED:
        raise InputError(json.loads(answer.stdout))
    answer.check_returncode()
    with atomic(checked) as partial:
        partial.write_text(answer.stdout)
    return json.loads(answer.stdout)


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
