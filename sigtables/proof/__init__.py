"""Proves printed digits in ball arithmetic, sharing no numerical code with the rest of sigtables.

The modules `distributions` and `claims` define what is to be proved, and `prove` decides it. docs/lemmas.md has the
mathematics and the order in which to read the modules. flint is imported only when there is something to prove.
"""

import threading
from collections.abc import Sequence

from sigtables.core.errors import SigtablesError
from sigtables.core.parallel import map_in_processes
from sigtables.proof.claims import Claim, Outcome

__all__ = ["Outcome", "prove", "require_flint"]

_FLINT_LOCK = threading.Lock()  # flint has one precision for the whole process, so threads take turns


def require_flint() -> None:
    """Raise an error that names the extra to install, unless python-flint is installed."""
    try:
        import flint  # noqa: F401
    except ImportError:
        raise SigtablesError(
            'a proof needs python-flint; install the extra `proof`, with pip install ".[proof]" in the source folder'
        ) from None


def prove(claims: Sequence[Claim], jobs: int = 1) -> list[Outcome]:
    """Return the outcome of each claim, using up to `jobs` processes."""
    require_flint()
    from sigtables.proof.decisions import decide

    with _FLINT_LOCK:
        return map_in_processes(decide, claims, jobs, "proofs")
