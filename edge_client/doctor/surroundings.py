"""Checks of what lies outside the client: radio, serial port, clock, channels and backend."""

import os
import sys
from collections.abc import Iterator
from datetime import UTC, datetime
from pathlib import Path

import httpx

from edge_client.delivery.channels import configured_channels
from edge_client.doctor.finding import Finding, failed, ok, warning
from edge_client.errors import SyncError, VitalEdgeError
from edge_client.home import Home
from edge_client.live.feed import read_live_state
from edge_client.live.problems import Problems
from edge_client.live.state import Link
from edge_client.sensors.bluetooth import Radio, scan
from edge_client.sensors.choice import BLUETOOTH_PROFILES, SensorSettings
from edge_client.sensors.clock import is_plausible
from edge_client.sync.client import ApiClient
from edge_client.sync.link import find_link

_LISTEN_S = 3.0
_BLUETOOTH_FIXES = {
    "linux": "Run `sudo rfkill unblock bluetooth` and `sudo systemctl enable --now bluetooth`.",
    "darwin": "Turn Bluetooth on, and allow it for your terminal under Privacy & Security.",
}
_CLOCK_FIX = "Connect to a network and turn on automatic time: `sudo timedatectl set-ntp true`."
_PAIRING_FIX = "Pair again: `vitaledge pair --forget`, then `vitaledge pair` with a new code."


def bluetooth_fix() -> str:
    """What to do on this system when Bluetooth cannot be used."""
    return _BLUETOOTH_FIXES.get(sys.platform, "Turn Bluetooth on in the system's settings.")


def check_sensors(home: Home, radio: Radio | None = None) -> Iterator[Finding]:
    chosen = home.settings.section("sensors", SensorSettings)
    needed = any(getattr(chosen, profile.kind) for profile in BLUETOOTH_PROFILES)
    try:
        found = scan(BLUETOOTH_PROFILES, _LISTEN_S, radio)
    except VitalEdgeError as error:
        yield (failed if needed else warning)("bluetooth", error, bluetooth_fix())
    else:
        yield ok("bluetooth", f"on; sensors in range: {sum(bool(each.kinds) for each in found)}")
    if chosen.desk and os.name == "posix":
        if not Path(chosen.desk).exists():
            yield failed("serial", f"there is no {chosen.desk}", "Plug it in; `vitaledge scan`.")
        elif not os.access(chosen.desk, os.R_OK | os.W_OK):
            fix = 'Run `sudo usermod -aG dialout "$USER"`, and restart.'
            yield failed("serial", f"you may not open {chosen.desk}", fix)
        else:
            yield ok("serial", chosen.desk)


def check_clock(now_ms: int, synchronised: bool) -> Iterator[Finding]:
    shown = f"{datetime.fromtimestamp(now_ms / 1000, UTC):%Y-%m-%d %H:%M} UTC"
    if not is_plausible(now_ms):
        yield failed("clock", f"it shows {shown}, so it is not set", _CLOCK_FIX)
    elif not synchronised:
        yield warning("clock", f"{shown}, which no time server has confirmed", _CLOCK_FIX)
    else:
        yield ok("clock", shown)


def check_channels(home: Home) -> Iterator[Finding]:
    problems = Problems(announced=False)
    names = ["the terminal", *(each.name for each in configured_channels(home.settings, problems))]
    for problem in problems.current():
        yield failed("alerts", problem, "Mend it under [notify], then run `vitaledge alerts test`.")
    yield ok("alerts", f"they go to {', '.join(names)}")


def check_monitor(home: Home) -> Iterator[Finding]:
    if (state := read_live_state(home.folder)) is None:
        return
    yield ok("monitor", f"running ({state.origin})")
    for sensor in state.sensors:
        if sensor.link is not Link.CONNECTED:
            detail = f"{sensor.name}: {sensor.detail or sensor.link.replace('_', ' ')}"
            yield warning("monitor", detail, "Check its battery, its fit and its range.")
    for problem in state.problems:
        yield warning("monitor", problem, "Mend the cause; the monitor keeps trying by itself.")


def check_backend(home: Home, transport: httpx.BaseTransport | None = None) -> Iterator[Finding]:
    if (link := find_link(home)) is None:
        yield ok("backend", "not paired, so nothing is synced")
        return
    try:
        with ApiClient(link, transport) as client:
            client.request("GET", "/health/metrics", query={"limit": 1})
    except SyncError as error:
        refused = error.status in (401, 403)
        fix = _PAIRING_FIX if refused else "Check the network and the stack."
        yield failed("backend", error, f"{fix} Nothing is lost meanwhile.")
        return
    yield ok("backend", f"{link.url} accepts this device")
    if client.clock_error_ms:
        detail = f"it is {client.clock_error_ms / 60_000:+.0f} minutes from the backend's"
        yield failed("clock", detail, _CLOCK_FIX)
