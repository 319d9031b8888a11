"""The tables that a study stores: their columns, their files, and the summaries over all of its systems."""
