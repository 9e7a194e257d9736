import gzip
import io
import zipfile
from pathlib import Path

import pytest

from sigtables.core.errors import SigtablesError
from sigtables.data import read_raw, size_limits, unpacking

CLEAN = b"t,y\n1,1.5\n2,-2\n3,30.25\n"


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


@pytest.mark.parametrize("small", [8, 1000])
@pytest.mark.parametrize(
    "content",
    [
        gzip.compress(CLEAN),
        gzip.compress(CLEAN[:7]) + gzip.compress(CLEAN[7:]),
        zipped({"a.csv": CLEAN}),
        zipped({"data/": "", "data/a.csv": CLEAN, "__MACOSX/._a.csv": "x", "README.txt": "x", "Metadata_a.csv": "x"}),
    ],
    ids=["gzip", "two parts", "zip", "zip with documentation"],
)
def test_packed_text(series, save, monkeypatch, content, small):
    monkeypatch.setattr(unpacking, "_SMALL", small)
    assert series(content)[0] == [1.5, -2, 30.25]
    assert read_raw(save(content)).text == CLEAN.decode()


def test_a_packed_workbook(sheet):
    workbook = (Path(__file__).parent / "samples" / "series.ods").read_bytes()
    assert sheet(zipped({"a.ods": workbook})).names == ("date", "y", "big")


def test_a_zip_file_with_two_tables(sheet):
    with pytest.raises(SigtablesError, match=r"holds 'a\.csv', 'b\.csv'"):
        sheet(zipped({"a.csv": CLEAN, "b.csv": CLEAN}))


@pytest.mark.parametrize("limit", ["MAX_BYTES", "MAX_CELLS"])
@pytest.mark.parametrize("pack", [gzip.compress, lambda data: zipped({"a": data})])
def test_the_limits_apply_to_the_unpacked_data(save, monkeypatch, limit, pack):
    monkeypatch.setattr(unpacking, "_SMALL", 1000)
    monkeypatch.setattr(size_limits, limit, 10_000)
    with pytest.raises(SigtablesError, match="over the limit of 10,000"):
        read_raw(save(pack(b"1,2\n" * 20_000)))
