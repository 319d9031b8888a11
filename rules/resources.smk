# What a job asks of a cluster. Each rule gives what it was measured to use; docs/guide/hpc.md says how.

from math import ceil

SNAKEMAKE_MB = 370  # under Slurm, two Snakemake processes of 180 MB stand above each job's own
MEMORY_MARGIN = 1.25
TIME_MARGIN = 5  # nodes differ, and a user may fit more models than the default ones
START_MINUTES = 5  # imports from a busy shared disk


def memory(mb, per_input_mb=0):
    """`mem_mb` for a job that peaks at `mb`, plus `per_input_mb` for each MB of its input files."""

    def request(wildcards, input, attempt):
        return attempt * ceil(SNAKEMAKE_MB + MEMORY_MARGIN * _scaled(mb, per_input_mb, input))

    return request


def minutes(seconds, per_input_mb=0):
    """`runtime` for a job that takes `seconds`, plus `per_input_mb` for each MB of its input files."""

    def request(wildcards, input, attempt):
        return attempt * ceil(START_MINUTES + TIME_MARGIN * _scaled(seconds, per_input_mb, input) / 60)

    return request


def _scaled(base, per_input_mb, input):
    return base + per_input_mb * input.size_mb if per_input_mb else base
