"""The optimisers. Each solves many small problems at once."""
