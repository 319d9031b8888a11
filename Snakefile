# scfsol: from tables of measurements to fitted, validated and ranked solubility models.

from snakemake.utils import min_version

min_version("9.11.5")


include: "rules/common.smk"
include: "rules/functions.smk"
include: "rules/resources.smk"
include: "rules/ingest.smk"
include: "rules/correlate.smk"
include: "rules/fit.smk"
include: "rules/summaries.smk"
include: "rules/figures.smk"
include: "rules/report.smk"


report: "workflow/report/workflow.rst"


rule gather:
    """Every table, without the figures and the report."""
    input:
        rules.write_spreadsheets.output,
        missing_tables(),


rule all:
    default_target: True
    input:
        rules.write_report.output,
        rules.write_spreadsheets.output,
        FIGURES,
        missing_tables(),
