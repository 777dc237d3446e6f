"""The channels that the settings ask for, and which events each of them gets."""

from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import tzinfo
from functools import partial

from pydantic import Field

from edge_client.delivery.apprise_process import AppriseProcess
from edge_client.delivery.courier import Courier, drain
from edge_client.delivery.desktop import has_desktop, notify_desktop
from edge_client.delivery.notice import DeliveryError, Notice
from edge_client.live.problems import Problems
from edge_client.settings import Section, Settings
from health_protocol.alerts import Alert, Event, Severity

# Half an hour in all: long enough for a router to restart.
NETWORK_RETRIES_S = (2, 5, 15, 30, *[60] * 29)
_OPEN_EPISODES = 100


class NotifySettings(Section):
    desktop: bool = True
    apprise: list[str] = Field(default=[], repr=False)
    apprise_from: Severity = Severity.WARNING


@dataclass(frozen=True)
class Channel:
    """Somewhere to send notices of severity `least` and above."""

    name: str
    send: Callable[[Notice], None]
    least: Severity = Severity.INFO
    retries_s: Sequence[float] = ()


def configured_channels(settings: Settings, problems: Problems) -> list[Channel]:
    """An address that Apprise does not understand is reported and left out.

    One that could not be checked is reported and kept, since it may well be right.
    """
    wanted = settings.section("notify", NotifySettings)
    channels = [Channel("the desktop", notify_desktop)] if wanted.desktop and has_desktop() else []
    checker = AppriseProcess()
    for number, url in enumerate(wanted.apprise, 1):
        name = f"Apprise address {number}"
        try:
            if not checker.understands(url):
                problems.report(
                    name, f"{name} in {settings.path} is not valid, so it gets no alerts"
                )
                continue
        except (DeliveryError, OSError) as error:
            problems.report(name, f"{name} could not be checked, and may get no alerts: {error}")
        # A process for each, so that one that hangs holds up no other.
        send = partial(AppriseProcess().send, url)
        channels.append(Channel(name, send, wanted.apprise_from, NETWORK_RETRIES_S))
    checker.rest()
    return channels


def try_channels(settings: Settings) -> list[tuple[str, bool]]:
    """Send a test to every channel; for each, what happened and whether that is success."""
    problems = Problems(announced=False)
    channels = configured_channels(settings, problems)
    outcomes = [(problem, False) for problem in problems.current()]
    notice = Notice("now", "test", "This is a test. Alerts will reach you here.", Severity.INFO)
    for channel in channels:
        try:
            channel.send(notice)
        except (DeliveryError, OSError) as error:
            outcomes.append((f"Not sent to {channel.name}: {error}", False))
        else:
            outcomes.append((f"Sent to {channel.name}.", True))
    return outcomes


class Dispatcher:
    """Hands events to every channel without waiting. An all-clear goes where its alert went."""

    def __init__(self, channels: Sequence[Channel], zone: tzinfo, problems: Problems) -> None:
        self._zone = zone
        self._routes: list[tuple[Channel, Courier[Notice], deque[str]]] = [
            (c, Courier(c.name, c.send, problems, c.retries_s), deque(maxlen=_OPEN_EPISODES))
            for c in channels
        ]

    def post(self, event: Event) -> None:
        urgent = isinstance(event, Alert) and event.severity is Severity.CRITICAL
        for channel, courier, told in self._routes:
            if isinstance(event, Alert) and event.severity.rank >= channel.least.rank:
                told.append(event.episode_id)
            elif isinstance(event, Alert) or event.episode_id not in told:
                continue
            courier.post(Notice.of(event, self._zone), urgent=urgent, subject=event.episode_id)

    def close(self) -> None:
        drain([courier for _, courier, _ in self._routes])
