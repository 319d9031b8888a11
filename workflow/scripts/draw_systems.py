from scfsol.pipeline.job import job
from scfsol.pipeline.drawing import draw_systems, publish_figures

with job(snakemake):
    output, params = snakemake.output, snakemake.params
    draw_systems(snakemake.input, params.models, params.vle, params.suffix, params.dpi, output.system)
    publish_figures(output.system, output.system_record)
