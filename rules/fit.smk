# Fit and cross-validate the models.

FIT_TABLES = ["fits", "parameters", "parameter_correlations", "predictions", "curves"]
FIT_TABLES += ["validation", "validation_predictions"]
RULE_TEST_TABLES = ["unseen_fits", "companion_fits", "companion_validation"]

FITS = parquet(f"{PROCESSED}/fit/{{dataset}}", FIT_TABLES + [f"cosolvent_{name}" for name in FIT_TABLES])
REGRESSED_FITS = parquet(f"{PROCESSED}/fit_regressed", FIT_TABLES + RULE_TEST_TABLES)
VLE_FITS = parquet(
    f"{PROCESSED}/fit_vle/{{dataset}}", ["vle_fits", "vle_baseline_fits", "vle_predictions", "findings"]
)
MIXTURES = parquet(
    f"{PROCESSED}/model_mixtures",
    ["mixed_solids", "cosolvents", "cosolvent_laws", "mixture_predictions", "mixture_curves"],
)

FIT_CONFIG = only(config, "objective", "weights", "cross_validate", "score_molten")
INDEPENDENT_MODELS = [name for name in config["models"] if name not in RULE_STUDY.regressed_models]


rule fit:
    """Fit and cross-validate every solubility model that depends on this dataset alone."""
    input:
        **only(VALIDATED, "points", "compounds", "grid"),
    output:
        **FITS,
    log:
        f"{LOGS}/fit/{{dataset}}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(480, per_input_mb=340),
        runtime=minutes(8, per_input_mb=90),
    params:
        config=FIT_CONFIG | {"models": INDEPENDENT_MODELS + config["mixtures"]["cosolvent_models"]},
        code=code_hash("fit"),
    script:
        "../workflow/scripts/fit.py"


rule fit_regressed:
    """Fit and cross-validate the models that use the regressed C0 and C1, and so depend on every dataset."""
    input:
        **only(ALL_VALIDATED, "points", "compounds", "grid"),
        rule_variants=REGRESSIONS["rule_variants"],
    output:
        **REGRESSED_FITS,
    log:
        f"{LOGS}/fit_regressed.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(240, per_input_mb=60),
        runtime=minutes(3, per_input_mb=12),
    params:
        config=FIT_CONFIG | {"models": RULE_STUDY.regressed_models},
        companions=RULE_STUDY.companions,
        code=code_hash("fit_regressed"),
    script:
        "../workflow/scripts/fit_regressed.py"


rule fit_vle:
    """Fit each vapour-liquid isotherm of this dataset, under each objective."""
    input:
        **only(VALIDATED, "vle_points", "compounds"),
    output:
        **VLE_FITS,
    log:
        f"{LOGS}/fit_vle/{{dataset}}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(240, per_input_mb=570),
        runtime=minutes(3, per_input_mb=130),
    params:
        config=config["vle"],
        code=code_hash("fit_vle"),
    script:
        "../workflow/scripts/fit_vle.py"


rule model_mixtures:
    """Model mixed solids and cosolvents with Cheng's equations. A binary may come from another dataset."""
    input:
        **only(ALL_VALIDATED, "points", "compounds"),
    output:
        **MIXTURES,
    log:
        f"{LOGS}/model_mixtures.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(270, per_input_mb=260),
        runtime=minutes(2, per_input_mb=4),
    params:
        refit_k=config["mixtures"]["refit_k"],
        code=code_hash("model_mixtures"),
    script:
        "../workflow/scripts/model_mixtures.py"
