"""Lets a request through only with the right Host, Origin and token."""

import hmac
import secrets
import socket
from collections.abc import Iterable
from urllib.parse import urlsplit

from starlette.datastructures import Headers, MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from edge_client.home import Home
from edge_client.hosts import as_address, is_loopback
from edge_client.web.replies import problem
from health_protocol.web_app import SECURITY_HEADERS

_TOKEN_SECRET = "dashboard_token"
_OPEN_PATHS = ("/", "/app", "/auth/options")


def dashboard_token(home: Home, renew: bool = False) -> str:
    """The token is kept, so that an installed app stays unlocked over a restart."""
    token = None if renew else home.secrets.get(_TOKEN_SECRET)
    if token is None:
        token = secrets.token_urlsafe(24)
        home.secrets.set(_TOKEN_SECRET, token)
    return token


class Access:
    """Who may ask. `bound` is the address that is listened on; `names` are further host names."""

    def __init__(self, token: str, bound: str = "127.0.0.1", names: Iterable[str] = ()) -> None:
        self._token: str | None = token
        self._on_network = not is_loopback(bound)
        own = socket.gethostname()
        known = (bound, *names, *((own, f"{own}.local") if self._on_network else ()))
        self._names = {name.lower() for name in known}

    def revoke(self) -> None:
        self._token = None

    def knows_host(self, header: str) -> bool:
        """Another site can point its own name at this machine, but cannot pass for an address."""
        try:
            name = urlsplit(f"//{header}").hostname or ""
        except ValueError:
            return False
        by_address = self._on_network and as_address(name) is not None
        return is_loopback(name) or by_address or name in self._names

    def accepts(self, authorization: str) -> bool:
        expected = f"Bearer {self._token}".encode()
        return self._token is not None and hmac.compare_digest(authorization.encode(), expected)


class Guard:
    """The token comes in a header. A cookie would also go to every other port of this machine."""

    def __init__(self, app: ASGIApp, access: Access) -> None:
        self._app = app
        self._access = access

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_secured(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                headers.update(SECURITY_HEADERS)
                headers.setdefault("Cache-Control", "no-store")
            await send(message)

        refusal = self._refusal(scope) if scope["type"] == "http" else None
        await (refusal or self._app)(scope, receive, send_secured)

    def _refusal(self, scope: Scope) -> ASGIApp | None:
        headers = Headers(scope=scope)
        host = headers.get("host", "")
        if not self._access.knows_host(host):
            return problem(403, "forbidden", "unknown host name; --allow-host adds one")
        if headers.get("origin") not in (None, f"http://{host}", f"https://{host}"):
            return problem(403, "forbidden", "requests from other sites are refused")
        is_open = scope["path"] in _OPEN_PATHS or scope["path"].startswith("/app/")
        if is_open or self._access.accepts(headers.get("authorization", "")):
            return None
        return problem(401, "invalid_token", "that is not the token that the dashboard printed")
