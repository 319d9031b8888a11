# scfsol: from tables of measurements to fitted, validated and ranked solubility models.

from snakemake.utils import min_version

min_version("9.11.5")


include: "rules/common.smk"
include: "rules/resources.smk"
include: "rules/ingest.smk"
include: "rules/correlate.smk"
include: "rules/fit.smk"
include: "rules/vle.smk"
include: "rules/gather.smk"
include: "rules/figures.smk"
include: "rules/report.smk"


report: "workflow/report/workflow.rst"


rule all:
    default_target: True
    input:
        rules.write_report.output,
        rules.gather.output,
        FIGURES,
