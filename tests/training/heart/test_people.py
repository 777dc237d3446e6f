import gzip

import pytest

from edge_client.heart.features import Pattern
from training.heart.people import public_track


@pytest.fixture
def recording(tmp_path, monkeypatch):
    monkeypatch.setattr("training.cache.CACHE", tmp_path / "cache")
    (tmp_path / "afdb").mkdir()
    (tmp_path / "afdb" / "labels.csv").write_text("subject,label,start,end\n")
    return tmp_path / "afdb" / "a.csv.gz"


def write(recording, minutes):
    rows = [f"2025-01-01T00:{n // 12:02}:{n % 12 * 5:02},{60 + n % 5}" for n in range(12 * minutes)]
    recording.write_bytes(gzip.compress("\n".join(["timestamp,heart_rate", *rows]).encode()))


def test_a_cached_track_is_not_used_once_its_recording_or_labels_have_changed(recording):
    write(recording, minutes=2)
    short = public_track(recording)
    write(recording, minutes=20)
    assert len(public_track(recording).bpm) > len(short.bpm)

    with (recording.parent / "labels.csv").open("a") as labels:
        labels.write("a,AFIB,2025-01-01T00:05,2025-01-01T00:15\n")
    assert Pattern.IRREGULAR in public_track(recording).labels
