# snakemake --profile workflow/profiles/slurm
executor: slurm
jobs: 100
local-cores: 2  # for the tiny rules, which run where Snakemake does
retries: 2  # the second attempt asks for twice the memory and time, the third for three times
keep-going: true
latency-wait: 60  # seconds that a shared disk may take to show a job's output

# squeue needs no accounting database. Most jobs take seconds, so ask sooner than the plugin would.
slurm-status-command: squeue
slurm-init-seconds-before-status-checks: 10

# Without these three lines, jobs go to your default partition. The plugin then guesses the account from
# your earlier jobs, and Slurm takes your default account if it cannot.
# default-resources:
#   slurm_account: my-project
#   slurm_partition: short
