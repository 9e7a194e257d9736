"""The Style class: an output format and its options, validated before any work is done."""

import re
from dataclasses import dataclass
from importlib.util import find_spec

from sigtables.core.arguments import as_bool, as_choice
from sigtables.core.errors import SigtablesError
from sigtables.formats import FORMATS, TIDY_FORMATS
from sigtables.formats.markup import one_line

# The labels that each format allows: a pattern, and its description for an error message.
_NAME = (r"[A-Za-z0-9][A-Za-z0-9_:.-]*(?<![:.])", "letters, digits and _ : . -, as in tab:bounds")
_LABELS = {
    "latex": _NAME,
    "typst": _NAME,
    "html": _NAME,
    "markdown": _NAME,
    "docx": (r"[A-Za-z][A-Za-z0-9_:.-]{0,39}", "a letter, then up to 39 letters, digits and _ : . -, as in tab_bounds"),
    # A named range may not look like a cell address, such as AB12 or R1C2.
    "xlsx": (
        r"(?i)(?![a-z]{1,3}[0-9]+$|(r[0-9]*)?(c[0-9]*)?$)[a-z_][a-z0-9_.]{0,254}",
        "a letter, then letters, digits and _ ., but not a cell address, as in tab_bounds",
    ),
}


@dataclass(frozen=True)
class Style:
    """An output format and its options. The fields are the parameters of `Table.render`."""

    format: str = "text"
    standalone: bool = False  # ignored by formats that are always complete documents
    float: bool = False
    caption: str | None = None
    label: str | None = None

    def __post_init__(self) -> None:
        as_choice(self.format, "format", FORMATS)
        as_bool(self.standalone, "standalone")
        if as_bool(self.float, "float") and self.format != "latex":
            raise SigtablesError(f"float is only for LaTeX, but the format is {self.format}; leave it out")
        if self.caption is not None:
            _require_caption(self.caption, self.format)
        if self.label is not None:
            _require_label(self.label, self.format)
        if self.format == "docx" and find_spec("docx") is None:
            raise SigtablesError('Word files need python-docx; run pip install ".[formats]" in a checkout')


def _require_caption(caption: object, format: str) -> None:
    if not isinstance(caption, str):
        raise SigtablesError(f"the caption must be text, not {type(caption).__name__}")
    if not one_line(caption).strip():
        raise SigtablesError("the caption is empty; leave it out to keep the default title")
    if format in TIDY_FORMATS:
        raise SigtablesError(f"{format} cannot have a caption; leave it out, or choose another format")


def _require_label(label: object, format: str) -> None:
    if not isinstance(label, str):
        raise SigtablesError(f"the label must be text, not {type(label).__name__}")
    if format not in _LABELS:
        raise SigtablesError(f"{format} cannot have a label; leave it out, or choose from {', '.join(_LABELS)}")
    pattern, rule = _LABELS[format]
    if not (label.isascii() and re.fullmatch(pattern, label)):
        raise SigtablesError(f"{format} cannot take the label {label[:60]!r}; use {rule}")
