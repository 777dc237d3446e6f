from statistics import fmean

import numpy as np
import pytest

from edge_client.readings import Channel
from tests.edge_client.files.samples import Read

UNDATED_MS = 12 * 3_600_000


@pytest.mark.parametrize(
    ("name", "count", "first_ms", "mean_bpm"),
    [
        ("sample-activity-indoor-trainer.fit", 2263, 1_320_238_459_000, 147.7),
        ("compressed-speed-distance.fit", 754, UNDATED_MS, 170.5),
        ("Polar_Sense_HR.txt", 475, 1_650_886_742_323, 52.1),
    ],
)
def test_real_heart_rates_give_their_known_answers(shared_inputs, name, count, first_ms, mean_bpm):
    read = Read(shared_inputs / name)
    assert (len(read.pulses), read.pulses[0][0]) == (count, first_ms)
    assert round(fmean(read.values(Channel.HEART_RATE)), 1) == mean_bpm
    assert ("power-on" in read.notes) == (first_ms == UNDATED_MS)


def test_real_pulse_intervals_lose_their_blocked_beats(shared_inputs):
    read = Read(shared_inputs / "Polar_Sense_PPI.txt")
    assert (read.rows, len(read[Channel.RR_MS]), len(read.pulses)) == (442, 421, 407)


def test_a_real_watchs_motion_comes_out_with_gravity_at_100_hz(shared_inputs):
    accel = Read(shared_inputs / "WristMotion.csv")[Channel.ACCEL]
    in_g = np.loadtxt(shared_inputs / "WristMotion.csv", delimiter=",", skiprows=1)
    assert np.allclose([vector for _, vector in accel], (in_g[:, 5:8] + in_g[:, 8:11]) * 9.80665)
    assert np.median(np.diff([time_ms for time_ms, _ in accel])) == 10


@pytest.mark.parametrize(
    ("name", "channel"),
    [
        ("weda_fall/u01", Channel.GYRO),
        ("respeck/s100", Channel.ACCEL),
        ("afdb/00735", Channel.HEART_RATE),
        ("uw_hypoxaemia/100001", Channel.SPO2),
    ],
)
def test_public_data_sets_are_read_whole_and_unconverted(shared_data, name, channel):
    read = Read(shared_data / f"{name}.csv.gz")
    assert (len(read[channel]), read.notes) == (read.rows, "")
