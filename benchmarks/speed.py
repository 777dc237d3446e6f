"""The live cycle and `analyze` beside the plain loop, how `analyze` scales, and start-up.

A machine's speed drifts by the second, so the product and the plain loop take short turns.
"""

import os
import time
from collections.abc import Callable
from contextlib import closing
from pathlib import Path
from statistics import fmean, median, quantiles
from tempfile import TemporaryDirectory

from benchmarks.figure import Figure
from benchmarks.plain_loop import PlainLoop
from benchmarks.processes import keep_to_one_core, run_vitaledge
from benchmarks.recordings import simulated, window_by_window, write_csv
from edge_client.pipeline import Pipeline
from edge_client.store.store import Store
from edge_client.windows import Windower
from health_protocol.samples import DEFAULT_WINDOW_S

_DAY_SAMPLES = 86_400 // DEFAULT_WINDOW_S
_ANALYZE_RUNS = 5
# The simulator's chunks are half an hour, which is about half a second of the plain loop.
_CHUNKS_A_TURN = 3

# Runs the plain loop on its next half hours of windows, and gives each cycle's time.
_PlainTurn = Callable[[int], list[float]]


def measure(quick: bool = False) -> list[Figure]:
    keep_to_one_core()
    live_days, file_days = (0.02, 0.1) if quick else (1, 7)
    with TemporaryDirectory() as name, closing(PlainLoop(Path(name) / "plain.db")) as plain:
        folder, chunks, windower = Path(name), iter(simulated(365)), Windower(DEFAULT_WINDOW_S)

        def plain_turn(count: int) -> list[float]:
            windows = [window for _ in range(count) for window in windower.feed(next(chunks))]
            return plain.cycle_times_s(windows)

        figures = [
            *_live(folder, live_days, plain_turn, motion=False),
            *_live(folder, live_days, plain_turn, motion=True),
            *_analyze(folder, file_days, plain_turn, motion=False),
            *_analyze(folder, file_days, plain_turn, motion=True),
        ]
    help_s = median(run_vitaledge("--help").wall_s for _ in range(9))
    return [*figures, Figure("`vitaledge --help`", f"{help_s:.2f} s", "≤ 0.3 s", help_s <= 0.3)]


def _live(folder: Path, days: float, plain_turn: _PlainTurn, motion: bool) -> list[Figure]:
    """From a window's readings to its committed sample, flushes and sealing included."""
    pipeline = Pipeline(live=True)
    times_s: list[float] = []
    plain_times_s: list[float] = []
    with Store(folder / f"live-{motion}.db", "ab" * 32) as store:
        for chunk in simulated(days, motion):
            plain_times_s += plain_turn(1)
            for readings in window_by_window([chunk]):
                start_s = time.perf_counter()
                output = pipeline.feed(readings)
                store.record(output.samples, output.events)
                times_s.append(time.perf_counter() - start_s)
        assert store.samples.count() == len(times_s)
    mean_ms, plain_ms = fmean(times_s) * 1000, fmean(plain_times_s) * 1000
    faster, p99_ms = plain_ms / mean_ms, quantiles(times_s, n=100)[-1] * 1000
    return [
        Figure(
            "Live cycle, " + ("with 20 Hz motion" if motion else "heart rate, SpO2 and steps"),
            f"{mean_ms:.2f} ms against {plain_ms:.2f}, {faster:.1f}×",
            "≥ 5×",
            faster >= 5,
        ),
        Figure("The same, p99", f"{p99_ms:.2f} ms", "< 10 ms", p99_ms < 10),
    ]


def _analyze(folder: Path, days: float, plain_turn: _PlainTurn, motion: bool) -> list[Figure]:
    """The plain loop's time is its mean cycle times the samples, with nothing for reading."""
    files = [write_csv(folder / f"{part}.csv", days / part, motion) for part in (1, 10)]
    for file in files:
        # Or the plain loop's commits would wait for these to reach the disk.
        with file.open("r+b") as written:
            os.fsync(written.fileno())
    plain_times_s, runs = plain_turn(_CHUNKS_A_TURN), []
    for _ in range(_ANALYZE_RUNS):
        runs.append([run_vitaledge("analyze", file, "--tz", "UTC") for file in files])
        plain_times_s += plain_turn(_CHUNKS_A_TURN)
    whole_s, tenth_s = (fmean(run.wall_s for run in each) for each in zip(*runs, strict=True))
    whole_mb, tenth_mb = (max(run.peak_mb for run in each) for each in zip(*runs, strict=True))
    plain_s = fmean(plain_times_s) * days * _DAY_SAMPLES
    faster, slower, larger = plain_s / whole_s, whole_s / tenth_s, whole_mb / tenth_mb
    what = "with 10 Hz motion" if motion else "of heart rate, SpO2 and steps"
    return [
        Figure(
            f"`analyze`, {days} days {what}",
            f"{whole_s:.1f} s against {plain_s:.0f}, {faster:.1f}×",
            "≥ 20×",
            faster >= 20,
        ),
        Figure(
            "The same, against a tenth of it",
            f"{slower:.1f}× the time, {larger:.2f}× the memory ({whole_mb:.0f} MB)",
            "≤ 11×, ≤ 1.3×",
            slower <= 11 and larger <= 1.3,
        ),
    ]
