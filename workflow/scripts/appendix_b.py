from scfsol.pipeline.job import job
from scfsol.data.parquet import write_tables
from scfsol.papers.escobar2006.appendix_b import compare_with_appendix_b

with job(snakemake):
    write_tables([compare_with_appendix_b()], snakemake.output)
