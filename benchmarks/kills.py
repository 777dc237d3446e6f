"""Kills a real monitor with SIGKILL, again and again, in the middle of its work."""

import multiprocessing
import random
import threading
import time
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import UTC
from enum import StrEnum
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

from benchmarks.figure import Figure
from benchmarks.local_backend import local_backend, new_wearer
from benchmarks.model_offers import offer_next_version
from benchmarks.recordings import WINDOW_MS, window_by_window
from edge_client.home import Home
from edge_client.live.jobs import Job
from edge_client.live.monitor import Monitor
from edge_client.live.standard_jobs import standard_jobs
from edge_client.live.state import Origin
from edge_client.live.supply import Playback
from edge_client.readings import Placement, Readings
from edge_client.sensors.clock import wall_ms
from edge_client.sensors.simulator import Simulator
from edge_client.store.store import Store
from edge_client.sync import schedule
from edge_client.sync.session import sync_once
from edge_client.updates.shelf import load_models
from edge_client.updates.updater import update_models
from health_protocol.messages import LATEST_MS
from health_protocol.times import DAY_MS
from ops.accounts import Person
from ops.demo.read_back import compare, samples_from_api, samples_on
from ops.deployment import Deployment

_WINDOWS_A_LIFE = 100
_PATIENCE_S = 300
_MODEL = "falls"


class Work(StrEnum):
    STORING = "storing"
    SYNCING = "syncing"
    UPDATING = "updating"


@dataclass(frozen=True)
class Outcome:
    """`lost` samples were committed and later missing; `unequal` ones differ at the backend.

    `broken_updates` left the device with neither the model from before nor the one on offer.
    """

    kills: Counter[Work]
    samples: int
    lost: int
    unequal: int
    broken_updates: int


def measure(quick: bool = False) -> list[Figure]:
    with local_backend() as (deployment, folder):
        outcome = kill_repeatedly(deployment, *new_wearer(deployment, folder), 6 if quick else 200)
    kills = ", ".join(f"{count} while {work}" for work, count in outcome.kills.items())
    return [
        Figure(
            f"Samples lost or doubled by {outcome.kills.total()} kills ({kills})",
            f"{outcome.lost + outcome.unequal} of {outcome.samples:,}",
            "none",
            outcome.lost + outcome.unequal == 0,
        ),
        Figure(
            "Kills that left neither the old model nor the new",
            str(outcome.broken_updates),
            "none",
            not outcome.broken_updates,
        ),
    ]


def kill_repeatedly(deployment: Deployment, wearer: Person, home: Home, times: int) -> Outcome:
    """Each life takes up where the store ends. After each, the store must be whole."""
    kills, lost, broken_updates = Counter[Work](), 0, 0
    first_ms = next_ms = (wall_ms() - 7 * DAY_MS) // WINDOW_MS * WINDOW_MS
    killer, offered = _Killer(random.Random(0)), _version(home)
    while kills.total() < times:
        work = list(Work)[kills.total() % len(Work)]
        before = _version(home)
        if work is Work.UPDATING and before == offered:
            offered = offer_next_version(deployment, _MODEL)
        committed_ms, struck = killer.one_life(home, next_ms, work)
        broken_updates += _version(home) not in (before, offered)
        kills[work] += struck
        with home.open_store() as store:
            store.check()
            times_ms = [sample.timestamp_ms for sample in store.samples.between(0, LATEST_MS)]
        next_ms = max(next_ms, committed_ms + WINDOW_MS, *(t + WINDOW_MS for t in times_ms[-1:]))
        expected = Counter(range(first_ms, next_ms, WINDOW_MS))
        lost = max(lost, ((expected - Counter(times_ms)) + (Counter(times_ms) - expected)).total())
    with home.open_store() as store:
        sync_once(home, store)
    found = compare(samples_on(home), samples_from_api(wearer, home))
    unequal = found.missing + found.repeated + found.altered + found.unexpected
    return Outcome(kills, found.on_device, lost, unequal, broken_updates)


def _version(home: Home) -> str:
    return load_models(home)[_MODEL].metadata.version


class _Killer:
    """Waits for a piece of work to begin, then for a random share of the time that it last took."""

    def __init__(self, chance: random.Random) -> None:
        self._chance = chance
        self._took_s = {Work.STORING: 0.001, Work.SYNCING: 0.5, Work.UPDATING: 0.5}
        self._context = multiprocessing.get_context("forkserver")
        self._context.set_forkserver_preload([__name__])

    def one_life(self, home: Home, start_ms: int, work: Work) -> tuple[int, bool]:
        """The last sample reported committed, and whether the work was under way at the kill."""
        reports, reporting = self._context.Pipe(duplex=False)
        monitor = self._context.Process(target=_live, args=(home.folder, start_ms, reporting))
        monitor.start()
        reporting.close()
        heard: list[_Report] = []
        turns = self._chance.randrange(_WINDOWS_A_LIFE // 2) if work is Work.STORING else 0
        try:
            while sum(r.work is work and r.took_s is None for r in heard) <= turns:
                if not reports.poll(_PATIENCE_S):
                    raise TimeoutError(f"the monitor never began {work}")
                heard.append(reports.recv())
            time.sleep(self._chance.uniform(0, self._took_s[work]))
        finally:
            monitor.kill()
            monitor.join()
        heard += _drain(reports)
        self._took_s |= {r.work: r.took_s for r in heard if r.took_s is not None}
        last = next(r for r in reversed(heard) if r.work is work)
        return max(r.committed_ms for r in heard), last.took_s is None


@dataclass(frozen=True)
class _Report:
    """Sent when work begins, and again, with `took_s`, when it is done."""

    work: Work
    took_s: float | None = None
    committed_ms: int = 0


def _drain(reports: Connection) -> Iterator[_Report]:
    with reports:
        try:
            while True:
                yield reports.recv()
        except EOFError:
            return


def _live(folder: Path, start_ms: int, reports: Connection) -> None:
    """The monitor's process: the real loop and jobs, with their work reported."""
    one_at_a_time = threading.Lock()

    def report(*fields: Any) -> None:
        with one_at_a_time:
            reports.send(_Report(*fields))

    def reported(work: Work, function: Callable[..., Any]) -> Any:
        def run(*arguments: Any, **named: Any) -> Any:
            report(work)
            start_s = time.perf_counter()
            result = function(*arguments, **named)
            samples = arguments[1] if work is Work.STORING else ()
            report(work, time.perf_counter() - start_s, samples[-1].timestamp_ms if samples else 0)
            return result

        return run

    Store.record = reported(Work.STORING, Store.record)  # type: ignore[method-assign]
    schedule.sync_once = reported(Work.SYNCING, sync_once)  # type: ignore[attr-defined]
    home = Home(folder)
    supply = Playback(Origin.SIMULATED, _readings(start_ms), Placement.WRIST, UTC)
    with Monitor(home, supply, demo=True) as monitor:
        # The monitor's own job would first gather ten minutes of motion to try the model on.
        update = reported(Work.UPDATING, lambda occasion: update_models(home, occasion.store))
        usual = standard_jobs(home, monitor.models, monitor.board)
        jobs = [job for job in usual if "model" not in job.name]
        monitor.run(jobs=[*jobs, Job("model updates", _PATIENCE_S, update)])


def _readings(start_ms: int) -> Iterator[Readings]:
    yield from window_by_window(Simulator(start_ms, start_ms + _WINDOWS_A_LIFE * WINDOW_MS))
    time.sleep(_PATIENCE_S)
