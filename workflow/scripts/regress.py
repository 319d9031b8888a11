from scfsol.pipeline.job import job
from scfsol.data.parquet import read_tables
from scfsol.pipeline.regressing import regress
from scfsol.results.storage import write_results

with job(snakemake):
    params, tables = snakemake.params, read_tables(snakemake.input)
    regressions = regress(tables, params.cubics, params.solids, params.origins, params.forms)
    write_results(regressions, snakemake.output)
