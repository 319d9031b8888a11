from scfsol.pipeline.job import job
from scfsol.data.parquet import write_tables
from scfsol.pipeline.ingesting import read_raw_file

with job(snakemake):
    params = snakemake.params
    write_tables([read_raw_file(params.file, params.label, params.read_options)], snakemake.output)
