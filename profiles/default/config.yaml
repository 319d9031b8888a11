# Snakemake reads this profile on every run. The first two let a killed run be started again as it was.
rerun-incomplete: true
nolock: true  # scfsol holds a lock of its own, which ends with the process
scheduler: greedy  # the default starts an integer-programming solver before every job
