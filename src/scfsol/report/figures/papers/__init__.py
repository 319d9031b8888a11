"""The counterparts of the source papers' figures."""
