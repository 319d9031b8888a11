"""The page: one file that opens with the answer, and draws each system in the browser."""
