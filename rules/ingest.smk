# From raw files and the archive to validated datasets, and their two halves.

RECONSTRUCTED = f"{PROCESSED}/reconstructed.csv"
DOWNLOADED = "data/downloads/ThermoML.tgz"
INGESTED = parquet(
    f"{PROCESSED}/ingest/{{dataset}}",
    ["solubility", "vle", "sublimation", "melting", "identities", "citations", "findings"],
)
VALIDATED = parquet(
    f"{PROCESSED}/validate/{{dataset}}",
    ["points", "vle_points", "compounds", "properties", "citations", "findings", "grid"],
)
ALL_VALIDATED = of_each_dataset(VALIDATED)
HALVES = f"{PROCESSED}/split/halves.parquet"


rule reconstruct:
    """Calculate stand-in curves for the thesis's isotherms from Cheng's parameters, and ingest them."""
    input:
        RECORDS_MARKER,
    output:
        **of_each_dataset(INGESTED, ["reconstructed"]),
        table=RECONSTRUCTED,
    log:
        f"{LOGS}/reconstruct.log",
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(170),
        runtime=minutes(3),
    params:
        code=code_hash("reconstruct"),
    script:
        "../workflow/scripts/reconstruct.py"


rule download_thermoml:
    """Download NIST's ThermoML Archive, and verify its checksum."""
    output:
        # Without `update`, Snakemake would delete a verified archive before it runs the job again.
        archive=update(DOWNLOADED),
    log:
        f"{LOGS}/download_thermoml.log",
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(170),
        runtime=minutes(600),  # an allowance: it depends on the connection
    script:
        "../workflow/scripts/download_thermoml.py"


rule extract_thermoml:
    """Read the archive's useful measurements into shards. This is `ingest` for the archive."""
    input:
        RECORDS_MARKER,
        users_files([INPUTS.archive]) if INPUTS.archive else ancient(DOWNLOADED),
    output:
        **of_each_dataset(INGESTED, SHARDS),
    log:
        f"{LOGS}/extract_thermoml.log",
    conda:
        ENVIRONMENT
    threads: 4
    resources:
        mem_mb=memory(1040),
        runtime=minutes(55),
    params:
        archive=literal(INPUTS.archive or located(DOWNLOADED)),
        checksum=checksum_of(INPUTS.archive),
        dois=literal(INPUTS.dois),
        code=code_hash("extract_thermoml"),
    script:
        "../workflow/scripts/extract_thermoml.py"


rule ingest:
    """Read one file's rows into scfsol's columns and units."""
    input:
        RECORDS_MARKER,
        lambda wildcards: users_files([INPUTS.readable[wildcards.dataset]]),
    output:
        **INGESTED,
    log:
        f"{LOGS}/ingest/{{dataset}}.log",
    wildcard_constraints:
        dataset="[a-z0-9-]+-[0-9a-f]{8}",
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(200, per_input_mb=60),
        runtime=minutes(3, per_input_mb=11),
    params:
        file=raw_file,
        checksum=lambda wildcards: checksum_of(raw_file(wildcards)),
        label=lambda wildcards: INPUTS.labels[wildcards.dataset],
        read_options=read_options,
        code=code_hash("ingest"),
    script:
        "../workflow/scripts/ingest.py"


rule validate:
    """Check and screen one dataset's rows, and look up its compounds' constants and its densities."""
    input:
        users_files([INPUTS.compounds]),
        **INGESTED,
    output:
        **VALIDATED,
    log:
        f"{LOGS}/validate/{{dataset}}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(660, per_input_mb=115),
        runtime=minutes(5, per_input_mb=11),
    params:
        config=only(config, "isotherm_tolerance_K", "screening"),
        compounds=literal(INPUTS.compounds),
        checksum=checksum_of(INPUTS.compounds),
        file=raw_file,
        read_options=read_options,
        code=code_hash("validate"),
    script:
        "../workflow/scripts/validate.py"


rule split:
    """Put each isotherm in the correlation half or the validation half."""
    input:
        points=ALL_VALIDATED["points"],
    output:
        halves=HALVES,
    log:
        f"{LOGS}/split.log",
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(170),
        runtime=minutes(3),
    params:
        by=config["split"]["by"],
        code=code_hash("split"),
    script:
        "../workflow/scripts/split.py"
