"""The codes that pair a device and invite a carer, and limits on how often things are tried."""

import secrets
from collections.abc import Callable
from dataclasses import dataclass

from health_protocol.messages import Message
from health_protocol.times import DAY_MS, MINUTE_MS
from lambdas.backend import Backend
from lambdas.errors import InvalidCodeError, RateLimitedError
from lambdas.storage.codes import Grant, Purpose

# Without 0, 1, I, L and O, which people confuse. Twelve of them are 59 bits.
_ALPHABET = "23456789ABCDEFGHJKMNPQRSTUVWXYZ"
_GROUPS, _GROUP_LENGTH = 3, 4
# Time to walk to the device; time for a relative to read their mail.
_LIFE_MS = {Purpose.PAIRING: 10 * MINUTE_MS, Purpose.INVITATION: 7 * DAY_MS}


@dataclass(frozen=True)
class Allowance:
    """At most `most` of something in `window_ms`, for each person or address."""

    what: str
    most: int
    window_ms: int

    def check(self, backend: Backend, who: str) -> None:
        if backend.counters.count(f"{self.what}#{who}") >= self.most:
            raise RateLimitedError(f"too many {self.what}; try later", self.window_ms // 1000)

    def count(self, backend: Backend, who: str) -> None:
        backend.counters.add(f"{self.what}#{who}", backend.now_ms() + self.window_ms)

    def spend(self, backend: Backend, who: str) -> None:
        self.check(backend, who)
        self.count(backend, who)


# Room for clumsy typing, and none for guessing.
WRONG_CODES = Allowance("wrong codes", 10, 5 * MINUTE_MS)
# Each invitation can make an account and send mail, so they are the scarcer.
_ISSUED = {
    Purpose.PAIRING: Allowance("pairing codes", 60, 5 * MINUTE_MS),
    Purpose.INVITATION: Allowance("invitations", 20, DAY_MS),
}


class Code(Message):
    """Shown once: only its hash is kept."""

    code: str
    expires_at_ms: int


def issue(backend: Backend, purpose: Purpose, wearer_id: str, *, backup: bool = False) -> Code:
    _ISSUED[purpose].spend(backend, wearer_id)
    groups = [
        "".join(secrets.choice(_ALPHABET) for _ in range(_GROUP_LENGTH)) for _ in range(_GROUPS)
    ]
    expires_at_ms = backend.now_ms() + _LIFE_MS[purpose]
    grant = Grant(wearer_id=wearer_id, expires_at_ms=expires_at_ms, backup=backup)
    backend.codes.put(purpose, "".join(groups), grant)
    return Code(code="-".join(groups), expires_at_ms=expires_at_ms)


def redeem(
    backend: Backend, purpose: Purpose, typed: str, who: str, vet: Callable[[Grant], None]
) -> Grant:
    """Use a code up, unless `vet` raises. Wrong ones are counted against `who`."""
    WRONG_CODES.check(backend, who)
    code = normalised(typed)
    grant = backend.codes.peek(purpose, code)
    if grant and backend.people.account(grant.wearer_id):
        vet(grant)
        if backend.codes.take(purpose, code):
            return grant
    WRONG_CODES.count(backend, who)
    raise InvalidCodeError


def normalised(typed: str) -> str:
    return "".join(typed.upper().replace("-", "").split())
