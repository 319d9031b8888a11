"""`auto`: a Gaussian process under a prior that is learnt from other systems."""
