"""The report of one file: a page, a workbook and figures, with no Snakemake."""
