from scfsol.pipeline.job import job
from scfsol.data.thermoml import download_archive

with job(snakemake):
    download_archive(snakemake.output.archive)
