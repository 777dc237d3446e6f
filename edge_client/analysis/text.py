"""An analysis as a terminal shows it."""

from collections.abc import Iterator

from edge_client.analysis.result import Range, Result
from edge_client.files.faults import counted, printable
from edge_client.summaries.text import baseline_basis, spelled_duration, summary_lines
from health_protocol.alerts import AlertKind
from health_protocol.baselines import Baseline

# Years of an export would bury the rest. `--json` and `--alerts` have everything.
_MOST_DAYS = 31
_MOST_ALERTS = 50


def describe(result: Result) -> str:
    """The whole result, in paragraphs."""
    parts = (_overview, _activities, _baselines, _days, _alerts, _notes)
    paragraphs = ("\n".join(part(result)) for part in parts)
    return "\n\n".join(paragraph for paragraph in paragraphs if paragraph)


def _overview(result: Result) -> Iterator[str]:
    yield printable(", ".join(result.files))
    read = f"{counted(result.samples, 'sample')} from {counted(result.rows, 'row')}"
    skipped = f" ({result.skipped_rows:,} skipped)" if result.skipped_rows else ""
    span = f", {_clock(result.start)} to {_clock(result.end)}" if result.samples else ""
    yield f"  {read}{skipped}{span}"
    if result.gaps:
        yield f"  {counted(result.gaps, 'gap')}, {spelled_duration(result.gap_minutes)} in all"
    if result.heart_rate:
        yield f"  Heart rate: {_range(result.heart_rate, ' bpm')}"
    if result.spo2:
        yield f"  SpO2: {_range(result.spo2, '%')}"
    if result.steps:
        yield f"  Steps: {result.steps:,}"


def _activities(result: Result) -> Iterator[str]:
    if total := sum(result.activity_minutes.values()):
        yield "Activity"
        for activity, minutes in result.activity_minutes.items():
            yield f"  {activity:<10}{spelled_duration(minutes):>14}{minutes / total:>6.0%}"


def _baselines(result: Result) -> Iterator[str]:
    if result.baselines:
        yield "Baselines: usual heart rate, over the last 7 days"
        yield from map(_baseline, result.baselines)


def _baseline(baseline: Baseline) -> str:
    usual = f"{baseline.p10_bpm:.0f} to {baseline.p90_bpm:.0f} bpm"
    return (
        f"  {baseline.activity or 'Unknown':<10}{usual:>14}   mean {baseline.mean_bpm:.0f}, "
        f"from {baseline_basis(baseline)}"
    )


def _days(result: Result) -> Iterator[str]:
    if result.days:
        cut = len(result.days) > _MOST_DAYS
        yield f"Days: the last {_MOST_DAYS} of {len(result.days):,}" if cut else "Days"
        yield from (f"  {line}" for line in summary_lines(result.days[-_MOST_DAYS:]) if line)


def _alerts(result: Result) -> Iterator[str]:
    alerts = [alert for alert in result.alerts if alert.kind is not AlertKind.SEDENTARY]
    cut = f", of which the last {_MOST_ALERTS}" if len(alerts) > _MOST_ALERTS else ""
    yield f"Alerts: {len(alerts) or 'none'}{cut}"
    for alert in alerts[-_MOST_ALERTS:]:
        cleared = f" (all clear {_clock(alert.cleared_at)})" if alert.cleared_at else ""
        yield f"  {_clock(alert.timestamp)}  {alert.severity:<8}  {alert.message}{cleared}"
    if reminders := len(result.alerts) - len(alerts):
        yield f"Sitting reminders: {reminders:,}"


def _notes(result: Result) -> Iterator[str]:
    yield from (f"Note: {note}" for note in result.notes)
    yield "vitaledge is not a medical device: an alert means unusual for you, and no more."


def _range(found: Range, unit: str) -> str:
    return (
        f"mean {found.mean:.1f}{unit}, {found.lowest:.0f} to {found.highest:.0f}, "
        f"from {counted(found.readings, 'reading')} in {counted(found.minutes, 'minute')}"
    )


def _clock(iso: str | None) -> str:
    return (iso or "")[:16].replace("T", " ")
