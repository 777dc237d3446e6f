"""The changes that can be made to a manifest. Each gives a new one, for the registry to sign."""

from health_protocol.manifest import Manifest, Release, Rollout
from health_protocol.times import DAY_MS
from lambdas.errors import ConflictError

# Two days at each share, so that a rollout has ended before the next week's model comes.
STEPS_PERCENT = (10, 50, 100)
STEP_MS = 2 * DAY_MS
# A year of weekly versions. Every device fetches the manifest, so it must stay small.
_REMEMBERED = 52


def tried(
    manifest: Manifest, release: Release, percent: int, now_ms: int, *, held: bool = False
) -> Manifest:
    """With the release on a share of the devices."""
    if manifest.stable is None or manifest.stable.version == release.version:
        raise ConflictError(f"a rollout needs a stable version other than {release.version}")
    under_way = manifest.rollout
    if under_way and under_way.release.version != release.version:
        raise ConflictError(
            f"{under_way.release.version} is being rolled out; promote it or roll it back first"
        )
    rollout = Rollout(
        release=release,
        percent=percent,
        started_at_ms=under_way.started_at_ms if under_way else now_ms,
        changed_at_ms=now_ms,
        held=held,
    )
    return _but(manifest, rollout=rollout, withdrawn=_pardoned(manifest, release))


def widened(manifest: Manifest, now_ms: int) -> Manifest:
    """With the rollout a step further, if that is due."""
    rollout = manifest.rollout
    if rollout is None or rollout.held or now_ms - rollout.changed_at_ms < STEP_MS:
        return manifest
    if wider := [percent for percent in STEPS_PERCENT if percent > rollout.percent]:
        return tried(manifest, rollout.release, wider[0], now_ms)
    return promoted(manifest, rollout.release)


def promoted(manifest: Manifest, release: Release) -> Manifest:
    """With the release on every device. Any rollout ends."""
    earlier = [*manifest.earlier, *([manifest.stable.version] if manifest.stable else [])]
    return _but(
        manifest,
        stable=release,
        rollout=None,
        earlier=[version for version in earlier if version != release.version][-_REMEMBERED:],
        withdrawn=_pardoned(manifest, release),
    )


def halted(manifest: Manifest, version: str, reason: str) -> Manifest:
    """Without this version's rollout, if it is still the one under way."""
    if manifest.rollout is None or manifest.rollout.release.version != version:
        return manifest
    return _but(manifest, rollout=None, withdrawn=_withdrawn(manifest, version, reason))


def rolled_back(manifest: Manifest, former: Release | None, reason: str) -> Manifest:
    """With the stable version withdrawn for the one before. A wearer's own may leave none."""
    if manifest.stable is None or (former is None and manifest.user_id is None):
        raise ConflictError(f"there is no earlier version of {manifest.name} to go back to")
    return _but(
        manifest,
        stable=former,
        earlier=manifest.earlier[:-1],
        withdrawn=_withdrawn(manifest, manifest.stable.version, reason),
    )


def _withdrawn(manifest: Manifest, version: str, reason: str) -> dict[str, str]:
    return dict([*manifest.withdrawn.items(), (version, reason)][-_REMEMBERED:])


def _pardoned(manifest: Manifest, release: Release) -> dict[str, str]:
    return {v: reason for v, reason in manifest.withdrawn.items() if v != release.version}


def _but(manifest: Manifest, **changes: object) -> Manifest:
    return manifest.model_copy(update=changes)
