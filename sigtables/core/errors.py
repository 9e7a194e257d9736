"""The one exception that sigtables raises on purpose."""

from sigtables.core.pickling import pickled_by_public_name


@pickled_by_public_name
class SigtablesError(ValueError):
    """Bad input, or a result that cannot be computed to the digits requested. It is a ValueError.

    Parameters
    ----------
    message : str
        Names the value, the cause and the remedy.

    Examples
    --------
    >>> import sigtables
    >>> try:
    ...     sigtables.Anderson(30, periods=4)
    ... except sigtables.SigtablesError as error:
    ...     print(error)
    period 4 does not divide N = 30; the nearest valid N is 28 or 32
    """
