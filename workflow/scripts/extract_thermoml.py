from scfsol.pipeline import job

job.run("ingesting.extract_thermoml", snakemake)
