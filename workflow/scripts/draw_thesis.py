from scfsol.pipeline.drawing import draw_thesis, publish_figures
from scfsol.pipeline.running import job

with job(snakemake):
    output, params = snakemake.output, snakemake.params
    draw_thesis(snakemake.input, params.suffix, params.dpi, output.thesis)
    publish_figures(output.thesis, output.thesis_record)
