from scfsol.pipeline.job import job
from scfsol.data.parquet import read_table, write_tables
from scfsol.data.split import isotherm_halves

with job(snakemake):
    datasets = map(read_table, snakemake.input.points)
    halves = ({"halves": isotherm_halves(points, snakemake.params.by)} for points in datasets)
    write_tables(halves, snakemake.output)
