"""What the report says. Its words and tables need no script; only its charts do."""

from collections.abc import Callable, Iterator, Sequence
from datetime import date, tzinfo
from typing import Any

from edge_client import __version__
from edge_client.report.embedding import self_contained
from edge_client.report.markup import chart, facts, legend, section, table, text
from edge_client.report.outline import EXCERPT_MARGIN_MS, Episode, Outline
from edge_client.summaries.days import Summariser
from edge_client.summaries.text import baseline_basis, spelled_duration
from health_protocol.alerts import Event
from health_protocol.baselines import Baseline
from health_protocol.plain import to_plain
from health_protocol.preferences import Limits
from health_protocol.rollups import Rollup, combine
from health_protocol.samples import Sample
from health_protocol.summaries import Summary
from health_protocol.times import DAY_MS, local_time

# Beyond these the tables would run to more pages than a doctor reads.
_MOST_DAYS = 31
_MOST_ALERTS = 60
_LEAST_TREND_DAYS = 3
_TRENDS = {
    "resting_bpm": ("resting", "Resting heart rate"),
    "sleep_minutes": ("sleep", "Sleep"),
    "steps": ("steps", "Steps"),
    "sedentary_minutes": ("sitting", "Sitting"),
}
_HEART_KEYS = {
    "line": "Average",
    "spread": "Lowest to highest",
    "usual": "Usual for the activity",
    "alert": "Alert",
}
_CAUTION = (
    f"Made by vitaledge {__version__}, which is not a medical device. An alert means unusual for "
    "this person, and is no diagnosis. Activity and sleep are estimates. Times are the wearer's."
)


class Report:
    """Takes a recording's samples and events as they come, and then gives the page."""

    def __init__(self, zone: tzinfo) -> None:
        self._outline = Outline(zone)
        self._summariser = Summariser(zone)

    def add(self, samples: Sequence[Sample], events: Sequence[Event]) -> None:
        self._outline.add(samples, events)
        self._summariser.add(samples, events)

    def render(
        self, *, files: Sequence[str], baselines: Sequence[Baseline], notes: Sequence[str]
    ) -> str:
        outline, days = self._outline, self._summariser.summaries()
        total = combine(0, list(outline.rollups.values()))
        span = "No samples"
        if outline.first_ms is not None:
            span = f"{_clock(outline.first_ms)} to {_clock(outline.end_ms)}"
        parts = [
            text("h1", "Health report"),
            text("p", f"{span} · {', '.join(files)}", "muted"),
            facts(_overview(total, days, len(outline.episodes))),
            *_signals(total),
            *_alerts(outline),
            *_trends(days),
            *_tables(days, baselines),
            section("Notes", *(text("p", note, "note") for note in (*notes, _CAUTION))),
        ]
        return self_contained(f"Health report, {span}", "\n".join(parts), _figures(outline, days))


def _overview(total: Rollup, days: Sequence[Summary], alerts: int) -> Iterator[tuple[str, str]]:
    yield "Measured", spelled_duration(sum(day.measured_minutes for day in days))
    if heart := total.heart_rate:
        yield "Mean heart rate", f"{heart.mean:.0f} bpm"
        yield "Lowest to highest", f"{heart.low:.0f}–{heart.high:.0f} bpm"
    if resting := [day.resting_bpm for day in days if day.resting_bpm]:
        yield "Resting heart rate", f"{sum(resting) / len(resting):.0f} bpm"
    if oxygen := total.spo2:
        yield "Mean blood oxygen", f"{oxygen.mean:.0f}%"
        yield "Lowest blood oxygen", f"{oxygen.low:.0f}%"
    if total.steps:
        yield "Steps", f"{total.steps:,}"
    yield "Alerts", f"{alerts:,}"


def _signals(total: Rollup) -> Iterator[str]:
    if total.heart_rate:
        yield section("Heart rate", chart("heart", "Heart rate"), legend(_HEART_KEYS))
    if total.spo2:
        yield section("Blood oxygen", chart("oxygen", "Blood oxygen"))
    if total.activity_s:
        yield section("Activity", chart("timeline", "Activity timeline"))


