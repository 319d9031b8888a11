"""Solubility in CO2 from a molecule's structure, for a solute that nobody has measured."""
