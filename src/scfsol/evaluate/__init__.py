"""What is done with any model: tables of fits, validation, ranking, prediction and saving."""
