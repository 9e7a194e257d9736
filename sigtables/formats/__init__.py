"""Turns finished cells into text, Markdown, LaTeX, CSV or JSON. Nothing here computes or rounds."""

from pathlib import Path

from sigtables.errors import SigtablesError
from sigtables.files import PathLike

FORMATS = ("text", "csv", "markdown", "latex", "json")
EXTENSIONS = {
    ".txt": "text",
    ".csv": "csv",
    ".md": "markdown",
    ".markdown": "markdown",
    ".tex": "latex",
    ".json": "json",
}


def format_of(path: PathLike) -> str:
    suffix = Path(path).suffix.lower()
    if suffix and suffix not in EXTENSIONS:
        raise SigtablesError(f"no format has the extension {suffix}; use {', '.join(EXTENSIONS)}, or name the format")
    return EXTENSIONS.get(suffix, "text")
