from itertools import pairwise

import numpy as np

from health_protocol.times import MINUTE_MS
from tests.edge_client.heart.wearer import Wearer
from training.heart.contest import onsets_of
from training.heart.protocol import APART_MS, STANDARD, Injected, inject
from training.heart.scoring import Score
from training.heart.vitals import Vitals, between


def vitals_of(wearer):
    series = wearer.readings().series
    return Vitals(series["heart_rate"], series.get("steps", series["heart_rate"][:0]))


def test_episodes_lie_apart_in_stillness_and_change_nothing_else():
    wearer = Wearer(10)
    for _ in range(30):
        wearer.stay(25, exact=True).stay(20, exact=True, steps=50)
    vitals = vitals_of(wearer)
    changed, episodes = inject(vitals, STANDARD, seed=0)

    assert {episode.shape for episode in episodes} == {shape.name for shape in STANDARD}
    assert all(b.start_ms - a.end_ms >= APART_MS for a, b in pairwise(episodes))
    inside = np.zeros(len(vitals.heart_rate), bool)
    for _, start_ms, end_ms in episodes:
        assert not between(vitals.steps, start_ms - 10 * MINUTE_MS, end_ms).values.any()
        inside |= (vitals.heart_rate.time_ms >= start_ms) & (vitals.heart_rate.time_ms < end_ms)
    assert (changed.heart_rate.values[~inside] == 65).all()
    assert (changed.heart_rate.values[inside] != 65).mean() > 0.95


def test_nothing_is_injected_where_stillness_is_unknown():
    assert inject(vitals_of(Wearer().stay(600, steps=None)), STANDARD, seed=0)[1] == []


def test_a_day_is_1440_minutes_that_have_a_heart_rate():
    wearer = Wearer(60).stay(360).pause(500).stay(100, 0, exact=True).stay(360)
    assert vitals_of(wearer).days == 0.5


def test_only_an_alert_while_an_episode_lasts_catches_it():
    score = Score()
    score.count_caught([Injected("spike", n, n + 10) for n in (0, 100, 200)], [5, 99, 211])
    assert (score.caught.total(), score.episodes.total()) == (1, 3)


def test_an_onset_needs_half_an_hour_without_and_ten_minutes_with(tmp_path):
    rows = [
        ("N", "00:00", "00:20"),
        ("AFIB", "00:20", "00:40"),
        ("AFL", "01:30", "01:35"),
        ("AFIB", "01:35", "01:50"),
        ("AFIB", "02:00", "02:30"),
        ("AFIB", "04:00", "04:05"),
    ]
    lines = [f"a,{label},1970-01-01T{start},1970-01-01T{end}" for label, start, end in rows]
    (tmp_path / "labels.csv").write_text("\n".join(["subject,label,start,end", *lines]))
    assert [o.start_ms // MINUTE_MS for o in onsets_of(tmp_path / "a.csv.gz")] == [90]
