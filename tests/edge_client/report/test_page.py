import json
import re
from datetime import UTC

from edge_client.report.page import Report
from health_protocol.alerts import Alert, AlertKind, AllClear, Severity
from health_protocol.samples import Sample
from health_protocol.times import DAY_MS, HOUR_MS


def rendered(samples, events=(), chunk=10**9, files=("a.csv",)):
    report, events = Report(UTC), list(events)
    for start in range(0, len(samples), chunk):
        part = samples[start : start + chunk]
        due = [event for event in events if event.timestamp_ms <= part[-1].timestamp_ms + 5000]
        events = events[len(due) :]
        report.add(part, due)
    return report.render(files=files, baselines=[], notes=[])


def figures(page):
    return json.loads(re.search(r'id="figures">(.*?)</script>', page)[1])


def spaced(span_ms, step_ms, **fields):
    return [Sample(ms, heart_rate=60 + ms % 7, **fields) for ms in range(0, span_ms, step_ms)]


def warning(time_ms, severity=Severity.WARNING, **details):
    return Alert.raised(time_ms, AlertKind.HEART_RATE, severity, f"Said at {time_ms}.", **details)


def test_the_page_is_the_same_however_the_recording_is_cut():
    samples, alerts = spaced(DAY_MS, 30_000), [warning(5 * HOUR_MS)]
    assert rendered(samples, alerts, chunk=7) == rendered(samples, alerts)


def test_a_long_recording_keeps_every_sample_in_few_points_and_few_excerpts():
    samples = spaced(60 * DAY_MS, 600_000)
    alerts = [warning(day * DAY_MS) for day in range(1, 50)]
    alerts.insert(0, warning(HOUR_MS, Severity.CRITICAL))
    drawn = figures(rendered(samples, alerts, chunk=500))
    assert len(drawn["rollups"]) <= 800
    assert sum(rollup["heartRate"]["count"] for rollup in drawn["rollups"]) == len(samples)
    assert [e["marksMs"][0] for e in drawn["excerpts"]][:2] == [HOUR_MS, 45 * DAY_MS]
    assert len(drawn["excerpts"]) == 6


def test_an_episode_is_one_row_with_its_worst_alert_and_its_length():
    first = warning(600_000)
    worse = warning(660_000, Severity.CRITICAL, episode_id=first.id, started_at_ms=600_000)
    clear = AllClear(episode_id=first.id, timestamp_ms=900_000, kind=first.kind, message="")
    page = rendered(spaced(HOUR_MS, 5000), [first, worse, clear])
    assert "<td>Critical</td><td>5 min</td><td>Said at 660000.</td>" in page
    assert first.message not in page


def test_times_are_the_wearers_even_before_1970():
    page = rendered(spaced(HOUR_MS, 5000, utc_offset_s=-18_000), [warning(600_000)])
    assert "1969-12-31 19:00 to 1969-12-31 20:00" in page
    assert "<td>1969-12-31 19:10</td>" in page


def test_names_stay_text_and_nothing_is_linked():
    page = rendered(spaced(HOUR_MS, 5000), files=["</script><b>\udcff.csv"])
    assert "&lt;/script&gt;&lt;b&gt;" in page
    assert not re.search(r"\b(src|href)=|url\(|@import \"", page.encode().decode())


def test_no_samples_still_give_a_page():
    assert "No samples" in rendered([])
