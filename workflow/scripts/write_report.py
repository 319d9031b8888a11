from scfsol.pipeline import job

job.run("reporting.write_report", snakemake)
