import pytest

from health_protocol.times import DAY_MS
from lambdas.errors import RefusedError
from lambdas.fhir.criteria import DateCriterion

MARCH_MS = 1_740_787_200_000


@pytest.mark.parametrize(
    ("text", "low_ms", "length_ms"),
    [
        ("2025", MARCH_MS - 59 * DAY_MS, 365 * DAY_MS),
        ("2025-02", MARCH_MS - 28 * DAY_MS, 28 * DAY_MS),
        ("2025-03-01", MARCH_MS, DAY_MS),
        ("2025-03-01T01:00+01:00", MARCH_MS, 60_000),
        ("2025-03-01T01:00:00 01:00", MARCH_MS, 1000),
        ("2025-03-01T00:00:00.5Z", MARCH_MS + 500, 100),
        ("2025-03-01T00:00:00.123456Z", MARCH_MS + 123, 1),
    ],
)
def test_a_date_stands_for_the_range_of_its_precision(text, low_ms, length_ms):
    assert DateCriterion.parse(text) == DateCriterion("eq", low_ms, low_ms + length_ms)


@pytest.mark.parametrize(
    ("prefix", "before_within_after"),
    {
        "eq": "-+-", "ne": "+-+", "gt": "--+", "ge": "-++",
        "lt": "+--", "le": "++-", "sa": "--+", "eb": "+--",
    }.items(),
)  # fmt: skip
def test_each_prefix_matches_its_side_and_narrows_no_match_away(prefix, before_within_after):
    criterion = DateCriterion.parse(f"{prefix}2025-03-01")
    from_ms, to_ms = criterion.narrowed(0, 2 * MARCH_MS)
    for time_ms, sign in zip(
        (MARCH_MS - 1, MARCH_MS, MARCH_MS + DAY_MS), before_within_after, strict=True
    ):
        assert criterion.matches(time_ms, time_ms + 1) == (sign == "+")
        assert sign == "-" or from_ms <= time_ms < to_ms


@pytest.mark.parametrize("text", ["today", "ap2025", "2025-13", "2025-02-30", "9999", "0000"])
def test_what_is_no_date_is_refused(text):
    with pytest.raises(RefusedError):
        DateCriterion.parse(text)
