"""The scan against Python's `float`, and the block-wise splitter against Python's `csv`."""

import csv
import io
import math
import random
import struct
from decimal import Decimal, localcontext

import numpy as np
import pytest

from sigtables.data import decimal_separator
from sigtables.data.cell_buffer import CellBuffer
from sigtables.data.fast_decimals import scan_numbers
from sigtables.data.number_formats import normalise
from sigtables.data.text import splitting
from sigtables.data.text.dialect import Dialect

PADDING = "0" * 24  # cells at the very start of a buffer are left unparsed


def scanned(texts, mark="."):
    return scan_numbers(CellBuffer.of([PADDING, *texts])[1:], mark).values.tolist()


def bits(value):
    return struct.pack("d", value)


@pytest.mark.parametrize("form", ["{!r}", "{:.17g}", "{:.18e}", "{:+.3E}", "{:.2f}", "{:.0f}"])
@pytest.mark.parametrize("mark", ".,")
def test_ordinary_numbers_are_read_as_float_reads_them(form, mark):
    draw = random.Random(form)
    powers = 150 if "e" in form.lower() else 12
    texts = [form.format(draw.gauss(0, 1) * 10.0 ** draw.randint(-powers, powers)) for _ in range(3000)]
    values = scanned([text.replace(".", mark) for text in texts], mark)
    read = [(value, text) for value, text in zip(values, texts, strict=True) if not math.isnan(value)]
    assert len(read) > 2900  # exact ties are left unparsed
    assert all(bits(value) == bits(float(text)) for value, text in read)


def test_numbers_next_to_a_tie_are_right_or_declined():
    draw = random.Random(2)
    texts = [str(2**53 + odd) for odd in range(1, 200, 2)] + [f"{2**52 + whole}.5" for whole in range(100)]
    # Exact ties whose power of ten is not a double, and so is not formed exactly.
    texts += [f"{(2**53 + odd) * 125}e-3" for odd in range(1, 2000, 2)]
    with localcontext(prec=800):
        for _ in range(2000):
            low = draw.random() * 10.0 ** draw.randint(-100, 100)
            texts.append(f"{(Decimal(low) + Decimal(math.nextafter(low, math.inf))) / 2:.18e}")
    values = scanned(texts)
    assert all(math.isnan(value) or value == float(text) for value, text in zip(values, texts, strict=True))
    assert all(map(math.isnan, values[:1200]))
    assert sum(map(math.isnan, values[1200:])) < 100


def test_nothing_but_a_number_is_read():
    draw = random.Random(3)
    texts = ["".join(draw.choices("0123456789" * 3 + "..,eE+- /:é", k=draw.randrange(27))) for _ in range(8000)]
    texts += ["".join(draw.choices("019.eE+-", k=draw.randrange(7))) for _ in range(8000)]
    read = [(text, value) for text, value in zip(texts, scanned(texts), strict=True) if not math.isnan(value)]
    assert len(read) > 2000
    assert all(normalise(text, ".") == text and bits(float(text)) == bits(value) for text, value in read)


def test_what_is_declined_is_still_read(sheet, monkeypatch):
    monkeypatch.setattr(decimal_separator, "BLOCK_ROWS", 3)
    texts = ["1.5", "5.", "1e-320", "1e300", "0." + "3" * 40, "9007199254740993.0", "-0", "2" * 20 + ".5"]
    values = sheet("y\n" + "\n".join(texts)).values([0])[0]
    assert list(map(bits, values)) == [bits(float(text)) for text in texts]


@pytest.mark.parametrize("quoting", [csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
@pytest.mark.parametrize("delimiter", ",\t¦")
@pytest.mark.parametrize("block", [1, 200, 10**6])
def test_splitting_undoes_csv(monkeypatch, quoting, delimiter, block):
    monkeypatch.setattr(splitting, "BLOCK_BYTES", block)
    draw = random.Random(4)
    pieces = ["1.5", "a", "é", " ", "\xa0", '"', delimiter, "", ""]
    rows = [["".join(draw.choices(pieces, k=2)) for _ in range(draw.randint(2, 4))] for _ in range(150)]
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, quoting=quoting, lineterminator="\n").writerows(rows)
    grid = splitting.split_text(text.getvalue().encode()[:-1], Dialect(delimiter, 0))
    stripped = [[cell.strip() for cell in row] for row in rows]
    assert [grid.cells(line) for line in range(1, 151)] == stripped
    assert list(grid.take(np.arange(1, 151), 2)) == [[*row, ""][2] for row in stripped]
