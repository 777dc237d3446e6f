"""Carries items to a channel on a thread of its own, so that no channel holds up the monitor."""

import threading
import time
from bisect import insort
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any, Generic, TypeVar

from edge_client.delivery.notice import DeliveryError
from edge_client.live.problems import Problems

_MAX_WAITING = 2_000
_DRAIN_S = 8.0  # several of these must fit in the minute that systemd allows for stopping
_T = TypeVar("_T")


@dataclass(eq=False)
class _Parcel(Generic[_T]):
    item: _T
    number: int
    urgent: bool
    subject: str | None
    failures: int = 0
    due_s: float = 0

    def place(self) -> tuple[bool, bool, int]:
        """Urgent ones first, and of those the untried; otherwise as they were posted."""
        return not self.urgent, self.urgent and self.failures > 0, self.number


class Courier(Generic[_T]):
    """Sends in order. A failed item is tried again after each of `retries_s`, then given up.

    While it waits, later items pass it.
    """

    def __init__(
        self,
        name: str,
        send: Callable[[_T], None],
        problems: Problems,
        retries_s: Sequence[float] = (),
    ) -> None:
        self.name = name
        self._send = send
        self._problems = problems
        self._retries_s = retries_s
        self._waiting: list[_Parcel[_T]] = []
        self._numbers = count()
        self._changed = threading.Condition()
        self._thread: threading.Thread | None = None

    def post(self, item: _T, *, urgent: bool = False, subject: str | None = None) -> None:
        """An `urgent` item is sent next. Any other passes no item of the same `subject`."""
        with self._changed:
            self._queue(_Parcel(item, next(self._numbers), urgent, subject))
            self._changed.notify()
            if self._thread is None or not self._thread.is_alive():
                self._thread = threading.Thread(target=self._work, name=self.name, daemon=True)
                self._thread.start()

    def finish(self, deadline_s: float) -> None:
        """Stop retrying, and wait until all is sent or until this time on the monotonic clock."""
        with self._changed:
            self._retries_s = ()
            for parcel in self._waiting:
                parcel.due_s = 0
            self._changed.notify()
        if thread := self._thread:
            thread.join(max(0, deadline_s - time.monotonic()))
            if thread.is_alive():
                self._problems.report(self.name, f"some alerts did not reach {self.name}")

    def _queue(self, parcel: _Parcel[_T]) -> None:
        insort(self._waiting, parcel, key=_Parcel.place)
        if len(self._waiting) > _MAX_WAITING:
            self._waiting.remove(min(self._waiting, key=lambda each: (each.urgent, each.number)))

    def _work(self) -> None:
        while parcel := self._next():
            try:
                self._send(parcel.item)
            except (DeliveryError, OSError) as error:
                self._retry_later(parcel)
                self._problems.report(self.name, f"alerts are not reaching {self.name}: {error}")
            else:
                self._problems.resolve(self.name, f"alerts are reaching {self.name} again")

    def _next(self) -> _Parcel[_T] | None:
        """Wait for a parcel that may go. None, once there is none left, ends the thread."""
        with self._changed:
            while self._waiting:
                now_s, held, waits_s = time.monotonic(), set[str](), []
                for parcel in self._waiting:
                    if parcel.subject in held and not parcel.urgent:
                        continue
                    if parcel.due_s <= now_s:
                        self._waiting.remove(parcel)
                        return parcel
                    waits_s.append(parcel.due_s - now_s)
                    if parcel.subject is not None:
                        held.add(parcel.subject)
                self._changed.wait(min(waits_s))
            self._thread = None
            return None

    def _retry_later(self, parcel: _Parcel[_T]) -> None:
        with self._changed:
            if parcel.failures < len(self._retries_s):
                parcel.due_s = time.monotonic() + self._retries_s[parcel.failures]
                parcel.failures += 1
                self._queue(parcel)


def drain(couriers: Sequence[Courier[Any]]) -> None:
    """Give what is still waiting a few seconds to leave."""
    deadline_s = time.monotonic() + _DRAIN_S
    for courier in couriers:
        courier.finish(deadline_s)
