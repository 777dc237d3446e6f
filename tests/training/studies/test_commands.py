"""`python -m training study`, and the job's task."""

import pytest
from click.testing import CliRunner

from edge_client.errors import InputError
from edge_client.inference import Models
from health_protocol.training_data import is_held_out
from health_protocol.validation import SKIPPED_FILE
from tests.health_protocol.takes import RHYTHMS, write_person
from training.__main__ import main
from training.classical.classifiers import Classical
from training.classical.search import Choice
from training.job.contract import Job
from training.job.entry import run
from training.studies.history import History
from training.studies.learners import Learner
from training.studies.people import load_people

ODD_WALK = {"Walk": "Rest"}


def study(*arguments):
    return CliRunner().invoke(main, ["study", *map(str, arguments)], catch_exceptions=False)


@pytest.fixture
def takes(tmp_path):
    for number in range(4):
        write_person(tmp_path / "takes", f"p{number}", started_at_ms=number)
    return tmp_path / "takes"


@pytest.mark.parametrize("learner", [Learner.CLASSICAL, Learner.HIERARCHY])
def test_named_people_are_tested_and_the_saved_model_works(takes, tmp_path, learner):
    write_person(takes, "odd", like=ODD_WALK)
    tested = ["--test", "gait/p0", "--test", "gait/odd"]

    result = study("train", takes, *tested, "--learner", learner, "--out", tmp_path / "out")

    assert "Training on gait/p1, gait/p2, gait/p3\n" in result.stderr
    for row in ("| gait/p0 | 12 | 100.0% |", "| gait/odd | 12 | 66.7% |", "| Walk | 4 | 4 | 0 |"):
        assert row in result.stdout
    assert ("resting or moving" in result.stdout) == (learner is Learner.HIERARCHY)
    verdicts = learner.load(tmp_path / "out").verdicts(load_people([str(takes)])[0].segments)
    assert all(verdict.named is verdict.truth for verdict in verdicts)


def test_newcomers_are_scored_first_and_a_drop_or_a_withdrawal_retrains(takes, tmp_path):
    out, classes = tmp_path / "out", ("Rest", "Walk", "Exercise")

    def follow():
        assert study("follow", takes, "--out", out, "--learner", "classical").exit_code == 0
        history = History.read(out)
        return history, [(s.person[5:], round(s.accuracy, 2), s.dropped) for s in history.scores]

    history, scores = follow()
    assert (scores, history.generation) == ([("p3", 1, False)], 1)

    for number in (4, 5):
        write_person(takes, f"p{number}", classes, started_at_ms=number)
    history, scores = follow()
    assert scores[1:] == [("p4", 0.67, True), ("p5", 1, False)]
    assert history.trained_on == [f"gait/p{number}" for number in range(5)]
    assert (out / "history.png").read_bytes().startswith(b"\x89PNG")

    for path in takes.glob("gait.p4.*"):
        path.unlink()
    history, scores = follow()
    assert "gait/p4" not in history.model_dump_json()
    assert [path.name for path in out.glob("model-*")] == ["model-3"]


@pytest.mark.parametrize("kept", [0, 0.001, 0.5])
@pytest.mark.parametrize("filler", [b"", b"?" * 50], ids=["cut short", "overwritten"])
def test_a_damaged_classifier_is_named(tmp_path, kept, filler):
    Classical(Choice(list(range(500)), "made up")).save(tmp_path)
    whole = (file := tmp_path / "classifier.joblib").read_bytes()
    file.write_bytes(whole[: int(kept * len(whole))] + filler)
    with pytest.raises(InputError, match="cannot load the classifier"):
        Learner.CLASSICAL.load(tmp_path)


@pytest.fixture
def job(tmp_path, monkeypatch):
    monkeypatch.setattr(Job, "current", Models()["activity"])
    made = Job.create(tmp_path, {"task": "study"})
    for held_out in (True, False):
        code = next(f"p{n}" for n in range(99) if is_held_out(f"gait/p{n}") == held_out)
        write_person(made.channel("studies"), code, RHYTHMS)
    return made


def test_the_task_tunes_the_current_model_and_the_gate_judges_it_on_the_held_out(job):
    validation = run(job)

    accuracy = next(check for check in validation.checks if check.name == "accuracy")
    assert accuracy.candidate > accuracy.current
    assert validation.basis["people"] == 1


def test_the_task_is_skipped_if_the_gate_could_not_see_a_class_being_forgotten(job):
    for path in job.channel("studies").glob("*.run.take"):
        path.unlink()
    assert run(job) is None
    assert "no wrist motion for Run" in (job.model_folder / SKIPPED_FILE).read_text()
