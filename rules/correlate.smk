# Escobar's combination rule: the experimental a12, and the regression of C0 and C1.

# Each route to the solid's fugacity has its own tables. Those from melting data start with fusion_.
ROUTES = ["" if solid == "sublimation" else f"{solid}_" for solid in RULE_STUDY.solids]
COEFFICIENT_TABLES = [f"{route}isotherm_coefficients" for route in ROUTES]
A12 = parquet(f"{PROCESSED}/compute_a12", [*(f"{route}a12" for route in ROUTES), *COEFFICIENT_TABLES])
REGRESSIONS = parquet(
    RESULTS,
    [route + name for route in ROUTES for name in ("correlations", "regressions", "box_cox")]
    + ["rule_coefficients", "rule_variants"],
)
APPENDIX_B = parquet(f"{PROCESSED}/appendix_b", ["appendix_b", "appendix_b_summary"])


rule compute_a12:
    """Back-calculate the solvent-solute attraction a12 from each point, and C0 and C1 of each isotherm."""
    input:
        **only(ALL_VALIDATED, "points", "compounds"),
    output:
        **A12,
    log:
        f"{LOGS}/compute_a12.log",
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(170),
        runtime=minutes(3),
    params:
        cubics=RULE_STUDY.cubics,
        solids=RULE_STUDY.solids,
        code=code_hash("compute_a12"),
    script:
        "../workflow/scripts/compute_a12.py"


rule regress:
    """Regress every form of C0 and C1 on the correlation half of all datasets."""
    input:
        **only(A12, *COEFFICIENT_TABLES),
        halves=HALVES,
    output:
        **REGRESSIONS,
    log:
        f"{LOGS}/regress.log",
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(220),
        runtime=minutes(3),
    params:
        cubics=RULE_STUDY.cubics,
        solids=RULE_STUDY.solids,
        origins=config["correlation"]["origins"],
        forms=config["correlation"]["forms"],
        code=code_hash("regress"),
    script:
        "../workflow/scripts/regress.py"


rule appendix_b:
    """Compare the thesis's Appendix B with our fits, under both readings of its sublimation constants."""
    input:
        RECORDS_MARKER,
    output:
        **APPENDIX_B,
    log:
        f"{LOGS}/appendix_b.log",
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(190),
        runtime=minutes(4),
    params:
        code=code_hash("appendix_b"),
    script:
        "../workflow/scripts/appendix_b.py"
