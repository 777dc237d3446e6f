"""What each maker's files do that would mislead a general reader."""

import io
import json
from datetime import UTC
from zoneinfo import ZoneInfo

import numpy as np
import pytest

from edge_client.export.records import write_records
from edge_client.export.rows import CsvRows
from edge_client.readings import Channel
from edge_client.summaries.days import summarise
from health_protocol.alerts import Alert, AlertKind, Severity
from health_protocol.rollups import roll_up_every
from health_protocol.samples import Sample
from health_protocol.times import HOUR_MS
from tests.edge_client.files.formats.examples import (
    EXAMPLES,
    FIT_EPOCH_S,
    TEXTS,
    WHOLE_PULSES,
    fit_file,
    fit_records,
)
from tests.edge_client.files.samples import (
    START_MS,
    Read,
    apple_export,
    apple_record,
    refusal,
    table,
    walking,
    zipped,
)

G = 9.80665
WHEN = "2025-03-14 11:05:00 +0200"
FIT_START_S = START_MS // 1000 - FIT_EPOCH_S


def test_apple_zip_gives_percent_and_the_wearers_zone_despite_ios_16(tmp_path):
    export = apple_export(
        apple_record("OxygenSaturation", WHEN, 0.97, source="Wa\x0btch"),
        apple_record("HeartRateVariabilitySDNN", WHEN, 44),
        '<WorkoutStatistics startDate="a" startDate="b"/>',
        prolog="<!DOCTYPE HealthData [<!ATTLIST Broken>>\n]>",
    )
    members = {"apple_health_export/Export.xml": export, "a/export_cda.xml": "<ClinicalDocument/>"}
    read = Read(zipped(tmp_path / "export.zip", members))
    assert (read[Channel.SPO2], read.pulses) == ([(START_MS, 97)], [])
    assert (read.values(Channel.UTC_OFFSET_S), read.notes) == ([7200], "")


def test_an_apple_export_that_was_cut_short_is_refused_at_its_line(write):
    assert "line 8: is cut short" in refusal(write(TEXTS["apple"][:-30]))


def test_fitbit_is_month_first_in_utc_and_its_other_series_are_no_steps(tmp_path):
    series = json.dumps([{"dateTime": "03/04/25 09:05:00", "value": "17"}])
    workouts = json.dumps([{"startTime": "03/04/25 10:00:00", "steps": 4000}])
    members = {
        "heart_rate-2025-03-13.json": TEXTS["fitbit"],
        "steps-2025-03-01.json": series,
        "distance-2025-03-01.json": series.replace("09:05", "09:30"),
        "exercise-0.json": workouts,
    }
    archive = zipped(tmp_path / "takeout.zip", members)
    (folder := tmp_path / "Fitbit").mkdir()
    for name, text in members.items():
        (folder / name).write_text(text)
    for path in (archive, folder):
        read = Read(path, zone=ZoneInfo("Asia/Tokyo"))
        assert read.pulses == WHOLE_PULSES
        assert read[Channel.STEPS] == [(START_MS - 10 * 86_400_000, 17)]


