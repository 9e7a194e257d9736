"""A prover of printed digits, in ball arithmetic. It shares no numerical code with the rest of sigtables.

`distributions` and `claims` say exactly what is to be proved, and `prove` answers. docs/lemmas.md has the mathematics, and the
order in which to read the modules. flint is imported only once there is something to prove.
"""

from collections.abc import Sequence

from sigtables.core.errors import SigtablesError
from sigtables.core.parallel import map_in_processes
from sigtables.proof.claims import Claim, Outcome

__all__ = ["Outcome", "prove", "require_flint"]


def require_flint() -> None:
    """Refuse, naming the extra, unless python-flint is installed."""
    try:
        import flint  # noqa: F401
    except ImportError:
        raise SigtablesError(
            'a proof needs python-flint; install the extra `proof`, with pip install ".[proof]" in the source folder'
        ) from None


def prove(claims: Sequence[Claim], jobs: int = 1) -> list[Outcome]:
    """The outcome of each claim, found on up to `jobs` processes."""
    require_flint()
    from sigtables.proof.decisions import decide

    return map_in_processes(decide, claims, jobs, "proofs")
