from scfsol.pipeline import job

job.run("fitting.regress", snakemake)
