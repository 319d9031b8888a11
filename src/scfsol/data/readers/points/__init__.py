"""From the cells of a table to points: blanks filled in, systems named, numbers read."""
