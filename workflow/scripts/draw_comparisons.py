from scfsol.pipeline import job

job.run("drawing.draw_comparisons", snakemake)
