# The figures.

FIGURE_FORMAT = config["figures"]["format"]
FIGURE_FILES = [f"{{figure}}.{FIGURE_FORMAT}"]  # what `snakemake --report` lists of a folder
STORED = {Path(path).stem: path for path in TABLES if path.endswith(".parquet")}
THESIS_TABLES = "points compounds curves a12 isotherm_coefficients regressions box_cox fits".split()
COMPARISON_TABLES = "points curves ranking vle_summary cheng_table2 cheng_table3 equation30".split()
COMPARISON_TABLES += "mixed_solids cosolvents cosolvent_laws mixture_curves cosolvent_ranking".split()
COMPARISON_TABLES += ["rule_test"]


rule draw_thesis:
    """The counterparts of the thesis's Figures 4-1 to 4-5, 5-1 to 5-3 and C-1."""
    input:
        tables=[STORED[name] for name in THESIS_TABLES],
    output:
        folder=report(
            directory(f"{RESULTS}/figures/thesis"),
            patterns=FIGURE_FILES,
            caption="../workflow/report/thesis.rst",
            category="The new combination rule",
            labels={"figure": "{figure}"},
        ),
    log:
        f"{LOGS}/draw_thesis.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(350, per_input_mb=5),
        runtime=minutes(6),
    params:
        suffix=FIGURE_FORMAT,
        dpi=config["figures"]["dpi"],
        watch=PRESENTATION,
    script:
        "../workflow/scripts/draw_thesis.py"


rule draw_comparisons:
    """The rankings, the VLE objectives, and the counterparts of Cheng's figures."""
    input:
        tables=[STORED[name] for name in COMPARISON_TABLES],
    output:
        summary=report(
            directory(f"{RESULTS}/figures/summary"),
            patterns=FIGURE_FILES,
            caption="../workflow/report/summary.rst",
            category="Models compared",
            labels={"figure": "{figure}"},
        ),
        cheng=report(
            directory(f"{RESULTS}/figures/cheng"),
            patterns=FIGURE_FILES,
            caption="../workflow/report/cheng.rst",
            category="The cluster model",
            labels={"figure": "{figure}"},
        ),
    log:
        f"{LOGS}/draw_comparisons.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(370, per_input_mb=6),
        runtime=minutes(7),
    params:
        suffix=FIGURE_FORMAT,
        dpi=config["figures"]["dpi"],
        watch=PRESENTATION,
    script:
        "../workflow/scripts/draw_comparisons.py"


rule draw_systems:
    """Each system of one dataset. It reads nothing pooled, so no other file's change redraws it."""
    input:
        dataset=rules.ingest.output.dataset,
        fits=rules.fit.output.fits,
        vle_fits=rules.fit_vle.output.fits,
    output:
        folder=report(
            directory(f"{SYSTEM_FIGURES}/{{dataset}}"),
            patterns=FIGURE_FILES,
            caption="../workflow/report/system.rst",
            category="Systems",
            labels={"dataset": "{dataset}", "figure": "{figure}"},
        ),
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
        watch=PRESENTATION,
    script:
        "../workflow/scripts/draw_systems.py"


# What the default target draws.
FIGURES = [*rules.draw_thesis.output, *rules.draw_comparisons.output]
if config["figures"]["per_system"]:
    FIGURES += each_dataset(rules.draw_systems.output.folder)
