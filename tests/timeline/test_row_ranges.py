import pytest

from sigtables.timeline.row_ranges import format_ranges


@pytest.mark.parametrize(
    ("numbers", "text"),
    [
        ([], ""),
        ([3], "3"),
        ([3, 4], "3, 4"),
        (range(13, 457), "13–456"),
        ([9, 8, 7, 2], "2, 7–9"),
        ([1, 3, 5, 6, 7, 9, 11, 13, 14, 15], "1, 3, 5–7, 9, 11 and 3 more"),
    ],
)
def test_consecutive_numbers_become_a_range(numbers, text):
    assert format_ranges(list(numbers)) == text
