import tracemalloc
from datetime import date
from zoneinfo import ZoneInfo

from hypothesis import given
from hypothesis import strategies as st

from edge_client.summaries.days import Summariser, summarise
from health_protocol.alerts import Alert, AlertKind, Severity
from health_protocol.samples import Activity, Breathing, Movement, Posture, Sample
from health_protocol.summaries import Period
from health_protocol.times import DAY_MS, HOUR_MS
from tests.edge_client.summaries.wearer import at, spell

OSLO, TOKYO = ZoneInfo("Europe/Oslo"), ZoneInfo("Asia/Tokyo")


def alert(time, kind=AlertKind.SEDENTARY):
    return Alert.raised(at(time), kind, Severity.INFO, "")


def office_day(day):
    sitting = {"activity": Activity.REST, "heart_rate": 70.0, "movement": Movement.SEDENTARY}
    return [
        *spell(f"{day}T01:00", 120, activity=Activity.SLEEP, heart_rate=50.0, spo2=93.0),
        *spell(f"{day}T09:00", 60, sitting_s=2700, spo2=98.0, **sitting),
        *spell(f"{day}T11:00", 20, activity=Activity.REST, movement=Movement.FIDGET),
        *spell(f"{day}T12:00", 20, activity=Activity.WALK, movement=Movement.ACTIVE, steps=100),
    ]


def test_a_day_adds_up_and_leaves_sleep_out_of_sitting():
    alerts = [alert("2026-03-02T09:20"), alert("2026-03-02T09:30", AlertKind.HEART_RATE)]
    (day,) = summarise(office_day("2026-03-02"), alerts)
    assert day.measured_minutes == 220
    assert (day.sedentary_minutes, day.fidget_minutes, day.active_minutes) == (60, 20, 20)
    assert (day.activity_score, day.dominant_state) == (30, Movement.SEDENTARY)
    assert (day.longest_sitting_minutes, day.reminders) == (45, 1)
    assert (day.steps, day.sleep_minutes) == (2000, 120)
    assert (day.resting_bpm, day.mean_bpm, day.lowest_spo2) == (50, 56.7, 93)


def test_what_was_not_measured_is_blank_and_not_zero():
    (day,) = summarise(spell("2026-03-02T09:00", 5, heart_rate=70.0))
    blanks = (day.activity_score, day.sedentary_minutes, day.sleep_minutes, day.coughing_minutes)
    assert (*blanks, day.steps, day.longest_sitting_minutes) == (None,) * 6


def test_coughing_and_time_in_each_posture_are_counted():
    (day,) = summarise(
        spell("2026-03-02T09:00", 3, posture=Posture.UPRIGHT, breathing=Breathing.COUGHING)
        + spell("2026-03-02T10:00", 9, posture=Posture.LYING_LEFT, breathing=Breathing.NORMAL)
    )
    assert day.coughing_minutes == 3
    assert day.posture_minutes == {Posture.LYING_LEFT: 9, Posture.UPRIGHT: 3}


def test_a_motion_sensors_dropouts_are_not_counted():
    cough = {"accel_x": 0.0, "breathing": Breathing.COUGHING}
    coughs = (Sample(ms, 3, **cough) for ms in range(0, 600_000, 30_000))
    (day,) = summarise(coughs)
    assert (day.measured_minutes, day.coughing_minutes) == (1, 1)


def test_sparse_windows_stand_for_the_time_between_them_and_overlaps_count_once():
    assert summarise(Sample(ms) for ms in range(0, 600_001, 15_000))[0].measured_minutes == 10.1
    assert (
        summarise([Sample(0, 60), Sample(3000, 3), Sample(30_000, 60)])[0].measured_minutes == 1.5
    )


def test_days_are_local_and_know_the_change_of_clocks():
    days = summarise(spell("2026-03-28T23:00", 25 * 60, OSLO), zone=OSLO)
    assert [(day.first_day.day, day.measured_minutes) for day in days] == [
        (28, 60),
        (29, 23 * 60),
        (30, 60),
    ]
    assert days[1].end_ms - days[1].start_ms == 23 * HOUR_MS


def test_days_follow_a_wearer_abroad():
    (day,) = summarise(spell("2026-03-02T01:00", 5, TOKYO), zone=OSLO)
    assert (day.first_day, day.start_ms) == (date(2026, 3, 2), at("2026-03-02T00:00", TOKYO))


def test_a_recording_that_starts_at_the_epoch_has_summaries_in_any_zone():
    for period in Period:
        assert summarise([Sample(0, 60, -18_000)], period=period)[0].start_ms == 0


def test_weeks_start_on_monday_and_months_on_the_first():
    samples = [s for day in ("02-28", "03-01", "03-02") for s in office_day(f"2026-{day}")]
    weeks, months = (summarise(samples, period=period) for period in (Period.WEEK, Period.MONTH))
    assert [(str(w.first_day), w.steps) for w in weeks] == [
        ("2026-02-23", 4000),
        ("2026-03-02", 2000),
    ]
    assert [(str(m.first_day), m.steps) for m in months] == [
        ("2026-02-01", 2000),
        ("2026-03-01", 4000),
    ]
    march = months[1]
    assert march.end_ms == at("2026-04-01T00:00")
    assert (march.activity_score, march.longest_sitting_minutes, march.resting_bpm) == (30, 45, 50)


@given(st.integers(1, 300))
def test_adding_in_pieces_gives_the_same_as_all_at_once(size):
    samples = office_day("2026-03-02") + office_day("2026-03-03")
    summariser = Summariser()
    for first in range(0, len(samples), size):
        summariser.add(samples[first : first + size])
    assert summariser.summaries() == summarise(samples)


def test_past_nights_are_let_go_but_keep_their_resting_rate():
    summariser = Summariser()
    tracemalloc.start()
    for day in range(30):
        summariser.add(Sample(day * DAY_MS + m * 60_000, 60, 0, 55.0) for m in range(400))
    held_bytes, _ = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert held_bytes < 400_000
    assert {day.resting_bpm for day in summariser.summaries()} == {55}
