import shutil
from types import SimpleNamespace

import numpy as np
import pytest
from click.testing import CliRunner

from benchmarks.model_offers import later_copy
from edge_client.assets import bundled
from health_protocol.times import DAY_MS
from health_protocol.training_data import Piece, is_held_out
from tests.training.job.wearers import day_of
from training.__main__ import main
from training.job import entry
from training.job.contract import Job
from training.job.local import run_process
from training.job.people import held_out_people, training_people
from training.job.tasks import personal
from training.job.tuning import Checkpoint


def job_of(folder, task):
    job = Job.create(folder, {"task": task, "run": "this"})
    shutil.copytree(bundled("models") / "anomaly", job.channel("current"))
    return job


def export(job, user_id, day=0, run="this", hours=1):
    path = job.channel("people") / user_id / f"{run}-{day:02}.piece"
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(Piece(day_of(day, (20_000 + day) * DAY_MS, hours), []).encode())
    return path


def test_nobody_is_on_both_sides_and_other_runs_are_passed_over(tmp_path):
    job = job_of(tmp_path, "anomaly")
    paths = {f"u{n}": export(job, f"u{n}", hours=0) for n in range(12)}
    export(job, "u0", run="last", hours=0)

    sides = [
        [p for one in side(job) for p in one.pieces] for side in (training_people, held_out_people)
    ]

    assert all(sides)
    assert sorted(sides[0] + sides[1]) == sorted(paths.values())
    assert {is_held_out(path.parent.name) for path in sides[1]} == {True}


def test_a_personal_model_is_judged_on_later_days_than_it_learned_from(tmp_path, monkeypatch):
    job = job_of(tmp_path, "personal")
    days = [export(job, "", day, hours=0) for day in range(6)]
    monkeypatch.setattr(personal, "fine_tuned", lambda _, people: people[0].pieces)
    monkeypatch.setattr(personal, "anomaly_measure", lambda people: people[0].pieces)
    proposal = personal.propose(job)
    assert (proposal.candidate, proposal.measure) == (days[:4], days[4:])


def test_too_few_episodes_to_judge_on_skip_the_job_and_release_nothing(tmp_path):
    job, model = job_of(tmp_path, "given"), later_copy("anomaly", 1)
    job.channel("candidate").mkdir()
    (job.channel("candidate") / "model.tflite").write_bytes(model.content)
    (job.channel("candidate") / "metadata.json").write_text(model.metadata.model_dump_json())
    export(job, next(filter(is_held_out, map(str, range(99)))))

    assert entry.run(job) is None
    (only,) = job.model_folder.iterdir()
    assert (only.name, "injected episodes" in only.read_text()) == ("skipped.txt", True)


def test_a_job_that_starts_again_takes_up_its_weights(tmp_path):
    weights, restored = [np.full((2, n), n) for n in range(12)], []
    network = SimpleNamespace(get_weights=lambda: weights, set_weights=restored.extend)
    start = later_copy("anomaly", 1)
    Checkpoint(tmp_path, start).save(network, 2)

    assert Checkpoint(tmp_path, later_copy("anomaly", 2)).restore(network) == 0
    assert Checkpoint(tmp_path, start).restore(network) == 2
    np.testing.assert_equal(restored, weights)


@pytest.mark.parametrize(("limit_s", "reason"), [(600, "there is no task"), (0.001, "time limit")])
def test_a_process_that_fails_or_overruns_gives_its_reason(tmp_path, limit_s, reason):
    assert reason in run_process(job_of(tmp_path, "nothing"), limit_s=limit_s)


@pytest.mark.parametrize(
    ("arguments", "status", "said"),
    [
        ("--task nothing", 2, "there is no task"),
        ("--task personal", 2, "takes a wearer"),
        ("--wearer ../x", 2, "pattern"),
        ("--set epochs", 2, "NAME=VALUE"),
        ("--inputs {0}", 2, "go together"),
        ("--folder {0}/none", 1, "no local stack"),
        ("--inputs {0} --out {0}/out", 1, "skipped: no held-out heart rate"),
    ],
)
def test_a_launch_that_cannot_train_says_why(tmp_path, arguments, status, said):
    result = CliRunner().invoke(main, ["launch", "--local", *arguments.format(tmp_path).split()])
    assert (result.exit_code, said in result.stderr) == (status, True), result.output
