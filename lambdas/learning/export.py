"""Exports the consenting wearers' data, a day of one person at a time."""

import hashlib
from collections import defaultdict
from collections.abc import Iterator

from health_protocol.alerts import Alert, AlertKind
from health_protocol.samples import Sample
from health_protocol.times import DAY_MS, MINUTE_MS
from health_protocol.training_data import PIECE_SUFFIX, Piece, is_held_out
from lambdas.backend import Backend
from lambdas.learning.records import Progress, Run, Side
from lambdas.learning.tasks import TASKS
from lambdas.logic.models import may_train_on
from lambdas.storage.audit import AuditEntry, Role
from lambdas.storage.jobs import WithdrawJob
from lambdas.times import floor_to

AREA = "training"
# The baselines' week, and as much again for the model to learn from with them in place.
EXPORT_DAYS = 14
# What a job gets through well within its time. A larger fleet gives another sample each week.
_MOST_PEOPLE = 300
# With one person on a side, their habits would pass for everyone's.
FEWEST_PEOPLE = 2
# Room for the gate's injected episodes, which lie three hours apart.
FEWEST_HOURS = 18
_TELLING_KINDS = (AlertKind.HEART_RATE, AlertKind.IRREGULAR)


def steps(backend: Backend, run: Run) -> Iterator[Progress]:
    """Carry on from the run's progress. Stopping after any step, or repeating one, is harmless."""
    progress = run.progress
    if progress.share is None:
        yield (progress := progress.model_copy(update={"share": _share(backend, run)}))
    for device_id, user_id in _wearers(backend, run, progress):
        if progress.in_hand != user_id:
            progress = progress.model_copy(update={"in_hand": user_id, "days": 0, "minutes": 0})
        while progress.days < EXPORT_DAYS and may_train_on(backend.people.account(user_id)):
            minutes = _export_day(backend, run, user_id, progress)
            done = {"days": progress.days + 1, "minutes": progress.minutes + minutes}
            yield (progress := progress.model_copy(update=done))
        if progress.minutes and not may_train_on(backend.people.account(user_id)):
            # Their own withdrawal may have been carried out before the last piece was written.
            backend.jobs.add(WithdrawJob(user_id=user_id, area=AREA))
        elif progress.minutes:
            progress = _counted(progress, user_id)
        yield (progress := progress.model_copy(update={"after_device_id": device_id}))


def shortage(run: Run) -> str | None:
    """Why a finished export is too small to train on, if it is."""
    training, held_out = run.progress.training, run.progress.held_out
    if run.request.user_id:
        hours = (training.minutes + held_out.minutes) // 60
        needed = f"a personal model needs {2 * FEWEST_HOURS}"
        too_few = f"this wearer has shared {hours} hours of heart rate for training, and {needed}"
        return too_few if hours < 2 * FEWEST_HOURS else None
    sides = {} if TASKS[run.request.task].held_out_only else {"training": training}
    shortages = (_shortage(name, side) for name, side in (sides | {"held-out": held_out}).items())
    return next(filter(None, shortages), None)


def foreseen_shortage(backend: Backend, run: Run) -> str | None:
    """What `shortage` would say of a run that exports only the held out. Nothing is exported."""
    progress = Progress()
    for _, user_id in _wearers(backend, run, progress):
        if not may_train_on(backend.people.account(user_id)):
            continue
        _enter(backend, run, user_id, "count hours for training")
        starts_ms = (_day_start_ms(run, day) for day in range(EXPORT_DAYS))
        if minutes := sum(_minutes(_day(backend, user_id, from_ms)) for from_ms in starts_ms):
            progress = _counted(progress.model_copy(update={"minutes": minutes}), user_id)
        if not _shortage("held-out", progress.held_out):
            break
    return _shortage("held-out", progress.held_out)


def _shortage(name: str, side: Side) -> str | None:
    if side.people >= FEWEST_PEOPLE and side.minutes >= 60 * FEWEST_HOURS:
        return None
    return (
        f"too little data: the {name} side has {side.people} consenting wearers and "
        f"{side.minutes // 60} hours of heart rate in {EXPORT_DAYS} days, and needs "
        f"{FEWEST_PEOPLE} and {FEWEST_HOURS}"
    )


def _share(backend: Backend, run: Run) -> float:
    if run.request.user_id:
        return 1.0
    # A sample of the fleet says how many consent, without reading every account.
    wearers = sorted({health.user_id for health in backend.fleet.everyone()})
    asked = wearers[:_MOST_PEOPLE]
    consenting = sum(may_train_on(backend.people.account(user_id)) for user_id in asked)
    return min(1.0, _MOST_PEOPLE * len(asked) / (consenting * len(wearers))) if consenting else 1.0


def _wearers(backend: Backend, run: Run, progress: Progress) -> Iterator[tuple[str, str]]:
    """Each wearer who is left, once, with the device that marks their place in the fleet."""
    if user_id := run.request.user_id:
        if progress.after_device_id is None:
            yield "", user_id
        return
    for health in backend.fleet.everyone(progress.after_device_id):
        if TASKS[run.request.task].held_out_only and not is_held_out(health.user_id):
            continue
        drawn = hashlib.sha256(f"{run.id}/{health.user_id}".encode()).digest()
        if int.from_bytes(drawn[:4]) < (progress.share or 1) * 2**32:
            owned = [device.device_id for device in backend.devices.owned_by(health.user_id)]
            if health.device_id == min(owned, default=None):
                yield health.device_id, health.user_id


def _export_day(backend: Backend, run: Run, user_id: str, progress: Progress) -> int:
    """Write the next UTC day, and say how many of its minutes have a heart rate."""
    from_ms = _day_start_ms(run, progress.days)
    samples = _day(backend, user_id, from_ms)
    if not (minutes := _minutes(samples)):
        return 0
    if not progress.minutes:
        _enter(backend, run, user_id, "export for training")
    found = backend.alerts.newest_first(user_id, from_ms, from_ms + DAY_MS)
    alerts: list[Alert] = [r.alert for _, r in found if r.alert.kind in _TELLING_KINDS]
    name = f"{run.id}-{progress.days:02}{PIECE_SUFFIX}"
    backend.files.put(AREA, user_id, name, Piece(samples, alerts).encode())
    return minutes


def _day_start_ms(run: Run, day: int) -> int:
    return floor_to(DAY_MS, run.started_at_ms) - (EXPORT_DAYS - 1 - day) * DAY_MS


def _day(backend: Backend, user_id: str, from_ms: int) -> list[Sample]:
    by_device: defaultdict[str, list[Sample]] = defaultdict(list)
    for hour in backend.samples.hours(user_id, from_ms, from_ms + DAY_MS):
        for stored in hour.samples:
            by_device[stored.device_id].append(stored.sample)
    # One device, since two would count each step twice, and their rates differ like an episode.
    return max(by_device.values(), key=_minutes, default=[])


def _enter(backend: Backend, run: Run, user_id: str, action: str) -> None:
    entry = AuditEntry(
        timestamp_ms=backend.now_ms(), actor_id="retraining", role=Role.TRAINING, action=action
    )
    backend.audit.append(user_id, entry, run.id)


def _minutes(samples: list[Sample]) -> int:
    return len({sample.timestamp_ms // MINUTE_MS for sample in samples if sample.heart_rate})


def _counted(progress: Progress, user_id: str) -> Progress:
    name = "held_out" if is_held_out(user_id) else "training"
    side: Side = getattr(progress, name)
    grown = Side(people=side.people + 1, minutes=side.minutes + progress.minutes)
    return progress.model_copy(update={name: grown})