def _alerts(outline: Outline) -> Iterator[str]:
    episodes = sorted(
        outline.episodes.values(), key=lambda e: (e.alert.severity.rank, e.alert.timestamp_ms)
    )
    if not episodes:
        yield section("Alerts", text("p", "None was raised."))
        return
    rows = (
        (_raised(e), e.alert.severity.capitalize(), _lasted(e), e.alert.message)
        for e in sorted(episodes[-_MOST_ALERTS:], key=lambda e: e.alert.timestamp_ms)
    )
    cut = f": the {_MOST_ALERTS} most severe" if len(episodes) > _MOST_ALERTS else ""
    yield section(f"Alerts{cut}", table(("When", "Severity", "Lasted", "What was seen"), rows))
    for number, episode in enumerate(_in_time_order(outline.charted)):
        title = f"Around the alert of {_raised(episode)}"
        kind = "oxygen" if episode.alert.kind == "spo2" else "heart"
        message = text("p", episode.alert.message, "note")
        yield section(title, message, chart(kind, title, number), heading="h3")


def _trends(days: Sequence[Summary]) -> Iterator[str]:
    for name, (kind, title) in _TRENDS.items():
        if sum(bool(getattr(day, name)) for day in days) >= _LEAST_TREND_DAYS:
            yield section(title, chart(kind, f"{title} for each day"))


def _tables(days: Sequence[Summary], baselines: Sequence[Baseline]) -> Iterator[str]:
    if days:
        heads = ("Day", "Measured", "Resting bpm", "Sleep", "Steps", "Active", "Sitting")
        cut = f": the last {_MOST_DAYS} of {len(days):,}" if len(days) > _MOST_DAYS else ""
        yield section(f"Day by day{cut}", table(heads, map(_day_row, days[-_MOST_DAYS:])))
    if baselines:
        rows = (
            (
                baseline.activity or "Not known",
                f"{baseline.p10_bpm:.0f}–{baseline.p90_bpm:.0f} bpm",
                f"{baseline.mean_bpm:.0f} bpm",
                baseline_basis(baseline),
            )
            for baseline in baselines
        )
        usual = table(("Activity", "80% of the time", "Mean", "Rests on"), rows)
        yield section("Usual heart rate, over the last 7 days", usual)


def _day_row(day: Summary) -> list[str]:
    cells: list[tuple[float | None, Callable[[float], str]]] = [
        (day.measured_minutes, spelled_duration),
        (day.resting_bpm, "{:.0f}".format),
        (day.sleep_minutes, spelled_duration),
        (day.steps, "{:,}".format),
        (day.active_minutes, spelled_duration),
        (day.sedentary_minutes, spelled_duration),
    ]
    shown = ("–" if value is None else show(value) for value, show in cells)
    return [f"{day.first_day:%a %Y-%m-%d}", *shown]


def _figures(outline: Outline, days: Sequence[Summary]) -> dict[str, Any]:
    """What `dashboard/report.js` draws from."""
    rollups = sorted(outline.rollups.items())
    return {
        "stepMs": outline.step_ms,
        "rollups": [rollup.to_json() | {"startMs": start_ms} for start_ms, rollup in rollups],
        "marksMs": [_wall_ms(episode) for episode in outline.episodes.values()],
        "days": [day.to_json() | {"startMs": _day_ms(day.first_day)} for day in days],
        "lowSpo2": Limits().low_spo2,
        "excerpts": [_excerpt(episode) for episode in _in_time_order(outline.charted)],
    }


def _excerpt(episode: Episode) -> dict[str, Any]:
    at_ms = _wall_ms(episode)
    return {
        "range": [at_ms - EXCERPT_MARGIN_MS, at_ms + EXCERPT_MARGIN_MS],
        "marksMs": [at_ms],
        "samples": [
            to_plain(sample, "", "") | {"timestamp": sample.timestamp_ms + episode.utc_offset_ms}
            for sample in episode.samples
        ],
    }


def _in_time_order(episodes: Sequence[Episode]) -> list[Episode]:
    return sorted(episodes, key=lambda episode: episode.alert.timestamp_ms)


def _wall_ms(episode: Episode) -> int:
    return episode.alert.timestamp_ms + episode.utc_offset_ms


def _raised(episode: Episode) -> str:
    return _clock(_wall_ms(episode))


def _lasted(episode: Episode) -> str:
    if episode.cleared_at_ms is None:
        return "–"
    began_ms = episode.alert.started_at_ms or episode.alert.timestamp_ms
    return spelled_duration((episode.cleared_at_ms - began_ms) / 60_000)


def _clock(wall_ms: int) -> str:
    return f"{local_time(wall_ms, 0):%Y-%m-%d %H:%M}"


def _day_ms(day: date) -> int:
    return (day - date(1970, 1, 1)).days * DAY_MS
