"""Unpacks a gzip file, or a zip file that holds one table, within the limits on size."""

import gzip
import io
import re
import zipfile
from collections.abc import Callable, Iterator
from typing import IO

from sigtables.core.arguments import format_list
from sigtables.core.errors import SigtablesError
from sigtables.data import size_limits
from sigtables.data.options import ReadOptions
from sigtables.data.text.cell_count import BLOCK_BYTES, check_pieces

_WORKBOOK_PARTS = {"[Content_Types].xml", "_rels/.rels", "content.xml"}
_HIDDEN = re.compile(r"(?:^|/)(?:\.[^/]|__MACOSX/)|/$").search
_DOCUMENTATION = re.compile(r"(?:^|/)(?:read_?me|licen[cs]e)|meta_?data[^/]*$|\.(?:pdf|html?|md|docx?)$", re.I).search
_MARGIN = 1.5  # by which an extrapolated size must exceed the limit; a file nearer to it is measured
_SMALL = 1 << 26  # bytes that are unpacked without first being counted


class _SmallReads(io.BytesIO):
    """A gzip file that is read in small pieces, so that its position shows how much has been unpacked."""

    def read(self, size: int | None = -1) -> bytes:
        return super().read(min(size or 0, io.DEFAULT_BUFFER_SIZE))

    def unpacked_size(self) -> int:
        """Estimate the size once `_SMALL` bytes are unpacked. The last four bytes record it, but only modulo 2³²."""
        data = self.getvalue()
        return max(int.from_bytes(data[-4:], "little"), int(_SMALL * len(data) / self.tell() / _MARGIN))


def unpack(data: bytes, options: ReadOptions) -> tuple[bytes, str | None]:
    """Return the unpacked data, or else `data`, and the name of the member if a zip file has others."""
    try:
        if data.startswith(b"\x1f\x8b"):
            packed = _SmallReads(data)
            with gzip.GzipFile(fileobj=packed) as stream:
                return _read(stream, packed.unpacked_size, options), None
        if data.startswith(b"PK\x03\x04") and zipfile.is_zipfile(io.BytesIO(data)):
            archive = zipfile.ZipFile(io.BytesIO(data))
            if not _WORKBOOK_PARTS & set(archive.namelist()):
                names = [name for name in archive.namelist() if not _HIDDEN(name)]
                name = _only_table(names)
                with archive.open(name) as member:
                    table = _read(member, lambda: archive.getinfo(name).file_size, options)
                return table, name if len(names) > 1 else None
    except (SigtablesError, MemoryError):
        raise
    except Exception:  # each method of compression has its own errors
        raise SigtablesError("the packed file is damaged or has a password; unpack it, or get it again") from None
    return data, None


def _only_table(names: list[str]) -> str:
    tables = [name for name in names if not _DOCUMENTATION(name)] or names
    if len(tables) != 1:
        listed = format_list([repr(name) for name in tables], 5) or "no file"
        raise SigtablesError(f"the zip file holds {listed}; unpack it, and give the file that holds the table")
    return tables[0]


def _read(stream: IO[bytes] | gzip.GzipFile, expected_size: Callable[[], int], options: ReadOptions) -> bytes:
    """Read a stream. A long one is first measured without being kept, since its expected size may be false."""
    data = stream.read(_SMALL)
    size_limits.check_bytes(len(data))
    if len(data) < _SMALL:
        return data
    size_limits.check_bytes(expected_size())
    stream.seek(0)
    pieces = _pieces(stream)
    check_pieces(pieces, options)
    for _ in pieces:
        pass
    stream.seek(0)
    return stream.read()


def _pieces(stream: IO[bytes] | gzip.GzipFile) -> Iterator[bytes]:
    while piece := stream.read(BLOCK_BYTES):
        size_limits.check_bytes(stream.tell())
        yield piece
