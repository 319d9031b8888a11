"""Where the tables stand in a grid, and what the lines around them say."""
