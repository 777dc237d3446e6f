"""Accepts the takes that an open study asked for, and gives them back or deletes them."""

from typing import Any

from health_protocol.studies import Study, Take, TakeHeader, takes_prefix
from health_protocol.times import DAY_MS
from lambdas.backend import Backend
from lambdas.errors import NotFoundError, RefusedError
from lambdas.logic.codes import Allowance
from lambdas.storage.jobs import WithdrawJob
from lambdas.storage.studies import TAKES_AREA

# More than can be recorded in a day, at a minute or so each.
_UPLOADS = Allowance("takes", 2000, DAY_MS)
# The longest take is some 20 MB as Python objects.
_TAKES_A_PAGE = 10


def receive(backend: Backend, user_id: str, content: bytes) -> None:
    header = Take.decode(content).header
    if (study := backend.study_plans.get(header.study)) is None:
        raise NotFoundError("no study of this name is open here", "study")
    _check_against(study, header)
    _UPLOADS.spend(backend, user_id)
    backend.files.put(TAKES_AREA, user_id, header.file_name, content)


def withdraw(backend: Backend, user_id: str, study: str, participant: str) -> None:
    """Whether or not the study is still open."""
    within = takes_prefix(study, participant)
    backend.jobs.add(WithdrawJob(user_id=user_id, area=TAKES_AREA, within=within))


def as_documents(
    backend: Backend, user_id: str, after: str | None
) -> tuple[list[dict[str, Any]], str | None]:
    """A few of an account's takes as JSON, and the name after which to go on."""
    files = backend.files.of(TAKES_AREA, user_id)
    names = [name for name in files.children() if name > (after or "")]
    page = names[:_TAKES_A_PAGE]
    takes = (Take.decode(stored.content) for name in page if (stored := files.get(name)))
    documents = [take.header.to_json() | {"readings": take.readings()} for take in takes]
    return documents, page[-1] if len(names) > len(page) else None


def _check_against(study: Study, header: TakeHeader) -> None:
    if header.consent.text_sha256 != study.consent_sha256:
        raise RefusedError("is to another text than the open study's; get its file", "consent")
    planned = {
        "participant": header.participant in study.participants,
        "placement": (header.placement, header.site)
        in {(p.name, p.site) for p in study.placements},
        "activity": (header.activity, header.counts_as)
        in {(a.name, a.counts_as) for a in study.activities},
    }
    for field, is_planned in planned.items():
        if not is_planned:
            raise RefusedError("is not in the open study's plan; get its file", field)
