"""A person's name, settings and consent."""

from collections.abc import Callable
from functools import partial
from typing import Annotated

from pydantic import Field, ValidationError

from health_protocol.errors import ProtocolError
from health_protocol.messages import Message
from health_protocol.preferences import Preferences, PreferencesChange, Sharing
from health_protocol.times import MINUTE_MS
from lambdas.backend import Backend
from lambdas.logic.callers import Person
from lambdas.logic.codes import Allowance
from lambdas.logic.devices import MAX_DEVICES
from lambdas.storage.jobs import WithdrawJob
from lambdas.storage.people import Account, Contact, DeviceChange

# One line, since it opens the messages that carers get.
Name = Annotated[str, Field(min_length=1, max_length=80, pattern=r"^[^\x00-\x1f\x7f-\x9f]*$")]

# Each change can make SNS mail someone.
_CONTACT_CHANGES = Allowance("changes of contact", 20, 60 * MINUTE_MS)


class Profile(Message):
    user_id: str
    email: str
    name: str
    administrator: bool
    mfa: bool
    preferences: Preferences
    contact: Contact


class ProfileChange(Message):
    """`preferences` holds only the fields that change; `contact` is replaced whole."""

    name: Name | None = None
    preferences: PreferencesChange | None = None
    contact: Contact | None = None


def profile(backend: Backend, person: Person) -> Profile:
    account = person.account
    return Profile(
        user_id=account.user_id,
        email=account.email,
        name=account.name,
        administrator=person.login.administrator,
        # Asked anew: a log-in is cached, and another instance may have changed this since.
        mfa=backend.identity.verify(person.login.token).mfa,
        preferences=account.preferences,
        contact=account.contact,
    )


def update(backend: Backend, person: Person, change: ProfileChange) -> Profile:
    account = person.account
    if change.preferences:
        account = change_preferences(backend, account, change.preferences)
    # Even if unchanged: SNS's confirmation link lapses, and each of its mails can unsubscribe.
    if change.contact:
        _CONTACT_CHANGES.spend(backend, account.user_id)
        subscribe(backend, account.model_copy(update={"contact": change.contact}))
    fields = {"name": change.name, "contact": change.contact}
    updates = {name: value for name, value in fields.items() if value is not None}
    stored = backend.people.modify(
        account.user_id,
        lambda old: old.model_copy(update=updates) if old and not old.erased else None,
    )
    return profile(backend, Person(person.login, stored or account))


def change_preferences(backend: Backend, account: Account, change: PreferencesChange) -> Account:
    """Apply a change from either end. What was kept under a consent goes when it is withdrawn."""
    return _store_change(backend, account, partial(_with_change, change))


def change_preferences_once(backend: Backend, account: Account, sent: DeviceChange) -> Account:
    """Apply only what a device has not sent before, so that a repeat undoes no later change."""

    def changed(old: Account) -> Account:
        fresh: PreferencesChange | None = sent.change
        for earlier in old.device_changes:
            if (earlier.device_id, earlier.id) == (sent.device_id, sent.id):
                wanted, applied = (_with_change(c.change, old).preferences for c in (sent, earlier))
                fresh = wanted.change_since(applied)
        others = [other for other in old.device_changes if other.device_id != sent.device_id]
        noted = old.model_copy(update={"device_changes": [*others, sent][-MAX_DEVICES:]})
        return _with_change(fresh, noted) if fresh else noted

    return _store_change(backend, account, changed)


def subscribe(backend: Backend, account: Account) -> None:
    """Have alerts reach a person where their contact settings say."""
    email = account.email if account.contact.email else None
    backend.topics.reach_at(account.user_id, email, account.contact.phone)


def _with_change(change: PreferencesChange, account: Account) -> Account:
    try:
        return account.model_copy(update={"preferences": account.preferences.changed(change)})
    except ValidationError as error:
        raise ProtocolError.from_validation(error) from None


def _store_change(
    backend: Backend, account: Account, changed: Callable[[Account], Account]
) -> Account:
    # Queued first: a caller that repeats the request after a failure would find nothing changed.
    still_allowed = _allowed_areas(changed(account).preferences.sharing)
    for area in sorted(_allowed_areas(account.preferences.sharing) - still_allowed):
        backend.jobs.add(WithdrawJob(user_id=account.user_id, area=area))
    stored = backend.people.modify(
        account.user_id, lambda old: changed(old) if old and not old.erased else None
    )
    return stored or account


def _allowed_areas(sharing: Sharing) -> set[str]:
    training = sharing.samples and sharing.training
    allowed = {"training": training, "personal": training, "federated": sharing.federated}
    return {area for area, consented in allowed.items() if consented}
