"""Brings a home's models into line with the backend's manifests, or goes back to earlier ones."""

from dataclasses import dataclass
from enum import StrEnum

import httpx

from edge_client.errors import InputError, ModelError
from edge_client.home import Home
from edge_client.inference import Model
from edge_client.sensors.clock import wall_ms
from edge_client.store.store import Store
from edge_client.sync.client import ApiClient
from edge_client.sync.link import require_link
from edge_client.updates.download import Offer, Registry
from edge_client.updates.proof import check_runnable, proved, series_of, verified
from edge_client.updates.shelf import Refusal, Shelf, Slot, bundled_model, bundled_names
from edge_client.updates.trial import RecentMotion, Trial
from health_protocol.manifest import Manifest, Release, SignedManifest, version_order
from health_protocol.metadata import ModelMetadata
from health_protocol.times import DAY_MS

# What a model did with one day's data is no verdict on it for ever.
_TRIAL_AGAIN_MS = DAY_MS
# A new model is compared with the previous one again for this long, if it alerts this often.
_PROBATION_MS = 3 * DAY_MS
_PROBATION_ALERTS = 2


class Result(StrEnum):
    UNCHANGED = "unchanged"
    UPDATED = "updated"
    WAITING = "waiting"
    REFUSED = "refused"


@dataclass(frozen=True)
class Outcome:
    """What became of one model. `version` is the one that runs now."""

    name: str
    version: str
    result: Result
    detail: str

    def __str__(self) -> str:
        return "".join(filter(str.isprintable, f"{self.name} {self.version}: {self.detail}"))


def update_models(
    home: Home,
    store: Store,
    *,
    motion: RecentMotion | None = None,
    insist: bool = False,
    transport: httpx.BaseTransport | None = None,
) -> list[Outcome]:
    """Check once, and take what is offered and sound. `insist` reconsiders what was turned down.

    Raises `SyncError` if the backend is out of reach. A running monitor follows by itself.
    """
    link, shelf = require_link(home), Shelf(home)
    if not link.model_public_key:
        raise InputError("the backend gave this device no key to verify models with; pair again")
    with shelf.lock(), ApiClient(link, transport) as api:
        registry = Registry(api, transport)
        offered = registry.offers()
        return [
            _Update(shelf, name, registry, store, motion, insist).follow(offered[name])
            for name in bundled_names()
            if name in offered
        ]


def go_back(home: Home, name: str, reason: str = "it was taken back on this device") -> Outcome:
    """Return to the previous model, and do not take this version again."""
    shelf = Shelf(home)
    if name not in bundled_names():
        raise InputError(f"there is no model {name!r}; there are {', '.join(bundled_names())}")
    with shelf.lock():
        slot = shelf.slot(name)
        if slot.current is None:
            raise InputError(f"the {name} model is the one that came with vitaledge")
        release, model = shelf.best(name, Slot(current=slot.previous))
        refusal = _refusal(slot.current.metadata, reason)
        slot = slot.but(current=release, previous=None, installed_at_ms=None)
        shelf.save(name, slot.refusing(refusal))
    detail = f"went back from {refusal.version}: {reason}"
    return Outcome(name, model.metadata.version, Result.UPDATED, detail)


def review_new_models(home: Home, store: Store, motion: RecentMotion | None) -> list[Outcome]:
    """Go back from a recent update that has been alerting where the previous model would not."""
    shelf, outcomes = Shelf(home), []
    for name in shelf.updated_names():
        slot = shelf.slot(name)
        since_ms = slot.installed_at_ms
        if not slot.current or since_ms is None or wall_ms() - since_ms > _PROBATION_MS:
            continue
        if len(store.alerts.between(since_ms, since_ms + _PROBATION_MS)) >= _PROBATION_ALERTS:
            new, old = (shelf.best(name, s)[1] for s in (slot, Slot(current=slot.previous)))
            if objection := _trial(shelf, store, motion).objection(new, old):
                outcomes.append(go_back(home, name, objection))
    return outcomes


