# Pool the datasets' results into the study's tables.

# The reconstructed curves hold no VLE. But where they are the only dataset, its tables must still be made.
VLE_PARTS = of_each_dataset(VLE_FITS, [name for name in DATASETS if name != "reconstructed"] or DATASETS)
FIT_PARTS = of_each_dataset(FITS) | {name: [path] for name, path in MIXTURES.items()}
FIT_PARTS |= only(VLE_PARTS, "vle_fits", "vle_baseline_fits", "vle_predictions")
PAPER_PARTS = A12 | (APPENDIX_B if config["reproduce_papers"] else {})
RULE_TEST_PARTS = {}
if RULE_STUDY.regressed_models:
    FIT_PARTS |= {name: [*FIT_PARTS[name], REGRESSED_FITS[name]] for name in FIT_TABLES}
    RULE_TEST_PARTS = only(REGRESSED_FITS, *RULE_TEST_TABLES)

DATA_SUMMARY = parquet(PROCESSED, ["points", "vle_points", "compounds"])
DATA_SUMMARY |= parquet(RESULTS, ["findings", "properties", "citations"])
FIT_SUMMARY = parquet(RESULTS, [*FIT_PARTS, "summary", "ranking", "cosolvent_ranking", "vle_summary"])
FIT_SUMMARY |= parquet(PROCESSED, ["curves"])
PAPER_SUMMARY = parquet(
    RESULTS, [*PAPER_PARTS, "table_b1", "table_b2", "table_b3", "unseen_fits", "rule_test"]
)
PAPER_SUMMARY |= parquet(RESULTS, ["cheng_table2", "cheng_table3", "cheng_averages", "equation30"])
TABLES = DATA_SUMMARY | FIT_SUMMARY | PAPER_SUMMARY | REGRESSIONS


rule summarise_data:
    """Pool the points with their halves, the compounds, the findings and the citations."""
    input:
        users_files([INPUTS.citations]),
        **only(ALL_VALIDATED, *DATA_SUMMARY),
        vle_findings=VLE_PARTS["findings"],
        halves=HALVES,
    output:
        **DATA_SUMMARY,
    log:
        f"{LOGS}/summarise_data.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(250, per_input_mb=40),
        runtime=minutes(3, per_input_mb=1),
    params:
        citations=literal(INPUTS.citations),
        checksum=checksum_of(INPUTS.citations),
        unused=literal(INPUTS.unused),
        code=code_hash("summarise_data"),
    script:
        "../workflow/scripts/summarise_data.py"


rule summarise_fits:
    """Pool the fits, rank the solubility models by cross-validation, and compare the VLE objectives."""
    input:
        **FIT_PARTS,
        halves=HALVES,
    output:
        **FIT_SUMMARY,
    log:
        f"{LOGS}/summarise_fits.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(330, per_input_mb=7),
        runtime=minutes(4, per_input_mb=1),
    params:
        models=config["models"],
        code=code_hash("summarise_fits"),
    script:
        "../workflow/scripts/summarise_fits.py"


rule summarise_papers:
    """Test Escobar's rule, and make the tables of the thesis and of Cheng's paper from this study's fits."""
    input:
        **only(TABLES, "points", "compounds", "fits", "parameters", "validation"),
        **PAPER_PARTS,
        **RULE_TEST_PARTS,
        halves=HALVES,
    output:
        **PAPER_SUMMARY,
    log:
        f"{LOGS}/summarise_papers.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(300, per_input_mb=42),
        runtime=minutes(3, per_input_mb=1),
    params:
        models=config["models"],
        code=code_hash("summarise_papers"),
    script:
        "../workflow/scripts/summarise_papers.py"
