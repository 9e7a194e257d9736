import pytest
from mpmath import mp


@pytest.fixture
def exactly():
    """Digits enough for references that doubles are measured against."""
    with mp.workdps(45):
        yield
