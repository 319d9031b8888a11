"""What the workflow's Snakefile and scripts call. The science is in the layers below."""
