from scfsol.pipeline import job

job.run("ingesting.write_reconstruction", snakemake)
