import json
import time

import pytest
from click.testing import CliRunner

from edge_client.cli import main
from health_protocol.messages import LATEST_MS
from health_protocol.summaries import Period
from health_protocol.times import DAY_MS, HOUR_MS
from tests.edge_client.files.samples import table

YESTERDAY_MS = (time.time_ns() // 10**6 // DAY_MS - 1) * DAY_MS + 9 * HOUR_MS


@pytest.fixture
def run_import(tmp_path):
    def run(rows, *flags, header="time,hr,steps"):
        (path := tmp_path / "recording.csv").write_text(table(header, rows))
        return CliRunner().invoke(main, ["import", str(path), "--tz", "UTC", *flags])

    return run


def still(start_ms, windows=120, bpm=62):
    return [(start_ms + i * 5000, bpm + i % 3, 0) for i in range(windows)]


def stored(store):
    samples = list(store.samples.between(0, LATEST_MS))
    return samples, [store.summaries.between(period, 0, LATEST_MS) for period in Period]


def test_importing_twice_changes_nothing(run_import, store):
    rows = still(YESTERDAY_MS - 40 * DAY_MS) + still(YESTERDAY_MS, 400)
    assert "Imported 400 new samples" in run_import(rows).stdout
    store.summaries.mark_sent(store.summaries.unsent(99))
    first = stored(store)
    again = json.loads(run_import(rows, "--json").stdout)
    assert (again["added"], again["alreadyStored"]) == (0, 400)
    assert (stored(store), store.summaries.unsent(99)) == (first, [])
    assert {sample.activity for sample in first[0]} <= {"Rest", "Sleep"}


def test_an_old_emergency_leaves_nothing_that_would_page_a_carer(run_import, store):
    run_import(still(YESTERDAY_MS, 400) + still(YESTERDAY_MS + 400 * 5000, bpm=190))
    samples, _ = stored(store)
    assert max(sample.anomaly_score or 0 for sample in samples) > 0.75
    assert not any(sample.is_anomalous for sample in samples)
    assert store.alerts.between(0, LATEST_MS) == []


def test_what_lies_outside_retention_is_said_and_keeps_a_years_summaries(run_import, store):
    days_ago = (900, 40, 0, -5)
    rows = [row for days in days_ago for row in still(YESTERDAY_MS - days * DAY_MS, 800)]
    said = run_import(rows).stdout
    assert "1,600 samples outside the retention period of 30 days" in said
    assert "800 samples dated in the future" in said
    samples, (days, _, _) = stored(store)
    assert len(samples) == 800
    assert [(YESTERDAY_MS - day.start_ms) // DAY_MS for day in days] == [40, 0]


def test_steps_imported_from_a_second_device_count_once(run_import, store):
    for late_ms, minutes in ((0, 10), (20_000, 12)):
        rows = [(YESTERDAY_MS + late_ms + i * 60_000, 80) for i in range(minutes)]
        run_import(rows, header="time,steps")
    assert sum(sample.steps for sample in stored(store)[0]) == 12 * 80


def test_an_unusable_file_changes_nothing(run_import, home, tmp_path):
    (bad := tmp_path / "bad.csv").write_text("time,hr\nsoon,70\n")
    result = run_import(still(YESTERDAY_MS), str(bad))
    assert result.exit_code == 2
    assert result.stderr == f"Error: {bad}, line 2: the time 'soon' is not a date and time\n"
    assert not home.folder.exists()


def test_an_import_is_refused_while_a_monitor_runs(run_import, home):
    with home.lock():
        assert run_import(still(YESTERDAY_MS)).exit_code == 2
