"""/auth: Cognito's steps, served from our own origin so that a page needs no other."""

from typing import Annotated
from urllib.parse import quote

from aws_lambda_powertools.event_handler import Response
from aws_lambda_powertools.event_handler.api_gateway import Router
from pydantic import Field

from health_protocol.devices import TypedCode
from health_protocol.messages import Message
from lambdas.backend import backend
from lambdas.errors import ForbiddenError
from lambdas.http.context import call, no_content, person
from lambdas.http.description import ANYONE, PEOPLE, described
from lambdas.logic import carers
from lambdas.storage.identity import Challenge, Session

router = Router()

# The bounds are Cognito's.
_Secret = Annotated[str, Field(min_length=1, max_length=256, repr=False)]
_Code = Annotated[str, Field(pattern=r"^[0-9]{6}$")]


class Options(Message):
    open_sign_up: bool


class Address(Message):
    email: Annotated[str, Field(max_length=128, pattern=r"^[!-?A-~]+@[A-Za-z0-9.-]+$")]


class Credentials(Address):
    password: _Secret


class Confirmation(Address):
    code: _Code


class Reset(Confirmation):
    password: _Secret


class Invited(Address):
    code: TypedCode


class ChallengeAnswer(Address):
    challenge: Challenge
    session: Annotated[str, Field(min_length=20, max_length=4096, repr=False)]
    answer: _Secret


class Refresh(Message):
    refresh_token: Annotated[str, Field(pattern=r"^[A-Za-z0-9_=.-]+$", max_length=8192, repr=False)]


class MfaSecret(Message):
    """For an authenticator app: to type in, or as the address in a QR code."""

    secret: str = Field(repr=False)
    uri: str = Field(repr=False)


class MfaCode(Message):
    code: _Code


@router.get("/auth/options", **described("Ask whether sign-up is open", ANYONE))
def read_options() -> Options:
    return Options(open_sign_up=backend().open_sign_up)


@router.post("/auth/sign-up", **described("Sign up", ANYONE, status=204))
def sign_up(credentials: Credentials) -> Response[None]:
    """Mails a code for /auth/confirm."""
    if not backend().open_sign_up:
        raise ForbiddenError("sign-up is closed; ask for an account or an invitation")
    backend().identity.sign_up(credentials.email, credentials.password)
    return no_content()


@router.post("/auth/confirm", **described("Confirm your address", ANYONE, status=204))
def confirm_address(confirmation: Confirmation) -> Response[None]:
    backend().identity.confirm(confirmation.email, confirmation.code)
    return no_content()


@router.post("/auth/resend", **described("Mail the confirmation code again", ANYONE, status=204))
def resend_code(address: Address) -> Response[None]:
    backend().identity.resend(address.email)
    return no_content()


@router.post("/auth/invited", **described("Get an account by invitation", ANYONE, status=204))
def join_by_invitation(invited: Invited) -> Response[None]:
    """Mails a temporary password, even while sign-up is closed. Log in, then accept the code."""
    carers.make_account(backend(), invited.email, invited.code, call().source_address)
    return no_content()


@router.post("/auth/log-in", **described("Log in", ANYONE))
def log_in(credentials: Credentials) -> Session:
    return backend().identity.log_in(credentials.email, credentials.password)


@router.post("/auth/challenge", **described("Give an MFA code or a first password", ANYONE))
def answer_challenge(given: ChallengeAnswer) -> Session:
    return backend().identity.answer(given.email, given.challenge, given.session, given.answer)


@router.post("/auth/refresh", **described("Get a new access token", ANYONE))
def refresh_session(refresh: Refresh) -> Session:
    return backend().identity.refresh(refresh.refresh_token)


@router.post("/auth/log-out", **described("Log out", ANYONE, status=204))
def log_out(refresh: Refresh) -> Response[None]:
    """Revokes the refresh token and, within 30 s, the access tokens that came from it."""
    backend().identity.log_out(refresh.refresh_token)
    backend().recent_logins.clear()
    return no_content()


@router.post("/auth/forgot", **described("Mail a code to reset your password", ANYONE, status=204))
def forgot_password(address: Address) -> Response[None]:
    backend().identity.forgot(address.email)
    return no_content()


@router.post("/auth/reset", **described("Reset your password", ANYONE, status=204))
def reset_password(reset: Reset) -> Response[None]:
    backend().identity.reset(reset.email, reset.code, reset.password)
    return no_content()


@router.post("/auth/mfa", **described("Get a secret for an authenticator app", PEOPLE))
def begin_mfa() -> MfaSecret:
    login = person().login
    secret = backend().identity.new_mfa_secret(login.token)
    uri = f"otpauth://totp/vitaledge:{quote(login.email)}?secret={secret}&issuer=vitaledge"
    return MfaSecret(secret=secret, uri=uri)


@router.put("/auth/mfa", **described("Turn MFA on with the app's code", PEOPLE, status=204))
def turn_mfa_on(proof: MfaCode) -> Response[None]:
    backend().identity.turn_mfa_on(person().login.token, proof.code)
    return no_content()


@router.delete("/auth/mfa", **described("Turn MFA off", PEOPLE, status=204))
def turn_mfa_off() -> Response[None]:
    backend().identity.turn_mfa_off(person().login.token)
    return no_content()
