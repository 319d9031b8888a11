"""The exceptions that users are meant to see."""


class InputError(ValueError):
    """Input that cannot be used. The message names the file, row, value and cause, and the remedy."""


class DamagedTableError(InputError):
    """A file that is not a Parquet table as scfsol writes them."""
