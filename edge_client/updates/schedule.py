"""When a running monitor looks for new models, and how it takes them up."""

import logging
import math
import time
from collections.abc import Callable
from typing import Annotated

import httpx
from pydantic import Field

from edge_client.errors import SyncError
from edge_client.home import Home
from edge_client.inference import Models
from edge_client.settings import Section
from edge_client.store.store import Store
from edge_client.sync.client import is_local
from edge_client.sync.conditions import Conditions, read_conditions
from edge_client.sync.link import find_link
from edge_client.updates.shelf import Shelf, bundled_names
from edge_client.updates.trial import RecentMotion
from edge_client.updates.updater import Result, review_new_models, update_models

_log = logging.getLogger(__name__)

# After a failure, or while the conditions are not met.
_LOOK_AGAIN_S = 600


class UpdateSettings(Section):
    """A rollback reaches a device within `interval_min`."""

    automatic: bool = True
    interval_min: Annotated[float, Field(gt=0, le=10_080)] = 120
    unmetered_only: bool = True
    charging_only: bool = True

    def allow(self, conditions: Conditions) -> bool:
        return not (
            (self.unmetered_only and conditions.metered)
            or (self.charging_only and not conditions.charging)
        )


class UpdateSchedule:
    """Call `tick` every few seconds, off the sensing thread."""

    def __init__(
        self,
        home: Home,
        models: Models,
        motion: RecentMotion | None = None,
        *,
        conditions: Callable[[], Conditions] = read_conditions,
        clock_s: Callable[[], float] = time.monotonic,
        transport: httpx.BaseTransport | None = None,
    ) -> None:
        self._home = home
        self._models = models
        self._motion = motion
        self._read_conditions = conditions
        self._clock_s = clock_s
        self._transport = transport
        self._shelf = Shelf(home)
        self._followed: object = None
        self._due_s = -math.inf
        self._failing = False
        self._said: dict[str, str] = {}

    def tick(self, store: Store, *, online: bool = True) -> None:
        """Check if that is due, and run what is on the shelf, whoever put it there."""
        try:
            if self._clock_s() >= self._due_s:
                settings = self._home.settings.section("updates", UpdateSettings)
                interval_s = 60 * settings.interval_min
                self._due_s = self._clock_s() + min(interval_s, _LOOK_AGAIN_S)
                for outcome in review_new_models(self._home, store, self._motion):
                    _log.warning("%s", outcome)
                if online and settings.automatic and self._check(store, settings):
                    self._due_s = self._clock_s() + interval_s
        finally:
            self._follow_shelf()

    def _check(self, store: Store, settings: UpdateSettings) -> bool:
        if (link := find_link(self._home)) is None or not link.model_public_key:
            return False
        conditions = self._read_conditions()
        if not (settings.allow(conditions) and (conditions.network or is_local(link))):
            return False
        try:
            outcomes = update_models(
                self._home, store, motion=self._motion, transport=self._transport
            )
        except SyncError as error:
            # Sync may well work while this does not, and then no rollback would arrive.
            if not self._failing:
                _log.warning("cannot check for new models, and will try again: %s", error)
            self._failing = True
            return False
        self._failing = False
        for outcome in outcomes:
            if outcome.result is Result.REFUSED and self._said.get(outcome.name) != outcome.detail:
                _log.warning("%s", outcome)
            self._said[outcome.name] = outcome.detail
        return True

    def _follow_shelf(self) -> None:
        if (stamp := self._shelf.stamp()) == self._followed:
            return
        self._followed = stamp
        loaded = self._models.versions()
        for name in {*self._shelf.updated_names(), *loaded} & {*bundled_names()}:
            _, model = self._shelf.best(name, self._shelf.slot(name))
            if name not in loaded or self._models[name].metadata != model.metadata:
                self._models.swap(model)
