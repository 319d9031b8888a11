from scfsol.data.thermoml import download_archive
from scfsol.pipeline.running import job

with job(snakemake):
    download_archive(snakemake.output.archive)
