from scfsol.pipeline.job import job
from scfsol.data.parquet import write_tables
from scfsol.data.thermoml import read_archive
from scfsol.pipeline.ingesting import shard_of

if __name__ == "__main__":  # the processes that share the reading import this script too
    with job(snakemake):
        archive = read_archive(snakemake.params.archive, snakemake.params.dois, cores=snakemake.threads)
        n_shards = len(snakemake.output.solubility)
        for shard in range(n_shards):
            paths = {name: files[shard] for name, files in snakemake.output.items()}
            write_tables([shard_of(archive, shard, n_shards)], paths)
