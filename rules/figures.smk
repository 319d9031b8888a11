# The figures.

FIGURE_FORMAT = config["figures"]["format"]
if config["figures"]["per_system"] is None:
    # The page draws any system on demand, so a large study does without a file for each.
    config["figures"]["per_system"] = not config["use_thermoml"] and len(DATASETS) <= 50


rule draw_thesis:
    """Draw the counterparts of the thesis's Figures 4-1 to 4-5, 5-1 to 5-3 and C-1."""
    input:
        **only(TABLES, "points", "compounds", "curves", "fits"),
        **only(TABLES, "a12", "isotherm_coefficients", "regressions", "box_cox"),
    output:
        **figure_folder("thesis", "thesis", "The new combination rule"),
    log:
        f"{LOGS}/draw_thesis.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(350, per_input_mb=12),
        runtime=minutes(6),
    params:
        suffix=FIGURE_FORMAT,
        dpi=config["figures"]["dpi"],
        code=code_hash("draw_thesis"),
    script:
        "../workflow/scripts/draw_thesis.py"


rule draw_comparisons:
    """Draw the rankings, the VLE objectives, and the counterparts of Cheng's figures."""
    input:
        **only(TABLES, "points", "curves", "ranking", "cosolvent_ranking", "rule_test", "vle_summary"),
        **only(TABLES, "cheng_table2", "cheng_table3", "equation30"),
        **only(TABLES, "mixed_solids", "cosolvents", "cosolvent_laws", "mixture_curves"),
    output:
        **figure_folder("summary", "summary", "Models compared"),
        **(figure_folder("cheng", "cheng", "The cluster model") if config["reproduce_papers"] else {}),
    log:
        f"{LOGS}/draw_comparisons.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(370, per_input_mb=9),
        runtime=minutes(7),
    params:
        suffix=FIGURE_FORMAT,
        dpi=config["figures"]["dpi"],
        code=code_hash("draw_comparisons"),
    script:
        "../workflow/scripts/draw_comparisons.py"


rule draw_systems:
    """Draw each system of one dataset. Redrawn only when this dataset or its fits change."""
    input:
        unpack(vle_fits_to_draw),
        **only(VALIDATED, "points", "vle_points", "compounds"),
        **only(FITS, "fits", "predictions", "curves", "cosolvent_curves"),
    output:
        **figure_folder("system", "systems/{dataset}", "Systems", dataset="{dataset}"),
    log:
        f"{LOGS}/draw_systems/{{dataset}}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(320, per_input_mb=20),
        runtime=minutes(3, per_input_mb=10),
    params:
        models=config["figures"]["system_models"],
        vle=config["vle"],
        suffix=FIGURE_FORMAT,
        dpi=config["figures"]["system_dpi"],
        code=code_hash("draw_systems"),
    script:
        "../workflow/scripts/draw_systems.py"


# What the default target draws.
FIGURES = list(rules.draw_comparisons.output)
if config["reproduce_papers"]:
    FIGURES += rules.draw_thesis.output
if config["figures"]["per_system"]:
    FIGURES += expand(rules.draw_systems.output, dataset=DATASETS)
