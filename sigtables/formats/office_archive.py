"""Makes the zip archives of Word files and workbooks reproducible."""

import io
import zipfile
from datetime import datetime

EPOCH = datetime(1980, 1, 1)  # the earliest date that a zip archive can hold


def undated(archive: bytes) -> bytes:
    """Remove the timestamps from an archive, so that the same table always gives the same bytes."""
    out = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(archive)) as source, zipfile.ZipFile(out, "w") as target:
        for name in source.namelist():
            target.writestr(zipfile.ZipInfo(name), source.read(name), zipfile.ZIP_DEFLATED)
    return out.getvalue()
