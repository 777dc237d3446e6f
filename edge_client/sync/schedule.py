"""When to sync, in the manner of Android's WorkManager: an interval, constraints and backoff."""

import logging
import random
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Annotated

import httpx
from pydantic import Field

from edge_client import __version__
from edge_client.errors import InputError, SyncError
from edge_client.home import Home
from edge_client.sensors.clock import wall_ms
from edge_client.settings import Section
from edge_client.store.store import Store
from edge_client.sync.client import is_local
from edge_client.sync.conditions import Conditions, read_conditions
from edge_client.sync.link import Link, find_link
from edge_client.sync.session import SyncResult, sync_once
from edge_client.sync.state import SyncState, load_state
from health_protocol.batch import DeviceStatus

_log = logging.getLogger(__name__)

# WorkManager's own first delay. It doubles with each failure, up to the sync interval.
FIRST_RETRY_S = 30
# Someone may be waiting for help: a CRITICAL alert is tried again this soon, and never later.
CRITICAL_RETRY_S = (5, 60)
LOW_BATTERY_SLOWDOWN = 4
_LOOK_AGAIN_MS = 60_000


class SyncSettings(Section):
    """The constraints hold back samples only; alerts, summaries and signs of life are tiny."""

    interval_min: Annotated[float, Field(gt=0, le=1440)] = 30
    unmetered_only: bool = False
    charging_only: bool = False

    def interval_s(self, conditions: Conditions) -> float:
        return self.interval_min * 60 * (LOW_BATTERY_SLOWDOWN if conditions.battery_low else 1)

    def allow_samples(self, conditions: Conditions) -> bool:
        return not (
            conditions.battery_low
            or (self.unmetered_only and conditions.metered)
            or (self.charging_only and not conditions.charging)
        )


def backoff_s(failures: int, first_s: float, longest_s: float, seed: object) -> float:
    """A delay that doubles, with its second half random, so that devices do not retry in step."""
    delay_s = min(first_s * 2.0 ** min(failures - 1, 30), longest_s)
    return delay_s * random.Random(str(seed)).uniform(0.5, 1)


def device_status(
    home: Home, conditions: Conditions, models: dict[str, str], monitoring: bool
) -> DeviceStatus:
    """What the backend is told of this device."""
    return _status(home.settings.section("sync", SyncSettings), conditions, models, monitoring)


def _status(
    settings: SyncSettings, conditions: Conditions, models: dict[str, str], monitoring: bool
) -> DeviceStatus:
    return DeviceStatus(
        client_version=__version__,
        models=models,
        battery_percent=conditions.battery_percent,
        next_sync_s=round(settings.interval_s(conditions)) if monitoring else None,
    )


class SyncSchedule:
    """Call `tick` about once a second, off the sensing thread. Its timing survives a restart."""

    def __init__(
        self,
        home: Home,
        model_versions: Callable[[], dict[str, str]] = dict,
        *,
        conditions: Callable[[], Conditions] = read_conditions,
        clock: Callable[[], int] = wall_ms,
        transport: httpx.BaseTransport | None = None,
    ) -> None:
        self._home = home
        self._model_versions = model_versions
        self._read_conditions = conditions
        self._clock = clock
        self._transport = transport
        self._looked_at_ms: int | None = None
        self._conditions = Conditions()
        self._link: Link | None = None
        # Until the settings have been read, no constraint that they may hold is broken.
        self._settings = SyncSettings(unmetered_only=True, charging_only=True)
        self._announced = False

    def tick(self, store: Store) -> SyncResult | None:
        """Sync if it is due. A failure is logged, kept for `status`, and tried again later."""
        self._look_around()
        if self._link is None:
            return None
        with self._fresh_settings():
            urgent = bool(store.alerts.unsent(critical_only=True, limit=1))
            offline = not self._conditions.network and not is_local(self._link)
            if (offline and not urgent) or not self._is_due(load_state(store), urgent):
                return None
            return self._sync(store, monitoring=True)

    def sign_off(self, store: Store) -> SyncResult | None:
        """At a clean stop: send what waits, and say that the silence to come is meant."""
        self._looked_at_ms = None
        self._look_around()
        if self._link is None:
            return None
        with self._fresh_settings():
            return self._sync(store, monitoring=False)

    @contextmanager
    def _fresh_settings(self) -> Iterator[None]:
        """A mistake in them is raised only after the block, which runs on the earlier ones."""
        try:
            self._settings = self._home.settings.section("sync", SyncSettings)
        except InputError:
            yield
            raise
        yield

    def _look_around(self) -> None:
        now = self._clock()
        if self._looked_at_ms is None or abs(now - self._looked_at_ms) >= _LOOK_AGAIN_MS:
            self._link = find_link(self._home)
            self._conditions = self._read_conditions() if self._link else Conditions()
            self._looked_at_ms = now

    def _is_due(self, state: SyncState, urgent: bool) -> bool:
        if state.attempted_at_ms is None:
            return True
        interval_s = self._settings.interval_s(self._conditions)
        if state.failures:
            first_s, longest_s = CRITICAL_RETRY_S if urgent else (FIRST_RETRY_S, interval_s)
            seed = (state.device_id, state.attempted_at_ms)
            asked_s = min(state.retry_after_s, longest_s)
            wait_s = max(backoff_s(state.failures, first_s, longest_s, seed), asked_s)
        else:
            wait_s = 0 if urgent or not self._announced else interval_s
        # A clock that was set back must not put the next sync off.
        return not 0 <= self._clock() - state.attempted_at_ms < wait_s * 1000

    def _sync(self, store: Store, monitoring: bool) -> SyncResult | None:
        if find_link(self._home) is None:
            self._link = None
            return None
        try:
            result = sync_once(
                self._home,
                store,
                status=_status(
                    self._settings, self._conditions, self._model_versions(), monitoring
                ),
                with_samples=self._settings.allow_samples(self._conditions),
                transport=self._transport,
                clock=self._clock,
            )
        except (SyncError, InputError) as error:
            _log.warning("sync failed, and nothing is lost: %s", error)
            return None
        self._announced = True
        return result
