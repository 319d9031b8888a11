# High-pressure vapour-liquid equilibrium.


rule fit_vle:
    """Each VLE isotherm of this dataset, under each objective."""
    input:
        dataset=rules.ingest.output.dataset,
    output:
        fits=f"{PARTS}/{{dataset}}/vle_fits.zip",
    log:
        f"{LOGS}/fit_vle/{{dataset}}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(240, per_input_mb=200),
        runtime=minutes(3, per_input_mb=40),
    params:
        config=config["vle"],
        watch=SCIENCE,
    script:
        "../workflow/scripts/fit_vle.py"
