"""The process in which Apprise runs: a JSON line in for each order, and a word out.

It is run by its path and imports nothing of ours, so that it starts quickly.
"""

import faulthandler
import json
import sys
from functools import cache
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    import apprise

YES = "yes"
NO = "no"


class Order(NamedTuple):
    """Without a `title`, it asks only whether `url` is an address that Apprise understands."""

    url: str
    timeout_s: float
    title: str | None = None
    body: str = ""
    notify_type: str = "info"


@cache
def _service(url: str) -> "apprise.Apprise | None":
    """Kept, since it holds the service's login and keeps to its rate limit."""
    import apprise

    asset = apprise.AppriseAsset(app_id="vitaledge", app_desc="vitaledge", async_mode=False)
    service = apprise.Apprise(asset=asset)
    return service if service.add(url) else None


def _carry_out(order: Order) -> bool:
    import apprise

    service = _service(order.url)
    if service is None or order.title is None:
        return service is not None
    return bool(
        service.notify(
            title=order.title,
            body=order.body,
            notify_type=apprise.NotifyType(order.notify_type),
            body_format=apprise.NotifyFormat.TEXT,
        )
    )


def _work() -> None:
    # Nothing that a plugin prints may pass for an answer.
    answers, sys.stdout = sys.stdout, sys.stderr
    # Only an error's kind is told: its text can quote an address, and addresses hold passwords.
    sys.excepthook = lambda kind, *_: print(kind.__name__, file=answers, flush=True)
    for line in sys.stdin:
        order = Order(*json.loads(line))
        # The limit is kept on this side, so that it also holds once the monitor has gone.
        faulthandler.dump_traceback_later(order.timeout_s, exit=True)
        print(YES if _carry_out(order) else NO, file=answers, flush=True)


if __name__ == "__main__":
    _work()
