# What people open: the spreadsheets and the report.

SPREADSHEET_TABLES = {name: path for name, path in TABLES.items() if name != "curves"}
CSV_FILES = [path.removesuffix("parquet") + "csv" for path in SPREADSHEET_TABLES.values()]
WORKBOOK = f"{RESULTS}/tables.xlsx"


rule write_spreadsheets:
    """Save each table as CSV, and the main ones as a workbook."""
    input:
        **SPREADSHEET_TABLES,
    output:
        csv=[editable(path) for path in CSV_FILES],
        workbook=editable(WORKBOOK),
        # Snakemake restores the other outputs when a job fails, so only this one shows that it must run again.
        done=touch(f"{PROCESSED}/spreadsheets.done"),
    log:
        f"{LOGS}/write_spreadsheets.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(330, per_input_mb=4),
        runtime=minutes(10, per_input_mb=1),
    params:
        code=code_hash("write_spreadsheets"),
    script:
        "../workflow/scripts/write_spreadsheets.py"


rule write_report:
    """Write one page that opens with the answer and needs no other file, and say which files to open."""
    input:
        ancient(DOWNLOADED) if config["use_thermoml"] and not INPUTS.archive else [],
        **TABLES,
    output:
        page=editable(f"{RESULTS}/report.html"),
        index_page=editable(f"{RESULTS}/README.md"),
        closing_lines=CLOSING_LINES,
    log:
        f"{LOGS}/write_report.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(360, per_input_mb=12),
        runtime=minutes(5, per_input_mb=1),
    params:
        config=literal(config),
        checksums=literal(CHECKSUMS),
        csv_files=[str(located(path)) for path in CSV_FILES],
        still_needed=still_needed,
        code=code_hash("write_report"),
    script:
        "../workflow/scripts/write_report.py"
