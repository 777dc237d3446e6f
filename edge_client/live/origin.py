"""A home holds real data or demonstration data, never both. Its first data decides which."""

import logging
from typing import TypeVar

from edge_client.errors import InputError
from edge_client.home import Home
from edge_client.live.state import Origin
from edge_client.sensors.choice import SensorSettings
from edge_client.store.store import Store
from edge_client.sync.link import find_link
from health_protocol.alerts import MAX_MESSAGE_CHARS, Event
from health_protocol.messages import LATEST_MS, Message

log = logging.getLogger(__name__)

_MARK = "demo_origin"
_E = TypeVar("_E", bound=Event)


class _Mark(Message):
    origin: Origin


def demo_origin(store: Store) -> Origin | None:
    """What made this a demonstration home; None if it is a real one, or still empty."""
    mark = store.values.get(_MARK, _Mark)
    return mark.origin if mark else None


def require_real_home(store: Store) -> None:
    """Refuse to put a wearer's own data beside simulated or replayed data."""
    if origin := demo_origin(store):
        kind = "simulated" if origin is Origin.SIMULATED else "replayed"
        raise InputError(
            f"this home holds {kind} data, which must not mix with real data; "
            "clear it with `vitaledge erase`, or set VITALEDGE_HOME to another folder"
        )


def reason_to_rehearse(home: Home, store: Store, demo: bool) -> str | None:
    """Why simulated or replayed data must stay out of this home, if it must."""
    if demo_origin(store):
        return None
    if store.samples.latest_ms() is not None or store.samples.hourly(0, LATEST_MS):
        return "this home holds real data; set VITALEDGE_HOME to another folder to keep this run"
    if not demo and find_link(home):
        return "this home is paired, so its carers would be told; add --demo if that is meant"
    if not demo and home.settings.section("sensors", SensorSettings).sensors():
        return "this home is set up for real sensors; add --demo to give it over to this data"
    return None


def claim(store: Store, origin: Origin) -> None:
    """Make the store one that takes data of this origin, or raise `InputError`."""
    if origin is Origin.SENSORS:
        require_real_home(store)
    elif (earlier := demo_origin(store)) is not origin:
        if earlier is None:
            log.warning("This home is for demonstrations from now on, until `vitaledge erase`.")
        store.values.put(_MARK, _Mark(origin=origin))


def labelled(event: _E, origin: Origin) -> _E:
    """The event, saying in its own text that it is not real, wherever it may be shown."""
    if origin is Origin.SENSORS:
        return event
    message = f"[{origin.value.capitalize()}] {event.message}"[:MAX_MESSAGE_CHARS]
    return event.model_copy(update={"message": message})  # type: ignore[return-value]
