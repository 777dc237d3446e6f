"""Everything that is kept of a person, as gzipped JSON Lines, one file for each queued step."""

import gzip
import json
import secrets
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal

from health_protocol.messages import LATEST_MS, Message
from health_protocol.plain import to_plain
from health_protocol.summaries import Period
from health_protocol.times import DAY_MS
from lambdas.backend import Backend
from lambdas.errors import NotFoundError
from lambdas.logic import access, alerts, baselines, carers, devices, history, studies
from lambdas.logic.codes import Allowance
from lambdas.pages import Page
from lambdas.storage.audit import Actors
from lambdas.storage.downloads import DownloadRecord
from lambdas.storage.jobs import DownloadJob
from lambdas.storage.people import Account
from lambdas.storage.updates import Spending

_AREA = "downloads"
# The bucket's lifecycle rule removes the files after a week.
_OFFERED_MS = 6 * DAY_MS
# Under six days of samples, which one step holds in memory.
FILE_LINES = 100_000
_DOWNLOADS = Allowance("downloads", 10, DAY_MS)


class File(Message):
    name: str
    url: str


class Download(Message):
    """`files` are listed once it is ready. Asking again gives fresh links."""

    download_id: str
    status: Literal["running", "ready"]
    files: list[File] = []


@dataclass(frozen=True)
class _Lines:
    documents: list[dict[str, Any]]
    next_cursor: str | None = None

    @classmethod
    def of(cls, page: Page[Any]) -> "_Lines":
        return cls([item.to_json() for item in page.items], page.next_cursor)


def start(backend: Backend, user_id: str) -> Download:
    _DOWNLOADS.spend(backend, user_id)
    download_id = secrets.token_hex(12)
    expires_at_ms = backend.now_ms() + _OFFERED_MS
    backend.downloads.add(
        user_id, DownloadRecord(download_id=download_id, expires_at_ms=expires_at_ms)
    )
    backend.jobs.add(
        DownloadJob(user_id=user_id, download_id=download_id, section=next(iter(_SECTIONS)))
    )
    return Download(download_id=download_id, status="running")


def progress(backend: Backend, user_id: str, download_id: str) -> Download:
    if (record := backend.downloads.get(user_id, download_id)) is None:
        raise NotFoundError("there is no such download, or it has expired", "downloadId")
    if not record.ready:
        return Download(download_id=download_id, status="running")
    files = [
        File(name=name, url=backend.files.link(_AREA, user_id, f"{download_id}/{name}"))
        for name in record.names
    ]
    return Download(download_id=download_id, status="ready", files=files)


def write_file(backend: Backend, job: DownloadJob) -> None:
    """One step. Run twice, it writes the same file again."""
    if (account := backend.people.account(job.user_id)) is None:
        return
    lines = _SECTIONS[job.section](backend, account, job.cursor)
    names = {f"{job.section}-{job.part:04d}.jsonl.gz"} if lines.documents else set()
    for name in names:
        text = "".join(json.dumps(line, separators=(",", ":")) + "\n" for line in lines.documents)
        content = gzip.compress(text.encode(), compresslevel=6)
        backend.files.put(_AREA, job.user_id, f"{job.download_id}/{name}", content)
    following = _following(job, lines.next_cursor)
    backend.downloads.modify(
        job.user_id,
        job.download_id,
        lambda old: old.model_copy(
            update={"names": sorted({*old.names, *names}), "ready": old.ready or not following}
        ),
    )
    if following:
        backend.jobs.add(following)


def _following(job: DownloadJob, cursor: str | None) -> DownloadJob | None:
    if cursor:
        return job.model_copy(update={"part": job.part + 1, "cursor": cursor})
    sections = list(_SECTIONS)
    if later := sections[sections.index(job.section) + 1 :]:
        return DownloadJob(user_id=job.user_id, download_id=job.download_id, section=later[0])
    return None


def _account(backend: Backend, account: Account, _: str | None) -> _Lines:
    user_id = account.user_id
    related = {
        "carers": carers.carers_of(backend, user_id),
        "caresFor": backend.people.wearers(user_id),
        "devices": devices.of_wearer(backend, user_id),
        "baselines": baselines.of_wearer(backend, account).items,
    }
    listed: dict[str, Any] = {name: _json(items) for name, items in related.items()}
    own = account.model_dump(mode="json", exclude={"erased", "device_changes"}, exclude_none=True)
    return _Lines([own | listed])


def _json(items: Any) -> list[dict[str, Any]]:
    return [item.to_json() for item in items]


def _summaries(backend: Backend, account: Account, _: str | None) -> _Lines:
    kept = (backend.summaries.overlapping(account.user_id, p, -1, LATEST_MS + 1) for p in Period)
    return _Lines([line for summaries in kept for line in _json(summaries)])


def _alerts(backend: Backend, account: Account, cursor: str | None) -> _Lines:
    return _Lines.of(alerts.page(backend, account.user_id, 0, LATEST_MS + 1, FILE_LINES, cursor))


def _samples(backend: Backend, account: Account, cursor: str | None) -> _Lines:
    page = history.samples(backend, history.Selection(account.user_id), FILE_LINES, cursor)
    plain = [to_plain(s.sample, account.user_id, s.device_id) for s in page.samples]
    return _Lines(plain, page.next_cursor)


def _takes(backend: Backend, account: Account, cursor: str | None) -> _Lines:
    return _Lines(*studies.as_documents(backend, account.user_id, cursor))


def _federated(backend: Backend, account: Account, _: str | None) -> _Lines:
    kept = (backend.updates.get(account.user_id), backend.updates.spending(account.user_id))
    return _Lines(_json(record for record in kept if record and record != Spending()))


def _audit(actors: Actors, backend: Backend, account: Account, cursor: str | None) -> _Lines:
    return _Lines.of(access.audit_page(backend, account.user_id, actors, FILE_LINES, cursor))


_SECTIONS: dict[str, Callable[[Backend, Account, str | None], _Lines]] = {
    "account": _account,
    "summaries": _summaries,
    "alerts": _alerts,
    "samples": _samples,
    "studies": _takes,
    "federated": _federated,
    "audit-people": partial(_audit, Actors.PEOPLE),
    "audit-devices": partial(_audit, Actors.DEVICES),
}
