"""Stores many cells as spans of one byte buffer, so that a long column is processed without a Python loop."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

Indices = NDArray[np.intp]

_SPACE = ord(" ")  # and every byte below it is a control character
_USUAL_PADDING = 24  # spaces; a cell with more is stripped individually


@dataclass(frozen=True)
class CellBuffer:
    """Cell i is the UTF-8 text buffer[starts[i]:ends[i]]. The buffer is never empty."""

    buffer: bytes
    starts: Indices
    ends: Indices

    @classmethod
    def of(cls, texts: Iterable[str]) -> "CellBuffer":
        encoded = [text.encode(errors="replace") for text in texts]
        lengths = np.fromiter(map(len, encoded), np.intp, len(encoded))
        ends = np.cumsum(lengths)
        return cls(b"".join(encoded) + b"\n", ends - lengths, ends)

    @classmethod
    def joined(cls, parts: Sequence["CellBuffer"]) -> "CellBuffer":
        """Concatenate `parts`. A buffer that several of them share is copied only once."""
        buffers = {id(part.buffer): part.buffer for part in parts}
        offsets = dict(zip(buffers, np.cumsum([0, *map(len, buffers.values())]), strict=False))
        starts = np.concatenate([part.starts + offsets[id(part.buffer)] for part in parts])
        ends = np.concatenate([part.ends + offsets[id(part.buffer)] for part in parts])
        return cls(b"".join(buffers.values()), starts, ends)

    def __len__(self) -> int:
        return len(self.starts)

    def __getitem__(self, rows: Indices | slice) -> "CellBuffer":
        return CellBuffer(self.buffer, self.starts[rows], self.ends[rows])

    def __iter__(self) -> Iterator[str]:
        buffer = self.buffer
        return (buffer[start:end].decode() for start, end in zip(self.starts.tolist(), self.ends.tolist(), strict=True))

    @property
    def lengths(self) -> Indices:
        """The length of each cell in bytes."""
        return self.ends - self.starts

    def text(self, row: int) -> str:
        return self.buffer[self.starts[row] : self.ends[row]].decode()

    def bytes_at(self, offsets: Indices) -> NDArray[np.uint8]:
        return np.frombuffer(self.buffer, np.uint8).take(offsets, mode="clip")

    def begin_with(self, initials: bytes) -> NDArray[np.bool_]:
        """Return which cells have one of `initials` as their first byte."""
        wanted = np.zeros(256, dtype=bool)
        wanted[list(initials)] = True
        return wanted[self.bytes_at(self.starts)] & (self.ends > self.starts)

    def equal_to(self, text: str) -> Indices:
        """Return the rows whose cell equals `text`."""
        wanted = text.encode(errors="replace")
        rows = np.flatnonzero(self.lengths == len(wanted))
        for offset, byte in enumerate(wanted):
            rows = rows[self.bytes_at(self.starts[rows] + offset) == byte]
            if not rows.size:
                break
        return rows

    def windows(self, offsets: Indices, width: int) -> NDArray[np.uint8]:
        """Return `width` bytes from each offset. A window that would leave the buffer is moved back inside it."""
        buffer = self.buffer.ljust(width)
        count = len(buffer) - width + 1
        overlapping = np.ndarray(count, f"V{width}", buffer, strides=(1,))
        return overlapping[offsets.clip(0, count - 1)].view(np.uint8).reshape(-1, width)

    def array(self) -> NDArray[Any]:
        """Return the cells as a NumPy array: of bytes if they are all ASCII, and otherwise of str."""
        lengths = self.lengths
        width = int(lengths.max(initial=1))
        table = self.windows(self.starts, width)
        if lengths.min(initial=width) < width:
            table *= np.arange(width) < lengths[:, None]
        texts = table.view(f"S{width}").ravel()
        for row in np.flatnonzero(self.starts + width > len(self.buffer)):
            texts[row] = self.buffer[self.starts[row] : self.ends[row]]
        if table.max(initial=0) < 0x80:
            return texts
        return np.array([text.decode() for text in texts.tolist()])

    def stripped(self) -> "CellBuffer":
        """Return the cells without leading and trailing white space."""
        starts, ends = self.starts.copy(), self.ends.copy()
        rows = np.flatnonzero((self.bytes_at(starts) <= _SPACE) | (self.bytes_at(ends - 1) <= _SPACE))
        for _ in range(_USUAL_PADDING):
            rows = rows[starts[rows] < ends[rows]]
            if not rows.size:
                break
            leading = self.bytes_at(starts[rows]) <= _SPACE
            starts[rows] += leading
            trailing = (self.bytes_at(ends[rows] - 1) <= _SPACE) & (starts[rows] < ends[rows])
            ends[rows] -= trailing
            rows = rows[leading | trailing]
        cells = CellBuffer(self.buffer, starts, ends)
        for row in np.union1d(rows, cells._with_wide_spaces()):
            text = cells.text(row)
            starts[row] = ends[row] - len(text.lstrip().encode())
            ends[row] = starts[row] + len(text.strip().encode())
        return cells

    def _with_wide_spaces(self) -> Indices:
        """Return the rows that may begin or end with a non-ASCII space, such as the no-break space."""
        rows = np.flatnonzero((self.bytes_at(self.starts) >= 0x80) | (self.bytes_at(self.ends - 1) >= 0x80))
        starts, ends = self.starts[rows], self.ends[rows]
        found = np.zeros(len(rows), dtype=bool)
        for prefix in b"\xc2\x85", b"\xc2\xa0", b"\xe1\x9a", b"\xe2\x80", b"\xe2\x81", b"\xe3\x80":
            size = 2 if prefix[0] == 0xC2 else 3  # bytes in the character
            for offsets in starts, ends - size:
                found |= (self.bytes_at(offsets) == prefix[0]) & (self.bytes_at(offsets + 1) == prefix[1])
        return rows[found]
