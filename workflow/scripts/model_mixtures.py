from scfsol.pipeline.job import job
from scfsol.data.parquet import read_pooled, write_tables
from scfsol.models.mixtures.tables import model_mixtures
from scfsol.pipeline.datasets import merged_compounds

with job(snakemake):
    points = read_pooled(snakemake.input.points).sort_values("system_id", kind="stable", ignore_index=True)
    compounds = merged_compounds(read_pooled(snakemake.input.compounds))
    write_tables([model_mixtures(points, compounds, refit_k=snakemake.params.refit_k)], snakemake.output)
