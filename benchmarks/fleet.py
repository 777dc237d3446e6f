"""Many simulated devices sync a day each through a bad network. Nothing may be lost or doubled."""

import random
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path
from threading import Lock

import httpx

from benchmarks.figure import Figure
from benchmarks.local_backend import local_backend, new_wearer
from edge_client.errors import SyncError
from edge_client.home import Home
from edge_client.sensors.clock import wall_ms
from edge_client.sync.session import sync_once
from health_protocol.samples import DEFAULT_WINDOW_S, Activity, Sample
from health_protocol.times import DAY_MS
from ops.demo.read_back import Comparison, compare, roll_ups_match, samples_from_api, samples_on
from ops.deployment import Deployment

_STEP_MS = DEFAULT_WINDOW_S * 1000
# With the five faults, a third of all requests fail.
_SOUND_REQUESTS = 10
_AT_ONCE = 4
# A day needs some 25.
_MOST_SYNCS = 200
_STREAM_LIMIT_S = 900


class Fault(StrEnum):
    DROPPED_REPLY = "dropped replies"
    THROTTLED = "429s"
    FAILED_BEFORE = "500s before storing"
    FAILED_AFTER = "500s after storing"
    REPEATED = "repeats"


class _BadNetwork(httpx.BaseTransport):
    """Carries requests to the real backend. Each fault strikes once in every 15, at random."""

    def __init__(self, seed: int) -> None:
        self.faults: Counter[Fault] = Counter()
        self._random = random.Random(seed)
        self._coming: list[Fault | None] = []
        self._real = httpx.HTTPTransport(verify=False, trust_env=False)

    def handle_request(self, request: httpx.Request) -> httpx.Response:
        if not self._coming:
            self._coming = [*Fault, *[None] * _SOUND_REQUESTS]
            self._random.shuffle(self._coming)
        if (fault := self._coming.pop()) is None:
            return self._real.handle_request(request)
        self.faults[fault] += 1
        if fault not in (Fault.THROTTLED, Fault.FAILED_BEFORE):
            self._real.handle_request(request).read()
        if fault is Fault.DROPPED_REPLY:
            raise httpx.ReadError("the reply was lost")
        if fault is Fault.REPEATED:
            return self._real.handle_request(request)
        return httpx.Response(429 if fault is Fault.THROTTLED else 500)

    def close(self) -> None:
        self._real.close()


@dataclass(frozen=True)
class DeviceResult:
    samples: Comparison
    roll_ups_match: bool
    faults: Counter[Fault]


def run_fleet(
    deployment: Deployment, folder: Path, devices: int, span_ms: int = DAY_MS
) -> list[DeviceResult]:
    """Each device is a wearer's own, with the edge client's real store and sync."""
    pairing = Lock()

    def run(seed: int) -> DeviceResult:
        with pairing:  # Not all beforehand: the last wearers' log-ins would expire.
            wearer, home = new_wearer(deployment, folder)
        faults = _sync_through_faults(home, _simulated(seed, span_ms), seed)
        on_device = samples_on(home)
        with closing(wearer.http):
            summed = roll_ups_match(wearer, on_device, _STREAM_LIMIT_S)
            return DeviceResult(compare(on_device, samples_from_api(wearer, home)), summed, faults)

    with ThreadPoolExecutor(_AT_ONCE) as pool:
        return list(pool.map(run, range(devices)))


def measure(quick: bool = False) -> list[Figure]:
    with local_backend() as (deployment, folder):
        results = run_fleet(deployment, folder, 3 if quick else 100)
    sent = sum(result.samples.on_device for result in results)
    returned = sum(result.samples.returned for result in results)
    exact = sum(result.samples.is_exact for result in results)
    summed = sum(result.roll_ups_match for result in results)
    faults = sum((result.faults for result in results), Counter[Fault]())
    everyone = f"all {len(results)}"
    return [
        Figure("Fleet: faults injected", ", ".join(f"{faults[f]:,} {f}" for f in Fault)),
        Figure("Fleet: simulated samples", f"{sent:,} on the devices, {returned:,} from the API"),
        Figure("Fleet: devices stored exactly once", str(exact), everyone, exact == len(results)),
        Figure(
            "Fleet: devices whose roll-ups match", str(summed), everyone, summed == len(results)
        ),
    ]


def _sync_through_faults(home: Home, samples: list[Sample], seed: int) -> Counter[Fault]:
    """Syncs again at once where a monitor would back off. What is left over shows as missing."""
    network = _BadNetwork(seed)
    with home.open_store() as store:
        store.samples.add(samples)
        for _ in range(_MOST_SYNCS):
            with suppress(SyncError):
                sync_once(home, store, transport=network)
                break
    return network.faults


def _simulated(seed: int, span_ms: int) -> list[Sample]:
    """Up to the present, less a few minutes, so that each device's batches straddle the hours."""
    chance = random.Random(seed)
    end_ms = wall_ms() // _STEP_MS * _STEP_MS - chance.randrange(360) * _STEP_MS
    return [
        Sample(
            time_ms,
            heart_rate=chance.randint(55, 95),
            steps=chance.randrange(4),
            activity=chance.choice((Activity.REST, Activity.WALK)),
        )
        for time_ms in range(end_ms - span_ms, end_ms, _STEP_MS)
    ]
