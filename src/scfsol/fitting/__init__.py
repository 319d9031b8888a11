"""Fit models to many systems at once: the objectives, the optimisers and the parameters' uncertainty."""
