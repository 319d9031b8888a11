"""The regressions, tests and appendix of Escobar's thesis."""
