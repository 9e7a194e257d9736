"""Exact significance points and p-values for serial-correlation and randomness tests.

The names here are the whole public interface; the submodules are internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "1.0.0"

if TYPE_CHECKING:
    from sigtables.api import *  # noqa: F403
else:  # NumPy waits until it is needed, so that `sigtables --help` is instant

    def __getattr__(name: str) -> object:
        if name == "__all__" or (not name.startswith("_") and name in __dir__()):
            return getattr(import_module("sigtables.api"), name)
        raise AttributeError(f"module 'sigtables' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*import_module("sigtables.api").__all__, "__version__"]
