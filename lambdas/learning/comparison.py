"""The A/B comparison of a rollout: how often each version alerts, and what wearers say of it."""

import math
from collections.abc import Iterable

from health_protocol.alerts import AlertKind
from health_protocol.manifest import Manifest, Rollout
from health_protocol.messages import Message
from health_protocol.times import DAY_MS, HOUR_MS
from lambdas.backend import Backend
from lambdas.storage.fleet import DeviceHealth
from lambdas.storage.totals import Span
from lambdas.times import floor_to

COMPARISON_FILE = "comparison.json"
# A needless halt costs a week's improvement, and a late one the wearers' trust.
_CHANCE = 0.01
# Among thousands of devices, a difference that nobody would notice is still no chance.
_LEAST_RATIO = 1.25
# With less from the other devices, the same devices' week before the rollout stands in for them.
_FEWEST_CONTROL_DAYS = 2
_LONGEST_MS = 7 * DAY_MS
# Each takes three queries, and the handler has 15 minutes.
_MOST_DEVICES = 1000
_KINDS = (AlertKind.HEART_RATE, AlertKind.IRREGULAR, AlertKind.FALL)


class Arm(Message):
    """Episodes, and those of them that were marked, in `days` of 24 hours with samples."""

    devices: int = 0
    days: float = 0
    episodes: int = 0
    marked_true: int = 0
    marked_false: int = 0

    def __str__(self) -> str:
        rate = f"{self.episodes / self.days:.2f}" if self.days else "no"
        return (
            f"{rate} alerts a day ({self.episodes} in {self.days:.1f} days of {self.devices} "
            f"devices; {self.marked_true} marked true, {self.marked_false} false)"
        )


class Comparison(Message):
    """With `is_before_and_after`, `control` is the same devices before the rollout."""

    version: str
    at_ms: int
    trial: Arm
    control: Arm
    is_before_and_after: bool

    @property
    def harm(self) -> str | None:
        """Why the rollout must halt, if it must."""
        trial, control = self.trial, self.control
        counts = {
            "alerts more": (trial.episodes, control.episodes),
            "has more alerts marked false": (trial.marked_false, control.marked_false),
        }
        for fault, (new, old) in counts.items():
            if _is_higher(new, trial.days, old, control.days):
                return f"it {fault}: {trial}, against {control}"
        return None


def compare(backend: Backend, manifest: Manifest, rollout: Rollout) -> Comparison:
    """Devices count for the version that they report running, if their wearer shares samples."""
    now_ms, version = backend.now_ms(), rollout.release.version
    stable = manifest.stable.version if manifest.stable else None
    trying: list[DeviceHealth] = []
    others: list[DeviceHealth] = []
    for health in backend.fleet.everyone():
        running = health.status.models.get(manifest.name) if health.status else None
        if running == version:
            trying.append(health)
        elif running == stable and not rollout.includes(health.device_id):
            others.append(health)
    trying, others = (_sharing(backend, arm[:_MOST_DEVICES]) for arm in (trying, others))
    from_ms = max(rollout.started_at_ms, now_ms - _LONGEST_MS)
    control = _arm(backend, others, from_ms, now_ms)
    if is_before_and_after := control.days < _FEWEST_CONTROL_DAYS:
        control = _arm(backend, trying, rollout.started_at_ms - _LONGEST_MS, rollout.started_at_ms)
    return Comparison(
        version=version,
        at_ms=now_ms,
        trial=_arm(backend, trying, from_ms, now_ms),
        control=control,
        is_before_and_after=is_before_and_after,
    )


def _sharing(backend: Backend, devices: Iterable[DeviceHealth]) -> list[DeviceHealth]:
    """The others send only CRITICAL alerts, and nothing that tells how long they were worn."""
    accounts = ((health, backend.people.account(health.user_id)) for health in devices)
    return [health for health, a in accounts if a and a.preferences.sharing.samples]


def _arm(backend: Backend, devices: list[DeviceHealth], from_ms: int, to_ms: int) -> Arm:
    worn_ms = 0
    marks: dict[tuple[str, str], bool | None] = {}
    for health in devices:
        for totals in backend.totals.between(
            health.user_id, Span.HOUR, floor_to(HOUR_MS, from_ms), to_ms
        ):
            start_ms = totals.rollup.start_ms
            worn_ms += min(start_ms + HOUR_MS, to_ms) - max(start_ms, from_ms)
        for _, record in backend.alerts.newest_first(health.user_id, from_ms, to_ms):
            alert = record.alert
            if alert.device_id == health.device_id and alert.kind in _KINDS:
                episode = (alert.device_id, alert.episode_id)
                if marks.get(episode) is None:
                    marks[episode] = alert.response.genuine
    verdicts = list(marks.values())
    return Arm(
        devices=len(devices),
        days=worn_ms / DAY_MS,
        episodes=len(verdicts),
        marked_true=verdicts.count(True),
        marked_false=verdicts.count(False),
    )


def _is_higher(new: int, new_days: float, old: int, old_days: float) -> bool:
    """The exact one-sided test of two Poisson rates: given their sum, `new` is binomial."""
    if not (new and new_days and old_days) or new / new_days < _LEAST_RATIO * old / old_days:
        return False
    total, share = new + old, new_days / (new_days + old_days)
    ways = (
        math.lgamma(total + 1) - math.lgamma(k + 1) - math.lgamma(total - k + 1)
        for k in range(new, total + 1)
    )
    chance = sum(
        math.exp(log_ways + k * math.log(share) + (total - k) * math.log1p(-share))
        for k, log_ways in enumerate(ways, new)
    )
    return chance < _CHANCE
