from scfsol.pipeline.job import job
from scfsol.pipeline.summaries import summarise_data
from scfsol.results.storage import write_results

with job(snakemake):
    tables = summarise_data(dict(snakemake.input), snakemake.params.citations, snakemake.params.unused)
    write_results(tables, snakemake.output)
