from pathlib import Path

from scfsol.pipeline.job import job
from scfsol.pipeline.changes import checksums
from scfsol.pipeline.leftovers import remove_leftovers
from scfsol.pipeline.reporting import write_report

with job(snakemake):
    params, tables = snakemake.params, dict(snakemake.input)
    results, closing_file = Path(snakemake.output.page).parent, Path(snakemake.output.closing_lines)
    downloads = checksums(Path(path) for path in snakemake.input if path not in tables.values())
    closing = write_report(tables, params.csv_files, params.config, params.checksums | downloads, results)
    closing_file.write_text(closing, encoding="utf-8")
    remove_leftovers(results, closing_file.parent, Path(snakemake.log[0]).parent, **params.still_needed)
