"""The figures of `scfsol report`, a journal's column wide."""
