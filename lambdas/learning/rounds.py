"""Closes a federated round: averages the waiting updates, and hands the result to the gate."""

from functools import partial
from itertools import islice

from health_protocol.federated import Budget, average, encode_change, usable
from health_protocol.privacy import noise_multiplier
from lambdas.backend import Backend
from lambdas.federation import Federation
from lambdas.learning import export, runs
from lambdas.learning.records import Run, RunRequest, State
from lambdas.logic import federated
from lambdas.storage.audit import AuditEntry, Role
from lambdas.storage.updates import Waiting

_TASK = "federated"
# Each takes a few calls, and all must fit in the function's time. The others wait a week.
_MOST_DEVICES = 5000


def close_round(backend: Backend) -> Run | None:
    """The run that judges the average, or one that says why there is none. None if nothing waits.

    Updates are removed and paid for before anything is made of them, so that no failure or
    repeated event can use one twice, or for free. That waits until the gate has people to judge on.
    """
    settings, model = Federation.from_environment(), federated.base_model(backend)
    waiting = sorted(backend.updates.everyone(), key=lambda each: each.received_at_ms)
    if not waiting or model is None:
        return None
    allowed = (each for each in waiting if _is_allowed(backend, each, settings.budget))
    ready = _usable(list(islice(allowed, _MOST_DEVICES)), model.sha256)
    request, now_ms = RunRequest(task=_TASK), backend.now_ms()
    run = Run(id=request.run_id(now_ms), request=request, started_at_ms=now_ms)
    if len(ready) >= settings.fewest_devices:
        if shortage := export.foreseen_shortage(backend, run):
            return runs.end(run, State.SKIPPED, f"{shortage}; the updates wait, and cost nothing")
        taken = (backend.updates.take(each.user_id) for each in ready)
        ready = _usable([each for each in taken if each], model.sha256)
    if len(ready) < settings.fewest_devices:
        why = f"{len(ready)} usable updates wait, and a round needs {settings.fewest_devices}"
        return runs.end(run, State.SKIPPED, why)
    change = _paid_average(backend, ready, settings.budget)
    parameters = {"base": model.sha256, "devices": str(len(ready)), "change": encode_change(change)}
    return runs.start(backend, RunRequest(task=_TASK, parameters=parameters))


def _is_allowed(backend: Backend, waiting: Waiting, budget: Budget | None) -> bool:
    """Consent and the budget are checked again: either may have changed since the upload."""
    account = backend.people.account(waiting.user_id)
    return not federated.exclusion(account, backend.updates.spending(waiting.user_id), budget)


def _usable(waiting: list[Waiting], model_sha256: str) -> list[Waiting]:
    kept = {id(update) for update in usable([each.update for each in waiting], model_sha256)}
    return [each for each in waiting if id(each.update) in kept]


def _paid_average(backend: Backend, ready: list[Waiting], budget: Budget | None) -> list[float]:
    entry = AuditEntry(
        timestamp_ms=backend.now_ms(),
        actor_id="retraining",
        role=Role.TRAINING,
        action="average a federated update",
    )
    for each in ready:
        backend.updates.spend(each.user_id, partial(federated.charged, budget=budget))
        backend.audit.append(each.user_id, entry)
    return average([each.update for each in ready], noise_multiplier(budget) if budget else 0)
