# The config, the study's datasets, and what each rule reads of them.

import re
import sys
import time
from pathlib import Path

from scfsol.errors import InputError
from scfsol.pipeline import inputs, plan, running, settings, warm
from scfsol.resources import project_root

STARTED = time.time()
SCIENCE, PRESENTATION = plan.library_hashes()


def located(path, modify=workflow.modifier.modify_path):
    """Where a path really is. A module's `prefix` moves inputs and outputs, but not params."""
    return Path(modify(str(path)))


try:
    SETTINGS = settings.load(located("config/config.yaml"), config, SCIENCE)
    config = SETTINGS["config"]
    INPUTS = inputs.find_inputs(config, located)
except InputError as error:
    sys.exit(f"{running.REFUSAL}{error}")
if workflow.is_main_process:
    for notice in INPUTS.notices:
        logger.warning(notice)

PROCESSED = f"data/processed/{config['study']}"
PARTS = f"{PROCESSED}/parts"
RESULTS = f"results/{config['study']}"
LOGS = f"logs/{config['study']}"
ENVIRONMENT = str(project_root() / "environment.yml")

LOCAL_ARCHIVE = INPUTS.archive
CHECKSUMS = plan.checksums(INPUTS.paths())
RECORDS = local(str(plan.records_marker()))

# A dataset is the unit of work: one raw file, the reconstructed curves, or one shard of the archive.
RECONSTRUCTED = f"{PROCESSED}/reconstructed.csv"
SHARD_NAMES = [f"{n + 1}-of-{config['thermoml_shards']}" for n in range(config["thermoml_shards"])]
SHARDS = {f"thermoml-{name}": f"{PROCESSED}/shards/{name}.zip" for name in SHARD_NAMES}
GENERATED = {"reconstructed": RECONSTRUCTED} if config["use_reconstructed"] else {}
if config["use_thermoml"]:
    GENERATED |= SHARDS
DATASETS = INPUTS.readable | {name: located(path) for name, path in GENERATED.items()}

REGRESSED = SETTINGS["pooled_models"]
INDEPENDENT = [name for name in config["models"] if name not in REGRESSED]
COSOLVENT_MODELS = {"cosolvent_models": config["mixtures"]["cosolvent_models"]}
CUBICS = sorted({"pr", "pt", *SETTINGS["regressed_cubics"]})


wildcard_constraints:
    dataset="[a-z0-9-]+",


onstart:
    if not workflow.remote_execution_settings.immediate_submit:
        try:
            running.begin(located(config["study"]), [located(PROCESSED), located(RESULTS)])
        except InputError as error:
            sys.exit(f"{running.REFUSAL}{error}")
    if workflow.local_exec:
        # Every shard of the archive has solutes whose constants these must estimate.
        warm.start(["ugropy", "thermo", "scipy.optimize"] if config["use_thermoml"] else [])


onerror:
    for message in running.refusals(located(LOGS), STARTED):
        print(message, file=sys.stderr)


def each_dataset(pattern):
    return expand(pattern, dataset=list(DATASETS))


def given_files(paths):
    """Inputs whose checksums, not their times, say when they have changed.

    Snakemake takes braces and angle brackets in a path for placeholders, so a user's file reaches its
    job through `as_given`, and is declared as an input only where its name allows.
    """
    # A user's broken link is for its job to explain. `local` keeps a module's prefix from being added twice.
    names = [str(path) for path in paths if not isinstance(path, Path) or path.exists()]
    return [ancient(local(name)) for name in names if not re.search(r"[{}<>\n]|^\s|\s$", name)]


def as_given(paths):
    """A param of paths in which Snakemake looks for no wildcard."""
    return lambda wildcards: [str(path) for path in paths]


def checksums_of(paths):
    return [CHECKSUMS.get(str(path)) for path in paths]


def ingest_inputs(wildcards):
    if wildcards.dataset in GENERATED:
        return [RECORDS, GENERATED[wildcards.dataset], *given_files(INPUTS.compounds)]
    return [RECORDS, *given_files([DATASETS[wildcards.dataset], *INPUTS.compounds])]


def ingest_checksums(wildcards):
    source = LOCAL_ARCHIVE if wildcards.dataset in SHARDS else [DATASETS[wildcards.dataset]]
    return [SCIENCE, checksums_of([*source, *INPUTS.compounds])]


def raw_label(wildcards):
    if wildcards.dataset in INPUTS.readable:
        return INPUTS.readable[wildcards.dataset].relative_to(INPUTS.raw_folder).as_posix()
    return "" if wildcards.dataset in SHARDS else "reconstructed.csv"


def names_of(path):
    """How the config's `files` may name a raw file."""
    below = path.relative_to(INPUTS.raw_folder)
    return [(config["raw_folder"] / below).as_posix(), below.as_posix(), path.name]


def read_options(wildcards):
    path = INPUTS.readable.get(wildcards.dataset)
    names = names_of(path) if path else []
    return next((config["files"][name] for name in names if name in config["files"]), {})


def loose_ends(wildcards):
    """Files that cannot be read, and names in the config that may match nothing."""
    named = {name for path in INPUTS.readable.values() for name in names_of(path)}
    sources = config["screening"]["exclude_sources"] + config["screening"]["keep_sources"]
    return {
        "files": INPUTS.unreadable,
        "file_options": sorted(set(config["files"]) - named) if config["use_raw_files"] else [],
        "sources": [str(source) for source in sources],
    }


def per_dataset_folders(wildcards):
    """The folders that have an entry for each dataset, and the entries that belong there now."""
    names = list(DATASETS)
    per_dataset_rules = ("ingest", "compute_a12", "fit", "fit_regressed", "fit_vle", "draw_systems")
    folders = {
        PARTS: names,
        f"{PROCESSED}/shards": SHARD_NAMES if config["use_thermoml"] else [],
        SYSTEM_FIGURES: names if config["figures"]["per_system"] else [],
        **{f"{LOGS}/{name}": names for name in per_dataset_rules},
    }
    return {str(located(folder)): entries for folder, entries in folders.items()}


def fit_config(models):
    keys = ("objective", "weights", "cross_validate", "score_molten")
    return {"models": models} | {key: config[key] for key in keys}


def tables(folder, names):
    return [f"{folder}/{name}.{suffix}" for name in names.split() for suffix in ("parquet", "csv")]
