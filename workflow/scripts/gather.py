from scfsol.pipeline import job

job.run("gathering.gather", snakemake)
