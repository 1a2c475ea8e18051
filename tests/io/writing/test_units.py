import math

import pytest

from byway._io.writing.units import show_added, show_length


@pytest.mark.parametrize(
    ("length", "unit", "text"),
    [
        (648.688, "s", "10 min 49 s"),
        (59.7, "s", "1 min"),
        (9.97, "s", "10 s"),
        (3599.8, "s", "1 h"),
        (125, "min", "2 h 5 min"),
        (1234.4, "h", "1,234 h"),
        (12, "ms", "12 ms"),
        (3210, "m", "3.2 km"),
        (999.7, "m", "1.0 km"),
        (0.25, "km", "250 m"),
        (1234.4, "km", "1,234 km"),
        (0.1, "mi", "528 ft"),
        (7920, "ft", "1.5 mi"),
        (1234.5678, "", "1,234.5678"),
        (0, "s", "0"),
        (math.inf, "s", "cut off"),
    ],
)
def test_lengths(length, unit, text):
    assert show_length(length, unit) == text


def test_changes_have_a_sign():
    changes = [show_added(added, "s") for added in (61, -61, 0, math.inf, -math.inf)]
    assert changes == ["+1 min 1 s", "-1 min 1 s", "0", "cut off", "connected"]
