"""Pictures of tables and tests. matplotlib is an extra, imported only when one is drawn."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from sigtables.core.errors import SigtablesError
from sigtables.plots.results import draw_results
from sigtables.plots.tables import draw_table
from sigtables.stattests.result import Result
from sigtables.tables.table import Table

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def plot(subject: Table | Result | Sequence[Result]) -> "Figure":
    """Draw a table or the result of a test. It needs the extra `plot`.

    Parameters
    ----------
    subject : Table, result of a test, or list of PhasesResult
        A list holds phase tests of one series on several moving averages.

    Returns
    -------
    matplotlib.figure.Figure

    Examples
    --------
    >>> import sigtables
    >>> figure = sigtables.plot(sigtables.durbin_watson_table("15:40", 2))
    >>> figure.axes[0].get_xlabel()
    'N'
    """
    if isinstance(subject, Table):
        return draw_table(subject)
    results = list(subject) if isinstance(subject, list | tuple) else [subject]
    if not results or not all(isinstance(result, Result) for result in results):
        raise SigtablesError(
            f"cannot plot an object of type {type(subject).__name__}; give a table or the result of a test"
        )
    return draw_results([result for result in results if isinstance(result, Result)])
