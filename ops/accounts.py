"""Makes people's accounts, and calls the API in their name."""

import secrets
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

import httpx

from edge_client.errors import InputError
from edge_client.sync.client import exchange, open_http, parse_reply
from lambdas.storage.identity import ADMINISTRATORS, Challenge, Session
from lambdas.storage.jobs import EraseJob
from ops.deployment import Deployment

# The emulator unpacks and imports a handler within the request, on a machine that may be busy.
_EMULATOR_TIMEOUT = httpx.Timeout(300)


def new_password() -> str:
    """80 random bits, in groups that are easy to type on a phone."""
    return "-".join(secrets.token_hex(2) for _ in range(5))


def create_account(
    deployment: Deployment, email: str, password: str | None, *, administrator: bool = False
) -> None:
    """Without a password, Cognito mails a temporary one; anew, if the last was never used."""
    cognito = deployment.client("cognito-idp")
    who = {"UserPoolId": deployment.output("UserPoolId"), "Username": email}
    attributes = [{"Name": "email", "Value": email}, {"Name": "email_verified", "Value": "true"}]
    mail = {"MessageAction": "SUPPRESS"} if password else {"DesiredDeliveryMediums": ["EMAIL"]}
    try:
        cognito.admin_create_user(**who, **mail, UserAttributes=attributes)
    except cognito.exceptions.UsernameExistsException:
        if cognito.admin_get_user(**who)["UserStatus"] != "FORCE_CHANGE_PASSWORD":
            raise InputError(f"{email} has an account already") from None
        if not password:
            cognito.admin_create_user(**who, **mail, MessageAction="RESEND")
    if password:
        cognito.admin_set_user_password(**who, Password=password, Permanent=True)
    if administrator:
        cognito.admin_add_user_to_group(**who, GroupName=ADMINISTRATORS)


def reset_mfa(deployment: Deployment, email: str) -> None:
    """Turn two-step log-in off, and end every log-in: the lost phone may hold one."""
    cognito = deployment.client("cognito-idp")
    username = _user(deployment, email)["Username"]
    who = {"UserPoolId": deployment.output("UserPoolId"), "Username": username}
    # The pool's MFA is optional, so this is enough. The next set-up replaces the old secret.
    cognito.admin_set_user_mfa_preference(
        **who, SoftwareTokenMfaSettings={"Enabled": False, "PreferredMfa": False}
    )
    cognito.admin_user_global_sign_out(**who)


def delete_account(deployment: Deployment, email: str) -> None:
    """Queue the same deletion that its owner can ask for."""
    user = _user(deployment, email)
    user_id = next(entry["Value"] for entry in user["UserAttributes"] if entry["Name"] == "sub")
    job = EraseJob(user_id=user_id, username=user["Username"])
    deployment.client("sqs").send_message(
        QueueUrl=deployment.output("JobsQueueUrl"), MessageBody=job.model_dump_json()
    )


def _user(deployment: Deployment, email: str) -> Any:
    cognito = deployment.client("cognito-idp")
    try:
        return cognito.admin_get_user(UserPoolId=deployment.output("UserPoolId"), Username=email)
    except cognito.exceptions.UserNotFoundException:
        raise InputError(f"{email} has no account") from None


@dataclass(frozen=True)
class Person:
    """Someone who is logged in. `http` sends their token, and takes paths such as "/users"."""

    email: str
    password: str = field(repr=False)
    token: str = field(repr=False)
    user_id: str
    http: httpx.Client = field(repr=False)

    def call(self, method: str, path: str, body: object = None, **query: Any) -> Any:
        """The reply's JSON, if it has any. A refusal is a `SyncError`."""
        reply = exchange(
            self.http, self.http.build_request(method, path, json=body, params=query or None)
        )
        return reply.json() if reply.content else None

    def items(self, path: str, **query: Any) -> Iterator[Any]:
        """Every item of a list, through all its pages."""
        while True:
            page = self.call("GET", path, **query)
            yield from page["items"]
            if "nextCursor" not in page:
                return
            query["cursor"] = page["nextCursor"]

    def pairing_code(self) -> str:
        return str(self.call("POST", "/devices/codes")["code"])


def log_in(
    deployment: Deployment,
    email: str,
    password: str,
    answer: Callable[[Challenge], str] | None = None,
) -> Person:
    """Log in as the dashboard does. `answer` gives a second factor or a new password."""
    http = open_http(deployment.api_url)
    http.base_url = httpx.URL(deployment.api_url)
    if deployment.emulator:
        http.timeout = _EMULATOR_TIMEOUT

    def post(path: str, **body: str | None) -> Session:
        request = http.build_request("POST", path, json={"email": email, **body})
        return parse_reply(exchange(http, request), Session)

    session = post("/auth/log-in", password=password)
    while (challenge := session.challenge) and answer:
        reply = answer(challenge)
        session = post(
            "/auth/challenge", challenge=challenge, session=session.session, answer=reply
        )
    if not session.access_token:
        raise InputError(f"{email} needs more than a password to log in")
    http.headers["Authorization"] = f"Bearer {session.access_token}"
    profile = exchange(http, http.build_request("GET", "/users")).json()
    return Person(email, password, session.access_token, profile["userId"], http)
