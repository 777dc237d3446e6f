"""Trades a pairing code for this device's own key."""

import httpx

from edge_client.errors import InputError, SyncError
from edge_client.home import Home
from edge_client.sync.client import exchange, open_http, parse_reply
from edge_client.sync.link import Link, find_link, forget_link, save_link
from edge_client.sync.state import SyncState, load_state, update_state
from health_protocol.devices import MAX_CODE_LENGTH, MAX_DEVICE_NAME_LENGTH, Pairing, PairRequest
from health_protocol.preferences import Preferences


def pair(
    home: Home, url: str, code: str, name: str, transport: httpx.BaseTransport | None = None
) -> Link:
    """Pair with a backend. What was set on this device stands; the account gives the rest."""
    code, name, url = code.strip(), name.strip(), url.strip().rstrip("/")
    if not 0 < len(code) <= MAX_CODE_LENGTH or not 0 < len(name) <= MAX_DEVICE_NAME_LENGTH:
        raise InputError(
            f"give the pairing code, and a name of at most {MAX_DEVICE_NAME_LENGTH} characters"
        )
    # The code works once, so whatever could fail here fails before it is spent.
    own = home.settings.preferences()
    with home.sync_lock(), home.open_store() as store, open_http(url, transport) as http:
        if link := find_link(home):
            raise InputError(f"already paired with {link.url}; `vitaledge pair --forget` ends that")
        body = PairRequest(code=code, name=name).to_json()
        try:
            reply = exchange(http, http.build_request("POST", f"{url}/devices/pair", json=body))
        except SyncError as error:
            if error.code == "invalid_code":
                raise InputError(str(error)) from error
            if error.status in (400, 401, 403, 404):
                raise InputError(f"{error}; check the address, and ask for a new code") from error
            raise
        pairing = parse_reply(reply, Pairing)
        link = Link(url=url, **{key: value for key, value in pairing if key != "preferences"})
        with store.transaction():
            if load_state(store).user_id != link.user_id:
                store.mark_all_unsent()
            fresh = SyncState(
                device_id=link.device_id, user_id=link.user_id, preferences=pairing.preferences
            )
            update_state(store, **dict(fresh))
        change = own.change_since(Preferences())
        home.settings.write_preferences(
            pairing.preferences.changed(change) if change else pairing.preferences
        )
        save_link(home, link)
    return link


def unpair(home: Home) -> None:
    """Stop sending. Consent was given to that account, so it ends too. Local data stays."""
    with home.sync_lock():
        forget_link(home)
        home.settings.write("sharing", Preferences().sharing)
