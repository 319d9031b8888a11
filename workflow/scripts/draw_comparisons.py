from scfsol.pipeline.job import job
from scfsol.pipeline.drawing import draw_comparisons, publish_figures

with job(snakemake):
    output, params = snakemake.output, snakemake.params
    draw_comparisons(snakemake.input, params.suffix, params.dpi, output.summary, output.get("cheng"))
    publish_figures(output.summary, output.summary_record)
    if output.get("cheng"):
        publish_figures(output.cheng, output.cheng_record)
