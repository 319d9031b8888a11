# The functions with which the rules name their inputs, outputs and params.


def parquet(folder, names):
    """The files of these tables in this folder, by the tables' names."""
    return {name: f"{folder}/{name}.parquet" for name in names}


def of_each_dataset(paths, datasets=DATASETS):
    """For each of a rule's named outputs, the list of every dataset's file."""
    return {name: expand(path, dataset=datasets) for name, path in paths.items()}


def only(paths, *names):
    return {name: paths[name] for name in names}


def users_files(paths):
    """Inputs whose checksums, not their times, say when they have changed.

    Snakemake takes braces and angle brackets in a path for placeholders. So a user's file reaches its job as
    a param, and is declared as an input only where its name allows.
    """
    # A user's broken link is for its job to explain. `local` keeps a module's prefix from being added twice.
    names = [str(path) for path in paths if path and path.exists()]
    return [ancient(local(name)) for name in names if not re.search(r"[{}<>\n]|^\s|\s$", name)]


def editable(path):
    """An output that a user may edit. Snakemake must leave it in place, so that its job can keep their work."""
    return update(path) if located(path).exists() else path


def literal(value):
    """A param in which Snakemake looks for no wildcard."""
    return lambda wildcards: str(value) if isinstance(value, Path) else value


def checksum_of(path):
    return CHECKSUMS.get(str(path))


def raw_file(wildcards):
    """The file that a dataset is read from. The reconstructed curves and the archive's shards have none."""
    return str(INPUTS.readable[wildcards.dataset]) if wildcards.dataset in INPUTS.readable else None


def read_options(wildcards):
    return INPUTS.read_options.get(wildcards.dataset, {})


def missing_tables():
    """The tables that a failed job, or the user, has removed since the study last had results.

    Snakemake makes a missing file again only if a target asks for it, and would keep the older results.
    """
    if not any(located(RESULTS).glob("*.*")):
        return []
    parts = [of_each_dataset(INGESTED), ALL_VALIDATED, VLE_PARTS, FIT_PARTS]
    paths = [path for tables in parts for paths in tables.values() for path in paths]
    paths += [HALVES, *PAPER_PARTS.values(), *RULE_TEST_PARTS.values(), *TABLES.values()]
    return [path for path in paths if not located(path).exists()]


def figure_folder(name, folder, category, **labels):
    """A rule's two outputs for one folder of figures.

    Snakemake empties an output folder, so it gets a hidden one. The job copies the figures from there to the
    results, where a user may keep files too, and lists them in a record.
    """
    drawn = report(
        directory(f"{PROCESSED}/.figures/{folder}"),
        patterns=[f"{{figure}}.{FIGURE_FORMAT}"],
        caption=f"../workflow/report/{name}.rst",
        category=category,
        labels=labels | {"figure": "{figure}"},
    )
    return {name: drawn, f"{name}_record": update(f"{RESULTS}/figures/{folder}/{RECORD}")}


def vle_fits_to_draw(wildcards):
    if wildcards.dataset == "reconstructed":
        return {}
    return {name: path.format(dataset=wildcards.dataset) for name, path in VLE_FITS.items()}


def still_needed(wildcards):
    """What belongs to the study as it is now. Whatever else earlier runs wrote is removed."""
    per_dataset = {"ingest": INGESTED, "validate": VALIDATED, "fit": FITS, "fit_vle": VLE_FITS}
    return {
        "datasets": DATASETS,
        "tables": list(TABLES),
        "figure_records": [str(path) for path in FIGURES if path.endswith(RECORD)],
        "tables_by_rule": {rule: list(paths) for rule, paths in per_dataset.items()},
    }
