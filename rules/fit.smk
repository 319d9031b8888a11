# Fit and cross-validate the solubility models.


rule fit:
    """Every model that depends on this dataset alone."""
    input:
        dataset=rules.ingest.output.dataset,
    output:
        fits=f"{PARTS}/{{dataset}}/fits.zip",
    log:
        f"{LOGS}/fit/{{dataset}}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(480, per_input_mb=100),
        runtime=minutes(8, per_input_mb=30),
    params:
        config=fit_config(INDEPENDENT) | {"mixtures": COSOLVENT_MODELS},
        watch=SCIENCE,
    script:
        "../workflow/scripts/fit.py"


rule fit_regressed:
    """The models that use the regressed C0 and C1, and so depend on every dataset."""
    input:
        dataset=rules.ingest.output.dataset,
        coefficients=rules.regress.output.coefficients,
    output:
        fits=f"{PARTS}/{{dataset}}/regressed_fits.zip",
    log:
        f"{LOGS}/fit_regressed/{{dataset}}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(240, per_input_mb=60),
        runtime=minutes(3, per_input_mb=8),
    params:
        config=fit_config(REGRESSED),
        companions=SETTINGS["companions"],
        watch=SCIENCE,
    script:
        "../workflow/scripts/fit_regressed.py"


rule model_mixtures:
    """Mixed solids and cosolvents, whose binary may come from another source."""
    input:
        datasets=each_dataset(rules.ingest.output.dataset),
    output:
        results=f"{PROCESSED}/mixtures.zip",
    log:
        f"{LOGS}/model_mixtures.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(270, per_input_mb=50),
        runtime=minutes(2, per_input_mb=4),
    params:
        refit_k=config["mixtures"]["refit_k"],
        watch=SCIENCE,
    script:
        "../workflow/scripts/model_mixtures.py"
