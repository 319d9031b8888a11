from scfsol.pipeline.running import job
from scfsol.pipeline.summaries import summarise_vle
from scfsol.results.storage import write_results

with job(snakemake):
    write_results(summarise_vle(dict(snakemake.input), snakemake.params.models), snakemake.output)
