import pytest

from sigtables.data import ReadOptions, read_sheet, select_columns


@pytest.fixture
def save(tmp_path):
    def write(content):
        path = tmp_path / "data.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return str(path)

    return write


@pytest.fixture
def sheet(save):
    return lambda content, **options: read_sheet(save(content), ReadOptions(**options))


@pytest.fixture
def series(sheet):
    """One column of a file as a list, and the notes as one string."""

    def select(content, name="y", order_by=None, drop_missing=False, **options):
        selection = select_columns(sheet(content, **options), [name], order_by=order_by, drop_missing=drop_missing)
        return selection.columns[0].tolist(), "\n".join(selection.notes)

    return select
