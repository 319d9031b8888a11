"""Reproductions of the source papers' tables. A plain fit imports none of this."""
