from scfsol.pipeline.job import job
from scfsol.data.parquet import write_tables
from scfsol.files import atomic
from scfsol.papers.escobar2006.reconstruction import reconstruct
from scfsol.pipeline.ingesting import read_raw_file

with job(snakemake):
    with atomic(snakemake.output.table) as partial:
        reconstruct().to_csv(partial, index=False)
    tables = read_raw_file(snakemake.output.table, "reconstructed.csv", {})
    write_tables([tables], {name: snakemake.output[name][0] for name in tables})
