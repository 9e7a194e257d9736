"""The one exception that sigtables raises on purpose."""


class SigtablesError(ValueError):
    """Bad input, or a digit that cannot be settled. The message names the value, the cause and the remedy."""
