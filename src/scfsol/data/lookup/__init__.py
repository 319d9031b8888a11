"""Has anyone measured it? An index of the ThermoML Archive's solubilities, kept in the user's cache."""

from scfsol.data.lookup.index import open_index
from scfsol.data.lookup.others import other_laboratories
from scfsol.data.lookup.search import Found, find

__all__ = ["Found", "find", "open_index", "other_laboratories"]
