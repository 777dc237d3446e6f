"""One sync: send what waits, batch by batch, and take in what each receipt says."""

import logging
import secrets
from collections.abc import Callable
from dataclasses import dataclass

import httpx

from edge_client import __version__
from edge_client.errors import InputError, SyncError
from edge_client.home import Home
from edge_client.sensors.clock import wall_ms
from edge_client.store.samples import Block
from edge_client.store.store import Store
from edge_client.sync.client import ApiClient, parse_reply
from edge_client.sync.link import require_link, save_link
from edge_client.sync.state import SyncState, load_state, update_state
from health_protocol.batch import (
    BATCH_MEDIA_TYPE,
    MAX_BATCH_RECORDS,
    DeviceStatus,
    Envelope,
    Receipt,
    encode_batch,
)
from health_protocol.devices import DeviceKey
from health_protocol.preferences import Preferences

_log = logging.getLogger(__name__)
# The backend will never take this body, however often it is sent.
_REFUSALS = (400, 413, 422)


@dataclass
class SyncResult:
    """What the backend has acknowledged so far. `refused` samples stay queued."""

    batches: int = 0
    bytes_sent: int = 0
    stored: int = 0
    duplicates: int = 0
    expired: int = 0
    rejected: int = 0
    refused: int = 0
    alerts: int = 0
    summaries: int = 0

    def describe(self) -> str:
        """The result in a sentence."""
        others = {
            "were there already": self.duplicates,
            "were older than the backend keeps": self.expired,
            "were rejected as invalid": self.rejected,
            "were refused and stay queued": self.refused,
        }
        return (
            f"Sent {self.bytes_sent:,} bytes. Stored samples: {self.stored:,}, "
            f"alerts: {self.alerts:,}, summaries: {self.summaries:,}."
        ) + "".join(f" {count:,} samples {what}." for what, count in others.items() if count)


def sync_once(
    home: Home,
    store: Store,
    *,
    status: DeviceStatus | None = None,
    with_samples: bool = True,
    on_batch: Callable[[SyncResult], None] = lambda _: None,
    transport: httpx.BaseTransport | None = None,
    clock: Callable[[], int] = wall_ms,
) -> SyncResult:
    """Send all that consent allows. After a `SyncError`, the unacknowledged is still queued."""
    with home.sync_lock(), ApiClient(require_link(home), transport, clock) as client:
        client.clock_error_ms = load_state(store).clock_error_ms
        session = _Session(home, store, client, status or DeviceStatus(client_version=__version__))
        try:
            session.run(with_samples, on_batch)
        except (SyncError, InputError) as error:
            update_state(
                store,
                attempted_at_ms=clock(),
                failures=load_state(store).failures + 1,
                retry_after_s=error.retry_after_s if isinstance(error, SyncError) else 0,
                error=str(error),
            )
            raise
        update_state(
            store,
            attempted_at_ms=clock(),
            succeeded_at_ms=clock(),
            failures=0,
            retry_after_s=0,
            error=session.refusal,
            clock_error_ms=client.clock_error_ms,
        )
        return session.result


