from scfsol.pipeline.job import job
from scfsol.data.parquet import read_tables, write_tables
from scfsol.data.records import Measurements
from scfsol.pipeline.ingesting import validate

with job(snakemake):
    params = snakemake.params
    measurements = Measurements(**read_tables(snakemake.input))
    tables = validate(measurements, params.config, params.compounds, params.file, params.read_options)
    write_tables([tables], snakemake.output)
