"""The retraining job on public recordings, whose people stand in for a deployment's wearers."""

import shutil
from collections.abc import Iterator, Mapping, Sequence
from itertools import count, groupby
from pathlib import Path
from tempfile import TemporaryDirectory

from edge_client.assets import bundled
from health_protocol.times import DAY_MS
from health_protocol.training_data import PIECE_SUFFIX, Piece, is_held_out
from health_protocol.validation import Validation
from lambdas.learning.export import EXPORT_DAYS
from training.datasets import Split, recordings
from training.heart.scoring import heart_pipeline
from training.heart.vitals import Vitals
from training.job import entry
from training.job.contract import Job

_PERSONAL_PEOPLE = 2


def rehearsals(split: Split) -> Iterator[tuple[str, Validation | None]]:
    """The weekly job with every other person held out, then personal jobs for the longest worn."""
    long, short = recordings("fitabase", split), recordings("mmash", split)
    people = [_days(recording) for recording in (*long, *short)]
    fleet = {_user_id(number, number % 2 == 1): days for number, days in enumerate(people)}
    yield "The fleet", _run("anomaly", fleet)
    for number, days in enumerate(people[:_PERSONAL_PEOPLE], 1):
        yield f"Wearer {number} alone", _run("personal", {"wearer": days})


def _days(recording: Path) -> list[bytes]:
    """What an export would hold of a recording's first days. Nobody has marked its alerts."""
    whole = Vitals.read(recording)
    end_ms = (int(whole.heart_rate.time_ms[0]) // DAY_MS + EXPORT_DAYS) * DAY_MS
    output = whole.until(end_ms).through(heart_pipeline())
    return [
        Piece(list(samples), [a for a in output.alerts if a.timestamp_ms // DAY_MS == day]).encode()
        for day, samples in groupby(output.samples, lambda sample: sample.timestamp_ms // DAY_MS)
    ]


def _user_id(number: int, held_out: bool) -> str:
    return next(name for n in count() if is_held_out(name := f"{number}-{n}") == held_out)


def _run(task: str, people: Mapping[str, Sequence[bytes]]) -> Validation | None:
    with TemporaryDirectory() as root:
        job = Job.create(Path(root), {"task": task})
        shutil.copytree(bundled("models") / "anomaly", job.channel("current"))
        for user_id, days in people.items():
            (folder := job.channel("people") / user_id).mkdir(parents=True)
            for day, content in enumerate(days):
                (folder / f"{day:02}{PIECE_SUFFIX}").write_bytes(content)
        return entry.run(job)
