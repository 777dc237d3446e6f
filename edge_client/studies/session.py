"""One sitting with a participant: their consent, the steps that are left, and the hand-over."""

import re
from collections.abc import Callable, Collection, Generator, Sequence
from contextlib import closing, nullcontext
from dataclasses import dataclass
from pathlib import Path

import click

from edge_client.errors import InputError, SyncError, VitalEdgeError
from edge_client.files.faults import counted
from edge_client.home import Home
from edge_client.live.problems import Problems
from edge_client.live.supply import Supply
from edge_client.readings import Readings
from edge_client.sensors.clock import ClockStep, wall_ms
from edge_client.studies import handover
from edge_client.studies.guide import guide
from edge_client.studies.locker import Locker
from edge_client.studies.plan import Step, steps_of
from edge_client.studies.tape import Tape
from edge_client.sync.client import ApiClient
from edge_client.sync.link import Link, find_link
from health_protocol.studies import NAME_PATTERN, Consent, Study, Take


@dataclass(frozen=True)
class Session:
    """`has_agreed` is true if whoever runs it says that the participant has."""

    home: Home
    study: Study
    participant: str
    has_agreed: bool
    has_keyboard: bool

    def steps(self, placement: str | None, redo: Collection[str], *, every: bool) -> list[Step]:
        """The steps with no take yet, and those to be done again; or `every` one."""
        steps = steps_of(self.study, self.participant)
        for kind, given, known in (
            ("placement", [placement] if placement else [], self.study.placements),
            ("activity", redo, self.study.activities),
        ):
            names = [item.name for item in known]
            if unknown := [name for name in given if name not in names]:
                raise InputError(f"the study has no {kind} {unknown[0]!r}: {', '.join(names)}")
        done = set() if every else {*self._locker.waiting(), *self._locker.sent()}
        return [
            step
            for step in steps
            if placement in (None, step.placement.name)
            and (step.file_name not in done or step.activity.name in redo)
        ]

    def rehearse(self, steps: Sequence[Step], supply: Supply) -> str:
        """Go through the steps, and keep nothing."""
        takes: list[Take] = []
        self._record(
            steps, supply, self._consent("be thrown away: this is a rehearsal"), takes.append
        )
        return f"Rehearsed {len(takes)} of {counted(len(steps), 'take')}; nothing was kept."

    def run(
        self, steps: Sequence[Step], supply: Supply | None, *, upload: bool, export: Path | None
    ) -> str:
        """Record and hand over. Whatever stops it, every finished take is kept."""
        locker, link = self._locker, find_link(self.home) if upload and not export else None
        if not steps and not (locker.waiting() and (link or export)):
            return self._state()
        consent = self._consent(_fate(link, export))
        kept: list[str] = []

        def keep(take: Take) -> None:
            locker.keep(take)
            kept.append(take.header.file_name)

        try:
            if supply:
                self._record(steps, supply, consent, keep)
        except InputError as error:
            raise InputError(f"{error}. {self._state()} Run this again to go on.") from error
        left = self._hand_over(link, export, consent)
        if missed := [str(step) for step in steps if step.file_name not in kept]:
            raise InputError(f"no usable take of {', '.join(missed)}. {self._state()}")
        if left:
            raise VitalEdgeError(
                f"{counted(left, 'take')} could not be handed over. {self._state()}"
            )
        return self._state() + (f" Copies are in {export}." if export else "")

    def withdraw(self) -> str:
        """It also serves someone who has been taken off the study's list."""
        if not re.fullmatch(NAME_PATTERN, self.participant):
            raise InputError(f"{self.participant!r} is not a participant's code")
        if not (self._locker.waiting() or self._locker.sent()):
            # A misspelt code must not pass for a withdrawal.
            steps_of(self.study, self.participant)
        link = find_link(self.home)
        with ApiClient(link) if link else nullcontext() as client:
            handover.withdraw(self._locker, client)
        there = ", and the backend is deleting those that this account sent" if link else ""
        return f"{self.participant}'s takes are deleted here{there}."

    @property
    def _locker(self) -> Locker:
        return Locker(self.home, self.study.name, self.participant)

    def _consent(self, fate: str) -> Consent:
        click.echo(f"{self.study.name}\n\n{self.study.consent}\n", err=True)
        click.echo(f"The motion recorded of {self.participant} will {fate}.", err=True)
        if not self.has_agreed:
            if not self.has_keyboard:
                raise InputError(
                    "nobody can be asked for consent; if it has been given, add --agree"
                )
            if not click.confirm(f"Does {self.participant} agree?", default=False, err=True):
                raise VitalEdgeError("without consent, nothing is recorded or sent")
        return Consent(text_sha256=self.study.consent_sha256, given_at_ms=wall_ms())

    def _record(
        self, steps: Sequence[Step], supply: Supply, consent: Consent, keep: Callable[[Take], None]
    ) -> None:
        def readings() -> Generator[Readings | ClockStep, None, None]:
            yield from supply.start(0, Problems())

        with closing(readings()) as stream:
            for take in guide(Tape(stream), steps, consent, has_keyboard=self.has_keyboard):
                keep(take)

    def _hand_over(self, link: Link | None, export: Path | None, consent: Consent) -> int:
        """How many takes should have gone, and did not."""
        waiting = len(self._locker.waiting())
        if export:
            return waiting - handover.export(self._locker, export, consent)
        # Read anew, since a running monitor may have rotated the key during the session.
        if link is None or (current := find_link(self.home)) is None or current.url != link.url:
            return 0
        try:
            with ApiClient(current) as client:
                return waiting - handover.upload(self._locker, client, consent)
        except SyncError as error:
            raise VitalEdgeError(f"{error}. {self._state()} Run this again to upload.") from error

    def _state(self) -> str:
        waiting = {*self._locker.waiting()}
        sent = {*self._locker.sent()} - waiting
        left = len(self.steps(None, (), every=False))
        return f"Takes: {len(sent)} uploaded, {len(waiting)} kept here, {left} still to record."


def _fate(link: Link | None, export: Path | None) -> str:
    if export:
        return f"be copied, unencrypted, to {export}"
    return f"be uploaded to {link.url}" if link else "stay on this machine, encrypted"
