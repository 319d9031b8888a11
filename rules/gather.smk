# The study's tables.

SYSTEM_FIGURES = f"{RESULTS}/figures/systems"
TABLES = [
    f"{PROCESSED}/curves.parquet",
    *tables(PROCESSED, "points vle_points compounds"),
    *tables(RESULTS, "findings properties citations"),
    *tables(RESULTS, "a12 isotherm_coefficients correlations regressions box_cox"),
    *tables(RESULTS, "rule_coefficients rule_variants appendix_b appendix_b_summary"),
    *tables(RESULTS, "fits parameters parameter_correlations predictions summary"),
    *tables(RESULTS, "table_b1 table_b2 table_b3 unseen_fits rule_test"),
    *tables(RESULTS, "validation validation_predictions ranking"),
    *tables(RESULTS, "mixed_solids cosolvents cosolvent_laws mixture_predictions mixture_curves"),
    *tables(RESULTS, "cosolvent_fits cosolvent_parameters cosolvent_parameter_correlations"),
    *tables(RESULTS, "cosolvent_predictions cosolvent_curves cosolvent_ranking"),
    *tables(RESULTS, "cosolvent_validation cosolvent_validation_predictions"),
    *tables(RESULTS, "cheng_table2 cheng_table3 cheng_averages equation30"),
    *tables(RESULTS, "vle_fits vle_baseline_fits vle_predictions vle_summary"),
]
if "fusion" in SETTINGS["solids"]:
    TABLES += tables(RESULTS, "fusion_a12 fusion_isotherm_coefficients")
    TABLES += tables(RESULTS, "fusion_correlations fusion_regressions fusion_box_cox")


rule gather:
    """Pool the datasets' results, summarise them, and write every table."""
    input:
        datasets=each_dataset(rules.ingest.output.dataset),
        parts=[
            *each_dataset(rules.compute_a12.output.a12),
            *each_dataset(rules.fit.output.fits),
            *(each_dataset(rules.fit_regressed.output.fits) if REGRESSED else []),
            *each_dataset(rules.fit_vle.output.fits),
            *rules.regress.output,
            *rules.appendix_b.output,
            *rules.model_mixtures.output,
        ],
        watch=given_files(INPUTS.provenance),
    output:
        tables=TABLES,
    log:
        f"{LOGS}/gather.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(330, per_input_mb=4),
        runtime=minutes(4, per_input_mb=1),
    params:
        models=config["models"],
        loose_ends=loose_ends,
        provenance=as_given(INPUTS.provenance),
        per_dataset_folders=per_dataset_folders,
        # Snakemake records a failed job's params as if it had run, and makes its missing output only for
        # a job that has a reason of its own. So this one watches all that the jobs before it watch.
        watch=[SCIENCE, CHECKSUMS, {key: config[key] for key in config if key != "figures"}],
    script:
        "../workflow/scripts/gather.py"
