"""Sends this device's update, when its wearer has agreed and the backend wants one."""

from collections.abc import Callable

import httpx

from edge_client.errors import SyncError
from edge_client.federated.worker import make_update
from edge_client.home import Home
from edge_client.inference import Models
from edge_client.live.origin import demo_origin
from edge_client.store.store import Store
from edge_client.sync.client import ApiClient, is_local, parse_reply
from edge_client.sync.conditions import Conditions, read_conditions
from edge_client.sync.link import find_link
from edge_client.updates.schedule import UpdateSettings
from health_protocol.federated import FEDERATED_MODEL, Standing

# A round comes once a week, so this gives a device that is seldom charged many chances.
LOOK_EVERY_S = 3600


def contribute(
    home: Home,
    store: Store,
    models: Models,
    now_ms: int,
    *,
    conditions: Callable[[], Conditions] = read_conditions,
    transport: httpx.BaseTransport | None = None,
) -> str:
    """What was done, or why nothing was. A backend that is out of reach is no error."""
    if not _has_consent(home):
        return "the wearer has not opted in"
    if (link := find_link(home)) is None:
        return "this device is not paired"
    if demo_origin(store) and not is_local(link):
        return "simulated and replayed data trains only a local stack's models"
    if not home.settings.section("updates", UpdateSettings).allow(conditions()):
        return "it waits until the device is charging and unmetered"
    try:
        with ApiClient(link, transport) as client:
            return _answer(client, home, models, now_ms)
    except SyncError as error:
        # Sync reports an outage or a revoked key itself, and a conflict is a change of model.
        if error.status in (400, 413):
            raise
        return str(error)


def _answer(client: ApiClient, home: Home, models: Models, now_ms: int) -> str:
    standing = parse_reply(client.request("GET", "/federated"), Standing)
    if standing.wanted_sha256 is None:
        return standing.reason or "no update is wanted"
    model = models.get(FEDERATED_MODEL)
    if model is None or model.metadata.sha256 != standing.wanted_sha256:
        return "this device runs another version of the model"
    if (update := make_update(home, model, now_ms)) is None:
        return "the last week holds too few heart rates"
    if not _has_consent(home):
        return "the wearer has just opted out"
    client.request("PUT", "/federated/update", body=update.model_dump_json().encode())
    return "sent"


def _has_consent(home: Home) -> bool:
    return home.settings.preferences().sharing.federated
