# The config, the study's datasets and folders, and what happens when a run starts and ends.

import re
import sys
import time
from pathlib import Path

from scfsol.errors import InputError
from scfsol.files import RECORD, require_writable
from scfsol.pipeline import changes, inputs, leftovers, running, settings
from scfsol.pipeline.changes import code_hash
from scfsol.resources import project_root

STARTED = time.time()
running.make_python_callable()


def located(path, modify=workflow.modifier.modify_path):
    """Where a path really is. A module's `prefix` moves inputs and outputs, but not params."""
    return Path(modify(str(path)))


try:
    config = settings.load(located("config/config.yaml"), config)
    INPUTS = inputs.find_inputs(config, located)
except InputError as error:
    sys.exit(f"{running.REFUSAL}{error}")
if workflow.is_main_process:
    for notice in INPUTS.notices:
        logger.warning(notice)

PROCESSED = f"data/processed/{config['study']}"
RESULTS = f"results/{config['study']}"
LOGS = f"logs/{config['study']}"
CLOSING_LINES = f"{PROCESSED}/closing_lines.txt"
ENVIRONMENT = str(project_root() / "environment.yml")

CHECKSUMS = changes.checksums(INPUTS.paths())
RECORDS_MARKER = local(str(changes.records_marker()))
RULE_STUDY = settings.rule_study(config)

# A dataset is the unit of work: one raw file, the reconstructed curves, or one shard of the archive.
SHARDS = [f"thermoml-{n + 1}-of-{config['thermoml_shards']}" for n in range(config["thermoml_shards"])]
DATASETS = list(INPUTS.readable)
if config["use_reconstructed"]:
    DATASETS += ["reconstructed"]
if config["use_thermoml"]:
    DATASETS += SHARDS


wildcard_constraints:
    dataset="[a-z0-9-]+",


onstart:
    if not workflow.remote_execution_settings.immediate_submit:
        study = located(config["study"])
        try:
            running.lock_study(study, changes.STATE / f"{changes.digest(str(study))[:16]}.lock")
            require_writable(map(located, [WORKBOOK, *CSV_FILES]))
        except InputError as error:
            sys.exit(f"{running.REFUSAL}{error}")
        leftovers.remove_partial_files([located(PROCESSED), located(RESULTS)])
    leftovers.upgrade_folder(located(PROCESSED), located(RESULTS))
    leftovers.note_datasets(located(PROCESSED), DATASETS)


onsuccess:
    closing = located(CLOSING_LINES)
    if closing.is_file() and closing.stat().st_mtime >= STARTED:
        print(f"\n{closing.read_text('utf-8')}", file=sys.stderr)


onerror:
    for message in running.refusals(located(LOGS), STARTED):
        print(message, file=sys.stderr)
