"""Lengths of time in words."""

from health_protocol.times import HOUR_MS, MINUTE_MS


def in_words(duration_ms: int) -> str:
    """Such as "40 seconds", "3 minutes" or "2 hours"."""
    if duration_ms < 1.5 * MINUTE_MS:
        return f"{round(duration_ms / 1000)} seconds"
    if duration_ms < 2 * HOUR_MS:
        return f"{round(duration_ms / MINUTE_MS)} minutes"
    return f"{round(duration_ms / HOUR_MS)} hours"
