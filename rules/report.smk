# The HTML report.


rule write_report:
    """One page that opens with the answer, and needs no other file; and which files to open first."""
    input:
        tables=rules.gather.output.tables,
        downloads=given_files(
            rules.download_thermoml.output if config["use_thermoml"] and not LOCAL_ARCHIVE else []
        ),
    output:
        page=f"{RESULTS}/report.html",
        index=f"{RESULTS}/README.md",
    log:
        f"{LOGS}/write_report.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(360, per_input_mb=1),
        runtime=minutes(5),
    params:
        config=config,
        checksums=CHECKSUMS,
        watch=PRESENTATION,
    script:
        "../workflow/scripts/write_report.py"
