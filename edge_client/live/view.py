"""The live state in words: a panel for a terminal, or one line for a log."""

from datetime import datetime, tzinfo

from rich.console import RenderableType
from rich.panel import Panel
from rich.table import Table
from rich.text import Text

from edge_client.delivery.notice import describe
from edge_client.files.faults import printable
from edge_client.live.answers import goes_on
from edge_client.live.state import Latest, Link, LiveState, MotionTrace, Origin, SensorState
from health_protocol.alerts import Severity

STYLES = {
    None: "green",
    Severity.INFO: "cyan",
    Severity.WARNING: "yellow",
    Severity.CRITICAL: "bold red",
}
_STALE_MS = 15_000  # three windows
_BARS = "▁▂▃▄▅▆▇█"
_TRACE_WIDTH = 50
_TITLES = {
    Origin.SENSORS: "vitaledge",
    Origin.REPLAY: "vitaledge: REPLAY, not live",
    Origin.SIMULATED: "vitaledge: SIMULATED, not a real wearer",
}


def panel(state: LiveState, zone: tzinfo, keys: str | None) -> RenderableType:
    rows = Table.grid(padding=(0, 2))
    rows.add_column(style="dim", no_wrap=True)
    rows.add_column()

    def add(label: str, text: str | None, style: str = "") -> None:
        if text:
            rows.add_row(label, Text(printable(text), style))

    unusual = state.verdict and state.verdict.is_anomalous
    add("Time", _time(state, zone))
    add("Heart rate", _heart_rate(state) or "no reading yet", "bold yellow" if unusual else "bold")
    add("Oxygen", _reading(state.spo2, "%", state.now_ms))
    add("Activity", _activity(state) or "not known")
    add("Motion", _trace(state.motion) if state.motion else None)
    for sensor in state.sensors:
        add("Sensor", _sensor(sensor), "" if sensor.link is Link.CONNECTED else "yellow")
    add("Sync", state.sync if state.stored else "rehearsal; nothing is stored or synced")
    if state.alerts:
        last = state.alerts[0]
        add("Last alert", describe(last, zone), "" if last.cleared_at_ms else STYLES[last.severity])
    else:
        add("Last alert", "none")
    for problem in state.problems:
        add("Problem", problem, "yellow")
    add("FALL", _countdown(state, bool(keys)), "bold white on red")
    border = "blue" if state.origin is Origin.SENSORS else "magenta"
    return Panel(rows, title=_TITLES[state.origin], subtitle=keys, border_style=border)


def status_line(state: LiveState, zone: tzinfo) -> str:
    away = [_sensor(sensor) for sensor in state.sensors if sensor.link is not Link.CONNECTED]
    oxygen = _reading(state.spo2, "%", state.now_ms)
    parts = [_heart_rate(state), oxygen and f"oxygen {oxygen}", _activity(state), *away]
    mark = "" if state.origin is Origin.SENSORS else f"[{state.origin.value.capitalize()}] "
    told = "; ".join(filter(None, parts)) or "no reading yet"
    return printable(f"{_time(state, zone)}  {mark}{told}")


def _time(state: LiveState, zone: tzinfo) -> str:
    if not state.now_ms:
        return "starting"
    return f"{datetime.fromtimestamp(state.now_ms / 1000, zone):%Y-%m-%d %H:%M:%S}"


def _reading(latest: Latest | None, unit: str, now_ms: int) -> str | None:
    if latest is None:
        return None
    age_s = (now_ms - latest.at_ms) // 1000
    age = f"{age_s} s" if age_s < 120 else f"{age_s // 60} min"
    return f"{latest.value:.0f}{unit}" + (f", {age} ago" if age_s * 1000 > _STALE_MS else "")


def _heart_rate(state: LiveState) -> str | None:
    rate, verdict = _reading(state.heart_rate, " bpm", state.now_ms), state.verdict
    if rate and verdict and verdict.usual_low_bpm is not None:
        rate += f" (usual {verdict.usual_low_bpm} to {verdict.usual_high_bpm})"
        return rate + (", unusual" if verdict.is_anomalous else "")
    return rate


def _activity(state: LiveState) -> str | None:
    verdict = state.verdict
    if verdict is None or state.now_ms - verdict.at_ms > _STALE_MS:
        return None
    parts = [
        verdict.activity,
        verdict.posture and verdict.posture.replace("_", " "),
        verdict.breathing and f"breathing {verdict.breathing}",
        f"sitting for {verdict.sitting_s // 60} min" if verdict.sitting_s else None,
    ]
    return ", ".join(filter(None, parts))


def _trace(motion: MotionTrace) -> str:
    """The active threshold is at half height."""
    every = max(1, len(motion.change_g) // _TRACE_WIDTH)
    top = len(_BARS) - 1
    return "".join(
        " " if change_g is None else _BARS[min(top, round(change_g / motion.active_g * top / 2))]
        for change_g in motion.change_g[every - 1 :: every]
    )


def _sensor(sensor: SensorState) -> str:
    parts = [
        f"{sensor.name}: {sensor.link.replace('_', ' ')}",
        sensor.detail,
        None if sensor.battery_percent is None else f"battery {sensor.battery_percent}%",
        f"{sensor.bad_packets} skipped" if sensor.bad_packets else None,
    ]
    return ", ".join(filter(None, parts))


def _countdown(state: LiveState, has_keys: bool) -> str | None:
    how = "press Enter" if has_keys else "run `vitaledge alerts acknowledge`"
    for alert in state.alerts:
        if goes_on(alert) and alert.respond_by_ms and alert.respond_by_ms > state.now_ms:
            left_s = (alert.respond_by_ms - state.now_ms) // 1000
            return f" {left_s} s left: {how} if you are all right "
    return None
