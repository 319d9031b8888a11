from scfsol.pipeline import job

job.run("ingesting.download_thermoml", snakemake)
