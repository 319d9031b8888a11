from scfsol.pipeline.job import job
from scfsol.pipeline.summaries import summarise_papers
from scfsol.results.storage import write_results

with job(snakemake):
    write_results(summarise_papers(dict(snakemake.input), snakemake.params.models), snakemake.output)
