from scfsol.pipeline.job import job
from scfsol.data.parquet import read_table, write_tables
from scfsol.pipeline.datasets import read_datasets
from scfsol.pipeline.fitting import fit_regressed

with job(snakemake):
    paths, params = snakemake.input, snakemake.params
    datasets, grids = read_datasets(paths.points, paths.compounds), map(read_table, paths.grid)
    blocks = fit_regressed(datasets, grids, read_table(paths.rule_variants), params.config, params.companions)
    write_tables(blocks, snakemake.output)
