"""Summaries and suggestions as a terminal shows them."""

from collections.abc import Callable, Sequence

from edge_client.files.faults import counted
from edge_client.summaries.thresholds import Suggestion
from health_protocol.baselines import Baseline
from health_protocol.summaries import Summary

_BLANK = "-"


def spelled_duration(minutes: float) -> str:
    """As in `40 s`, `55 min`, `2 h` or `2 h 5 min`."""
    if 0 < minutes < 1:
        return f"{minutes * 60:.0f} s"
    hours, rest = divmod(round(minutes), 60)
    return f"{hours:,} h {rest} min".removeprefix("0 h ").removesuffix(" 0 min")


def _duration(minutes: float | None) -> str:
    return _BLANK if minutes is None else "{}:{:02}".format(*divmod(round(minutes), 60))


def _number(value: float | None) -> str:
    return _BLANK if value is None else f"{value:,.0f}"


_COLUMNS: dict[str, Callable[[Summary], str]] = {
    "Measured": lambda s: _duration(s.measured_minutes),
    "Score": lambda s: _number(s.activity_score),
    "Mostly": lambda s: s.dominant_state.lower() if s.dominant_state else _BLANK,
    "Active": lambda s: _duration(s.active_minutes),
    "Sitting": lambda s: _duration(s.sedentary_minutes),
    "Longest": lambda s: _duration(s.longest_sitting_minutes),
    "Reminders": lambda s: _number(s.reminders) if s.dominant_state else _BLANK,
    "Sleep": lambda s: _duration(s.sleep_minutes),
    "Steps": lambda s: _number(s.steps),
    "Resting": lambda s: _number(s.resting_bpm),
    "Coughing": lambda s: _duration(s.coughing_minutes),
}


def summary_lines(summaries: Sequence[Summary]) -> list[str]:
    """A table with a row for each summary, without the columns that nothing was measured for."""
    columns = [[summaries[0].period.title(), *(s.first_day.isoformat() for s in summaries)]]
    for title, cell in _COLUMNS.items():
        cells = [cell(summary) for summary in summaries]
        if set(cells) != {_BLANK}:
            columns.append([title, *cells])
    widths = [max(map(len, column)) for column in columns]
    lines = [
        "  ".join([first.ljust(widths[0]), *map(str.rjust, others, widths[1:])])
        for first, *others in zip(*columns, strict=True)
    ]
    lines += ["", "Times are hours:minutes."]
    if any(summary.activity_score is not None for summary in summaries):
        lines[-1] += " The score is the share of waking time spent moving."
    if postures := summaries[-1].posture_minutes:
        times = (f"{name.replace('_', ' ')} {_duration(time)}" for name, time in postures.items())
        lines.append(f"Postures from {summaries[-1].first_day}: {', '.join(times)}.")
    return lines


def baseline_basis(baseline: Baseline) -> str:
    """What a baseline rests on. A young one is blended with what is typical of everyone."""
    samples = counted(baseline.count, "sample")
    if baseline.personal_share >= 1:
        return samples
    if not baseline.personal_share:
        return f"typical values, not yours: only {samples}"
    return f"{samples} ({baseline.personal_share:.0%}) and typical values"


def describe_suggestion(suggestion: Suggestion) -> str:
    """The thresholds, and how much data they rest on."""
    return (
        f"fidgeting from {suggestion.fidget_g:.3f} g and active from {suggestion.active_g:.3f} g "
        f"(found in {suggestion.measured_minutes / 60:.1f} hours of your movement)"
    )
