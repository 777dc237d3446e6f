"""/users/invitations, /users/carers and /users/wearers: both sides of care."""

from typing import Annotated

from aws_lambda_powertools.event_handler import Response
from aws_lambda_powertools.event_handler.api_gateway import Router
from aws_lambda_powertools.event_handler.openapi.params import Path
from pydantic import Strict

from health_protocol.devices import TypedCode
from health_protocol.messages import Message
from lambdas.backend import backend
from lambdas.http.context import ID_PATTERN, call, no_content, person
from lambdas.http.description import PEOPLE, described
from lambdas.logic import access, carers, codes
from lambdas.logic.carers import ListedCarer, Wearer
from lambdas.logic.codes import Code
from lambdas.pages import Page
from lambdas.storage.codes import Purpose

router = Router()

PersonId = Annotated[str, Path(pattern=ID_PATTERN)]


class Invitation(Message):
    """A backup carer is told only of CRITICAL alerts that the others have not answered."""

    backup: Annotated[bool, Strict()] = False


class Acceptance(Message):
    code: TypedCode


@router.post("/users/invitations", **described("Invite a carer", PEOPLE, status=201))
def invite_carer(invitation: Invitation) -> Code:
    """Whoever accepts the code first, within 7 days, becomes your carer."""
    wearer_id = access.member(person()).user_id
    return codes.issue(backend(), Purpose.INVITATION, wearer_id, backup=invitation.backup)


@router.get("/users/carers", **described("List your carers", PEOPLE))
def list_carers() -> Page[ListedCarer]:
    return Page(items=carers.listed_carers(backend(), access.member(person()).user_id))


@router.delete("/users/carers/<carer_id>", **described("Revoke a carer", PEOPLE, status=204))
def revoke_carer(carer_id: PersonId) -> Response[None]:
    """Their access and their notifications end at once."""
    carers.end(backend(), access.member(person()).user_id, carer_id)
    return no_content()


@router.post("/users/wearers", **described("Accept an invitation", PEOPLE, status=201))
def accept_invitation(acceptance: Acceptance) -> Wearer:
    """SNS then mails you a link, which you must follow before alerts reach you by email."""
    return carers.accept(backend(), person(), acceptance.code, call().action)


@router.get("/users/wearers", **described("List those you care for", PEOPLE))
def list_wearers() -> Page[Wearer]:
    """Most urgent first."""
    return Page(items=carers.wearers_of(backend(), person(), call().action))


@router.delete(
    "/users/wearers/<wearer_id>", **described("Stop caring for a wearer", PEOPLE, status=204)
)
def leave_wearer(wearer_id: PersonId) -> Response[None]:
    carers.end(backend(), wearer_id, access.member(person()).user_id)
    return no_content()
