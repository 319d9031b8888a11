from scfsol.pipeline import job

job.run("gathering.mixtures", snakemake)
