from scfsol.pipeline import job

job.run("fitting.compute_a12", snakemake)