class _Session:
    def __init__(self, home: Home, store: Store, client: ApiClient, status: DeviceStatus) -> None:
        self._home = home
        self._store = store
        self._client = client
        self._status = status
        self.result = SyncResult()
        self.refusal: str | None = None

    def run(self, with_samples: bool, on_batch: Callable[[SyncResult], None]) -> None:
        last_block_id = 0
        if with_samples:
            self._store.samples.seal()
        while True:
            own = self._own_preferences()
            sending_samples = with_samples and own.sharing.samples
            block = self._store.samples.next_unsent(last_block_id) if sending_samples else None
            envelope = self._envelope(own, block)
            if self.result.batches and not (block or envelope.alerts or envelope.summaries):
                break
            self._deliver(envelope, block, own)
            last_block_id = block.id if block else last_block_id
            on_batch(self.result)
        self._rotate_key_if_due()

    def _own_preferences(self) -> Preferences:
        """While they cannot be read, consent is unknown. That must not keep help from coming."""
        try:
            return self._home.settings.preferences()
        except InputError as error:
            link = self._client.link
            alerts = self._store.alerts.unsent(critical_only=True, limit=MAX_BATCH_RECORDS)
            envelope = Envelope(
                user_id=link.user_id, device_id=link.device_id, alerts=alerts, status=self._status
            )
            self._post(envelope, None)
            self._store.alerts.mark_sent(alerts)
            raise InputError(f"{error}; until that is mended, only CRITICAL alerts go") from error

    def _envelope(self, own: Preferences, block: Block | None) -> Envelope:
        store, link, state = self._store, self._client.link, self._offer(own)
        waiting = store.samples.count(unsent_only=True) if own.sharing.samples else 0
        return Envelope(
            user_id=link.user_id,
            device_id=link.device_id,
            alerts=store.alerts.unsent(not own.sharing.samples, MAX_BATCH_RECORDS),
            summaries=store.summaries.unsent(MAX_BATCH_RECORDS),
            status=self._status.model_copy(
                update={"waiting_samples": waiting - (block.count if block else 0)}
            ),
            preferences=state.offered,
            preferences_id=state.offered_id,
            responses_after_ms=state.responses_until_ms,
        )

    def _offer(self, own: Preferences) -> SyncState:
        """Note a change before it leaves: if it is taken back, the backend must hear that too."""
        state = load_state(self._store)
        # A store that was replaced cannot tell what changed, and must not undo a withdrawal.
        change = own.change_since(state.preferences or own, including=state.offered)
        if change is None:
            return state
        return update_state(
            self._store, offered=change, offered_id=state.offered_id or secrets.token_hex(8)
        )

    def _deliver(self, envelope: Envelope, block: Block | None, own: Preferences) -> None:
        try:
            receipt = self._post(envelope, block)
        except SyncError as error:
            if block is None or error.status not in _REFUSALS:
                raise
            # If the rest goes through, this block is at fault. It must not hold up the others.
            receipt = self._post(envelope, None)
            self.refusal = f"{block.count} samples were refused and stay queued: {error}"
            self.result.refused += block.count
            _log.warning(self.refusal)
            block = None
        self._accept(receipt, envelope, block, own)

    def _post(self, envelope: Envelope, block: Block | None) -> Receipt:
        body = encode_batch(envelope, block.data if block else None)
        reply = self._client.request(
            "POST", "/health/metrics", body=body, content_type=BATCH_MEDIA_TYPE
        )
        receipt = parse_reply(reply, Receipt)
        answered = receipt.stored + receipt.duplicates + receipt.withheld + receipt.expired
        # Any JSON object parses as a receipt; only a real one accounts for what was sent.
        if not receipt.preferences or answered + len(receipt.rejected) != (
            block.count if block else 0
        ):
            raise SyncError("the backend's receipt does not cover the batch", "bad_reply")
        self.result.batches += 1
        self.result.bytes_sent += len(body)
        return receipt

    def _accept(
        self, receipt: Receipt, envelope: Envelope, block: Block | None, own: Preferences
    ) -> None:
        store, agreed = self._store, receipt.preferences or own
        edited_meanwhile = self._home.settings.preferences().change_since(own)
        self._home.settings.write_preferences(
            agreed.changed(edited_meanwhile) if edited_meanwhile else agreed
        )
        # Without consent the backend passes over lesser alerts; they wait for it to be given.
        taken = [a for a in envelope.alerts if agreed.sharing.samples or a.severity == "CRITICAL"]
        with store.transaction():
            if block and not receipt.withheld:
                store.samples.mark_sent(block)
            store.alerts.mark_sent(taken)
            store.summaries.mark_sent(envelope.summaries)
            for alert_id, response in receipt.responses.items():
                store.alerts.respond(alert_id, response)
            update_state(
                store,
                preferences=agreed,
                offered=None,
                offered_id=None,
                responses_until_ms=max(receipt.responses_until_ms, envelope.responses_after_ms),
                rejected_samples=load_state(store).rejected_samples + len(receipt.rejected),
            )
        self._count(receipt, len(taken), len(envelope.summaries))

    def _count(self, receipt: Receipt, alerts: int, summaries: int) -> None:
        result = self.result
        result.stored += receipt.stored
        result.duplicates += receipt.duplicates
        result.expired += receipt.expired
        result.rejected += len(receipt.rejected)
        result.alerts += alerts
        result.summaries += summaries
        if receipt.rejected:
            first = receipt.rejected[0]
            _log.warning(
                "the backend rejected %d samples, which stay on this device; the first: %s %r",
                len(receipt.rejected),
                first.field,
                first.message,
            )

    def _rotate_key_if_due(self) -> None:
        client = self._client
        if client.server_time_ms() >= client.link.key.rotate_after_ms:
            # The old key works until the new one is used, so a lost reply costs nothing.
            reply = client.request("POST", f"/devices/{client.link.device_id}/rotate")
            client.link = client.link.model_copy(update={"key": parse_reply(reply, DeviceKey)})
            save_link(self._home, client.link)
