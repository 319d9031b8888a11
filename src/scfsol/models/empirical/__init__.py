"""Correlations: explicit equations in T, P and the solvent's density."""
