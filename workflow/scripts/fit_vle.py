from scfsol.pipeline.job import job
from scfsol.data.parquet import write_tables
from scfsol.pipeline.datasets import read_dataset
from scfsol.vle.options import VleOptions
from scfsol.vle.tables import fit_vle

with job(snakemake):
    tables = fit_vle(read_dataset(snakemake.input), VleOptions.from_config(snakemake.params.config))
    write_tables([tables], snakemake.output)
