import pytest

from edge_client.errors import InputError
from training.datasets import TEST_PEOPLE, Split, recordings


@pytest.fixture
def dsads_with(tmp_path, monkeypatch):
    def make(people):
        (tmp_path / "dsads").mkdir()
        for number in range(people):
            (tmp_path / "dsads" / f"p{number}.csv.gz").touch()

    monkeypatch.setenv("VITALEDGE_DATA", str(tmp_path))
    return make


def test_nobody_is_in_both_splits(shared_data, caplog):
    for dataset, count in TEST_PEOPLE.items():
        held_out = recordings(dataset, Split.TEST)
        assert len(held_out) == count
        assert set(held_out).isdisjoint(recordings(dataset, Split.DEVELOPMENT))
    assert not caplog.records


def test_a_set_with_other_people_than_the_published_split_is_warned_of_once(dsads_with, caplog):
    dsads_with(5)
    assert [len(recordings("dsads", split)) for split in Split] == [3, 2]
    assert ["5 people" in message for message in caplog.messages] == [True]


@pytest.mark.parametrize(("people", "fault"), [(0, "VITALEDGE_DATA"), (2, "nobody to train on")])
def test_a_set_too_small_to_split_is_refused(dsads_with, people, fault):
    dsads_with(people)
    with pytest.raises(InputError, match=fault):
        recordings("dsads", Split.DEVELOPMENT)
