from scfsol.pipeline.job import job
from scfsol.pipeline.summaries import summarise_fits
from scfsol.results.storage import write_results

with job(snakemake):
    write_results(summarise_fits(dict(snakemake.input), snakemake.params.models), snakemake.output)
