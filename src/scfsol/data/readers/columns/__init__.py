"""What each column of a table is, and which columns belong together."""
