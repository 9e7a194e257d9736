"""Pickles that do not depend on where a class lives inside the package."""

from typing import TypeVar

Class = TypeVar("Class", bound=type)


def pickled_by_public_name(cls: Class) -> Class:
    """Make pickle refer to the class as `sigtables.Name`. Its state must hold plain values, or other such classes."""
    cls.__module__ = "sigtables"
    return cls
