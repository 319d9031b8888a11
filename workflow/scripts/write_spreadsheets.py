from scfsol.pipeline.job import job
from scfsol.pipeline.spreadsheets import write_spreadsheets

with job(snakemake):
    write_spreadsheets(dict(snakemake.input), snakemake.output.workbook)
