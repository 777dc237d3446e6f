"""The monitor as a process: its memory over 30 replayed days, and sensor-to-dashboard delay."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

import psutil

from benchmarks.figure import Figure
from benchmarks.recordings import write_csv
from edge_client.live.feed import read_live_state
from edge_client.sensors.clock import wall_ms
from health_protocol.times import DAY_MS

_LIMIT_MB = 120
_FLAT_MB = 5  # the allocator's own wandering
_DELAY_LIMIT_S = 0.5  # half of the second from sensor to screen; the browser gets the rest
_PATIENCE_S = 120


def measure(quick: bool = False) -> list[Figure]:
    days = 2 if quick else 30
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        start_ms = (wall_ms() // DAY_MS - days) * DAY_MS
        recording = write_csv(folder / "recording.csv", days, motion=False, start_ms=start_ms)
        replayed = _memory(folder / "replayed", days, "--replay", str(recording))
        simulated = _memory(folder / "simulated", days, "--simulate", "--days", str(days))
        delays_s = _delays_s(folder / "live", 5 if quick else 50)
    return [
        _memory_figure(
            f"`monitor` memory, {days} replayed days of heart rate, SpO2 and steps", replayed
        ),
        _memory_figure(f"`monitor` memory, {days} simulated days with motion", simulated),
        Figure(
            "From a line on standard input to the live state in another process",
            f"median {median(delays_s):.2f} s, longest {max(delays_s):.2f} s",
            f"under {_DELAY_LIMIT_S} s",
            max(delays_s) < _DELAY_LIMIT_S,
        ),
    ]


def _start(home: Path, *arguments: str) -> subprocess.Popen[bytes]:
    home.mkdir()
    (home / "settings.toml").write_text("[notify]\ndesktop = false\n")
    return subprocess.Popen(
        [sys.executable, "-m", "edge_client", "monitor", "--quiet", *arguments],
        env=os.environ | {"VITALEDGE_HOME": str(home), "VITALEDGE_KEYS": "file"},
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    )


def _memory(home: Path, days: int, *arguments: str) -> tuple[float, float, float]:
    """Resident MB: the peak, and the level a third of the way through and near the end."""
    peak_mb = 0.0
    levels: list[tuple[int, float]] = []
    with _start(home, *arguments, "--speed", "max") as monitor:
        process = psutil.Process(monitor.pid)
        while monitor.poll() is None:
            resident_mb = process.memory_info().rss / 1e6
            peak_mb = max(peak_mb, resident_mb)
            if (state := read_live_state(home)) and state.now_ms:
                levels.append((state.now_ms, resident_mb))
            time.sleep(0.05)
    if monitor.returncode:
        raise RuntimeError(f"the monitor ended with status {monitor.returncode}")
    end_ms = levels[-1][0]
    # Baselines span a week, so the comparison begins after it.
    early_mb = next(mb for now_ms, mb in levels if now_ms >= end_ms - days * DAY_MS * 2 // 3)
    return peak_mb, early_mb, next(mb for now_ms, mb in levels if now_ms >= end_ms - DAY_MS // 4)


def _memory_figure(name: str, memory: tuple[float, float, float]) -> Figure:
    peak_mb, early_mb, late_mb = memory
    return Figure(
        name,
        f"peak {peak_mb:.0f} MB; {early_mb:.0f} MB a third of the way, {late_mb:.0f} MB at the end",
        f"at most {_LIMIT_MB} MB, flat",
        peak_mb <= _LIMIT_MB and late_mb - early_mb <= _FLAT_MB,
    )


def _delays_s(home: Path, count: int) -> list[float]:
    delays_s = []
    with _start(home, "--stdin") as monitor:
        assert monitor.stdin
        for bpm in range(60, 61 + count):
            time.sleep(bpm % 7 * 0.03)  # so that lines come at every phase of the monitor's tick
            monitor.stdin.write(b'{"heartRate": %d}\n' % bpm)
            monitor.stdin.flush()
            sent_s = time.monotonic()
            while _heart_rate(home) != bpm:
                if time.monotonic() - sent_s > _PATIENCE_S:
                    raise RuntimeError("the monitor never showed the reading")
                time.sleep(0.01)
            delays_s.append(time.monotonic() - sent_s)
    return delays_s[1:]  # The first waited for the monitor to start.


def _heart_rate(home: Path) -> float | None:
    state = read_live_state(home)
    return state.heart_rate.value if state and state.heart_rate else None
