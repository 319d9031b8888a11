from scfsol.pipeline.job import job
from scfsol.data.parquet import read_table, write_tables
from scfsol.pipeline.datasets import read_dataset
from scfsol.pipeline.fitting import fit

with job(snakemake):
    dataset, grid = read_dataset(snakemake.input), read_table(snakemake.input.grid)
    write_tables(fit(dataset, grid, snakemake.params.config), snakemake.output)
