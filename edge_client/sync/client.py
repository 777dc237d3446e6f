"""Signed requests to the backend."""

import secrets
from collections.abc import Callable, Mapping
from typing import Self, TypeVar
from urllib.parse import quote, urlencode

import httpx
from pydantic import BaseModel, ValidationError

from edge_client import __version__
from edge_client.errors import InputError, SyncError
from edge_client.hosts import is_loopback
from edge_client.sensors.clock import wall_ms
from edge_client.sync.link import Link
from health_protocol.devices import Problem
from health_protocol.signing import Request, Stamp, sign

_R = TypeVar("_R", bound=BaseModel)
# Just over API Gateway's own 29 s, so that its answer arrives first.
_TIMEOUT = httpx.Timeout(35, connect=10)
_HIGHEST_PORT = 65_535
JSON = "application/json"


def is_local(link: Link) -> bool:
    """Whether the backend is on this machine, as the local stack is."""
    return is_loopback(_parsed(link.url).host)


def open_http(url: str, transport: httpx.BaseTransport | None = None) -> httpx.Client:
    """A client for `url`, which must be https unless it is on this machine."""
    parsed = _parsed(url)
    local = is_loopback(parsed.host)
    if not parsed.host or parsed.scheme not in (("https", "http") if local else ("https",)):
        raise InputError(f"{url!r} must start with https:// (http:// serves this machine only)")
    try:
        return httpx.Client(
            timeout=_TIMEOUT,
            transport=transport,
            headers={"User-Agent": f"vitaledge/{__version__}"},
            trust_env=not local,
            # No certificate comes over plain http, and loading the authorities is slow.
            verify=parsed.scheme == "https",
        )
    except OSError as error:
        cause = f"the certificates cannot be loaded ({error.strerror}); check SSL_CERT_FILE"
    except (ValueError, ImportError, httpx.InvalidURL):
        # Without the error's own text, which can quote the proxy's password.
        cause = "HTTPS_PROXY or ALL_PROXY cannot be used; unset it, or give http://HOST:PORT"
    raise SyncError(f"cannot reach {parsed.host}: {cause}", "unreachable")


def _parsed(url: str) -> httpx.URL:
    try:
        parsed = httpx.URL(url)
        # httpx leaves these two for the socket to find, whose errors it does not wrap.
        parsed.raw_host.decode().encode("idna")
        if parsed.host and not 0 <= (parsed.port or 0) <= _HIGHEST_PORT:
            raise ValueError(f"a port is at most {_HIGHEST_PORT}")
    except (httpx.InvalidURL, ValueError) as error:
        raise InputError(f"{url!r} is not an address: {error}") from error
    return parsed


def exchange(http: httpx.Client, request: httpx.Request) -> httpx.Response:
    """Send a request; any outcome but success is a `SyncError`."""
    try:
        response = http.send(request)
    except httpx.HTTPError as error:
        cause = str(error) or type(error).__name__
        raise SyncError(f"cannot reach {request.url.host}: {cause}", "unreachable") from error
    if response.is_success:
        return response
    try:
        problem = Problem.model_validate_json(response.content)
    except ValidationError:
        problem = Problem(code="http_error", message=response.reason_phrase)
    message = f"{problem.field}: {problem.message}" if problem.field else problem.message
    printable = "".join(filter(str.isprintable, message))[:300]
    wait = response.headers.get("Retry-After", "")
    raise SyncError(
        f"the backend answered {response.status_code}: {printable}",
        problem.code,
        response.status_code,
        retry_after_s=int(wait) if wait.isdecimal() else 0,
        server_time_ms=problem.server_time_ms,
    )


def parse_reply(response: httpx.Response, model: type[_R]) -> _R:
    """A reply's body. A captive portal's page, for one, is a `SyncError`."""
    try:
        return model.model_validate_json(response.content)
    except ValidationError:
        message = f"the reply from {response.url.host} is not a vitaledge backend's"
        raise SyncError(message, "bad_reply", response.status_code) from None


class ApiClient:
    """Signs each request anew. Told that its clock is wrong, it signs with the server's time."""

    def __init__(
        self,
        link: Link,
        transport: httpx.BaseTransport | None = None,
        clock: Callable[[], int] = wall_ms,
    ) -> None:
        self.link = link
        self.clock_error_ms = 0
        self._clock = clock
        self._transport = transport
        self._http: httpx.Client | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._http:
            self._http.close()

    def server_time_ms(self) -> int:
        """The time at the backend, as far as it is known."""
        return self._clock() - self.clock_error_ms

    def request(
        self,
        method: str,
        path: str,
        *,
        query: Mapping[str, str | int] | None = None,
        body: bytes = b"",
        content_type: str = JSON,
    ) -> httpx.Response:
        """A successful reply, or a `SyncError`."""
        pairs = [(name, str(value)) for name, value in (query or {}).items()]
        request = Request(method, path, pairs, body)
        try:
            return self._send(request, content_type)
        except SyncError as error:
            if error.code != "stale_time" or error.server_time_ms is None:
                raise
            self.clock_error_ms = self._clock() - error.server_time_ms
        return self._send(request, content_type)

    def _send(self, request: Request, content_type: str) -> httpx.Response:
        link = self.link
        # Opened here, so that a failure to open is a request's failure like any other.
        self._http = self._http or open_http(link.url, self._transport)
        stamp = Stamp(link.device_id, link.key.key_id, self.server_time_ms(), secrets.token_hex(16))
        headers = {"Authorization": sign(request, stamp, link.key.secret), "Accept": JSON}
        if request.body:
            headers["Content-Type"] = content_type
        query = urlencode(list(request.query), quote_via=quote)
        url = link.url.rstrip("/") + request.path + (f"?{query}" if query else "")
        built = self._http.build_request(request.method, url, content=request.body, headers=headers)
        return exchange(self._http, built)
