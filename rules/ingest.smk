# From raw files and the archive to validated datasets.


rule reconstruct:
    """Stand-in curves for the thesis's isotherms, from Cheng's parameters."""
    input:
        watch=RECORDS,
    output:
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
        watch=SCIENCE,
    script:
        "../workflow/scripts/reconstruct.py"


rule download_thermoml:
    """NIST's archive, checksum-pinned."""
    output:
        # Without `update`, Snakemake would delete a verified archive before it runs the job again.
        archive=update("data/downloads/ThermoML.tgz"),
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
    """The archive's useful measurements, in stable shards."""
    input:
        watch=[RECORDS, *given_files(LOCAL_ARCHIVE or rules.download_thermoml.output)],
    output:
        shards=list(SHARDS.values()),
    log:
        f"{LOGS}/extract_thermoml.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(380),
        runtime=minutes(55),
    params:
        archive=lambda wildcards: str((LOCAL_ARCHIVE or rules.download_thermoml.output)[0]),
        dois=lambda wildcards: INPUTS.dois,
        watch=[SCIENCE, checksums_of(LOCAL_ARCHIVE)],
    script:
        "../workflow/scripts/extract_thermoml.py"


rule ingest:
    """Validate, screen, group and split one dataset, and look up its compounds and densities."""
    input:
        watch=ingest_inputs,
    output:
        dataset=f"{PARTS}/{{dataset}}/dataset.zip",
    log:
        f"{LOGS}/ingest/{{dataset}}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(660, per_input_mb=60),
        runtime=minutes(5, per_input_mb=11),
    params:
        raw=lambda wildcards: str(DATASETS[wildcards.dataset]),
        compounds=as_given(INPUTS.compounds),
        label=raw_label,
        read_options=read_options,
        config={key: config[key] for key in ("isotherm_tolerance_K", "screening", "split")},
        watch=ingest_checksums,
    script:
        "../workflow/scripts/ingest.py"
