from scfsol.pipeline import job

job.run("gathering.appendix_b", snakemake)
