"""Invitations, and what wearers and carers see of each other."""

from health_protocol.alerts import Severity
from health_protocol.messages import Message
from health_protocol.times import DAY_MS
from lambdas.backend import Backend
from lambdas.errors import ConflictError, InvalidCodeError, NotFoundError
from lambdas.logic import access, codes, devices, profiles
from lambdas.logic.callers import Person
from lambdas.storage.alerts import DeviceAlert
from lambdas.storage.codes import Grant, Purpose
from lambdas.storage.people import Account, Care

# A page must reach all of a wearer's carers, and an overview read all of a carer's wearers,
# within one invocation.
MAX_CARERS = 20
MAX_WEARERS = 100
# Older alerts that nobody answered no longer say who needs attention now.
_OVERVIEW_MS = 7 * DAY_MS


class Carer(Message):
    user_id: str
    name: str
    email: str
    since_ms: int
    backup: bool


class ListedCarer(Carer):
    """Unless `reachable`, they have confirmed no address, and alerts do not get to them."""

    reachable: bool


class Wearer(Message):
    """`openAlerts` counts the last week's episodes, WARNING or worse, that ask for an answer.

    `latestAlert` is the most urgent of them, or with none the newest alert.
    """

    user_id: str
    name: str
    shares_samples: bool
    open_alerts: int
    worst_severity: Severity | None = None
    latest_alert: DeviceAlert | None = None
    last_seen_ms: int | None = None


def accept(backend: Backend, person: Person, code: str, action: str) -> Wearer:
    carer = access.member(person)

    def can_begin(grant: Grant) -> None:
        if grant.wearer_id == carer.user_id:
            raise ConflictError("this is your own invitation; give it to your carer", "code")
        if len(backend.people.carers(grant.wearer_id)) >= MAX_CARERS:
            raise ConflictError(f"a wearer has at most {MAX_CARERS} carers")
        if len(backend.people.wearers(carer.user_id)) >= MAX_WEARERS:
            raise ConflictError(f"a carer has at most {MAX_WEARERS} wearers")
        # While the code is still good: there must be no carer whom alerts cannot reach.
        profiles.subscribe(backend, carer)

    grant = codes.redeem(backend, Purpose.INVITATION, code, carer.user_id, can_begin)
    if (wearer := backend.people.account(grant.wearer_id)) is None:
        raise InvalidCodeError
    backend.people.begin_care(
        Care(
            wearer_id=wearer.user_id,
            carer_id=carer.user_id,
            since_ms=backend.now_ms(),
            backup=grant.backup,
        )
    )
    return _overview(backend, person, wearer, action)


def make_account(backend: Backend, email: str, code: str, source_address: str) -> None:
    """Let an invited carer in while sign-up is closed. The invitation stays, to be accepted."""

    def invite(grant: Grant) -> None:
        if grant.account_made:
            raise ConflictError("this invitation has made an account already; log in", "code")
        backend.identity.invite(email)

    grant = codes.redeem(backend, Purpose.INVITATION, code, source_address, invite)
    spent = grant.model_copy(update={"account_made": True})
    backend.codes.put(Purpose.INVITATION, codes.normalised(code), spent)


def carers_of(backend: Backend, wearer_id: str) -> list[Carer]:
    return [
        Carer(
            user_id=account.user_id,
            name=account.name,
            email=account.email,
            since_ms=care.since_ms,
            backup=care.backup,
        )
        for care in backend.people.carers(wearer_id)
        if (account := backend.people.account(care.carer_id))
    ]


def listed_carers(backend: Backend, wearer_id: str) -> list[ListedCarer]:
    return [
        ListedCarer(**dict(carer), reachable=backend.topics.reaches(carer.user_id))
        for carer in carers_of(backend, wearer_id)
    ]


def wearers_of(backend: Backend, person: Person, action: str) -> list[Wearer]:
    """Most urgent first."""
    cared_for = backend.people.wearers(access.member(person).user_id)
    accounts = (backend.people.account(care.wearer_id) for care in cared_for)
    wearers = [_overview(backend, person, account, action) for account in accounts if account]
    return sorted(wearers, key=_urgency)


def end(backend: Backend, wearer_id: str, carer_id: str) -> None:
    if not backend.people.end_care(wearer_id, carer_id):
        raise NotFoundError("there is no such carer or wearer")


def _overview(backend: Backend, carer: Person, wearer: Account, action: str) -> Wearer:
    access.record(backend, carer, wearer.user_id, action)
    now_ms = backend.now_ms()
    recent = backend.alerts.newest_first(wearer.user_id, now_ms - _OVERVIEW_MS)
    alerts = [record.alert for _, record in recent]
    # The dashboard shows an episode as its worst alert, so that is the one that gets the answer.
    episodes = {alert.episode_id: alert for alert in sorted(alerts, key=_gravity)}.values()
    open_alerts = [a for a in episodes if a.severity is not Severity.INFO and a.is_open(now_ms)]
    worst = max(open_alerts, key=_gravity, default=None)
    seen = (device.last_seen_ms for device in devices.of_wearer(backend, wearer.user_id))
    return Wearer(
        user_id=wearer.user_id,
        name=wearer.name,
        shares_samples=wearer.preferences.sharing.samples,
        open_alerts=len(open_alerts),
        worst_severity=worst.severity if worst else None,
        latest_alert=worst or next(iter(alerts), None),
        last_seen_ms=max(filter(None, seen), default=None),
    )


def _gravity(alert: DeviceAlert) -> tuple[int, bool, int]:
    return alert.severity.rank, alert.cleared_at_ms is None, alert.timestamp_ms


def _urgency(wearer: Wearer) -> tuple[int, int, str]:
    if wearer.worst_severity is None or wearer.latest_alert is None:
        return 0, 0, wearer.name
    return -wearer.worst_severity.rank, -wearer.latest_alert.timestamp_ms, wearer.name
