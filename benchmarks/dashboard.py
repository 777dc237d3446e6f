"""How soon a reading is on the screen, and how much data a 90-day view loads."""

import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC
from pathlib import Path
from typing import IO

from playwright.sync_api import Page, Response

from benchmarks.browser import find_chromium, open_chromium, serving
from benchmarks.figure import Figure
from edge_client.home import Home
from edge_client.store.store import Store
from edge_client.summaries.nightly import refresh_summaries
from edge_client.web.guard import dashboard_token
from health_protocol.samples import Activity, Breathing, Movement, Posture, Sample
from health_protocol.times import DAY_MS, HOUR_MS

_DELAY_TARGET_S = 1.0
_SIZE_TARGET_BYTES = 300_000
_STARTING_MS = 120_000

# Notes the time of the frame in which the number is painted.
_WHEN_SHOWN = """(bpm) => new Promise((resolve, reject) => {
    setTimeout(() => reject(new Error("the reading never showed")), 120000);
    const look = () => document.querySelector("output")?.textContent === String(bpm)
        ? resolve(Date.now() / 1000) : requestAnimationFrame(look);
    look();
})"""


def measure(quick: bool = False) -> list[Figure]:
    chromium = find_chromium()
    if chromium is None:
        return [Figure("Dashboard", "not measured: no chromium on the PATH")]
    with tempfile.TemporaryDirectory() as folder, open_chromium(chromium) as browser:
        home = Home(Path(folder))
        with home.open_store() as store:
            fill_90_days(store, round(time.time() * 1000) - HOUR_MS)
        with serving(home) as server:
            page = browser.new_page()
            page.goto(f"{server.url}#token={dashboard_token(home)}")
            page.get_by_role("link", name="Settings").click()
            size = bytes_of_90_days(page)
            page.get_by_role("link", name="Now").click()
            delays_s = _delays_s(page, home, readings=5 if quick else 40)
    return [
        Figure(
            "Dashboard: sensor to screen",
            f"median {statistics.median(delays_s):.2f} s, at most {max(delays_s):.2f} s",
            "under 1 s",
            max(delays_s) < _DELAY_TARGET_S,
        ),
        Figure(
            "Dashboard: data of a 90-day view, unpacked",
            f"{size / 1000:.0f} KB",
            "under 300 KB",
            size < _SIZE_TARGET_BYTES,
        ),
    ]


def fill_90_days(store: Store, end_ms: int) -> None:
    """Made-up days with every signal and state, which gives the largest roll-ups and summaries."""
    activities, movements, postures = list(Activity), list(Movement), list(Posture)
    times_ms = range(end_ms - 90 * DAY_MS, end_ms, HOUR_MS)
    store.record(
        [
            Sample(
                time_ms,
                window_s=3600,
                heart_rate=60.5 + number % 70,
                spo2=94.5 + number % 5,
                steps=number % 900,
                usual_low_bpm=60,
                usual_high_bpm=110,
                activity=activities[number % len(activities)],
                movement=movements[number % len(movements)],
                posture=postures[number % len(postures)],
                breathing=Breathing.COUGHING,
                sitting_s=1234,
            )
            for number, time_ms in enumerate(times_ms)
        ]
    )
    refresh_summaries(store, UTC)


def bytes_of_90_days(page: Page) -> int:
    """Open the 90-day view, and add up the health routes' replies."""
    replies: list[Response] = []

    def note(reply: Response) -> None:
        if "/health/" in reply.url:
            replies.append(reply)

    page.on("response", note)
    page.evaluate("location.hash = '#/history?days=90'")
    page.get_by_role("heading", name="Day by day").wait_for()
    page.remove_listener("response", note)
    return sum(len(reply.body()) for reply in replies)


def _delays_s(page: Page, home: Home, readings: int) -> list[float]:
    delays_s = []
    with _monitor(home) as sensor:
        page.get_by_text("No sensor is running").wait_for(state="hidden", timeout=_STARTING_MS)
        for bpm in range(60, 61 + readings):
            sent_s = time.time()
            sensor.write(f"{json.dumps({'heart_rate': bpm})}\n".encode())
            delays_s.append(page.evaluate(_WHEN_SHOWN, bpm) - sent_s)
            time.sleep(
                0.3 + bpm % 7 * 0.037
            )  # out of step with the monitor's and the server's ticks
    return delays_s[1:]  # the first may have waited for the monitor to start


@contextmanager
def _monitor(home: Home) -> Iterator[IO[bytes]]:
    """A real monitor in its own process, which stops when its input ends."""
    command = [sys.executable, "-m", "edge_client", "monitor", "--stdin", "--quiet"]
    environment = os.environ | {"VITALEDGE_HOME": str(home.folder)}
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL, env=environment, bufsize=0
    ) as process:
        assert process.stdin
        yield process.stdin
