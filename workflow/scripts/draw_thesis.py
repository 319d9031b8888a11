from scfsol.pipeline.job import job
from scfsol.pipeline.drawing import draw_thesis, publish_figures

with job(snakemake):
    output, params = snakemake.output, snakemake.params
    draw_thesis(snakemake.input, params.suffix, params.dpi, output.thesis)
    publish_figures(output.thesis, output.thesis_record)