class _Update:
    """One model's turn. Whatever goes wrong, the model that was running stays."""

    def __init__(
        self,
        shelf: Shelf,
        name: str,
        registry: Registry,
        store: Store,
        motion: RecentMotion | None,
        insist: bool,
    ) -> None:
        self._shelf, self._name, self._registry = shelf, name, registry
        self._store, self._motion, self._insist = store, motion, insist
        self._slot = shelf.slot(name)

    def follow(self, offer: Offer) -> Outcome:
        try:
            self._release, self._running = self._shelf.best(self._name, self._slot)
        except ModelError as error:
            return Outcome(self._name, "missing", Result.REFUSED, f"reinstall vitaledge: {error}")
        try:
            own, user_id = offer.personal_manifest, self._registry.link.user_id
            fleet = self._believed(offer.manifest, None)
            return self._take(fleet, self._believed(own, user_id) if own else None)
        except ModelError as error:
            return self._stays(Result.REFUSED, f"the update is refused: {error}")

    def _believed(self, signed: SignedManifest, user_id: str | None) -> Manifest:
        link = self._registry.link
        manifest = verified(signed, self._name, link, user_id)
        series, serials = series_of(manifest, link), self._slot.serials
        if manifest.serial < serials.get(series, 0):
            raise ModelError("its manifest is older than one that this device has seen")
        if manifest.serial != serials.get(series):
            self._save(serials=serials | {series: manifest.serial})
        return manifest

    def _take(self, fleet: Manifest, personal: Manifest | None) -> Outcome:
        original, running = bundled_model(self._name), self._running.metadata
        release = fleet.release_for(self._registry.link.device_id, personal)
        if release and _is_outdone(release.metadata, original.metadata, fleet):
            release = None
        wanted = release.metadata if release else original.metadata
        if wanted == running:
            if self._slot.current != self._release:
                self._save(current=self._release, previous=None)
            return self._stays(Result.UNCHANGED, "up to date")
        check_runnable(wanted, original.metadata)
        # A rollback is obeyed: the operator knows of harm that one wearer's data may not show.
        # So is the end of a wearer's own model, which may be the end of their consent.
        withdrawn = fleet.withdrawn | (personal.withdrawn if personal else {})
        is_rollback = running.version in withdrawn or (
            _is_own(self._release) and not _is_own(release)
        )
        if not is_rollback and (refusal := self._standing_refusal(wanted)):
            return self._stays(Result.WAITING, f"{wanted.version} is not taken: {refusal.reason}")
        model = self._fetched(release) if release else original
        if not is_rollback and (stopped := self._tried(model)):
            return stopped
        self._slot = self._slot.but(
            current=release,
            previous=None if is_rollback else self._release,
            bundled_sha256=original.metadata.sha256,
            installed_at_ms=None if is_rollback else wall_ms(),
            refused=[r for r in self._slot.refused if r.sha256 != wanted.sha256],
        )
        self._shelf.save(self._name, self._slot, model.content)
        detail = f"{'rolled back' if is_rollback else 'updated'} from {running.version}"
        return Outcome(self._name, wanted.version, Result.UPDATED, detail)

    def _standing_refusal(self, wanted: ModelMetadata) -> Refusal | None:
        refusal = next((r for r in self._slot.refused if r.sha256 == wanted.sha256), None)
        if self._insist or refusal is None:
            return None
        stands = refusal.until_ms is None or 0 < refusal.until_ms - wall_ms() <= _TRIAL_AGAIN_MS
        return refusal if stands else None

    def _fetched(self, release: Release) -> Model:
        if release == self._slot.previous:
            kept, model = self._shelf.best(self._name, Slot(current=release))
            if kept:
                return model
        return proved(self._registry.content(release.metadata), release)

    def _tried(self, model: Model) -> Outcome | None:
        trial, version = _trial(self._shelf, self._store, self._motion), model.metadata.version
        if not trial.is_ready_for(self._name):
            return self._stays(Result.WAITING, f"{version} waits for some motion to compare on")
        if objection := trial.objection(model, self._running):
            refusal = _refusal(model.metadata, objection, wall_ms() + _TRIAL_AGAIN_MS)
            self._shelf.save(self._name, self._slot.refusing(refusal))
            return self._stays(Result.REFUSED, f"{version} is refused: {objection}")
        return None

    def _save(self, **changes: object) -> None:
        self._slot = self._slot.but(**changes)
        self._shelf.save(self._name, self._slot)

    def _stays(self, result: Result, detail: str) -> Outcome:
        return Outcome(self._name, self._running.metadata.version, result, detail)


def _is_outdone(offered: ModelMetadata, original: ModelMetadata, fleet: Manifest) -> bool:
    """Whether the bundled model serves: it is the one offered, or the backend is behind it."""
    is_older = version_order(offered.version) < version_order(original.version)
    return offered == original or (is_older and original.version not in fleet.withdrawn)


def _is_own(release: Release | None) -> bool:
    return bool(release and release.based_on)


def _trial(shelf: Shelf, store: Store, motion: RecentMotion | None) -> Trial:
    others = [shelf.best(name, shelf.slot(name))[1] for name in shelf.updated_names()]
    return Trial(store, others, motion)


def _refusal(model: ModelMetadata, reason: str, until_ms: int | None = None) -> Refusal:
    return Refusal(version=model.version, sha256=model.sha256, reason=reason, until_ms=until_ms)
