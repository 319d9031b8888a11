"""The tables that a study stores: their columns, their checks, and the order of their rows."""
