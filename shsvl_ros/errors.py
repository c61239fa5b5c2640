"""The one exception that means "the user can mend this"."""


class InputError(ValueError):
    """Bad input. The message names the cause and the mend; commands print it and exit with 2."""
