"""Any service that Apprise reaches: ntfy, Telegram, email, a webhook and many more.

Apprise takes some 30 MB that a process never gives back, so it runs in a child that lives only
while there is work. Addresses hold passwords, and reach the child through a pipe.
"""

import json
import signal
import subprocess
import sys
import threading
from contextlib import suppress
from typing import Any

from edge_client.delivery import apprise_worker
from edge_client.delivery.apprise_worker import NO, YES, Order
from edge_client.delivery.notice import DeliveryError, Notice
from health_protocol.alerts import Severity

# Apprise gives up on a server after 4 s of silence. This ends only a child that is stuck.
_TIMEOUT_S = 120.0
# The monitor's start waits for a check, which uses no network.
_CHECK_TIMEOUT_S = 20.0
# Loading Apprise takes a second. A queue of notices, or the first retries, pay for that once.
_IDLE_S = 10.0
# Time to log out of a service.
_LEAVING_S = 20.0
_TYPES = {
    None: "success",
    Severity.INFO: "info",
    Severity.WARNING: "warning",
    Severity.CRITICAL: "failure",
}


class AppriseProcess:
    """Starts its child when needed. Any failure of the child is a `DeliveryError` or `OSError`."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._child: subprocess.Popen[str] | None = None
        self._idle: threading.Timer | None = None

    def understands(self, url: str) -> bool:
        return self._ask(Order(url, _CHECK_TIMEOUT_S))

    def send(self, url: str, notice: Notice) -> None:
        title, body = f"vitaledge: {notice.title}", f"{notice.body} ({notice.when})"
        if not self._ask(Order(url, _TIMEOUT_S, title, body, _TYPES[notice.severity])):
            raise DeliveryError("it cannot be reached, or it refused")

    def rest(self) -> None:
        """Let the child go, once it has answered. The next order starts another."""
        with self._lock:
            child, self._child = self._child, None
        if child:
            _end(child)

    def _ask(self, order: Order) -> bool:
        with self._lock:
            if self._idle:
                self._idle.cancel()
            child, self._child = self._child, None
            if child is None or child.poll() is not None:
                child = _start()
            answer = _exchange(child, order)
            if answer not in (YES, NO):
                _end(child)
                cause = answer or f"status {child.returncode}"
                raise DeliveryError(f"Apprise crashed or hung ({cause})")
            self._child = child
            self._idle = threading.Timer(_IDLE_S, self.rest)
            self._idle.daemon = True
            self._idle.start()
        return answer == YES


def _exchange(child: subprocess.Popen[str], order: Order) -> str:
    """The child's answer; none if it has died."""
    assert child.stdin
    assert child.stdout
    try:
        child.stdin.write(f"{json.dumps(order)}\n")
        child.stdin.flush()
    except OSError:
        return ""
    return child.stdout.readline().strip()


def _end(child: subprocess.Popen[str]) -> None:
    """It leaves at the end of its input, as it does if the monitor is killed."""
    with suppress(subprocess.TimeoutExpired):
        child.communicate(timeout=_LEAVING_S)
    child.kill()
    child.wait()


def _spawn(**options: Any) -> subprocess.Popen[str]:
    # -P keeps the worker's folder off the import path. Its errors can quote an address.
    return subprocess.Popen(
        [sys.executable, "-P", apprise_worker.__file__],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        encoding="utf-8",
        errors="replace",
        **options,
    )


# Ctrl-C and systemd signal the child together with the monitor, which then still has its last
# notices to send. So the child is deaf to them from its first instruction.
if sys.platform == "win32":

    def _start() -> subprocess.Popen[str]:
        return _spawn(creationflags=subprocess.CREATE_NEW_PROCESS_GROUP)

else:

    def _start() -> subprocess.Popen[str]:
        stopping = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
        before = signal.pthread_sigmask(signal.SIG_BLOCK, stopping)
        try:
            return _spawn()
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, before)
