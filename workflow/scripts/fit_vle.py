from scfsol.pipeline import job

job.run("fitting.fit_vle", snakemake)