def test_fit_times_from_power_on_are_said_and_taken_for_neither_dates_nor_night(write):
    file = write(fit_file(*fit_records(origin_s=START_MS // 1000 - 5000)))
    read = Read(file, zone=ZoneInfo("America/New_York"))
    assert [time_ms - 17 * HOUR_MS for time_ms, _ in read.pulses] == list(range(0, 30_000, 5000))
    assert "power-on" in read.notes


def test_fit_monitoring_has_short_timestamps_and_the_zone(write):
    info = (103, (253, "I", FIT_START_S), (0, "I", FIT_START_S + 3600))
    pulse = (55, (26, "H", (FIT_START_S + 60) & 0xFFFF), (27, "B", 58))
    read = Read(write(fit_file(info, pulse)))
    assert read.pulses == [(START_MS + 60_000, 58)]
    assert read.values(Channel.UTC_OFFSET_S) == [3600]


def test_a_fit_file_cut_short_gives_what_it_has_but_a_corrupt_one_nothing(write):
    read = Read(write(EXAMPLES["fit"][:-5]))
    assert read.pulses == WHOLE_PULSES[:-1]
    assert "cut short" in read.notes
    assert "checksum" in refusal(write(EXAMPLES["fit"][:-3] + b"\x50" + EXAMPLES["fit"][-2:]))


def test_polar_beats_that_are_blocked_and_rates_of_zero_are_no_readings(write):
    header = "Phone timestamp;PP-interval [ms];error estimate [ms];blocker;contact;contact;hr [bpm]"
    rows = ["00;1839;19;1;0;1;33", "01;1000;9;0;0;1;0", "02;1200;9;0;0;1;51"]
    read = Read(write("\n".join([header, *(f"2025-03-14T09:05:{row}" for row in rows)])))
    assert read.values(Channel.RR_MS) == [1000, 1200]
    assert (read.values(Channel.HEART_RATE), read[Channel.CONTACT]) == ([51], [])


def test_polars_magnetometer_is_not_taken_for_acceleration_in_g(write):
    text = "Phone timestamp;X [G];Y [G];Z [G]\n2025-03-14T09:05:00.000;0.6;0.6;0.5\n"
    assert "magnetic field" in refusal(write(text))


def test_beat_intervals_alone_give_a_heart_rate(write):
    read = Read(write("Phone timestamp;RR-interval [ms]\n2025-03-14T09:05:00.000;800\n"))
    assert read.pulses == [(START_MS, 75)]


def test_sensor_logger_has_its_gravity_added(write):
    header = "time,gravityX,gravityY,gravityZ,accelerationX,accelerationY,accelerationZ"
    moves = walking(1 / G, gravity=0)
    rows = [(START_MS * 10**6 + round(t * 1e9), 0, 0, 1, *move) for t, *move in moves]
    read = Read(write(table(header, rows)))
    assert np.allclose(read.values(Channel.ACCEL), np.array(walking())[:, 1:])


def sensor(rows):
    rows = [(START_MS * 10**6 + round(t * 1e9), t, z, y, x) for t, x, y, z in rows]
    return table("time,seconds_elapsed,z,y,x", rows)


def test_sensor_loggers_bare_axes_go_by_the_files_name(tmp_path):
    members = {
        "Accelerometer.csv": sensor(walking(gravity=0)),
        "Gravity.csv": sensor((t, 0, 0, G) for t, *_ in walking()),
        "Gyroscope.csv": sensor((t, 1, 0, 0) for t, *_ in walking()),
    }
    for more in ({}, {"TotalAcceleration.csv": sensor(walking())}):
        read = Read(zipped(tmp_path / "a.zip", members | more))
        assert np.allclose(read.values(Channel.ACCEL), np.array(walking())[:, 1:])
        assert read.values(Channel.GYRO)[0] == [1, 0, 0]
    members["another day/Gravity.csv"] = members.pop("Gravity.csv")
    assert "gravity" in refusal(zipped(tmp_path / "a.zip", members))


def test_a_phones_acceleration_and_gravity_are_joined_and_each_is_refused_alone(write):
    movement = write(sensor(walking(gravity=0)), "Accelerometer.csv")
    gravity = write(sensor((t + 0.01, 0, 0, G) for t, *_ in walking()[::2]), "Gravity.csv")
    for paths in ((movement, gravity), (gravity, movement)):
        assert np.allclose(Read(*paths).values(Channel.ACCEL), np.array(walking())[:, 1:])
    assert "Gravity.csv with it" in refusal(movement)
    assert "Accelerometer.csv with it" in refusal(gravity)


def test_gravity_is_neither_added_twice_nor_guessed_where_it_is_missing(write):
    gravity = write(sensor((t, 0, 0, G) for t, *_ in walking()[:126]), "Gravity.csv")
    for rows in (walking(), walking(gravity=0)):
        read = Read(write(sensor(rows), "Accelerometer.csv"), gravity)
        assert np.allclose(read.values(Channel.ACCEL), np.array(walking())[:138, 1:])
        assert "left out" in read.notes


def test_phyphox_is_read_with_gravity_and_refused_when_linear(write):
    def phyphox(kind, rows):
        names = ["Time (s)", *(f"{kind} {axis} (m/s^2)" for axis in "xyz")]
        cells = ([f"{value:.9E}" for value in row] for row in rows)
        return write(table(",".join(f'"{name}"' for name in names), cells))

    read = Read(phyphox("Acceleration", walking()))
    assert np.allclose(read.values(Channel.ACCEL), np.array(walking())[:, 1:])
    assert "count from its own start" in read.notes
    cause = refusal(phyphox("Linear Acceleration", walking(gravity=0)))
    assert "'Linear Acceleration x (m/s^2)' is without gravity" in cause


def test_respeck_is_in_g_and_degrees(write):
    rows = [(START_MS + round(t * 1000), *accel, 18, 0, 0) for t, *accel in walking(1 / G)]
    read = Read(write(table("timestamp,accel_x,accel_y,accel_z,gyro_x,gyro_y,gyro_z", rows)))
    assert np.allclose(read.values(Channel.ACCEL), np.array(walking())[:, 1:])
    assert read.values(Channel.GYRO)[0] == pytest.approx([np.pi / 10, 0, 0])


def test_json_lines_may_each_have_other_keys(write):
    lines = [
        {"time": START_MS, "hr": 70, "rr": [800, 810]},
        {"timestamp": START_MS + 1000, "SpO2": 96, "magnetometer": {"x": 1, "y": 2, "z": 3}},
        {"heartRate": 71},
    ]
    read = Read(write("\n".join(map(json.dumps, lines)) + "\n{oops"))
    assert (read.pulses, read[Channel.SPO2]) == ([(START_MS, 70)], [(START_MS + 1000, 96)])
    assert (read.values(Channel.RR_MS), read[Channel.ACCEL]) == ([800, 810], [])
    assert "2 bad rows (lines 3, 4); the first: the time is missing" in read.notes


@pytest.mark.parametrize("as_csv", [False, True])
def test_our_own_alerts_and_totals_beside_the_samples_are_not_taken_for_readings(tmp_path, as_csv):
    samples = [Sample(START_MS + 5000 * n, heart_rate=60 + n % 9, steps=2) for n in range(200)]
    values = {"heart_rate_bpm": 150}
    alert = Alert.raised(START_MS, AlertKind.HEART_RATE, Severity.WARNING, "Fast", values=values)
    members = {"samples.csv": io.StringIO()}
    CsvRows(members["samples.csv"], chest=False).write(samples)
    for records in ([alert], summarise(samples), roll_up_every(HOUR_MS, samples)):
        kind = type(records[0])
        members[kind.__name__] = stream = io.StringIO()
        write_records(stream, kind, records, UTC, as_csv=as_csv)
    read = Read(zipped(tmp_path / "all.zip", {name: s.getvalue() for name, s in members.items()}))
    assert read.pulses == [(sample.timestamp_ms, sample.heart_rate) for sample in samples]
    assert sum(read.values(Channel.STEPS)) == 400
    assert "passed over 3 other files" in read.notes
    assert "alerts or totals" in read.notes


def test_a_count_of_heart_rates_is_no_heart_rate(write):
    line = json.dumps({"timestamp": START_MS, "heartRate": {"count": 120, "low": 60}})
    assert "no column for heart rate" in refusal(write(line + "\n"))
