"""Vapour-liquid equilibrium: its model, objectives, search and tables."""
