import csv
import json
from collections import Counter

import pytest
from click.testing import CliRunner

from edge_client.cli import main


def analyze(*arguments):
    return CliRunner().invoke(main, ["analyze", *map(str, arguments)])


def rows_of(path):
    return list(csv.DictReader(path.read_text().splitlines()))


@pytest.fixture
def recording(tmp_path):
    """Ten minutes from 09:00, with low oxygen in the third to the fifth; and one later reading."""
    rows = [
        f"2025-03-01T09:{s // 60:02}:{s % 60:02},{60 + s % 7},{85 if 120 <= s < 300 else 97}"
        for s in range(600)
    ]
    path = tmp_path / "night.csv"
    path.write_text("\n".join(["timestamp,heart_rate,spo2", *rows, "2025-03-01T10:10:00,61,"]))
    return path


def test_samples_and_alerts_are_written_in_the_wearers_time_and_no_state_is_left(
    recording, tmp_path, home_folder
):
    samples, alerts = tmp_path / "s.csv", tmp_path / "a.jsonl"
    done = analyze(recording, "--tz", "Europe/Oslo", "--samples", samples, "--alerts", alerts)

    rows = rows_of(samples)
    assert (done.exit_code, len(rows)) == (0, 121)
    assert list(rows[0].values())[:4] == ["2025-03-01T09:00:00+01:00", "62.0", "97.0", ""]
    [alert] = map(json.loads, alerts.read_text().splitlines())
    assert list(alert)[:4] == ["timestamp", "kind", "severity", "message"]
    assert "2025-03-01T09:02:00+01:00" < alert["timestamp"] <= "2025-03-01T09:03:00+01:00"
    assert alert["kind"] == "spo2"
    assert alert["message"] in done.stdout
    assert not home_folder.exists()


def test_a_baseline_that_is_not_yet_the_wearers_says_so(tmp_path):
    rows = (f"2025-03-01T09:00:{second:02},{50 + second % 3}" for second in range(60))
    (file := tmp_path / "minute.csv").write_text("\n".join(["timestamp,heart_rate", *rows]))
    shown = analyze(file, "--report", tmp_path / "report.html").stdout
    for text in (shown, (tmp_path / "report.html").read_text()):
        assert "typical values, not yours: only 12 samples" in text
    assert "The score is" not in shown


def test_the_json_result_says_how_much_data_it_rests_on(recording):
    result = json.loads(analyze(recording, "--tz", "UTC", "--json").stdout)
    assert (result["rows"], result["samples"], result["gaps"]) == (601, 121, 1)
    assert (result["gapMinutes"], result["heartRate"]["minutes"]) == (60, 11)
    assert result["spo2"] == {
        "readings": 600,
        "mean": 93.4,
        "lowest": 85,
        "highest": 97,
        "minutes": 10,
    }
    assert result["alerts"][0]["clearedAt"] > "2025-03-01T09:05"


def test_an_unusable_file_gets_one_line_and_leaves_earlier_output_alone(tmp_path):
    (broken := tmp_path / "broken.csv").write_text("timestamp,heart_rate\nsoon,fast\n")
    (samples := tmp_path / "s.csv").write_text("precious")
    done = analyze(broken, "--samples", samples)
    [line] = done.stderr.splitlines()
    assert (done.exit_code, done.stdout, samples.read_text()) == (2, "", "precious")
    assert "broken.csv" in line
    assert "2" in line.rpartition("broken.csv")[2]
    assert {file.name for file in tmp_path.iterdir()} == {"broken.csv", "s.csv"}


@pytest.mark.parametrize("target", ["night.csv", "missing/out.csv"])
def test_an_output_that_cannot_be_written_or_is_an_input_is_refused(recording, target):
    before = recording.read_text()
    assert analyze(recording, "--samples", recording.parent / target).exit_code == 2
    assert recording.read_text() == before


def test_a_real_watch_recording_gets_its_activities(shared_data, tmp_path):
    analyze(shared_data / "wisdm" / "1600.csv.gz", "--samples", tmp_path / "s.csv")
    states = Counter(row["activityState"] for row in rows_of(tmp_path / "s.csv"))
    assert all(states[name] > 20 for name in ("Rest", "Walk", "Run", "Exercise", "Other"))


@pytest.mark.parametrize(
    ("name", "readings", "mean"),
    [
        ("sample-activity-indoor-trainer.fit", 2263, 147.7),
        ("compressed-speed-distance.fit", 754, 170.5),
        ("Polar_Sense_HR.txt", 475, 52.1),
    ],
)
def test_a_real_export_gives_its_own_count_and_mean(shared_inputs, name, readings, mean):
    rate = json.loads(analyze(shared_inputs / name, "--json").stdout)["heartRate"]
    assert (rate["readings"], rate["mean"]) == (readings, mean)
