from scfsol.pipeline.job import job
from scfsol.data.parquet import write_tables
from scfsol.pipeline.datasets import read_datasets
from scfsol.pipeline.regressing import compute_a12

with job(snakemake):
    datasets = read_datasets(snakemake.input.points, snakemake.input.compounds)
    write_tables(compute_a12(datasets, snakemake.params.cubics, snakemake.params.solids), snakemake.output)
