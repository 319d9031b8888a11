# The new combination rule: experimental a12, and the regression of C0 and C1.


rule compute_a12:
    """a12, xi and psi of each point, and C0 and C1 of each isotherm."""
    input:
        dataset=rules.ingest.output.dataset,
    output:
        a12=f"{PARTS}/{{dataset}}/a12.zip",
    log:
        f"{LOGS}/compute_a12/{{dataset}}.log",
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(170),
        runtime=minutes(3),
    params:
        cubics=CUBICS,
        solids=SETTINGS["solids"],
        watch=SCIENCE,
    script:
        "../workflow/scripts/compute_a12.py"


rule regress:
    """Every form of C0 and C1, on the correlation half of all datasets."""
    input:
        a12=each_dataset(rules.compute_a12.output.a12),
    output:
        coefficients=f"{PROCESSED}/regression.zip",
    log:
        f"{LOGS}/regress.log",
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(220),
        runtime=minutes(3),
    params:
        cubics=CUBICS,
        solids=SETTINGS["solids"],
        origins=config["correlation"]["origins"],
        forms=config["correlation"]["forms"],
        watch=SCIENCE,
    script:
        "../workflow/scripts/regress.py"


rule appendix_b:
    """The thesis's Appendix B beside our fits, under both readings of its sublimation constants."""
    input:
        watch=RECORDS,
    output:
        comparison=f"{PROCESSED}/appendix_b.zip",
    log:
        f"{LOGS}/appendix_b.log",
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(190),
        runtime=minutes(4),
    params:
        watch=SCIENCE,
    script:
        "../workflow/scripts/appendix_b.py"
