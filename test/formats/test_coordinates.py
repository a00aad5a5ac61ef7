import contextlib
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from seahold.formats.coordinates import check_position, parse_coordinate


@pytest.mark.parametrize(
    "text",
    [
        *(
            "-8.5125",
            "\u22128,5125",
            "-8.5125°",
            "8.5125 W",
            "w8.5125",
            "-0.85125E1",
            "-８.５１２５",
        ),
        *("8°30.75'W", "W 008° 30,75′", "8 30.75 West", "-8 30.75", "008-30.75W", "8º30.75´W"),
        *("8°30'45\"W", "8° 30′ 45″ W", "8°30’45”W", "8°30'45''W", "8:30:45W", "-8 30 45.0"),
        *("8d30m45sW", "-8d 30m 45s", "8 deg 30 min 45 sec W"),
    ],
)
def test_notations(text):
    assert parse_coordinate(text, "longitude") == pytest.approx(-(8 + 30 / 60 + 45 / 3600))


@pytest.mark.parametrize(
    ("text", "degrees"),
    [("-0 30", -0.5), ("0°30'S", -0.5), ("1d30m0s", 1.5), ("1d30m0S", -1.5), ("1 30 0 s", -1.5)],
)
def test_the_sign_covers_the_whole_angle(text, degrees):
    assert parse_coordinate(text, "latitude") == degrees


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (" ", "missing"),
        ("nan", "not a latitude"),
        ("47.397.771", "not a latitude"),
        ("N47S", "not a latitude"),
        ("1" * 70, "not a latitude"),
        ("8.5E", "swapped"),
        ("-47.5 S", "both a sign and a hemisphere"),
        ("47 60.0", "60 or more"),
        ("47.5 8.5", "fraction before"),
        ("0012.500N", "together"),
    ],
)
def test_refusals(text, cause):
    with pytest.raises(ValueError, match=cause):
        parse_coordinate(text, "latitude")


@pytest.mark.parametrize(
    ("lat", "lon", "cause"),
    [
        (-105.2, 40.1, "swapped"),
        (5_249_000, 465_000, "projected"),
        (10, 181, "longitude 181 is outside"),
        (math.nan, 0, "latitude is missing"),
        (0, math.inf, "longitude is missing or not a finite"),
    ],
)
def test_positions_off_the_earth(lat, lon, cause):
    with pytest.raises(ValueError, match=cause):
        check_position(lat, lon)


@given(st.integers(0, 179), st.integers(0, 59), st.integers(0, 59_999), st.sampled_from("EW"))
def test_degrees_minutes_and_seconds(degrees, minutes, milliseconds, side):
    text = f"{degrees:03}°{minutes:02}'{milliseconds / 1000:06.3f}\"{side}"
    expected = (degrees * 3_600_000 + minutes * 60_000 + milliseconds) / 3_600_000
    found = parse_coordinate(text, "longitude")
    assert found == pytest.approx(expected if side == "E" else -expected, abs=1e-12)


@given(st.text("019.,-°'\" NSEdms", max_size=12))
def test_any_text_gives_a_number_or_a_cause(text):
    with contextlib.suppress(ValueError):
        assert not math.isnan(parse_coordinate(text, "latitude"))
