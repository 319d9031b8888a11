"""From a dataset to its tables, in memory; and how tables are stored."""
