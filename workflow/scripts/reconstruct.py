from scfsol.files import atomic
from scfsol.papers.escobar2006.reconstruction import reconstruct
from scfsol.pipeline.running import job

with job(snakemake), atomic(snakemake.output.table) as partial:
    reconstruct().to_csv(partial, index=False)
