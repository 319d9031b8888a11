from scfsol.pipeline import job

job.run("ingesting.ingest_file", snakemake)
